//! Keeps the verdicts of all rules up to date with a changing population.

mod checks;
mod report;
mod worker;

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

pub use report::{Report, Skip, Violation};

use crate::journal::{Job, Journal, Key};
use crate::meter::{Budget, Cancelled, Halt};
use crate::population::{Node, State};
use crate::{Population, Program, Rule, RuleId, threads};
use checks::{Check, Verdict};
use worker::Run;

/// A rule that exceeds its budget on this many instances is not tried on the rest.
const GIVE_UP_AFTER: u32 = 8;
/// Each thread keeps results of its own, so more threads cost more memory.
const MAX_THREADS: usize = 4;
const JOBS_PER_THREAD: usize = 2_000;

pub struct Checker {
    population: Population,
    enabled: Vec<bool>,
    checks: Checks,
    /// One for each thread.
    journals: Vec<Journal>,
    /// Invariant: each check of each sound instance is here, or has its verdict standing.
    pending: Vec<Job>,
    /// By subject and position among its checks.
    outcomes: FxHashMap<(Node, u32), Outcome>,
    budget: Option<Budget>,
    applied: Vec<bool>,
    evaluations: u64,
}

struct Outcome {
    rule: RuleId,
    verdict: Verdict,
    is_by_entity: bool,
}

struct Checks {
    of_population: Vec<Check>,
    of_shapes: Vec<Vec<Check>>,
}

impl Checks {
    fn of(&self, population: &Population, subject: Node) -> &[Check] {
        if subject == Job::POPULATION {
            return &self.of_population;
        }
        match population.entry(subject).state {
            State::Sound(shape, _) => &self.of_shapes[shape as usize],
            State::Absent | State::Broken(..) => &[],
        }
    }
}

impl Checker {
    /// The rules that `enabled` refuses never run.
    pub fn new(program: Arc<Program>, enabled: impl Fn(&Rule) -> bool) -> Checker {
        let enabled: Vec<bool> = program.rules().iter().map(enabled).collect();
        let mut of_population = checks::of_population(&program);
        of_population.retain(|check| enabled[check.rule.0 as usize]);
        let jobs = (0..of_population.len() as u32).map(|at| Job {
            subject: Job::POPULATION,
            checks: at..at + 1,
        });
        Checker {
            pending: jobs.collect(),
            checks: Checks {
                of_population,
                of_shapes: Vec::new(),
            },
            journals: Vec::new(),
            outcomes: FxHashMap::default(),
            budget: None,
            applied: vec![false; enabled.len()],
            evaluations: 0,
            enabled,
            population: Population::new(program),
        }
    }

    /// In place of [`Budget::for_instances`].
    pub fn with_budget(self, budget: Budget) -> Checker {
        Checker {
            budget: Some(budget),
            ..self
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        self.population.program()
    }

    pub fn population(&mut self) -> &mut Population {
        &mut self.population
    }

    /// How many times a rule has been evaluated on an instance or on the population, in all runs.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The rules that any run has had something to evaluate on.
    pub fn applied(&self) -> impl Iterator<Item = RuleId> {
        (0..self.applied.len())
            .filter(|&rule| self.applied[rule])
            .map(|rule| RuleId(rule as u32))
    }

    /// Evaluates what the changes since the last run call for. `None` when it was cancelled;
    /// the next run goes on from there.
    pub fn run(&mut self, cancelled: Cancelled) -> Option<Report> {
        self.take_changes();
        (self.work(cancelled) && !cancelled()).then(|| self.report())
    }

    fn take_changes(&mut self) {
        let changes = self.population.settle();
        for shape in &self.population.shapes[self.checks.of_shapes.len()..] {
            let mut checks = checks::of_shape(self.population.program(), shape);
            checks.retain(|check| self.enabled[check.rule.0 as usize]);
            self.checks.of_shapes.push(checks);
        }
        if changes.keys.is_empty() {
            return;
        }
        let is_kept = |subject: Node| {
            subject == Job::POPULATION || !changes.keys.contains(Key::content(subject))
        };
        self.pending.retain(|job| is_kept(job.subject));
        self.outcomes.retain(|&(subject, _), _| is_kept(subject));
        for job in self
            .journals
            .iter_mut()
            .flat_map(|journal| journal.invalidate(&changes.keys))
        {
            for position in job.checks.clone() {
                self.outcomes.remove(&(job.subject, position));
            }
            self.pending.push(job);
        }
        for subject in changes.instances {
            let checks = 0..self.checks.of(&self.population, subject).len() as u32;
            self.pending
                .extend((!checks.is_empty()).then_some(Job { subject, checks }));
        }
    }

    /// For each rule, how many standing verdicts say that it exceeded its budget.
    fn exhausted(&self) -> Vec<u32> {
        let mut counts = vec![0; self.enabled.len()];
        for outcome in self
            .outcomes
            .values()
            .filter(|it| matches!(it.verdict, Verdict::Skipped(Halt::Exhausted(_))))
        {
            counts[outcome.rule.0 as usize] += 1;
        }
        counts
    }

    /// False when it was cancelled.
    fn work(&mut self, cancelled: Cancelled) -> bool {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let thread_count = self
            .pending
            .len()
            .div_ceil(JOBS_PER_THREAD)
            .min(cores)
            .min(MAX_THREADS);
        self.journals
            .resize_with(self.journals.len().max(thread_count), Journal::default);
        let mut queue = std::mem::take(&mut self.pending);
        queue.reverse();
        queue.sort_by_key(|job| job.subject == Job::POPULATION);
        let run = Run {
            population: &self.population,
            checks: &self.checks,
            queue: Mutex::new(queue),
            exhausted: self.exhausted().into_iter().map(AtomicU32::new).collect(),
            spent: self.enabled.iter().map(|_| Default::default()).collect(),
            runaways: AtomicU32::new(0),
            budget: self
                .budget
                .unwrap_or(Budget::for_instances(self.population.len())),
            cancelled,
        };
        let shared = &run;
        let tasks = self.journals[..thread_count]
            .iter_mut()
            .map(|journal| move |stack| shared.work(journal, stack));
        let done = threads::run_all(tasks);
        self.pending = run
            .queue
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        self.pending.reverse();
        self.pending.shrink_to_fit();
        let mut is_finished = true;
        for work in done {
            self.outcomes.extend(work.outcomes);
            self.pending.extend(work.undone);
            self.applied
                .iter_mut()
                .zip(work.applied)
                .for_each(|(ever, now)| *ever |= now);
            self.evaluations += work.evaluations;
            is_finished &= !work.was_cancelled;
        }
        is_finished
    }
}
