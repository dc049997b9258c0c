//! From the names that a file gives to the schemas that it may be checked against.

use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::{Builtin, Schema};
use part21_syntax::Span;

use super::head::Head;
use super::schema_names::{bare_name, exact_builtin, relatives, short_name};
use crate::base::settings::{Config, UserSchemas};

/// A schema that a file can be checked against, built in or the user's.
#[derive(Clone)]
pub struct KnownSchema {
    /// The compiled schema.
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

/// The schemas that a file's names lead to.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Choice {
    /// The one that fits the file's instances best is used; the first on a tie.
    pub candidates: Vec<KnownSchema>,
    /// Whether some name is not known, so that the candidates may not cover the file.
    pub approximate: bool,
}

/// Each candidate costs a look-up for every instance.
const MAX_CANDIDATES: usize = 8;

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
    let name = bare_name(written);
    let Some(builtin) = exact_builtin(written) else {
        // The user's own schema takes the category profile of its nearest built-in one.
        let nearest = relatives(written).first().copied();
        return load(&name, nearest, users).filter(|known| known.path.is_some());
    };

    if users.names().contains(&name) {
        load(&name, Some(builtin), users)
    } else {
        KnownSchema::in_place_of(builtin, users)
    }
}

/// Whether a name given in a setting or on the command line leads to a schema.
pub fn is_known_schema(name: &str, users: &dyn UserSchemas) -> bool {
    short_name(name).is_some()
        || !relatives(name).is_empty()
        || exact_builtin(name).is_some()
        || users.names().contains(&bare_name(name))
}

/// The schema names that decide how a file is read.
pub(crate) struct Given<'a> {
    /// Each with where it is written, if that is in the file.
    pub names: Vec<(&'a str, Option<Span>)>,
    /// Whether a name such as `ap214` counts, as it does everywhere but in FILE_SCHEMA.
    pub allows_short: bool,
}

impl<'a> Given<'a> {
    pub fn new(head: &'a Head, config: &'a Config) -> Given<'a> {
        if let Some(name) = &config.settings.forced_schema {
            return Given::by_user(name, None);
        }
        if let Some((name, span)) = &head.directive {
            return Given::by_user(name, Some(*span));
        }
        if head.names.is_empty()
            && let Some(name) = &config.settings.schema
        {
            return Given::by_user(name, None);
        }

        let names = head
            .names
            .iter()
            .map(|(name, span)| (name.as_str(), Some(*span)));
        Given {
            names: names.collect(),
            allows_short: false,
        }
    }

    fn by_user(name: &'a str, span: Option<Span>) -> Given<'a> {
        Given {
            names: vec![(name, span)],
            allows_short: true,
        }
    }
}

/// The schema of exactly this name.
pub(crate) fn resolve(
    name: &str,
    allows_short: bool,
    users: &dyn UserSchemas,
) -> Option<KnownSchema> {
    match short_name(name) {
        Some(builtin) if allows_short => KnownSchema::in_place_of(builtin, users),
        _ => exact(name, users),
    }
}

impl Choice {
    pub fn new(head: &Head, config: &Config) -> Choice {
        let users = config.schemas.as_ref();
        let given = Given::new(head, config);
        let mut choice = Choice::default();
        let mut near = Vec::new();

        for (name, _) in given.names {
            match resolve(name, given.allows_short, users) {
                Some(known) => choice.add(known),
                None => {
                    choice.approximate = true;
                    near.extend(relatives(name));
                }
            }
        }

        for builtin in near {
            if let Some(known) = KnownSchema::in_place_of(builtin, users) {
                choice.add(known);
            }
        }
        choice.approximate &= !choice.candidates.is_empty();
        choice
    }

    fn add(&mut self, known: KnownSchema) {
        if self.candidates.len() < MAX_CANDIDATES && !self.candidates.contains(&known) {
            self.candidates.push(known);
        }
    }
}
