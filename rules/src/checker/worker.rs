//! One run over the pending jobs, and one thread's share of it.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::checks::{Check, Checks, Verdict};
use super::precedents::{Precedent, Precedents};
use super::{CheckId, GIVE_UP_AFTER, Outcome};
use crate::journal::{Job, Journal, Key};
use crate::machine::Machine;
use crate::meter::{Budget, Cancelled, Halt};
use crate::population::Node;
use crate::{Population, RuleId};

/// How many jobs of instances a thread takes from the queue at a time.
const BATCH_SIZE: usize = 1024;
/// Evaluations of fewer steps are not added up, which spares the threads a shared counter.
const NEGLIGIBLE_STEPS: u64 = 2_000;
/// Once more evaluations than this have exceeded their budget in a run, the rest get less.
const MAX_RUNAWAYS: u32 = 64;
/// By how much their steps are then divided.
const RUNAWAY_DIVISOR: u64 = 100;

/// What the threads of a run share.
pub(super) struct Run<'a> {
    population: &'a Population,
    checks: &'a Checks,
    budget: Budget,
    cancelled: Cancelled<'a>,
    /// Jobs are taken from the end.
    queue: Mutex<Vec<Job>>,
    /// For each rule, how many of its evaluations have exceeded their budget.
    exhausted: Vec<AtomicU32>,
    /// For each rule, the steps of its long evaluations in this run.
    spent: Vec<AtomicU64>,
    /// How many evaluations have exceeded their budget in this run.
    runaways: AtomicU32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Ending {
    #[default]
    Finished,
    Cancelled,
}

/// What one thread did.
#[derive(Default)]
pub(super) struct Work {
    /// Every verdict but those that leave nothing to report.
    pub(super) outcomes: Vec<(CheckId, Outcome)>,
    /// Taken from the queue, but left for a later run.
    pub(super) postponed: Vec<Job>,
    /// For each rule, whether there was something to evaluate it on.
    pub(super) applied: Vec<bool>,
    pub(super) evaluations: u64,
    pub(super) ending: Ending,
}

impl<'a> Run<'a> {
    /// `exhausted` says for each rule how often it exceeded its budget in earlier runs.
    pub(super) fn new(
        population: &'a Population,
        checks: &'a Checks,
        mut jobs: Vec<Job>,
        exhausted: Vec<u32>,
        budget: Budget,
        cancelled: Cancelled<'a>,
    ) -> Run<'a> {
        // The jobs of the population are the longest, so they start first. The others keep their
        // order.
        jobs.reverse();
        let is_long = |job: &mut Job| job.subject == Job::POPULATION;
        let long: Vec<Job> = jobs.extract_if(.., is_long).collect();
        jobs.extend(long);

