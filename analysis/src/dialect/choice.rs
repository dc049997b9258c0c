//! From the names that a file gives to the schemas that it may be checked against.

mod ap242;
mod supplied;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_schema::{Builtin, Published, Schema};
use part21_syntax::Span;

use super::Dialect;
use super::head::Head;
use super::schema_names::{Identifier, bare_name, exact_builtin, is_ap242, relatives, short_name};
use crate::base::settings::{Config, UserSchemas};

/// A schema that a file can be checked against, built in or the user's.
#[derive(Clone)]
pub struct KnownSchema {
    /// The compiled schema.
    pub schema: Arc<Schema>,
    /// The built-in schema that this is, or takes the place of. AP242 edition 4 counts as edition 3
    /// here; [`KnownSchema::published`] tells them apart.
    pub builtin: Option<Builtin>,
    /// The `.exp` file of a user's schema.
    pub path: Option<PathBuf>,
}

impl KnownSchema {
    /// The user's schema that takes the place of a built-in one, or else that one.
    pub fn in_place_of(builtin: Builtin, users: &dyn UserSchemas) -> Option<KnownSchema> {
        KnownSchema::of(builtin.into(), users)
    }

    /// The user's schema that takes the place of a published one, or else that one if it is built
    /// in.
    pub fn of(published: Published, users: &dyn UserSchemas) -> Option<KnownSchema> {
        serving(published, users).into_iter().next()
    }

    fn built_in(published: Published) -> Option<KnownSchema> {
        Some(KnownSchema {
            schema: published.schema()?,
            builtin: published.builtin(),
            path: None,
        })
    }

    /// The built-in schema that this is a copy of, or else takes the place of.
    pub fn published(&self) -> Option<Published> {
        let builtin = self.builtin?;
        let size = self.schema.entities().len();

        if is_ap242(self.schema.name()) {
            if Published::is_ap242_of_later_size(size) {
                return Some(Published::Ap242e4);
            }
            if let Some(edition) = Published::ap242_of_size(size) {
                return Some(edition);
            }
        }
        Some(builtin.into())
    }

    /// `AP214`, or the name of a user's own schema.
    pub fn title(&self) -> &str {
        self.published()
            .map_or(self.schema.name(), |published| published.title())
    }

    /// The file that a line of a user's schema is in, and its number there. A short form has its
    /// lines from several files.
    pub fn place_of_line(&self, line: u32) -> Option<(&Path, u32)> {
        let origin = self.schema.syntax().and_then(|syntax| syntax.origin(line));
        origin.or(Some((self.path.as_deref()?, line)))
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
    /// What to download for a name that is not known.
    pub missing: Option<Published>,
}

/// Each candidate costs a look-up for every instance.
const MAX_CANDIDATES: usize = 8;

/// The schemas for a file of a published one, the one to prefer first.
fn serving(published: Published, users: &dyn UserSchemas) -> Vec<KnownSchema> {
    if is_ap242(published.schema_name()) {
        return ap242::of_edition(published, users);
    }

    let known = match published.builtin() {
        Some(builtin) => supplied::in_place_of(builtin.schema_name(), builtin, users),
        None => supplied::downloaded(published, users),
    };
    Vec::from_iter(known.or_else(|| KnownSchema::built_in(published)))
}

/// The schemas of a name as FILE_SCHEMA has it.
fn exact(written: &str, users: &dyn UserSchemas) -> Vec<KnownSchema> {
    let name = bare_name(written);
    if is_ap242(&name) {
        return match Identifier::of(written) {
            Identifier::Edition(edition) => ap242::of_edition(edition, users),
            Identifier::Absent => Vec::from_iter(ap242::newest(users)),
            Identifier::Newer => Vec::from_iter(ap242::later_than_known(users)),
        };
    }

    let Some(builtin) = exact_builtin(written) else {
        return supplied::own(written, users);
    };

    // A user's schema may have the other spelling, as `IFC4X3` is of `IFC4X3_ADD2`.
    match supplied::in_place_of(&name, builtin, users) {
        Some(known) => vec![known],
        None => serving(builtin.into(), users),
    }
}

/// Whether a name given in a setting or on the command line leads to a schema.
pub fn is_known_schema(name: &str, users: &dyn UserSchemas) -> bool {
    let supplied = users.names();
    let is_at_hand = |published: Published| {
        published.is_built_in() || supplied.iter().any(|it| it == published.schema_name())
    };

    short_name(name).is_some_and(is_at_hand)
        || relatives(name).into_iter().any(is_at_hand)
        || exact_builtin(name).is_some()
        || supplied.contains(&bare_name(name))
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
    editions(name, allows_short, users).into_iter().next()
}

/// The schemas of exactly this name, the one to prefer first.
fn editions(name: &str, allows_short: bool, users: &dyn UserSchemas) -> Vec<KnownSchema> {
    if allows_short && let Some(published) = short_name(name) {
        let serving = serving(published, users);
        if !serving.is_empty() {
            return serving;
        }
    }
    exact(name, users)
}

/// The schemas at hand that are nearest to a name that is not known.
fn nearest(name: &str, users: &dyn UserSchemas) -> Vec<KnownSchema> {
    let relatives = relatives(name);
    if relatives == [Published::Ap242e4] && Identifier::of(name) == Identifier::Absent {
        return Vec::from_iter(ap242::newest(users));
    }

    let relatives = relatives.into_iter();
    relatives.flat_map(|it| serving(it, users)).collect()
}

impl Choice {
    pub fn new(head: &Head, config: &Config) -> Choice {
        let given = Given::new(head, config);
        let names: Vec<&str> = given.names.iter().map(|&(name, _)| name).collect();
        Choice::of_names(&names, given.allows_short, config.schemas.as_ref())
    }

    pub fn of_names(names: &[&str], allows_short: bool, users: &dyn UserSchemas) -> Choice {
        let mut choice = Choice::default();
        let mut unknown = Vec::new();

        for &name in names {
            let editions = editions(name, allows_short, users);
            if editions.is_empty() {
                unknown.push(name);
            }
            choice.add(editions);
        }

        for &name in &unknown {
            let nearest = nearest(name, users);
            if nearest.is_empty() && choice.missing.is_none() {
                choice.missing = relatives(name).first().copied();
            }
            choice.add(nearest);
        }

        choice.approximate = !unknown.is_empty() && !choice.candidates.is_empty();
        choice
    }

    fn add(&mut self, schemas: Vec<KnownSchema>) {
        for known in schemas {
            if self.candidates.len() < MAX_CANDIDATES && !self.candidates.contains(&known) {
                self.candidates.push(known);
            }
        }
    }
}

impl Dialect {
    /// The name for `part21 schema fetch` that would bring the file's schema, or its rules. `None`
    /// once those are loaded, or if no location is known.
    pub fn schema_to_fetch(&self) -> Option<&'static str> {
        if let Some(missing) = self.choice.missing {
            return Some(missing.short_name());
        }

        // Where another edition's rules stand in, the file's own edition is a candidate too.
        let in_use = self.known_schema()?;
        let mut candidates = self.choice.candidates.iter();
        let without_rules = candidates
            .find(|known| known.path.is_none() && known.schema.name() == in_use.schema.name())?;

        let published = without_rules.published()?;
        published.location()?;
        Some(published.short_name())
    }
}
