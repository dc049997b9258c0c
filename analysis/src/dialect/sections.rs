//! Which schema each DATA section is read by.

use part21_syntax::Span;
use rustc_hash::FxHashMap;

use super::choice::{Choice, Given, resolve};
use super::head::Head;
use super::schema_names::bare_name;
use crate::base::settings::Config;
use crate::layout::layouts::SchemaNumber;

/// Each spelling of a schema's name is looked up after every edit. Any more are not told apart.
pub(crate) const MAX_SPELLINGS: usize = 64;

/// The schemas of a file's sections.
#[derive(Clone, PartialEq)]
pub(crate) struct SectionSchemas {
    /// By number. There is always the main one.
    pub choices: Vec<Choice>,
    /// The number of the sections that name no schema.
    usual: SchemaNumber,
    /// The names, as written, of those that have another number.
    by_name: FxHashMap<String, SchemaNumber>,
}

impl SectionSchemas {
    pub fn only(choice: Choice) -> SectionSchemas {
        SectionSchemas {
            choices: vec![choice],
            usual: SchemaNumber::MAIN,
            by_name: FxHashMap::default(),
        }
    }

    /// `names` has the schema's name, if any, of each section in turn.
    pub fn new<'a>(
        head: &Head,
        config: &Config,
        names: impl Iterator<Item = Option<&'a str>>,
    ) -> SectionSchemas {
        let of_file = Choice::new(head, config);
        let mut spellings = Vec::new();
        for name in names {
            if spellings.len() < MAX_SPELLINGS && !spellings.contains(&name) {
                spellings.push(name);
            }
        }

        // A schema that the user gives is that of every section.
        if spellings.iter().all(Option::is_none) || Given::new(head, config).allows_short {
            return SectionSchemas::only(of_file);
        }

        let named = spellings.into_iter().map(|name| {
            let own = name.and_then(|name| own_choice(name, head, config));
            (name, own.unwrap_or_else(|| of_file.clone()))
        });
        SectionSchemas::numbered(named.collect())
    }

    /// The main schema is the first that is known.
    fn numbered(named: Vec<(Option<&str>, Choice)>) -> SectionSchemas {
        let mut choices: Vec<Choice> = Vec::new();
        for (_, choice) in &named {
            if !choices.contains(choice) {
                choices.push(choice.clone());
            }
        }
        choices.sort_by_key(|choice| choice.candidates.is_empty());

        // The sections of those that get no number are not checked.
        let count = usize::from(SchemaNumber::COUNT);
        if choices.len() > count {
            choices.truncate(count - 1);
            choices.push(Choice::default());
        }

        let number_of = |choice: &Choice| {
            let index = choices.iter().position(|it| it == choice);
            let number = SchemaNumber::all().nth(index.unwrap_or(count - 1));
            number.unwrap_or_default()
        };
        let unnamed = named.iter().find(|(name, _)| name.is_none());
        let usual = unnamed.map_or(SchemaNumber::MAIN, |(_, choice)| number_of(choice));
        let by_name = named
            .iter()
            .filter_map(|(name, choice)| Some(((*name)?.to_owned(), number_of(choice))))
            .filter(|&(_, number)| number != usual)
            .collect();

        SectionSchemas {
            choices,
            usual,
            by_name,
        }
    }

    /// The schema of a section that gives this name.
    pub fn number_of(&self, name: Option<&str>) -> SchemaNumber {
        let own = name.and_then(|name| self.by_name.get(name));
        own.copied().unwrap_or(self.usual)
    }
}

/// `None` for a name that neither the header nor anyone else knows, which is most likely a slip.
fn own_choice(name: &str, head: &Head, config: &Config) -> Option<Choice> {
    let users = config.schemas.as_ref();
    let listed = head.listed(name);
    if listed.is_none() {
        resolve(name, false, users)?;
    }

    // The header's spelling is the one that tells the edition.
    let name = listed.map_or(name, |(listed, _)| listed);
    Some(Choice::of_names(&[name], false, users))
}

impl Head {
    /// The string in FILE_SCHEMA that a section's schema name stands for, with its place.
    pub fn listed(&self, name: &str) -> Option<&(String, Span)> {
        let names = || self.names.iter().take(MAX_SPELLINGS);
        let same = names().find(|(listed, _)| listed == name);

        let bare = bare_name(name);
        same.or_else(|| names().find(|(listed, _)| bare_name(listed) == bare))
    }
}
