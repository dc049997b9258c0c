//! Snippets that add something to a product nearby: a component, a document, an owner, a date, an
//! approval, or in PLCS a class or an identifier.

use part21_syntax::{Edit, Span};

use super::statements::scaffold_item;
use super::{Completion, Completions, Cursor};
use crate::authoring::additions::{Addition, Draft, Subject};
use crate::authoring::assign::Assignable;

/// Fewer letters are more likely the start of an entity's name.
const MIN_TYPED: usize = 3;

/// For how many products a snippet is offered once its word is being typed.
const MAX_SUBJECTS: usize = 3;

/// How many of the file's products are then offered as components of each.
const MAX_COMPONENTS: usize = 8;

pub(super) fn complete(cursor: &Cursor<'_>, out: &mut Completions) {
    let typed = cursor.typed().to_ascii_lowercase();
    let (max_subjects, max_components) = match typed.len() {
        0 => (1, 0),
        1..MIN_TYPED => return,
        _ => (MAX_SUBJECTS, MAX_COMPONENTS),
    };

    let mut additions = Addition::ALL.to_vec();
    additions.retain(|addition| addition.word().starts_with(&typed));
    let mut assignables = Assignable::ALL.to_vec();
    assignables.retain(|assignable| assignable.word().starts_with(&typed));
    if additions.is_empty() && assignables.is_empty() {
        return;
    }

    for subject in Subject::near(cursor.snapshot, cursor.offset, max_subjects) {
        for &addition in &additions {
            for draft in addition.drafts(&subject, max_components) {
                out.items.extend(item(cursor, addition, &subject, draft));
            }
        }
        for &assignable in &assignables {
            out.items
                .extend(assignment_item(cursor, assignable, &subject));
        }
    }
}

fn assignment_item(
    cursor: &Cursor<'_>,
    assignable: Assignable,
    subject: &Subject<'_>,
) -> Option<Completion> {
    let template = assignable.snippet(cursor.snapshot, subject.product)?;
    let label = format!("{} of {}", assignable.word(), subject.label());
    let detail = assignable.title().trim_end_matches('…');

    let mut item = scaffold_item(cursor, &label, detail, &template);
    item.filter = Some(filter(cursor, assignable.word()));
    Some(item)
}

fn item(
    cursor: &Cursor<'_>,
    addition: Addition,
    subject: &Subject<'_>,
    draft: Draft<'_>,
) -> Option<Completion> {
    let word = addition.word();
    let mut label = format!("{word} of {}", subject.label());
    if let Some(component) = &draft.component {
        label = format!("{label}: {component}");
    }
    let detail = draft.title();

    let (template, additional) = draft.into_snippet()?;
    if additional.iter().any(|edit| collides(edit, cursor.span())) {
        return None;
    }

    let mut item = scaffold_item(cursor, &label, &detail, &template);
    item.additional = additional;
    item.filter = Some(filter(cursor, word));
    Some(item)
}

/// As good a match as the entities, which follow.
fn filter(cursor: &Cursor<'_>, word: &str) -> String {
    format!("{} {word}", cursor.typed())
}

/// Whether an editor could not tell in which order to apply the edit and the snippet.
fn collides(edit: &Edit, snippet: Span) -> bool {
    let overlaps = edit.span.start < snippet.end && snippet.start < edit.span.end;
    overlaps || edit.span.start == snippet.start
}
