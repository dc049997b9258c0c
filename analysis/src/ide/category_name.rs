//! What a hover says of a standard category name, for every profile at once.

use part21_schema::Builtin;

use super::hover::standing;
use crate::base::settings::CategorySettings;
use crate::dialect::profile::Profile;
use crate::dialect::vocabulary::Vocabulary;

/// A category name that at least one profile knows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CategoryName {
    /// As a file must spell it.
    pub name: String,
    /// What it means.
    pub meaning: String,
    /// For each profile, a sentence or two on whether it is allowed there.
    pub standings: Vec<String>,
}

/// The names of all profiles, each once.
pub fn standard_category_names() -> Vec<CategoryName> {
    let vocabularies = vocabularies();

    let mut names: Vec<CategoryName> = Vec::new();
    for term in vocabularies.iter().flat_map(|it| &it.terms) {
        if names.iter().any(|known| known.name == term.name) {
            continue;
        }

        let standings = vocabularies
            .iter()
            .filter_map(|it| standing_in(it, &term.name));
        names.push(CategoryName {
            name: term.name.clone(),
            meaning: term.meaning.clone(),
            standings: standings.collect(),
        });
    }
    names
}

/// One for each profile, without any names that partners have agreed on.
fn vocabularies() -> Vec<Vocabulary> {
    let settings = CategorySettings::default();

    let mut vocabularies: Vec<Vocabulary> = Vec::new();
    for profile in Builtin::ALL.into_iter().filter_map(Profile::of) {
        if vocabularies.iter().all(|it| it.profile != Some(profile)) {
            vocabularies.push(Vocabulary::new(Some(profile), &settings));
        }
    }
    vocabularies
}

fn standing_in(vocabulary: &Vocabulary, name: &str) -> Option<String> {
    let profile = vocabulary.profile?;
    let title = profile.title;

    let sentence = match vocabulary.term(name) {
        Some(term) => standing(profile, term),
        None if profile.takes_any_name() => format!("Allowed in {title}, which takes any name."),
        None if profile.is_closed => {
            format!("Not allowed in {title} on a category that lists products.")
        }
        None => format!("Allowed in {title}, but not a standard name there."),
    };
    Some(sentence)
}
