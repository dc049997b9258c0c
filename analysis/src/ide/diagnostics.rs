//! The findings as an editor shows them.

use crate::authoring::scaffold;
use crate::base::code::{Code, Severity};
use crate::base::finding::{Finding, Target};
use crate::report::ReportOptions;
use crate::report::digest::{Folding, Shown};
use crate::snapshot::Snapshot;

const INVITATION: &str =
    "this file is still empty; a quick fix or a completion starts it from a skeleton";

/// Enough to work through for a while, and few enough to leave other kinds in sight.
const MAX_OF_ONE_KIND: usize = 20;

/// The snapshot's [findings](Snapshot::findings). A new, empty file gets an invitation in place
/// of an error.
pub fn diagnostics(snapshot: &Snapshot, options: &ReportOptions<'_>) -> Vec<Finding> {
    with_invitation(snapshot, snapshot.findings(options))
}

/// The [`diagnostics`] to list, without waiting for the checks of meaning: the first twenty of each
/// kind, the last of which counts the rest.
pub fn folded_diagnostics(snapshot: &Snapshot, options: &ReportOptions<'_>) -> Vec<Finding> {
    let digest = snapshot.digest_so_far(options, Folding::After(MAX_OF_ONE_KIND));
    let findings = digest.shown.into_iter().map(with_count).collect();
    with_invitation(snapshot, findings)
}

fn with_count(shown: Shown) -> Finding {
    let mut finding = shown.finding;
    let Some(&next) = shown.next_places.first() else {
        return finding;
    };

    let verb = if shown.folded == 1 { "is" } else { "are" };
    finding.message += &format!(" ({} more like this {verb} not shown)", shown.folded);
    finding.related_to(Target::Span(next), "the next like this")
}

fn with_invitation(snapshot: &Snapshot, mut findings: Vec<Finding>) -> Vec<Finding> {
    if !scaffold::is_blank(snapshot) {
        return findings;
    }

    for finding in &mut findings {
        if finding.code == Code::NotPart21 {
            // The greater severity is the milder one.
            finding.severity = finding.severity.max(Severity::Info);
            finding.message = INVITATION.to_owned();
        }
    }
    findings
}
