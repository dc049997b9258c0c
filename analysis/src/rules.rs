//! Runs the EXPRESS rules of a document's schema over its instances.
//!
//! A [`RuleSession`] takes four steps for each snapshot: `programs` finds the compiled rules,
//! `policy` picks those that must run, `sync` gives the evaluator the `instances` that changed,
//! and `findings` turns its report into findings. Their `messages` lead with one of our `sentences`
//! where there is one, and some are only `hints`. For the findings that are then shown, `reasons`
//! adds why the rule is false. `derived` uses the same evaluator for hover.
//!
//! Each schema of a file has its own evaluator, to which the instances of the others are broken.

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
use crate::layout::layouts::SchemaNumber;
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
    /// One for each of the document's schemas that has rules.
    states: Vec<State>,
}

struct State {
    schema: SchemaNumber,
    checker: Checker,
    /// For each rule of the program, whether the checker runs it.
    enabled: Vec<bool>,
    mirror: Mirror,
    /// What each of the last run's findings reports, in their order. A cancelled run leaves none.
    violations: Vec<Violation>,
    /// Where those are among the findings of all schemas.
    first_finding: usize,
}

impl State {
    fn new(
        schema: SchemaNumber,
        program: Arc<Program>,
        enabled: Vec<bool>,
        snapshot: &Snapshot,
    ) -> State {
        State {
            schema,
            checker: Checker::new(program, |rule| policy::runs(snapshot, rule)),
            enabled,
            mirror: Mirror::new(schema),
            violations: Vec::new(),
            first_finding: 0,
        }
    }

    /// Whether its checker runs just these rules of this program.
    fn runs(&self, program: &Arc<Program>, enabled: &[bool]) -> bool {
        Arc::ptr_eq(self.checker.program(), program) && self.enabled == enabled
    }

    /// Adds its findings to those of the schemas before it. `None` once cancelled.
    fn run(&mut self, snapshot: &Snapshot, all: &mut Vec<Finding>, cancel: &Cancel) -> Option<()> {
        let checker = &mut self.checker;
        if self.mirror.update(snapshot, checker.population(), cancel) == Update::Cancelled {
            return None;
        }

        let mut report = checker.run(&|| cancel.is_cancelled())?;
        self.first_finding = all.len();
        let own = findings::of(snapshot, self.schema, checker.program(), &mut report);
        if all.is_empty() {
            *all = own;
        } else {
            all.extend(own);
        }
        self.violations = report.violations;
        Some(())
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
        self.follow_schemas(snapshot);

        let mut findings = Vec::new();
        for state in &mut self.states {
            state.run(snapshot, &mut findings, cancel)?;
        }

        let complete = !self.states.is_empty();
        if !complete && cancel.is_cancelled() {
            return None;
        }
        Some(RuleFindings { findings, complete })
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
        let shown: Vec<&Finding> = shown.into_iter().collect();
        let mut has_changed = false;
        for state in &self.states {
            if let Some(own) = rules.findings.get_mut(state.first_finding..) {
                has_changed |= reasons::add(state, snapshot, own, shown.iter().copied(), cancel);
            }
        }
        has_changed
    }

    /// Keeps each state whose schema and choice of rules are unchanged, and starts the others afresh.
    fn follow_schemas(&mut self, snapshot: &Snapshot) {
        let mut earlier = std::mem::take(&mut self.states);

        for dialect in snapshot.dialect().all() {
            let Some(program) = programs::of(dialect) else {
                continue;
            };
            let rules = program.rules().iter();
            let enabled: Vec<bool> = rules.map(|rule| policy::runs(snapshot, rule)).collect();

            let is_same = |it: &State| it.schema == dialect.number && it.runs(&program, &enabled);
            let mut state = match earlier.iter().position(is_same) {
                Some(position) => earlier.swap_remove(position),
                None => State::new(dialect.number, program, enabled, snapshot),
            };
            state.violations.clear();
            self.states.push(state);
        }
    }

    /// How many times a rule has been evaluated, on an instance or on the file, since the schema
    /// was chosen.
    pub fn evaluations(&self) -> u64 {
        self.states.iter().map(|it| it.checker.evaluations()).sum()
    }

    /// The names of the rules that have had something to be evaluated on.
    pub fn applied_rules(&self) -> impl Iterator<Item = &str> {
        self.states.iter().flat_map(|State { checker, .. }| {
            let program = checker.program();
            checker.applied().map(|rule| &*program.rule(rule).name)
        })
    }
}