        Run {
            population,
            checks,
            budget,
            cancelled,
            queue: Mutex::new(jobs),
            spent: exhausted.iter().map(|_| AtomicU64::new(0)).collect(),
            exhausted: exhausted.into_iter().map(AtomicU32::new).collect(),
            runaways: AtomicU32::new(0),
        }
    }

    /// The jobs that no thread took, the next one first.
    pub(super) fn into_remaining_jobs(self) -> Vec<Job> {
        let queue = self.queue.into_inner();
        let mut jobs = queue.unwrap_or_else(PoisonError::into_inner);
        jobs.reverse();
        jobs.shrink_to_fit();
        jobs
    }

    /// Does jobs until there are none left, or the run is cancelled.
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

        let mut precedents = Precedents::default();
        while work.ending != Ending::Cancelled {
            let batch = self.next_batch();
            if batch.is_empty() {
                break;
            }
            for job in batch.into_iter().rev() {
                self.do_job(&mut machine, job, &mut precedents, &mut work);
            }
        }
        work
    }

    fn next_batch(&self) -> Vec<Job> {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let size = match queue.last() {
            // A rule of the whole population may be long, and goes alone.
            Some(job) if job.subject == Job::POPULATION => 1,
            _ => BATCH_SIZE,
        };

        let start = queue.len().saturating_sub(size);
        queue.split_off(start)
    }

    fn do_job(&self, machine: &mut Machine, job: Job, known: &mut Precedents, work: &mut Work) {
        let Job { subject, checks } = job;
        let all = self.checks.of(self.population, subject);
        let precedents = match subject {
            Job::POPULATION => &mut [],
            node => known.of(self.population, node, all.len()),
        };

        for position in checks.clone() {
            if work.ending == Ending::Cancelled {
                let checks = position..checks.end;
                work.postponed.push(Job { subject, checks });
                return;
            }

            let id = CheckId { subject, position };
            let mut none = Precedent::None;
            let precedent = precedents.get_mut(position as usize).unwrap_or(&mut none);
            if *precedent == Precedent::None {
                self.do_check(machine, id, &all[position as usize], precedent, work);
            } else {
                follow(*precedent, machine, id, work);
            }
        }
    }

    /// Sets `precedent` if the verdict is one.
    fn do_check(
        &self,
        machine: &mut Machine,
        id: CheckId,
        check: &Check,
        precedent: &mut Precedent,
        work: &mut Work,
    ) {
        let CheckId { subject, position } = id;
        let rule = check.rule;

        // The check stays pending, since an edit may take away the reason for giving up.
        if self.exhausted[rule.index()].load(Relaxed) >= GIVE_UP_AFTER {
            work.postponed.push(Job::single(subject, position));
            return;
        }

        let steps_before = machine.steps();
        machine.begin(self.allowed_steps(rule));
        let verdict = match check.evaluate(machine, self.population, subject) {
            Ok(verdict) => verdict,
            Err(Halt::Blocked) => Verdict::Inapplicable,
            Err(halt @ (Halt::Exhausted(_) | Halt::Failed(_))) => Verdict::Skipped(halt),
            Err(Halt::Cancelled) => {
                machine.journal.abandon();
                work.postponed.push(Job::single(subject, position));
                work.ending = Ending::Cancelled;
                return;
            }
        };
        let steps = machine.steps() - steps_before;
        self.charge(rule, steps, &verdict);

        let grounds = grounds(machine, subject);
        if matches!(verdict, Verdict::Holds)
            && check.is_of_whole_instance()
            && steps <= NEGLIGIBLE_STEPS
        {
            *precedent = grounds;
        }
        let has_read_only_entities =
            grounds == Precedent::ByEntities && machine.journal.open_keys().next().is_some();
        machine.journal.finish(subject, position);

        work.evaluations += 1;
        if !matches!(verdict, Verdict::Inapplicable) {
            work.applied[rule.index()] = true;
        }
        if !matches!(verdict, Verdict::Inapplicable | Verdict::Holds) {
            let outcome = Outcome {
                rule,
                verdict,
                has_read_only_entities,
            };
            work.outcomes.push((id, outcome));
        }
    }

    /// The steps that the next evaluation of `rule` may take.
    ///
    /// A budget for each evaluation would not be enough to end a run. A rule may stay just within
    /// it on every instance, and a thousand rules may call one endless function.
    fn allowed_steps(&self, rule: RuleId) -> u64 {
        let steps = self.budget.steps;

        // A rule gets as much in all as it would by exceeding its budget until it is given up.
        let spent = self.spent[rule.index()].load(Relaxed);
        if spent / u64::from(GIVE_UP_AFTER) > steps {
            return 0;
        }

        if self.runaways.load(Relaxed) > MAX_RUNAWAYS {
            return steps / RUNAWAY_DIVISOR;
        }
        steps
    }

    /// Counts one evaluation against the limits of its rule and of the run.
    fn charge(&self, rule: RuleId, steps: u64, verdict: &Verdict) {
        if let Verdict::Skipped(Halt::Exhausted(_)) = verdict {
            self.exhausted[rule.index()].fetch_add(1, Relaxed);
            self.runaways.fetch_add(1, Relaxed);
        }
        if steps > NEGLIGIBLE_STEPS {
            self.spent[rule.index()].fetch_add(steps, Relaxed);
        }
    }
}

/// What the evaluation that has just ended rests on, if another instance may share all of that.
#[inline]
fn grounds(machine: &Machine, subject: Node) -> Precedent {
    if subject == Job::POPULATION || machine.has_found_users {
        return Precedent::None;
    }

    let mut grounds = Precedent::ByEntities;
    for key in machine.journal.open_keys() {
        if key == Key::users(subject) {
            grounds = Precedent::ByLackOfUsers;
        } else if key != Key::entities(subject) {
            return Precedent::None;
        }
    }
    grounds
}

/// Takes a check to hold, on the same grounds as it did for another instance.
#[inline]
fn follow(precedent: Precedent, machine: &mut Machine, id: CheckId, work: &mut Work) {
    if precedent == Precedent::ByLackOfUsers {
        machine.journal.read(Key::users(id.subject));
    }
    machine.journal.finish(id.subject, id.position);
    work.evaluations += 1;
}
