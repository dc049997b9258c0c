//! The findings as an editor shows them.

use crate::authoring::scaffold;
use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// The snapshot's [findings](Snapshot::findings), but that a new, empty file is an invitation and no error.
pub fn diagnostics(snapshot: &Snapshot, options: &ReportOptions<'_>) -> Vec<Finding> {
    let mut findings = snapshot.findings(options);
    if scaffold::is_blank(snapshot) {
        for finding in findings.iter_mut().filter(|it| it.code == Code::NotPart21) {
            finding.severity = finding.severity.max(Severity::Info);
            finding.message =
                "this file is still empty; a quick fix or a completion starts it from a skeleton"
                    .to_owned();
        }
    }
    findings
}
