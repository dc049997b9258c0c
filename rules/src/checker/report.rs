//! The standing verdicts, in an order that does not depend on how they were reached.

use std::collections::BTreeMap;

use part21_schema::AttributeId;

use super::checks::Verdict;
use super::{Checker, GIVE_UP_AFTER, Outcome};
use crate::RuleId;
use crate::journal::Job;
use crate::meter::Halt;

/// What the rules say of a whole population.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Report {
    /// Sorted by instance, then by rule.
    pub violations: Vec<Violation>,
    /// At most one for each rule.
    pub skips: Vec<Skip>,
}

/// That a rule is FALSE.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Violation {
    /// The id of the instance at fault. `None` for a global rule that blames no instance.
    pub instance: Option<u64>,
    /// The rule that is FALSE.
    pub rule: RuleId,
    /// For the rule of a type, the attribute whose value breaks it.
    pub attribute: Option<AttributeId>,
    /// The rule looked only at the instance's entities, so no value would satisfy it.
    pub is_by_entity: bool,
}

/// That a rule exceeded its budget or could not be evaluated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skip {
    /// The rule that has no verdict.
    pub rule: RuleId,
    /// The lowest id that it was skipped on; `None` when it was skipped altogether.
    pub instance: Option<u64>,
    /// On how many more instances it was skipped.
    pub others: usize,
    /// Why, as a clause that starts with "it".
    pub reason: String,
}

/// One evaluation that ended without a verdict.
struct Halted {
    instance: Option<u64>,
    halt: Halt,
}

impl Checker {
    pub(super) fn report(&self) -> Report {
        let exhausted = self.count_exhausted();
        let mut violations = Vec::new();
        let mut halted_by_rule: BTreeMap<RuleId, Vec<Halted>> = BTreeMap::new();

        for (check, outcome) in &self.outcomes {
            // Which instances a rule was tried on before it was given up is a matter of chance,
            // so only the reason for giving up is reported.
            let is_given_up = exhausted[outcome.rule.index()] >= GIVE_UP_AFTER;
            if is_given_up && !matches!(outcome.verdict, Verdict::Skipped(Halt::Exhausted(_))) {
                continue;
            }

            let instance = match check.subject {
                Job::POPULATION => None,
                node => Some(self.population.entry(node).id),
            };
            if let Verdict::Skipped(halt) = outcome.verdict {
                let halted = halted_by_rule.entry(outcome.rule).or_default();
                halted.push(Halted { instance, halt });
            } else {
                self.add_violations(instance, outcome, &mut violations);
            }
        }
        violations.sort();

        let mut skips = Vec::new();
        for (rule, halted) in halted_by_rule {
            let is_given_up = exhausted[rule.index()] >= GIVE_UP_AFTER;
            skips.extend(self.skip(rule, &halted, is_given_up));
        }
        Report { violations, skips }
    }

    fn add_violations(
        &self,
        instance: Option<u64>,
        outcome: &Outcome,
        violations: &mut Vec<Violation>,
    ) {
        let violation = Violation {
            instance,
            rule: outcome.rule,
            attribute: None,
            is_by_entity: outcome.has_read_only_entities,
        };

        match &outcome.verdict {
            // What the rule misses in the population may be an instance of unknown entity.
            Verdict::Violated if instance.is_none() && self.population.has_unknown_entities() => {}
            Verdict::Violated => violations.push(violation),
            Verdict::ViolatedIn(attribute) => violations.push(Violation {
                attribute: Some(*attribute),
                is_by_entity: false,
                ..violation
            }),
            Verdict::ViolatedBy(ids) => {
                for &id in ids {
                    violations.push(Violation {
                        instance: Some(id),
                        ..violation
                    });
                }
            }
            Verdict::Holds | Verdict::Inapplicable | Verdict::Skipped(_) => {}
        }
    }

    /// One skip for all the `halted` evaluations of a rule, with the reason of the first.
    fn skip(&self, rule: RuleId, halted: &[Halted], is_given_up: bool) -> Option<Skip> {
        let first = halted.iter().min_by_key(|halted| halted.instance)?;
        let (instance, others) = if is_given_up {
            (None, 0)
        } else {
            (first.instance, halted.len() - 1)
        };

        Some(Skip {
            rule,
            instance,
            others,
            reason: self.program().reason(first.halt),
        })
    }
}
