//! One thread's share of a run.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::checks::Verdict;
use super::{Checks, GIVE_UP_AFTER, Outcome};
use crate::journal::{Job, Journal, Key};
use crate::machine::Machine;
use crate::meter::{Budget, Cancelled, Halt};
use crate::population::Node;
use crate::{Population, RuleId};

const BATCH: usize = 512;
/// Evaluations of fewer steps are not added up, which spares the threads a shared counter.
const NEGLIGIBLE: u64 = 2_000;
const MAX_RUNAWAYS: u32 = 64;

/// What the threads of a run share.
pub(super) struct Run<'a> {
    pub(super) population: &'a Population,
    pub(super) checks: &'a Checks,
    /// Taken from the end.
    pub(super) queue: Mutex<Vec<Job>>,
    /// For each rule, how many of its evaluations have exceeded their budget.
    pub(super) exhausted: Vec<AtomicU32>,
    /// For each rule, the steps of its long evaluations in this run.
    pub(super) spent: Vec<AtomicU64>,
    /// How many evaluations have exceeded their budget in this run.
    pub(super) runaways: AtomicU32,
    pub(super) budget: Budget,
    pub(super) cancelled: Cancelled<'a>,
}

#[derive(Default)]
pub(super) struct Work {
    /// Every verdict but those that leave nothing to report.
    pub(super) outcomes: Vec<((Node, u32), Outcome)>,
    /// Left for a later run.
    pub(super) undone: Vec<Job>,
    pub(super) applied: Vec<bool>,
    pub(super) evaluations: u64,
    pub(super) was_cancelled: bool,
}

impl Run<'_> {
    pub(super) fn work(&self, journal: &mut Journal, stack_bytes: usize) -> Work {
        let mut machine = Machine::new(
            self.population,
            journal,
            self.budget,
            self.cancelled,
            stack_bytes,
        );
        let mut work = Work {
            applied: vec![false; self.exhausted.len()],
            ..Work::default()
        };
        while !work.was_cancelled {
            let batch = self.next_batch();
            if batch.is_empty() {
                break;
            }
            for mut job in batch.into_iter().rev() {
                while !work.was_cancelled && !job.checks.is_empty() {
                    self.check(&mut machine, job.subject, job.checks.start, &mut work);
                    job.checks.start += 1;
                }
                work.undone
                    .extend(Some(job).filter(|job| !job.checks.is_empty()));
            }
        }
        work
    }

    /// A rule of the whole population may be long, and goes alone.
    fn next_batch(&self) -> Vec<Job> {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let size = if queue
            .last()
            .is_some_and(|job| job.subject == Job::POPULATION)
        {
            1
        } else {
            BATCH
        };
        let start = queue.len().saturating_sub(size);
        queue.split_off(start)
    }

    /// The budget of one evaluation alone would not end a run: a rule may stay just within it on
    /// every instance, and a thousand rules may call one endless function.
    fn allowance(&self, rule: RuleId) -> u64 {
        let steps = self.budget.steps;
        match self.spent[rule.0 as usize].load(Relaxed) {
            spent if spent / u64::from(GIVE_UP_AFTER) > steps => 0,
            _ if self.runaways.load(Relaxed) > MAX_RUNAWAYS => steps / 100,
            _ => steps,
        }
    }

    fn check(&self, machine: &mut Machine, subject: Node, position: u32, work: &mut Work) {
        let check = &self.checks.of(self.population, subject)[position as usize];
        let (rule, later) = (
            check.rule,
            Job {
                subject,
                checks: position..position + 1,
            },
        );
        let exhausted = &self.exhausted[rule.0 as usize];
        if exhausted.load(Relaxed) >= GIVE_UP_AFTER {
            return work.undone.push(later);
        }
        let before = machine.steps();
        machine.begin(self.allowance(rule));
        let verdict = match check.evaluate(machine, self.population, subject) {
            Ok(verdict) => verdict,
            Err(Halt::Blocked) => Verdict::Inapplicable,
            Err(Halt::Cancelled) => {
                machine.journal.abandon();
                work.was_cancelled = true;
                return work.undone.push(later);
            }
            Err(halt) => {
                if let Halt::Exhausted(_) = halt {
                    exhausted.fetch_add(1, Relaxed);
                    self.runaways.fetch_add(1, Relaxed);
                }
                Verdict::Skipped(halt)
            }
        };
        let steps = machine.steps() - before;
        if steps > NEGLIGIBLE {
            self.spent[rule.0 as usize].fetch_add(steps, Relaxed);
        }
        let is_by_entity =
            subject != Job::POPULATION && machine.journal.has_read_only(Key::kind(subject));
        machine.journal.finish(subject, position);
        work.evaluations += 1;
        work.applied[rule.0 as usize] |= !matches!(verdict, Verdict::Inapplicable);
        if !matches!(verdict, Verdict::Inapplicable | Verdict::Holds) {
            work.outcomes.push((
                (subject, position),
                Outcome {
                    rule,
                    verdict,
                    is_by_entity,
                },
            ));
        }
    }
}
