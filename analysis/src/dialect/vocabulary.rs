//! The category names known in one document: its profile's, and those that partners have agreed on.

use super::meanings::{is_standard, meaning};
use super::profile::{Encoding, PDM_LEVELS, Profile, Requirement};
use crate::base::settings::{CategorySettings, Recommendations};

/// A longer name is no near miss of any known one.
const MAX_NEAR_MISS_LEN: usize = 100;

/// One slip in a name of at most this length may well make another word: `port`, `retail`.
pub(crate) const MAX_SHORT_NAME: usize = 6;

/// The PDM names for the kinds of part, which go right under `part`.
pub(crate) const KINDS_OF_PART: [&str; 3] = ["detail", "assembly", "standard"];

/// The PDM names that can go under any kind of part.
pub(crate) const REFINEMENTS: [&str; 2] = ["spare part", "prototype part"];

/// Where a known name comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The profile of the file's schema.
    Profile,
    /// Recommended for the PDM Schema, and not in the profile's own list.
    Pdm,
    /// The settings, as a name that exchange partners have agreed on.
    Agreed,
}

/// A known category name.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// As it is to be written.
    pub name: String,
    /// What it means, in a sentence or two; empty if nobody has said.
    pub meaning: String,
    /// Where it comes from.
    pub source: Source,
    /// Whether the profile's requirement on products counts it.
    pub is_base: bool,
    /// 1 is the most general.
    pub level: Option<u8>,
    /// The name that it usually goes under.
    pub parent: Option<String>,
    folded: String,
}

impl Term {
    /// The first sentence of its meaning.
    pub fn summary(&self) -> &str {
        self.meaning
            .split_inclusive(". ")
            .next()
            .unwrap_or("")
            .trim_end()
    }

    /// Whether `name` differs from it in nothing but case, and what parts the words.
    pub(crate) fn is_spelling_of(&self, name: &str) -> bool {
        self.folded == folded(name)
    }

    /// Whether it may stand at the top of a tree.
    pub fn is_root(&self) -> bool {
        self.level == Some(1) || (self.source == Source::Agreed && self.parent.is_none())
    }
}

/// The category names that are known in one document, and the rules on them.
pub struct Vocabulary {
    /// That of the file's schema, if it has one.
    pub profile: Option<&'static Profile>,
    /// Whether the PDM Schema's recommendations apply.
    pub follows_pdm: bool,
    /// Likeliest first.
    pub terms: Vec<Term>,
}

impl Vocabulary {
    pub(crate) fn new(
        profile: Option<&'static Profile>,
        settings: &CategorySettings,
    ) -> Vocabulary {
        let is_aim = profile.is_some_and(|profile| profile.encoding == Encoding::Aim);
        let follows_pdm = profile.is_some_and(Profile::is_pdm)
            || (is_aim && settings.recommendations == Some(Recommendations::Pdm));
        let mut vocabulary = Vocabulary {
            profile,
            follows_pdm,
            terms: Vec::new(),
        };

        if let Some(profile) = profile {
            for name in profile.base_names {
                vocabulary.add_standard(name, Source::Profile, true);
            }
            for name in profile.other_names {
                vocabulary.add_standard(name, Source::Profile, false);
            }
        }

        if follows_pdm || profile.is_none() {
            for (name, ..) in PDM_LEVELS {
                vocabulary.add_standard(name, Source::Pdm, false);
            }
        } else if vocabulary.is_closed() {
            // The usual plain category above AP203's own.
            vocabulary.add_standard("part", Source::Pdm, false);
        }

        vocabulary.add_agreed(settings);
        vocabulary
    }

    fn add_standard(&mut self, name: &str, source: Source, is_base: bool) {
        if self.term(name).is_some() {
            return;
        }

        let (level, parent) = match PDM_LEVELS.iter().find(|(known, ..)| *known == name) {
            Some(&(_, level, parent)) => (level, parent),
            // AP203 edition 1 only has kinds of part; the other profiles only add kinds of product.
            None if self.is_closed() => (if is_base { 2 } else { 3 }, Some("part")),
            None => (1, None),
        };
        self.terms.push(Term {
            name: name.to_owned(),
            meaning: meaning(name).to_owned(),
            source,
            is_base,
            level: Some(level),
            parent: parent.map(str::to_owned),
            folded: folded(name),
        });
    }

    fn add_agreed(&mut self, settings: &CategorySettings) {
        for (name, agreed) in &settings.agreed {
            let description = agreed.description.clone();
            if let Some(term) = self.terms.iter_mut().find(|term| term.name == *name) {
                if let Some(description) = description {
                    term.meaning = description;
                }
                continue;
            }

            self.terms.push(Term {
                name: name.clone(),
                meaning: description.unwrap_or_else(|| meaning(name).to_owned()),
                source: Source::Agreed,
                is_base: false,
                level: None,
                parent: agreed.parent.clone(),
                folded: folded(name),
            });
        }

        // Agreed names may go under each other, in any order.
        while let Some((index, parent_level)) = self.next_without_level() {
            self.terms[index].level = Some(parent_level.saturating_add(1));
        }
    }

    /// The index of a term that has no level though its parent has one, and that level.
    fn next_without_level(&self) -> Option<(usize, u8)> {
        self.terms
            .iter()
            .enumerate()
            .filter(|(_, term)| term.level.is_none())
            .find_map(|(index, term)| Some((index, self.term(term.parent.as_ref()?)?.level?)))
    }

