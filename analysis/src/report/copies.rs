//! A copied line gives one finding.

use part21_syntax::{Id, Span};
use rustc_hash::FxHashSet;

use super::Entry;
use crate::base::code::Code;
use crate::db::Db;

/// A copied line is a duplicate id, and no more: its targets do not have one user too many.
pub(super) fn excuse_copies(db: &Db, entries: &mut Vec<Entry<'_>>) {
    let mut targets = FxHashSet::default();
    for entry in entries.iter() {
        if entry.finding.code == Code::DuplicateId {
            add_targets(db, entry.span, &mut targets);
        }
    }

    entries.retain(|Entry { finding, .. }| {
        finding.code != Code::InverseRule
            || finding.instance.is_none_or(|id| !targets.contains(&id))
    });
}

/// Adds the ids that the instance defined at `name` refers to.
fn add_targets(db: &Db, name: Span, targets: &mut FxHashSet<Id>) {
    let Some(placed) = db.document.blocks_in(name).last() else {
        return;
    };
    let facts = placed.facts();
    let start = name.start.saturating_sub(placed.start);

    let first = facts
        .references
        .partition_point(|reference| reference.span().start < start);
    for reference in &facts.references[first..] {
        let owner = facts.owner(reference.span().start);
        if owner.is_none_or(|owner| owner.name().start != start) {
            break;
        }
        targets.insert(reference.target);
    }
}
