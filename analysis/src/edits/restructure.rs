//! The changes that a user spells out: restructuring a category tree, and PLCS assignments.

use std::collections::BTreeMap;

use part21_syntax::{Edit, Id, Span};

use super::fix_all::rounds::Rounds;
use super::{CONCATENATED, CONFLICTED, SIGNED};
use crate::authoring::assign::{self, Assignment};
use crate::authoring::refusal::Refusal;
use crate::authoring::restructure::{self, Changed, Restructuring};
use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::model::categories::Category;
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// Works out a change to the categories. It is tried on a copy first, and refused if
/// the file would have a new error or warning.
pub fn restructure(snapshot: &Snapshot, change: &Restructuring) -> Result<Changed, Refusal> {
    let mut changed = restructure::draft(snapshot, change)?;
    changed.edits = tried(snapshot, changed.edits)?;
    Ok(changed)
}

/// The edits that assign a PLCS class or identifier, which are tried in the same way.
pub fn assign(snapshot: &Snapshot, assignment: &Assignment) -> Result<Vec<Edit>, Refusal> {
    tried(snapshot, assign::draft(snapshot, assignment)?)
}

fn tried(snapshot: &Snapshot, edits: Vec<Edit>) -> Result<Vec<Edit>, Refusal> {
    if snapshot.is_signed() {
        return Err(Refusal::new(SIGNED));
    }
    if snapshot.has_merge_conflict() {
        return Err(Refusal::new(CONFLICTED));
    }
    if snapshot.is_concatenated() {
        return Err(Refusal::new(CONCATENATED));
    }
    if edits.is_empty() {
        return Ok(edits);
    }

    let mut trial = Rounds::new(snapshot);
    trial.apply(&edits).ok_or_else(Refusal::unwritable)?;
    match new_fault(snapshot, trial.current()) {
        None => Ok(edits),
        Some(fault) if fault.code == Code::CategoryMissing => Err(Refusal::new(format!(
            "a product would lack the category that it needs, so classify it anew first: {}",
            fault.message
        ))),
        Some(fault) if fault.code == Code::CategoryNameTypo => Err(Refusal::new(format!(
            "{}. If you mean it, list it under [categories.agreed] in part21.toml",
            fault.message
        ))),
        Some(fault) => Err(Refusal::new(format!(
            "that would bring a new {}: {}",
            fault.severity, fault.message
        ))),
    }
}

/// The first error or warning that `after` has and `before` has not.
fn new_fault(before: &Snapshot, after: &Snapshot) -> Option<Finding> {
    let mut known: BTreeMap<Fault, usize> = BTreeMap::new();
    for finding in faults(before) {
        *known.entry(fault(before, &finding)).or_default() += 1;
    }

    for finding in faults(after) {
        match known.get_mut(&fault(after, &finding)) {
            Some(count @ 1..) => *count -= 1,
            _ => return Some(finding),
        }
    }
    None
}

/// A code, and the product that has it. A fault of the tree itself may pass to another instance.
type Fault = (Code, Option<Id>);

fn fault(snapshot: &Snapshot, finding: &Finding) -> Fault {
    let graph = snapshot.category_graph();
    let product = finding.instance.filter(|&id| graph.product(id).is_some());
    (finding.code, product)
}

fn faults(snapshot: &Snapshot) -> Vec<Finding> {
    let options = ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    };
    let mut findings = snapshot.findings(&options);
    findings.retain(|finding| finding.severity <= Severity::Warning);
    findings
}

/// The category whose name the cursor is on, with the place of that name between its apostrophes.
pub fn category_name_at(snapshot: &Snapshot, offset: u32) -> Option<(Span, &Category)> {
    let token = snapshot.db.document.token_at(offset)?;
    token.string()?;
    let category = snapshot
        .category_graph()
        .category(token.statement()?.id()?)?;

    let span = category.name_span_in(&snapshot.db)?;
    if span != token.span() {
        return None;
    }
    Some((Span::new(span.start + 1, span.end - 1), category))
}
