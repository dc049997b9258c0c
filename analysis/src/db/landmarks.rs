//! The statements that give a file its structure, and its value names, across all blocks.

use part21_syntax::{Marker, OwnedStatement, Span, SyntaxKind};

use super::Db;
use crate::facts::notes::{Item, Landmark, Name};

/// The document's landmarks in order, with each run as one however blocks divide it.
pub(crate) fn landmarks(db: &Db) -> Vec<Landmark> {
    let mut all = Vec::new();
    let mut follows_plain_block = false;

    for placed in db.document.blocks() {
        let facts = placed.facts();
        if let Some(notes) = &facts.notes {
            for &landmark in &notes.landmarks {
                push(&mut all, landmark, placed.start);
            }
        } else if !follows_plain_block && let Some(first) = facts.instances.first() {
            // A block without notes is one run of instances.
            let run = Landmark {
                item: Item::Instances,
                span: first.name(),
                id: Some(first.id),
            };
            push(&mut all, run, placed.start);
        }
        follows_plain_block = facts.notes.is_none();
    }
    all
}

fn push(all: &mut Vec<Landmark>, mut landmark: Landmark, base: u32) {
    let is_run = matches!(
        landmark.item,
        Item::Instances | Item::Anchors | Item::References
    );
    if is_run && all.last().is_some_and(|last| last.item == landmark.item) {
        return;
    }

    landmark.span = landmark.span.shifted(base);
    all.push(landmark);
}

/// Whether the text has any part of the start of a file.
pub(crate) fn has_header(landmarks: &[Landmark]) -> bool {
    landmarks.iter().any(|landmark| {
        matches!(
            landmark.item,
            Item::Marker(Marker::Start | Marker::Header) | Item::Required(_)
        )
    })
}

/// The last statement that is more than comments and white space.
pub(crate) fn last_statement(db: &Db) -> Option<OwnedStatement> {
    let last = db
        .document
        .read_statement(db.buffer().len().checked_sub(1)?)?;
    if last.get().kind() != SyntaxKind::Tail {
        return Some(last);
    }
    db.document.read_statement(last.base.checked_sub(1)?)
}

/// The last character of the last statement.
pub(crate) fn last_character(db: &Db) -> Span {
    let end = last_statement(db).map_or(0, |last| last.base + last.get().span().end);
    db.buffer().clamp(Span::new(end.saturating_sub(1), end))
}

/// Every value name, anchor and constant in file order, with its span in the document.
pub(crate) fn value_names(db: &Db) -> impl Iterator<Item = (&Name, Span)> {
    db.notes().flat_map(|(base, notes)| {
        notes
            .names
            .iter()
            .map(move |name| (name, name.span.shifted(base)))
    })
}
