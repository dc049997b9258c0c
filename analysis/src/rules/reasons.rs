//! Adds to the findings that are shown why their rule is false.

use part21_rules::Violation;
use part21_syntax::{Cancel, Id, Span};
use rustc_hash::FxHashSet;

use super::State;
use super::messages::Messages;
use crate::base::finding::{Finding, Related, Target};
use crate::model::label::label;
use crate::snapshot::Snapshot;

/// What tells one finding of a rule from another: the rule, and the span in the document.
type Identity<'a> = (&'a str, Span);

/// Rewords those of `findings` that are among the `shown`, and returns whether there were any.
pub(super) fn add<'a>(
    state: &State,
    snapshot: &Snapshot,
    findings: &mut [Finding],
    shown: impl IntoIterator<Item = &'a Finding>,
    cancel: &Cancel,
) -> bool {
    let shown: FxHashSet<Identity> = shown
        .into_iter()
        .filter_map(|finding| Some((finding.rule.as_deref()?, finding.span)))
        .collect();

    let mut chosen = Vec::new();
    let mut violations = Vec::new();
    for (finding, violation) in findings.iter_mut().zip(&state.violations) {
        let is_shown =
            identity(snapshot, finding).is_some_and(|identity| shown.contains(&identity));
        if is_shown && reports(state, finding, violation) {
            chosen.push(finding);
            violations.push(*violation);
        }
    }
    if violations.is_empty() {
        return false;
    }

    let explanations = state
        .checker
        .explain(&violations, &|| cancel.is_cancelled());
    let mut messages = Messages::new(state.checker.program());
    let mut has_changed = false;
    for ((finding, violation), explanation) in chosen.into_iter().zip(&violations).zip(explanations)
    {
        let Some(explanation) = explanation else {
            continue;
        };
        finding.message = messages.explained(violation, &explanation.reason);
        point_at(snapshot, finding, &explanation.instances);
        has_changed = true;
    }
    has_changed
}

fn identity<'a>(snapshot: &Snapshot, finding: &'a Finding) -> Option<Identity<'a>> {
    let start = match finding.instance {
        Some(id) => snapshot.instance(id)?.name.start,
        None => 0,
    };
    Some((finding.rule.as_deref()?, finding.span.shifted(start)))
}

/// It may not, if the caller has kept the findings of an earlier run.
fn reports(state: &State, finding: &Finding, violation: &Violation) -> bool {
    let rule = state.checker.program().rule(violation.rule);
    finding.rule.as_ref() == Some(&rule.name) && finding.instance == violation.instance.map(Id)
}

/// Makes these instances the finding's related places, after the rule in its schema.
fn point_at(snapshot: &Snapshot, finding: &mut Finding, instances: &[u64]) {
    let related = &mut finding.related;
    related.retain(|related| matches!(related.target, Target::SchemaLine(_)));

    for id in instances.iter().copied().map(Id) {
        if let Some(label) = label(&snapshot.db, id) {
            related.push(Related {
                target: Target::Instance(id),
                message: format!("{id} is this {label}"),
            });
        }
    }
}
