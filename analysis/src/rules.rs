//! Runs the EXPRESS rules of a document's schema over its instances.
//!
//! A [`RuleSession`] takes four steps for each snapshot: `programs` finds the compiled rules,
//! `policy` picks those that must run, `sync` gives the evaluator the `instances` that changed,
//! and `findings` turns its report into findings. Their `messages` lead with one of our `sentences`
//! where there is one, and some are only `hints`. For the findings that are then shown, `reasons`
//! adds why the rule is false. `derived` uses the same evaluator for hover.

mod derived;
mod findings;
mod hints;
mod instances;
mod messages;
mod policy;
mod programs;
mod reasons;
mod sentences;
mod sync;

use std::sync::Arc;

use part21_rules::{Checker, Program, Violation};
use part21_syntax::Cancel;
use rustc_hash::FxHashMap;

pub use derived::derived_values;

use sync::{Mirror, Update};

use crate::base::finding::Finding;
use crate::snapshot::Snapshot;

/// What the rules gave for one snapshot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RuleFindings {
    findings: Vec<Finding>,
    complete: bool,
}

impl RuleFindings {
    /// A span is relative to the start of the finding's instance, so that it outlives edits
    /// elsewhere. With no instance, it is relative to the start of the document.
    pub(crate) fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the rules have run on the snapshot at hand.
    pub(crate) fn is_complete(&self) -> bool {
        self.complete
    }

    /// At most `limit` findings to go on showing after an edit, until the rules have run again.
    /// The rules take turns, so that one which breaks everywhere hides no other.
    pub fn outdated(self: &Arc<Self>, limit: usize) -> Arc<RuleFindings> {
        if !self.complete && self.findings.len() <= limit {
            return Arc::clone(self);
        }

        let mut counts: FxHashMap<Option<&str>, usize> = FxHashMap::default();
        let mut turns = Vec::new();
        for (index, finding) in self.findings.iter().enumerate() {
            let count = counts.entry(finding.rule.as_deref()).or_default();
            if *count < limit {
                turns.push((*count, index));
            }
            *count += 1;
        }
        turns.sort_unstable();

        let kept = turns.into_iter().take(limit);
        Arc::new(RuleFindings {
            findings: kept.map(|(_, at)| self.findings[at].clone()).collect(),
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
    /// What each of the last run's findings reports, in their order. A cancelled run leaves none.
    violations: Vec<Violation>,
}

impl State {
    fn new(program: Arc<Program>, enabled: Vec<bool>, snapshot: &Snapshot) -> State {
        State {
            checker: Checker::new(program, |rule| policy::runs(snapshot, rule)),
            enabled,
            mirror: Mirror::default(),
            violations: Vec::new(),
        }
    }

    /// Whether its checker runs just these rules of this program.
    fn runs(&self, program: &Arc<Program>, enabled: &[bool]) -> bool {
        Arc::ptr_eq(self.checker.program(), program) && self.enabled == enabled
    }
}

impl RuleSession {
    /// A session that has seen no snapshot yet.
    pub fn new() -> RuleSession {
        RuleSession::default()
    }

    /// Evaluates the rules that the changes since the last run can affect.
    ///
    /// `None` once cancelled; the next run goes on from there.
    pub fn run(&mut self, snapshot: &Snapshot, cancel: &Cancel) -> Option<RuleFindings> {
        let Some(program) = programs::of(snapshot) else {
            self.state = None;
            if cancel.is_cancelled() {
                return None;
            }
            return Some(RuleFindings::default());
        };

        let State {
            checker,
            mirror,
            violations,
            ..
        } = self.state_for(program, snapshot);
        violations.clear();
        if mirror.update(snapshot, checker.population(), cancel) == Update::Cancelled {
            return None;
        }

        let mut report = checker.run(&|| cancel.is_cancelled())?;
        let findings = findings::of(snapshot, checker.program(), &mut report);
        *violations = report.violations;
        Some(RuleFindings {
            findings,
            complete: true,
        })
    }

    /// Makes some of the findings in `rules` say why their rule is false, and point at the
    /// instances that have a part in it. Returns whether it changed any.
    ///
    /// `rules` is what the last run gave for `snapshot`. `shown` is those that the user will see of
    /// the findings that [`Snapshot::findings`] made with it; any that are not a rule's are passed
    /// over. A second call of that gives the same findings in the same order, in the new words, as
    /// does one on a later snapshot.
    ///
    /// A finding keeps its words if the work is cancelled, or exceeds its budget.
    pub fn explain<'a>(
        &self,
        snapshot: &Snapshot,
        rules: &mut RuleFindings,
        shown: impl IntoIterator<Item = &'a Finding>,
        cancel: &Cancel,
    ) -> bool {
        match &self.state {
            Some(state) => reasons::add(state, snapshot, &mut rules.findings, shown, cancel),
            None => false,
        }
    }

    /// The state so far, or a fresh one if the schema or the choice of rules has changed.
    fn state_for(&mut self, program: Arc<Program>, snapshot: &Snapshot) -> &mut State {
        let enabled: Vec<bool> = program
            .rules()
            .iter()
            .map(|rule| policy::runs(snapshot, rule))
            .collect();

        if let Some(state) = &self.state
            && !state.runs(&program, &enabled)
        {
            self.state = None;
        }
        self.state
            .get_or_insert_with(|| State::new(program, enabled, snapshot))
    }

    /// How many times a rule has been evaluated, on an instance or on the file, since the schema
    /// was chosen.
    pub fn evaluations(&self) -> u64 {
        self.state
            .as_ref()
            .map_or(0, |state| state.checker.evaluations())
    }

    /// The names of the rules that have had something to be evaluated on.
    pub fn applied_rules(&self) -> impl Iterator<Item = &str> {
        self.state.iter().flat_map(|State { checker, .. }| {
            let program = checker.program();
            checker.applied().map(|rule| &*program.rule(rule).name)
        })
    }
}
