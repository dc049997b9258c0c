//! A copied line gives one finding.

use rustc_hash::FxHashSet;

use super::Entry;
use crate::base::code::Code;
use crate::facts::Reference;
use crate::snapshot::Snapshot;

/// A copied line is a duplicate id, and no more: what it refers to does not have one user too many.
pub(crate) fn excuse_copies(snapshot: &Snapshot, entries: &mut Vec<Entry<'_>>) {
    let mut targets = FxHashSet::default();
    for entry in entries
        .iter()
        .filter(|entry| entry.finding.code == Code::DuplicateId)
    {
        let Some(placed) = snapshot.db.document.blocks_in(entry.span).last() else {
            continue;
        };
        let (facts, start) = (
            placed.facts(),
            entry.span.start.saturating_sub(placed.start),
        );
        let later = &facts.references[facts
            .references
            .partition_point(|reference| reference.span().start < start)..];
        let is_own = |reference: &&Reference| {
            facts
                .owner(reference.span().start)
                .is_some_and(|owner| owner.name().start == start)
        };
        targets.extend(
            later
                .iter()
                .take_while(is_own)
                .map(|reference| reference.target),
        );
    }
    entries.retain(|entry| {
        entry.finding.code != Code::InverseRule
            || entry
                .finding
                .instance
                .is_none_or(|id| !targets.contains(&id))
    });
}
