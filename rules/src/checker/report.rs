//! The standing verdicts, in an order that does not depend on how they were reached.

use std::collections::BTreeMap;

use part21_schema::AttributeId;

use super::checks::Verdict;
use super::{Checker, GIVE_UP_AFTER};
use crate::RuleId;
use crate::journal::Job;
use crate::meter::Halt;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Report {
    /// By instance, then by rule.
    pub violations: Vec<Violation>,
    /// At most one for each rule.
    pub skips: Vec<Skip>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Violation {
    /// `None` for a global rule that blames no instance.
    pub instance: Option<u64>,
    pub rule: RuleId,
    /// For the rule of a type, the attribute whose value breaks it.
    pub attribute: Option<AttributeId>,
    /// The rule looked only at the instance's entities, so no value would satisfy it.
    pub is_by_entity: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skip {
    pub rule: RuleId,
    /// The first that it was skipped on; `None` when it was skipped altogether.
    pub instance: Option<u64>,
    /// On how many more.
    pub others: usize,
    /// A clause that starts with "it".
    pub reason: String,
}

impl Checker {
    pub(super) fn report(&self) -> Report {
        let exhausted = self.exhausted();
        let is_given_up = |rule: RuleId| exhausted[rule.0 as usize] >= GIVE_UP_AFTER;
        let mut violations = Vec::new();
        let mut skipped: BTreeMap<RuleId, Vec<(Option<u64>, Halt)>> = BTreeMap::new();
        for (&(subject, _), outcome) in &self.outcomes {
            let (rule, is_by_entity) = (
                outcome.rule,
                outcome.is_by_entity && !matches!(outcome.verdict, Verdict::Broken(Some(_))),
            );
            let instance = (subject != Job::POPULATION).then(|| self.population.entry(subject).id);
            match &outcome.verdict {
                // Which instances were tried before giving up is a matter of chance.
                Verdict::Skipped(halt @ Halt::Exhausted(_)) => {
                    skipped.entry(rule).or_default().push((instance, *halt))
                }
                _ if is_given_up(rule) => {}
                Verdict::Skipped(halt) => skipped.entry(rule).or_default().push((instance, *halt)),
                // What the rule misses may be an instance whose entity is unknown.
                Verdict::Broken(_) if instance.is_none() && self.population.shapeless > 0 => {}
                Verdict::Broken(attribute) => violations.push(Violation {
                    instance,
                    rule,
                    attribute: *attribute,
                    is_by_entity,
                }),
                Verdict::BrokenBy(ids) => violations.extend(ids.iter().map(|&id| Violation {
                    instance: Some(id),
                    rule,
                    attribute: None,
                    is_by_entity,
                })),
                Verdict::Holds | Verdict::Inapplicable => {}
            }
        }
        violations.sort();
        let skips = skipped.into_iter().filter_map(|(rule, all)| {
            let &(instance, halt) = all.iter().min_by_key(|(instance, _)| *instance)?;
            let reason = self.population.program().reason(halt);
            Some(match is_given_up(rule) {
                true => Skip {
                    rule,
                    instance: None,
                    others: 0,
                    reason,
                },
                false => Skip {
                    rule,
                    instance,
                    others: all.len() - 1,
                    reason,
                },
            })
        });
        Report {
            violations,
            skips: skips.collect(),
        }
    }
}