    /// The term of exactly this name.
    pub fn term(&self, name: &str) -> Option<&Term> {
        self.terms.iter().find(|term| term.name == name)
    }

    /// Whether a category that lists products must have one of the profile's names.
    pub fn is_closed(&self) -> bool {
        self.profile.is_some_and(|profile| profile.is_closed)
    }

    /// Whether a product is listed by its own categories alone, and not by those above them.
    pub(crate) fn lists_lowest_only(&self) -> bool {
        self.is_closed() && !self.follows_pdm
    }

    pub(crate) fn is_arm(&self) -> bool {
        self.profile
            .is_some_and(|profile| profile.encoding == Encoding::Arm)
    }

    /// Whether the conventions of PLCS are checked.
    pub(crate) fn is_plcs(&self) -> bool {
        self.profile.is_some_and(Profile::is_plcs)
    }

    /// Whether the schema is AP239, in which part21 writes PLCS classes and identifiers.
    pub fn takes_reference_data(&self) -> bool {
        self.profile.is_some_and(Profile::takes_reference_data)
    }

    /// A name, and then each that it usually goes under.
    pub(crate) fn lineage<'a>(&'a self, name: &'a str) -> Vec<&'a str> {
        let mut names = vec![name];
        while let Some(parent) = self
            .term(names[names.len() - 1])
            .and_then(|term| term.parent.as_deref())
            && !names.contains(&parent)
        {
            names.push(parent);
        }
        names
    }

    /// What the profile demands of each product.
    pub fn requirement(&self) -> Requirement {
        self.profile
            .map_or(Requirement::None, |profile| profile.requirement)
    }

    /// Whether the profile's requirement on products counts this name.
    pub fn is_base(&self, name: &str) -> bool {
        self.profile
            .is_some_and(|profile| profile.base_names.contains(&name))
    }

    /// Whether a category of this name gives its products what the profile requires.
    pub(crate) fn meets_requirement(&self, name: &str) -> bool {
        self.requirement() == Requirement::AnyCategory || self.is_base(name)
    }

    /// Whether no product should be in two categories with these names.
    pub(crate) fn conflict(&self, a: &str, b: &str) -> bool {
        let is_second_base = self.is_base(a)
            && self.is_base(b)
            && (a != b || self.requirement() == Requirement::OneInstance);
        is_second_base || (self.follows_pdm && contradict(a, b))
    }

    /// Whether a product that goes into one of the two must leave the other.
    pub(crate) fn are_rivals(&self, a: &str, b: &str) -> bool {
        self.conflict(a, b) || contradict(a, b)
    }

    /// Whether a category that lists products may have this name.
    pub fn allows_related(&self, name: &str) -> bool {
        !self.is_closed()
            || self
                .term(name)
                .is_some_and(|term| term.source == Source::Profile)
    }

    /// Whether empty plain categories and details with components are pointed out.
    pub(crate) fn advises_on_structure(&self) -> bool {
        self.follows_pdm || self.is_closed()
    }

    /// The known name that `name` is a near miss of, among those that `eligible` admits.
    pub fn near_miss(&self, name: &str, eligible: impl Fn(&Term) -> bool) -> Option<&Term> {
        if name.len() > MAX_NEAR_MISS_LEN {
            return None;
        }
        let written = folded(name);
        let is_standard = is_standard(name);

        self.terms
            .iter()
            .filter(|term| eligible(term))
            // A standard name is meant as it is written, even where it is close to another.
            .filter(|term| !is_standard || term.folded == written)
            .filter_map(|term| Some((slips(&written, &term.folded)?, term)))
            .min_by_key(|(slips, _)| *slips)
            .map(|(_, term)| term)
    }
}

/// How many slips turn one folded name into the other, if few enough for it to be the one meant.
fn slips(written: &str, known: &str) -> Option<usize> {
    if written == known {
        return Some(0);
    }

    let allowed = match (known.len(), written.len()) {
        (..4, _) => 0,
        (6.., 6..) => 2,
        _ => 1,
    };
    if written.len().abs_diff(known.len()) > allowed {
        return None;
    }
    // Another first letter makes another word of a short name: `retail`, `pool`.
    if known.len() <= MAX_SHORT_NAME && written.chars().next() != known.chars().next() {
        return None;
    }
    // Each letter that the known name lacks is one slip at least, and these are quick to count.
    let mut foreign = written
        .chars()
        .filter(|&letter| !known.chars().any(|it| it == letter));
    if foreign.nth(allowed).is_some() {
        return None;
    }

    Some(strsim::osa_distance(written, known)).filter(|&slips| slips <= allowed)
}

/// Whether nothing can be both, in any profile.
pub(crate) fn contradict(a: &str, b: &str) -> bool {
    excludes(a, b) || excludes(b, a)
}

fn excludes(a: &str, b: &str) -> bool {
    match a {
        "detail" => b == "assembly",
        "document" => PDM_LEVELS
            .iter()
            .any(|&(name, _, parent)| name == b && parent.unwrap_or(name) == "part"),
        _ => false,
    }
}

/// Without the differences of case, and of what parts the words.
fn folded(name: &str) -> String {
    const SEPARATORS: [char; 3] = [' ', '_', '-'];
    if !name.contains(SEPARATORS) {
        return name.to_lowercase();
    }

    let words = name.split(SEPARATORS).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}
