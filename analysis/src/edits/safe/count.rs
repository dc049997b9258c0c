//! How many of the findings the safe fixes would mend.

use std::collections::BTreeMap;

use super::is_candidate;
use crate::authoring::action::Certainty;
use crate::authoring::origin::Origin;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::edits::quick_fixes::repairs;
use crate::report::{Entry, ReportOptions};
use crate::snapshot::Snapshot;

/// For each code, how many of the reported findings have a safe fix.
pub fn count_safe_fixes(snapshot: &Snapshot, origin: &dyn Origin) -> BTreeMap<Code, usize> {
    let is_wanted = |finding: &Finding| is_candidate(snapshot, finding);

    snapshot.with_entries(&ReportOptions::default(), is_wanted, |entries| {
        let mut counts = BTreeMap::new();
        for entry in entries {
            if has_safe_fix(snapshot, &entry, origin) {
                *counts.entry(entry.finding.code).or_default() += 1;
            }
        }
        counts
    })
}

fn has_safe_fix(snapshot: &Snapshot, entry: &Entry<'_>, origin: &dyn Origin) -> bool {
    // A file may have millions of these, and there is nothing to work out.
    if matches!(entry.finding.repair, Repair::Respell(_)) {
        return true;
    }

    let finding = Finding {
        span: snapshot.buffer().clamp(entry.span),
        ..entry.finding.clone()
    };
    let fixes = repairs(snapshot, &finding, origin);
    fixes.iter().any(|fix| fix.certainty == Certainty::Safe)
}
