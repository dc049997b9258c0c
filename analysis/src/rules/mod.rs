//! Runs the EXPRESS rules of a document's schema over its instances.

mod derived;
mod findings;
mod instances;
mod policy;
mod programs;
mod sync;

use std::sync::Arc;

use part21_rules::Checker;
use part21_syntax::Cancel;

pub use derived::derived_values;

use crate::{Finding, Snapshot};
use sync::Mirror;

/// What the rules gave for one snapshot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RuleFindings {
    findings: Vec<Finding>,
    complete: bool,
}

impl RuleFindings {
    /// A span is relative to the start of the finding's instance, so that it outlives edits elsewhere.
    /// With no instance, it is the document's.
    pub(crate) fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the rules have run on the snapshot at hand.
    pub(crate) fn is_complete(&self) -> bool {
        self.complete
    }

    /// At most `limit` findings to go on showing after an edit, until the rules have run again.
    pub fn outdated(self: &Arc<Self>, limit: usize) -> Arc<RuleFindings> {
        if !self.complete && self.findings.len() <= limit {
            return Arc::clone(self);
        }
        Arc::new(RuleFindings {
            findings: self.findings.iter().take(limit).cloned().collect(),
            complete: false,
        })
    }
}

/// The evaluator's state for one document, carried from snapshot to snapshot.
#[derive(Default)]
pub struct RuleSession {
    state: Option<State>,
}

struct State {
    checker: Checker,
    /// For each rule of the program, whether the checker runs it.
    enabled: Vec<bool>,
    mirror: Mirror,
}

impl RuleSession {
    pub fn new() -> RuleSession {
        RuleSession::default()
    }

    /// `None` once cancelled; the next run goes on from there.
    pub fn run(&mut self, snapshot: &Snapshot, cancel: &Cancel) -> Option<RuleFindings> {
        let Some(program) = programs::of(snapshot) else {
            self.state = None;
            return (!cancel.is_cancelled()).then(RuleFindings::default);
        };
        let enabled: Vec<bool> = program
            .rules()
            .iter()
            .map(|rule| policy::runs(snapshot, rule))
            .collect();
        self.state.take_if(|state| {
            !Arc::ptr_eq(state.checker.program(), &program) || state.enabled != enabled
        });
        let state = self.state.get_or_insert_with(|| State {
            checker: Checker::new(program, |rule| policy::runs(snapshot, rule)),
            enabled,
            mirror: Mirror::default(),
        });
        state
            .mirror
            .update(snapshot, state.checker.population(), cancel)?;
        let report = state.checker.run(&|| cancel.is_cancelled())?;
        Some(RuleFindings {
            findings: findings::of(snapshot, state.checker.program(), &report),
            complete: true,
        })
    }

    /// How many times a rule has been evaluated, on an instance or on the file, since the schema was chosen.
    pub fn evaluations(&self) -> u64 {
        self.state
            .as_ref()
            .map_or(0, |state| state.checker.evaluations())
    }

    /// The names of the rules that have had something to be evaluated on.
    pub fn applied_rules(&self) -> impl Iterator<Item = &str> {
        let checkers = self.state.iter().map(|state| &state.checker);
        checkers.flat_map(|checker| {
            checker
                .applied()
                .map(|rule| &*checker.program().rule(rule).name)
        })
    }
}
