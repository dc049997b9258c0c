//! Tells a misspelt category name from another word that is only spelt much like a known one.

use super::Graph;
use crate::dialect::vocabulary::{MAX_SHORT_NAME, Term, Vocabulary};

/// Of a category's parents, only so many are looked at.
const MAX_PARENTS: usize = 16;

/// The known name that `name` is most likely a slip for. `category` is the index of the category
/// that has the name, if it is in the graph.
pub(crate) fn slip_for<'a>(
    graph: &Graph,
    vocabulary: &'a Vocabulary,
    name: &str,
    category: Option<usize>,
) -> Option<&'a Term> {
    if vocabulary.profile.is_some_and(|it| it.takes_any_name()) {
        return None;
    }

    let term = vocabulary.near_miss(name, |_| true)?;
    match category {
        Some(index) if is_another_word(graph, index, term) => None,
        _ => Some(term),
    }
}

/// Whether its place in the tree shows that a category's name is not meant to be `term`.
pub(crate) fn is_another_word(graph: &Graph, index: usize, term: &Term) -> bool {
    let category = &graph.categories[index];
    if term.name.len() > MAX_SHORT_NAME || term.is_spelling_of(category.name()) {
        return false;
    }

    // `part` stands at the top, so a `port` further down is a port. Nor is a name under itself.
    let mut parents = graph.parents(index).take(MAX_PARENTS);
    parents.any(|parent| term.is_root() || graph.categories[parent].name() == term.name)
}
