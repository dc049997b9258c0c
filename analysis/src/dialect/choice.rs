//! From the names that a file gives to the schemas that it may be checked against.

use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::{Builtin, Schema};
use part21_syntax::Span;

use super::head::Head;
use crate::base::settings::{Config, UserSchemas};

#[derive(Clone)]
pub struct KnownSchema {
    pub schema: Arc<Schema>,
    /// The built-in schema that this is, or takes the place of.
    pub builtin: Option<Builtin>,
    /// The `.exp` file of a user's schema.
    pub path: Option<PathBuf>,
}

impl KnownSchema {
    /// The user's schema that takes the place of a built-in one, or else that one.
    pub fn in_place_of(builtin: Builtin, users: &dyn UserSchemas) -> Option<KnownSchema> {
        load(builtin.schema_name(), Some(builtin), users)
    }

    /// `AP214`, or the name of a user's own schema.
    pub fn title(&self) -> &str {
        self.builtin
            .map_or(self.schema.name(), |builtin| builtin.title())
    }
}

impl PartialEq for KnownSchema {
    fn eq(&self, other: &KnownSchema) -> bool {
        Arc::ptr_eq(&self.schema, &other.schema)
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Choice {
    /// The one that fits the file's instances best is used; the first on a tie.
    pub candidates: Vec<KnownSchema>,
    pub approximate: bool,
}

/// Each candidate costs a look-up for every instance.
const MAX_CANDIDATES: usize = 8;

/// The name alone, in upper case, without the object identifier or stray punctuation.
pub(crate) fn bare_name(written: &str) -> String {
    let name = written.split('{').next().unwrap_or(written);
    name.trim_matches(|character: char| !character.is_alphanumeric())
        .to_ascii_uppercase()
}

/// AP242 editions share a name; the number after `10303 442` in the object identifier tells them apart.
fn ap242_edition(written: &str) -> Builtin {
    let identifier = written
        .split_once('{')
        .map_or("", |(_, identifier)| identifier);
    let mut numbers = identifier
        .split(|character: char| !character.is_ascii_digit())
        .filter(|number| !number.is_empty());
    match numbers
        .find(|&number| number == "442")
        .and_then(|_| numbers.next())
    {
        Some("1") => Builtin::Ap242e1,
        Some("2" | "3") => Builtin::Ap242e2,
        _ => Builtin::Ap242e3,
    }
}

fn exact_builtin(written: &str) -> Option<Builtin> {
    match bare_name(written).as_str() {
        "IFC4X3" => Some(Builtin::Ifc4x3),
        name if name == Builtin::Ap242e3.schema_name() => Some(ap242_edition(written)),
        name => Builtin::ALL
            .into_iter()
            .find(|builtin| builtin.schema_name() == name),
    }
}

fn short_name(name: &str) -> Option<Builtin> {
    let name = if name.eq_ignore_ascii_case("ap242e3") {
        "ap242"
    } else {
        name
    };
    Builtin::ALL
        .into_iter()
        .find(|builtin| builtin.short_name().eq_ignore_ascii_case(name))
}

/// The built-in schemas nearest to a draft, subset or other edition.
fn relatives(written: &str) -> Vec<Builtin> {
    use Builtin::*;
    const PREFIXES: &[(&str, &[Builtin])] = &[
        ("AUTOMOTIVE_DESIGN", &[Ap214]),
        ("AP214", &[Ap214]),
        ("CONFIG_CONTROL_DESIGN", &[Ap203e1]),
        ("CONFIGURATION_CONTROL_3D_DESIGN", &[Ap203e2]),
        ("CCD_CLA_GVP_AST", &[Ap203e2]),
        ("AP203", &[Ap203e2, Ap203e1]),
        ("AP209", &[Ap209]),
        ("STRUCTURAL_ANALYSIS_DESIGN", &[Ap209]),
        ("AP239", &[Ap239Arm, Ap239Mim]),
        ("PRODUCT_CATEGORIZATION", &[ProductCategorizationArm]),
        ("PDM", &[Pdm]),
        ("IFC2X", &[Ifc2x3]),
        ("IFC4X1", &[Ifc4x3, Ifc4]),
        ("IFC4X", &[Ifc4x3]),
        ("IFC4", &[Ifc4]),
    ];
    let name = bare_name(written);
    if name.starts_with("AP242") {
        return vec![ap242_edition(written)];
    }
    PREFIXES
        .iter()
        .find(|(prefix, _)| name.starts_with(prefix))
        .map_or(Vec::new(), |(_, nearest)| nearest.to_vec())
}

/// The user's schema of that name if there is one, else the built-in.
fn load(name: &str, builtin: Option<Builtin>, users: &dyn UserSchemas) -> Option<KnownSchema> {
    let mut supplied = users.load(name);
    if let (Some(builtin), [_, _, ..]) = (builtin, supplied.as_slice()) {
        // Of several editions, the one most like the built-in that the file asks for.
        let entities = builtin.schema().entities().len();
        supplied.sort_by_key(|(schema, _)| schema.entities().len().abs_diff(entities));
    }
    match supplied.into_iter().next() {
        Some((schema, path)) => Some(KnownSchema {
            schema,
            builtin,
            path: Some(path),
        }),
        None => builtin.map(|builtin| KnownSchema {
            schema: builtin.schema(),
            builtin: Some(builtin),
            path: None,
        }),
    }
}

fn exact(written: &str, users: &dyn UserSchemas) -> Option<KnownSchema> {
    let (name, builtin) = (bare_name(written), exact_builtin(written));
    match builtin {
        Some(builtin) if !users.names().contains(&name) => KnownSchema::in_place_of(builtin, users),
        _ => load(
            &name,
            builtin.or_else(|| relatives(written).first().copied()),
            users,
        )
        .filter(|known| builtin.is_some() || known.path.is_some()),
    }
}

/// Whether a name given in a setting or on the command line leads to a schema.
pub fn is_known_schema(name: &str, users: &dyn UserSchemas) -> bool {
    short_name(name).is_some()
        || !relatives(name).is_empty()
        || exact_builtin(name).is_some()
        || users.names().contains(&bare_name(name))
}

/// The names that decide, where they are written if in the file, and whether short names count.
pub(crate) fn given<'a>(
    head: &'a Head,
    config: &'a Config,
) -> (Vec<(&'a str, Option<Span>)>, bool) {
    let settings = &config.settings;
    match (&settings.forced_schema, &head.directive, &settings.schema) {
        (Some(name), ..) => (vec![(name, None)], true),
        (_, Some((name, span)), _) => (vec![(name, Some(*span))], true),
        (_, _, Some(name)) if head.names.is_empty() => (vec![(name, None)], true),
        _ => (
            head.names
                .iter()
                .map(|(name, span)| (name.as_str(), Some(*span)))
                .collect(),
            false,
        ),
    }
}

pub(crate) fn resolve(name: &str, short: bool, users: &dyn UserSchemas) -> Option<KnownSchema> {
    short_name(name)
        .filter(|_| short)
        .and_then(|builtin| KnownSchema::in_place_of(builtin, users))
        .or_else(|| exact(name, users))
}

impl Choice {
    pub fn new(head: &Head, config: &Config) -> Choice {
        let users = config.schemas.as_ref();
        let (names, short) = given(head, config);
        let mut choice = Choice::default();
        let mut near = Vec::new();
        for (name, _) in names {
            match resolve(name, short, users) {
                Some(known) => choice.add(known),
                None => {
                    choice.approximate = true;
                    near.extend(relatives(name));
                }
            }
        }
        near.into_iter()
            .filter_map(|builtin| KnownSchema::in_place_of(builtin, users))
            .for_each(|known| choice.add(known));
        choice.approximate &= !choice.candidates.is_empty();
        choice
    }

    fn add(&mut self, known: KnownSchema) {
        if self.candidates.len() < MAX_CANDIDATES && !self.candidates.contains(&known) {
            self.candidates.push(known);
        }
    }
}
