//! Keeps the list short: findings of one cause become one, and those over the limit are counted.

use rustc_hash::FxHashMap;

use super::{Entry, causes};
use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::base::wording::count;
use crate::snapshot::Snapshot;

/// Leaves the first entry of each group, with the number of the others.
pub(super) fn merge_groups(entries: &mut Vec<Entry<'_>>) {
    let mut firsts: FxHashMap<_, Entry<'_>> = FxHashMap::default();
    for entry in entries.iter() {
        let Some(group) = entry.finding.group else {
            continue;
        };
        let Some(first) = firsts.get_mut(&group) else {
            firsts.insert(group, *entry);
            continue;
        };

        let more = first.more + 1;
        if entry.order() < first.order() {
            *first = *entry;
        }
        first.more = more;
    }

    entries.retain(|entry| entry.finding.group.is_none());
    entries.extend(firsts.into_values());
}

/// Keeps the gravest `limit` entries, and returns the finding that counts the rest.
pub(super) fn cap(
    snapshot: &Snapshot,
    entries: &mut Vec<Entry<'_>>,
    limit: usize,
) -> Option<Finding> {
    if entries.len() <= limit {
        return None;
    }
    entries.select_nth_unstable_by_key(limit, |entry| {
        (entry.severity, causes::rank(entry), entry.order())
    });
    let left_out = entries.split_off(limit);

    let errors = left_out
        .iter()
        .filter(|entry| entry.severity == Severity::Error)
        .count();
    let verb = if left_out.len() == 1 { "is" } else { "are" };
    let message = format!(
        "{} {verb} left out ({})",
        count(left_out.len(), "more finding"),
        count(errors, "error")
    );

    let mut finding = Finding::new(Code::TooManyFindings, left_out[0].span, message);
    match snapshot.configured(finding.code) {
        Some(Severity::Off) => return None,
        Some(level) => finding.severity = level,
        None => {}
    }
    Some(finding)
}
