//! The checks on category names.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Check;
use crate::base::code::Code;
use crate::base::finding::{CategoryRepair, Finding, Target};
use crate::base::wording::{quoted, suggestion};
use crate::dialect::vocabulary::{Source, Term, Vocabulary};
use crate::model::categories::{Category, Graph};

/// For each category, the known name that it has or is a near miss of.
pub(super) fn terms<'a>(graph: &Graph, vocabulary: &'a Vocabulary) -> Vec<Option<&'a Term>> {
    let mut cache = FxHashMap::default();
    let is_open = vocabulary.profile.is_some_and(|profile| !profile.is_closed);
    let find = |name| {
        vocabulary.term(name).or_else(|| {
            is_open
                .then(|| vocabulary.near_miss(name, |_| true))
                .flatten()
        })
    };
    graph
        .categories
        .iter()
        .map(|category| {
            *cache
                .entry(category.name())
                .or_insert_with(|| find(category.name()))
        })
        .collect()
}

impl Check<'_> {
    pub(super) fn names(&mut self) {
        let mut first_named: FxHashMap<&str, &Category> = FxHashMap::default();
        for (index, category) in self
            .graph
            .categories
            .iter()
            .enumerate()
            .filter(|(_, category)| category.is_sure)
        {
            let finding = self.name(category, self.terms[index]);
            let duplicate = match first_named.entry(category.name()) {
                Entry::Occupied(first) if self.vocabulary.follows_pdm => {
                    Some(duplicate(category, first.get()))
                }
                entry => {
                    entry.or_insert(category);
                    None
                }
            };
            self.findings.extend(
                finding
                    .into_iter()
                    .chain(duplicate)
                    .map(|finding| (category.slot, finding.inside(Some(category.id)))),
            );
        }
    }

    fn name(&self, category: &Category, term: Option<&Term>) -> Option<Finding> {
        let (profile, name) = (self.vocabulary.profile?, category.name());
        let finding = |code, message| Finding::new(code, category.name_span, message);
        if category.is_related && !self.vocabulary.allows_related(name) {
            let nearest = self
                .vocabulary
                .near_miss(name, |term| term.source == Source::Profile)
                .map(|term| term.name.as_str());
            let advice = match nearest {
                Some(nearest) => suggestion(Some(quoted(nearest))),
                None => format!(
                    ". Use {} or a process such as 'machined', and put any other name on a plain PRODUCT_CATEGORY above it",
                    profile
                        .base_names
                        .iter()
                        .map(|name| quoted(name))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            };
            let message = format!(
                "{} is not one of the 14 names that {} allows for a category that lists products (rule restrict_product_category_value){advice}",
                quoted(name),
                profile.title
            );
            let repair = CategoryRepair::NotAllowed {
                category: category.id,
                nearest: nearest.map(Into::into),
            };
            return Some(finding(Code::CategoryNameNotAllowed, message).repaired_by(repair.into()));
        }
        match term {
            Some(term) if term.name != name => {
                let message = format!(
                    "{} looks like a slip for {}; readers match category names exactly, case included",
                    quoted(name),
                    quoted(&term.name)
                );
                let repair = CategoryRepair::Rename {
                    category: category.id,
                    name: term.name.as_str().into(),
                };
                Some(finding(Code::CategoryNameTypo, message).repaired_by(repair.into()))
            }
            _ if self.vocabulary.is_arm()
                && term.is_none_or(|term| term.source != Source::Profile) =>
            {
                let message = format!(
                    "{} is no kind of Product. In PLCS, categories only tell kinds such as 'part', 'document' and 'requirement' apart; a finer type belongs in a Classification_assignment to an External_class",
                    quoted(name)
                );
                Some(finding(Code::PlcsCategoryTooSpecific, message))
            }
            None if self.vocabulary.follows_pdm => {
                let message = format!(
                    "{} is not among the PDM Schema's recommended names, so it means something only to partners who agree on it; if yours do, list it under [categories.agreed] in part21.toml",
                    quoted(name)
                );
                Some(finding(Code::CategoryCustomName, message))
            }
            _ => None,
        }
    }
}

fn duplicate(category: &Category, first: &Category) -> Finding {
    let message = format!(
        "{} already exists as {}; the PDM usage guide wants one instance of each category, listing all its products",
        quoted(category.name()),
        first.id
    );
    Finding::new(Code::CategoryDuplicate, category.name_span, message)
        .related_to(
            Target::Instance(first.id),
            format!("the first {}", quoted(first.name())),
        )
        .repaired_by(
            CategoryRepair::Merge {
                duplicate: category.id,
                original: first.id,
            }
            .into(),
        )
}
