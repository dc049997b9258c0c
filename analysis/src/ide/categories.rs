//! The categories of a file as an editor lists them: as a tree, and as names to choose from.

use crate::base::wording::count;
use crate::model::category_outline::{Grouping, Outline, outline};
use crate::model::category_tree::TreeLimits;
use crate::snapshot::Snapshot;

/// Nobody picks from a longer list, and any name can be typed.
pub(super) const MAX_CHOICES: usize = 500;

/// A name that the user can pick.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NameChoice {
    /// Whole, and with any character that it has.
    pub name: String,
    /// A few words on where it is, or what it means.
    pub detail: String,
    /// Whether the file has it already.
    pub is_in_file: bool,
}

impl NameChoice {
    pub(super) fn new(name: &str, detail: &str, is_in_file: bool) -> NameChoice {
        NameChoice {
            name: name.to_owned(),
            detail: detail.to_owned(),
            is_in_file,
        }
    }
}

/// The tree of categories, in which instances of one name under one parent are one entry.
pub fn category_outline(snapshot: &Snapshot, limits: TreeLimits) -> Outline {
    let graph = snapshot.category_graph();
    outline(&snapshot.db, graph, limits, Grouping::ByName)
}

/// The file's categories, and then the standard and agreed names that it lacks.
pub fn category_choices(snapshot: &Snapshot) -> Vec<NameChoice> {
    let graph = snapshot.category_graph();

    let mut choices = Vec::new();
    for index in graph.first_of_each_name().take(MAX_CHOICES) {
        let category = &graph.categories[index];
        let products = graph.products_in(graph.named(category.name()));

        let mut details = Vec::new();
        if !category.up.is_empty() {
            details.extend(graph.paths(index, 1));
        }
        if !products.is_empty() {
            details.push(count(products.len(), "product"));
        }
        choices.push(NameChoice::new(category.name(), &details.join(", "), true));
    }

    for term in &snapshot.vocabulary().terms {
        if graph.named(&term.name).is_empty() {
            let detail = format!("Not in the file yet. {}", term.summary());
            choices.push(NameChoice::new(&term.name, detail.trim_end(), false));
        }
    }
    choices
}

/// The known names that the file lacks and that can go under `parent`, the likeliest first.
pub fn new_category_choices(snapshot: &Snapshot, parent: Option<&str>) -> Vec<NameChoice> {
    let vocabulary = snapshot.vocabulary();
    let level = |name: &str| vocabulary.term(name).and_then(|term| term.level);

    let mut choices = category_choices(snapshot);
    choices.retain(|choice| !choice.is_in_file);
    if let Some(parent) = parent {
        // A name of one's own is taken to be below a basic one.
        let above = level(parent).unwrap_or(1);
        choices.retain(|choice| level(&choice.name).is_none_or(|own| own > above));
    }

    let usual_parent = |name: &str| vocabulary.term(name)?.parent.as_deref();
    choices.sort_by_key(|choice| usual_parent(&choice.name) != parent);
    choices
}
