//! The pieces that the handlers' fixes are made of.

use part21_syntax::{Edit, Id, Span};

use crate::authoring::action::{Action, Certainty};
use crate::authoring::plan::Plan;
use crate::authoring::text;
use crate::base::wording::{excerpt, series};
use crate::db::parsed::Parsed;
use crate::model::categories::Graph;
use crate::snapshot::Snapshot;

/// How many characters of a new value a title shows.
pub(super) const MAX_SHOWN: usize = 60;

const MAX_CATEGORIES_NAMED: usize = 3;

/// One fix that is most likely what the writer wants.
pub(super) fn likely(title: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Vec<Action> {
    vec![Action::new(title, Certainty::Likely, edits.into())]
}

/// One choice among others.
pub(super) fn possible(title: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Action {
    Action::new(title, Certainty::Possible, edits.into())
}

/// Writes `text` in place of the value of an attribute. Of a typed parameter, the type stays.
pub(super) fn replace_value(instance: &Parsed<'_>, attribute: &str, text: &str) -> Option<Edit> {
    let value = instance.value(attribute)?;
    let value = value.parameters().next().unwrap_or(value);
    Some(Edit::replace(instance.span_of(value), text))
}

/// The one instance that refers to `id`, if there is just one reference to it.
pub(super) fn only_user(snapshot: &Snapshot, id: Id) -> Option<Id> {
    let mut references = snapshot.references_to(id);
    let (placed, reference) = references.next()?;
    if references.next().is_some() {
        return None;
    }
    Some(placed.facts().owner(reference.span().start)?.id)
}

/// One fix that cannot change what the file means.
pub(super) fn safe(title: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Vec<Action> {
    vec![Action::new(title, Certainty::Safe, edits.into())]
}

/// One fix that is [`safe`] if the condition holds, and otherwise [`likely`].
pub(super) fn safe_if(is_safe: bool, title: &str, edits: impl Into<Vec<Edit>>) -> Vec<Action> {
    if is_safe {
        safe(title, edits)
    } else {
        likely(title, edits)
    }
}

/// One fix that writes `text` in place of `span`.
pub(super) fn change_to(span: Span, text: &str, certainty: Certainty) -> Vec<Action> {
    let title = if text.is_empty() {
        "Remove it".to_owned()
    } else {
        format!("Change to {}", excerpt(text, MAX_SHOWN))
    };
    vec![Action::new(
        title,
        certainty,
        vec![Edit::replace(span, text)],
    )]
}

/// The distinct fixes among `alternatives`, of which only the first stays a likely one.
pub(super) fn ranked(alternatives: impl IntoIterator<Item = Option<Vec<Action>>>) -> Vec<Action> {
    let mut distinct: Vec<Action> = Vec::new();
    for mut action in alternatives.into_iter().flatten().flatten() {
        if distinct.iter().any(|earlier| earlier.edits == action.edits) {
            continue;
        }
        if !distinct.is_empty() {
            action.certainty = Certainty::Possible;
        }
        distinct.push(action);
    }
    distinct
}

/// One fix that removes the parameters or members within `span` from their list.
pub(super) fn remove_members(snapshot: &Snapshot, span: Span, title: &str) -> Option<Vec<Action>> {
    let site = snapshot.db.site(span.start)?;
    let edits = text::delete_members(&site.list, |member| span.cover(member.span()) == span);
    Some(likely(title, edits))
}

/// The plan's edits, in which each new product gets the category that the profile requires.
/// `classified` is one that has it already.
pub(super) fn finish_with_categories(
    mut plan: Plan<'_>,
    classified: Option<Id>,
) -> Option<Vec<Edit>> {
    for product in plan.author.new_products() {
        if Some(product) != classified {
            plan.meet_requirement(product)?;
        }
    }
    plan.finish()
}

/// `'part' (#10) and 'detail' (#11)`
pub(super) fn mentions(graph: &Graph, categories: impl IntoIterator<Item = Id>) -> String {
    let known = categories.into_iter().filter_map(|id| graph.category(id));
    series(known.map(|it| it.mention()), "and", MAX_CATEGORIES_NAMED)
}
