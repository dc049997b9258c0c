//! The checks on category names.

use rustc_hash::FxHashMap;

use super::{Check, on_category};
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{quoted, suggestion};
use crate::dialect::profile::Profile;
use crate::dialect::vocabulary::{Source, Term, Vocabulary};
use crate::model::categories::slips::{is_another_word, slip_for};
use crate::model::categories::{Category, Graph};

/// For each category, the known name that it has or is a near miss of.
pub(super) fn terms<'a>(graph: &Graph, vocabulary: &'a Vocabulary) -> Vec<Option<&'a Term>> {
    let mut by_name = FxHashMap::default();
    by_name.reserve(graph.categories.len());
    let mut terms = Vec::with_capacity(graph.categories.len());
    for (index, category) in graph.categories.iter().enumerate() {
        let name = category.name();
        let term = *by_name
            .entry(name)
            .or_insert_with(|| meant_term(graph, vocabulary, name));
        terms.push(term.filter(|term| term.name == name || !is_another_word(graph, index, term)));
    }
    terms
}

fn meant_term<'a>(graph: &Graph, vocabulary: &'a Vocabulary, name: &str) -> Option<&'a Term> {
    if let Some(term) = vocabulary.term(name) {
        return Some(term);
    }
    if vocabulary.profile?.is_closed {
        return None;
    }
    slip_for(graph, vocabulary, name, None)
}

impl Check<'_> {
    /// Reports the names that are not allowed, misspelt or unusual.
    pub(super) fn names(&mut self) {
        for (index, category) in self.graph.categories.iter().enumerate() {
            if category.is_sure
                && let Some(finding) = self.name(category, self.terms[index])
            {
                self.findings.push((category.slot, finding));
            }
        }
    }

    fn name(&self, category: &Category, term: Option<&Term>) -> Option<Finding> {
        let vocabulary = self.vocabulary;
        let profile = vocabulary.profile?;
        if category.is_related && !vocabulary.allows_related(category.name()) {
            return Some(not_allowed(category, vocabulary, profile));
        }

        if let Some(term) = term
            && term.name != category.name()
        {
            return Some(typo(category, term));
        }
        if vocabulary.is_plcs() && term.is_none_or(|term| term.source != Source::Profile) {
            return Some(too_specific(category));
        }
        if vocabulary.follows_pdm && term.is_none() {
            return Some(custom_name(category));
        }
        None
    }
}

fn not_allowed(category: &Category, vocabulary: &Vocabulary, profile: &Profile) -> Finding {
    let nearest = vocabulary
        .near_miss(category.name(), |term| term.source == Source::Profile)
        .map(|term| term.name.as_str());
    let advice = match nearest {
        Some(nearest) => suggestion(Some(quoted(nearest))),
        None => {
            let names: Vec<String> = profile.base_names.iter().map(|name| quoted(name)).collect();
            format!(
                ". Use {} or a process such as 'machined', and put any other name on a plain \
                 PRODUCT_CATEGORY above it",
                names.join(", ")
            )
        }
    };

    let message = format!(
        "{} is not one of the 14 names that {} allows for a category that lists products \
         (rule restrict_product_category_value){advice}",
        quoted(category.name()),
        profile.title
    );
    on_category(category, Code::CategoryNameNotAllowed, message).with_clues(nearest, [])
}

fn typo(category: &Category, meant: &Term) -> Finding {
    let message = format!(
        "{} looks like a slip for {}; readers match category names exactly, case included",
        quoted(category.name()),
        quoted(&meant.name)
    );
    on_category(category, Code::CategoryNameTypo, message).with_clues(Some(&meant.name), [])
}

fn too_specific(category: &Category) -> Finding {
    let message = format!(
        "{} is no kind of Product. In PLCS, categories only tell kinds such as 'part', \
         'document' and 'requirement' apart; a finer type belongs in a \
         Classification_assignment to an External_class",
        quoted(category.name())
    );
    on_category(category, Code::PlcsCategoryTooSpecific, message)
}

fn custom_name(category: &Category) -> Finding {
    let message = format!(
        "{} is not among the PDM Schema's recommended names, so it means something only to \
         partners who agree on it; if yours do, list it under [categories.agreed] in part21.toml",
        quoted(category.name())
    );
    on_category(category, Code::CategoryCustomName, message)
}
