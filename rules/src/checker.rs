//! Keeps the verdicts of all rules up to date with a changing population.

mod checks;
mod precedents;
mod report;
mod worker;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use report::{Report, Skip, Violation};

use crate::journal::{Job, Journal, is_replaced};
use crate::meter::{Budget, Cancelled, Halt};
use crate::population::Node;
use crate::{Explanation, Population, Program, Rule, RuleId, explain, threads};
use checks::{Checks, Verdict};
use worker::{Ending, Run, Work};

/// A rule that exceeds its budget on this many instances is not tried on the rest.
const GIVE_UP_AFTER: u32 = 8;
/// Each thread keeps results of its own, so more threads cost more memory.
const MAX_THREADS: usize = 4;
/// A run takes one more thread for each so many jobs.
const JOBS_PER_THREAD: usize = 2_000;

/// Checks a [`Population`] against the rules of a [`Program`], and again after each change.
///
/// The [crate's documentation](crate) has an example.
pub struct Checker {
    population: Population,
    checks: Checks,
    budget: Option<Budget>,

    /// One for each thread.
    journals: Vec<Journal>,
    /// Each check of each sound instance is either here, or has a verdict that still stands.
    pending: Vec<Job>,
    /// The standing verdicts, but for those that leave nothing to report.
    outcomes: FxHashMap<CheckId, Outcome>,

    /// For each rule, whether any run has had something to evaluate it on.
    applied: Vec<bool>,
    evaluations: u64,
}

/// One check of one instance, or of the population.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CheckId {
    /// An instance, or [`Job::POPULATION`].
    subject: Node,
    /// Among the subject's checks.
    position: u32,
}

/// What came of a check.
struct Outcome {
    rule: RuleId,
    verdict: Verdict,
    /// The evaluation read nothing but which entities its instance has.
    has_read_only_entities: bool,
}

impl Checker {
    /// A checker with an empty population. The rules that `enabled` refuses never run.
    pub fn new(program: Arc<Program>, enabled: impl Fn(&Rule) -> bool) -> Checker {
        let checks = Checks::new(&program, program.rules().iter().map(enabled).collect());
        let applied = vec![false; program.rules().len()];
        let population = Population::new(program);

        // A rule of the whole population may be long, so each is a job of its own.
        let count = checks.of(&population, Job::POPULATION).len() as u32;
        let pending = (0..count)
            .map(|position| Job::single(Job::POPULATION, position))
            .collect();

        Checker {
            population,
            checks,
            budget: None,
            journals: Vec::new(),
            pending,
            outcomes: FxHashMap::default(),
            applied,
            evaluations: 0,
        }
    }

    /// Gives each evaluation `budget`, in place of [`Budget::for_instances`].
    pub fn with_budget(self, budget: Budget) -> Checker {
        Checker {
            budget: Some(budget),
            ..self
        }
    }

    /// The program whose rules it checks.
    pub fn program(&self) -> &Arc<Program> {
        self.population.program()
    }

    /// The instances, to be changed between runs.
    pub fn population(&mut self) -> &mut Population {
        &mut self.population
    }

    /// How many times a rule has been evaluated on an instance or on the population, in all runs.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The rules that any run has had something to evaluate on.
    pub fn applied(&self) -> impl Iterator<Item = RuleId> {
        (0..self.applied.len() as u32)
            .map(RuleId)
            .filter(|rule| self.applied[rule.index()])
    }

    /// Evaluates what the changes since the last run call for, and reports on the whole population.
    ///
    /// `None` when it was cancelled; the next run goes on from there.
    pub fn run(&mut self, cancelled: Cancelled) -> Option<Report> {
        self.schedule_changes();
        if self.run_pending(cancelled) == Ending::Cancelled || cancelled() {
            return None;
        }
        Some(self.report())
    }

    /// For each of some violations from the last report, what makes its rule FALSE.
    ///
    /// It evaluates those rules again, within a budget for all of them together, and changes no
    /// verdict. A violation gets `None` if that runs out or is cancelled, or if the rule holds now.
    pub fn explain(
        &self,
        violations: &[Violation],
        cancelled: Cancelled,
    ) -> Vec<Option<Explanation>> {
        explain::explain(&self.population, violations, self.budget(), cancelled)
    }

    fn budget(&self) -> Budget {
        let usual = Budget::for_instances(self.population.len());
        self.budget.unwrap_or(usual)
    }

    /// Drops the verdicts that the changes to the population may alter, and queues their checks.
    fn schedule_changes(&mut self) {
        let changes = self.population.settle();
        self.checks.add_new_layouts(&self.population);
        if changes.keys.is_empty() {
            return;
        }

        // A changed instance starts afresh, since even its list of checks may be another.
        self.pending
            .retain(|job| !is_replaced(job.subject, &changes.keys));
        self.outcomes
            .retain(|check, _| !is_replaced(check.subject, &changes.keys));

        // Any other check runs again only if it read something that changed.
        for journal in &mut self.journals {
            for job in journal.invalidate(&changes.keys) {
                let subject = job.subject;
                for position in job.checks.clone() {
                    self.outcomes.remove(&CheckId { subject, position });
                }
                self.pending.push(job);
            }
        }

        self.pending.reserve(changes.instances.len());
        for subject in changes.instances {
            let checks = 0..self.checks.of(&self.population, subject).len() as u32;
            if !checks.is_empty() {
                self.pending.push(Job { subject, checks });
            }
        }
    }

    /// For each rule, how many standing verdicts say that it exceeded its budget.
    fn count_exhausted(&self) -> Vec<u32> {
        let mut counts = vec![0; self.program().rules().len()];
        for outcome in self.outcomes.values() {
            if let Verdict::Skipped(Halt::Exhausted(_)) = outcome.verdict {
                counts[outcome.rule.index()] += 1;
            }
        }
        counts
    }

    fn run_pending(&mut self, cancelled: Cancelled) -> Ending {
        let thread_count = thread_count(self.pending.len());
        if self.journals.len() < thread_count {
            self.journals.resize_with(thread_count, Journal::default);
        }

        for journal in &mut self.journals[..thread_count] {
            journal.reserve(self.population.len());
        }

        let run = Run::new(
            &self.population,
            &self.checks,
            std::mem::take(&mut self.pending),
            self.count_exhausted(),
            self.budget(),
            cancelled,
        );
        let tasks = self.journals[..thread_count]
            .iter_mut()
            .map(|journal| |stack_bytes| run.work(journal, stack_bytes));
        let works = threads::run_all(tasks);
        self.pending = run.into_remaining_jobs();

        let mut ending = Ending::Finished;
        for work in works {
            if work.ending == Ending::Cancelled {
                ending = Ending::Cancelled;
            }
            self.absorb(work);
        }
        ending
    }

    fn absorb(&mut self, work: Work) {
        self.outcomes.extend(work.outcomes);
        self.pending.extend(work.postponed);
        self.evaluations += work.evaluations;
        for (ever, now) in self.applied.iter_mut().zip(work.applied) {
            *ever |= now;
        }
    }
}

fn thread_count(jobs: usize) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    jobs.div_ceil(JOBS_PER_THREAD).min(cores).min(MAX_THREADS)
}
