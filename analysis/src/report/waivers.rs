//! Applies the `allow`, `allow-file` and `expect` directives.

use part21_syntax::Span;

use super::Entry;
use crate::base::code::{Code, Family};
use crate::base::finding::Finding;
use crate::db::Db;
use crate::facts::notes::Waiver;

/// An `allow` or `expect` at its place in the document.
struct PlacedWaiver<'a> {
    waiver: &'a Waiver,
    /// The start of its block.
    base: u32,
    scope: Span,
    /// Whether it has silenced a finding.
    is_met: bool,
}

/// The checks that have not run on the snapshot at hand.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub rules: bool,
    pub meaning: bool,
    pub unused: bool,
    pub categories: bool,
    pub files: bool,
}

impl Pending {
    /// Whether one of them could give what an `expect` names.
    fn may_meet(self, waiver: &Waiver) -> bool {
        match Code::from_name(&waiver.name) {
            None | Some(Code::WhereRule | Code::GlobalRule | Code::RuleSkipped) => {
                self.rules || self.meaning
            }
            Some(Code::UnusedInstance) => self.unused,
            Some(Code::ExternalFileMissing) => self.files,
            Some(code) if code.family() == Family::Categories => self.categories,
            Some(code) => self.meaning && code.is_of_meaning(),
        }
    }
}

/// Drops the entries that a waiver covers, and returns a finding for each `expect` that is in vain.
pub(super) fn apply(db: &Db, entries: &mut Vec<Entry<'_>>, pending: Pending) -> Vec<Finding> {
    let mut of_file = Vec::new();
    let mut of_statements = Vec::new();
    for (base, notes) in db.notes() {
        for waiver in &notes.waivers {
            match waiver.scope {
                None => of_file.push(waiver),
                Some(scope) => of_statements.push(PlacedWaiver {
                    waiver,
                    base,
                    scope: scope.shifted(base),
                    is_met: false,
                }),
            }
        }
    }
    if of_file.is_empty() && of_statements.is_empty() {
        return Vec::new();
    }

    entries.retain(|entry| {
        let is_waived_here = mark_covering(&mut of_statements, entry);
        !is_waived_here && !of_file.iter().any(|waiver| waiver.covers(entry.finding))
    });

    let mut unmet = Vec::new();
    for placed in of_statements {
        let can_tell = !pending.may_meet(placed.waiver);
        if placed.waiver.expected && !placed.is_met && can_tell {
            unmet.push(unmet_expectation(&placed));
        }
    }
    unmet
}

/// Marks the waivers that cover `entry` as met, and tells whether any does. They are in file order.
fn mark_covering(waivers: &mut [PlacedWaiver<'_>], entry: &Entry<'_>) -> bool {
    let first = waivers.partition_point(|placed| placed.scope.end < entry.span.end);
    let mut is_covered = false;

    for placed in &mut waivers[first..] {
        if placed.scope.start > entry.span.start {
            break;
        }
        if placed.waiver.covers(entry.finding) {
            placed.is_met = true;
            is_covered = true;
        }
    }
    is_covered
}

fn unmet_expectation(placed: &PlacedWaiver<'_>) -> Finding {
    let Waiver {
        name,
        span,
        instance,
        ..
    } = placed.waiver;
    let message = format!("the next statement is expected to give `{name}`, but does not");
    Finding::new(Code::UnmetExpectation, span.shifted(placed.base), message).inside(*instance)
}
