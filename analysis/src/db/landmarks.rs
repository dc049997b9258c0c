//! The statements that give a file its structure, and its value names, across all blocks.

use part21_syntax::Span;

use super::Db;
use crate::facts::notes::{Item, Landmark, Name};

/// The document's landmarks in order, with each run as one however blocks divide it.
pub(crate) fn landmarks(db: &Db) -> Vec<Landmark> {
    let mut all: Vec<Landmark> = Vec::new();
    let mut push = |landmark: Landmark, base: u32| {
        let is_run = matches!(
            landmark.item,
            Item::Instances | Item::Anchors | Item::References
        );
        if !(is_run && all.last().is_some_and(|last| last.item == landmark.item)) {
            all.push(Landmark {
                span: landmark.span.shifted(base),
                ..landmark
            });
        }
    };
    let mut in_plain_run = false;
    for placed in db.document.blocks() {
        let facts = placed.facts();
        match (&facts.notes, in_plain_run) {
            (Some(notes), _) => notes
                .landmarks
                .iter()
                .for_each(|&landmark| push(landmark, placed.start)),
            (None, true) => {}
            (None, false) => facts.instances.iter().take(1).for_each(|first| {
                push(
                    Landmark {
                        item: Item::Instances,
                        span: first.name(),
                        id: Some(first.id),
                    },
                    placed.start,
                );
            }),
        }
        in_plain_run = facts.notes.is_none();
    }
    all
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
