//! The findings as an editor shows them.

use crate::authoring::scaffold;
use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

const INVITATION: &str =
    "this file is still empty; a quick fix or a completion starts it from a skeleton";

/// The snapshot's [findings](Snapshot::findings). A new, empty file gets an invitation in place
/// of an error.
pub fn diagnostics(snapshot: &Snapshot, options: &ReportOptions<'_>) -> Vec<Finding> {
    let mut findings = snapshot.findings(options);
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
