//! Says in words what makes a rule FALSE.
//!
//! A check keeps only its verdict. To explain one, the rule is evaluated again from the top down:
//! at each operation the [`Explainer`] finds the operands that decide it, until it comes to values
//! that are in the file. Each submodule adds the methods for one kind of expression.
//!
//! All of it goes by the form of an expression, never by the name of a schema, rule or function.

mod calls;
mod comparisons;
mod conditions;
mod counts;
mod filters;
mod logic;
mod members;
mod names;
mod repeats;
mod site;
mod trace;
mod types;
mod words;

use std::cell::OnceCell;

use part21_schema::{AttributeId, Member, Name, Schema, TypeId};
use rustc_hash::FxHashMap;

pub use words::real_notation;

use crate::ir::FunctionId;
use crate::journal::Journal;
use crate::layout::Access;
use crate::machine::{Machine, TypeVerdict};
use crate::meter::{Budget, Cancelled, Result};
use crate::population::{Node, State};
use crate::program::AppliesTo;
use crate::value::{Logical, Value};
use crate::{Population, Program, Violation, threads};
use site::Origin;

/// All explanations together may take the steps of this many evaluations. One alone may need
/// several, since it evaluates an operand again on its way into it.
const SHARED_BUDGETS: u64 = 4;
/// When those are spent, each explanation may still take so many steps.
const LEAST_STEPS: u64 = 200_000;

/// How many facts a reason may give beside its first.
const MAX_FURTHER_FACTS: usize = 3;
/// How many instances an explanation points at.
const MAX_INSTANCES: usize = 10;

/// Why a rule is FALSE.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The facts that decide it, such as `radius = -1., needs more than 0`. In it, "it" is the
    /// instance or the value at fault. It may quote any character of a string.
    pub reason: String,
    /// The ids of the other instances that have a part in it, ten at most.
    pub instances: Vec<u64>,
}

pub(crate) fn explain(
    population: &Population,
    violations: &[Violation],
    budget: Budget,
    cancelled: Cancelled,
) -> Vec<Option<Explanation>> {
    threads::run(|stack_bytes| {
        // A journal of its own, since the checker would take these reads for those of a check.
        let mut journal = Journal::default();
        journal.reserve(population.len());
        let mut explainer = Explainer {
            machine: Machine::new(population, &mut journal, budget, cancelled, stack_bytes),
            program: population.program(),
            schema: population.program().declarations(),
            population,
            attribute_spellings: OnceCell::new(),
            draft: Draft::default(),
        };

        let shared_steps = budget.steps.saturating_mul(SHARED_BUDGETS);
        let mut explanations = Vec::with_capacity(violations.len());
        for violation in violations {
            if cancelled() {
                break;
            }
            let left = shared_steps.saturating_sub(explainer.machine.steps());
            explainer.machine.begin(left.max(LEAST_STEPS));
            explanations.push(explainer.explain(violation));
            explainer.machine.journal.abandon();
        }
        explanations.resize(violations.len(), None);
        explanations
    })
}

struct Explainer<'a> {
    machine: Machine<'a>,
    program: &'a Program,
    schema: &'a Schema,
    population: &'a Population,
    attribute_spellings: OnceCell<FxHashMap<Name, &'a str>>,
    draft: Draft,
}

/// How far the explanation of one violation has come.
#[derive(Default)]
struct Draft {
    /// The instance that the reason calls "it".
    subject: Option<Node>,
    mentioned: Vec<Node>,
    further_facts: usize,
    /// How many conditions, each within the last, are being explained.
    depth: usize,
    /// How many of those are the condition of a QUERY.
    open_queries: usize,
    /// How many times a member of a QUERY has been picked out.
    picked_members: usize,
}

/// What may be said of a condition, beside the values that it has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mood {
    /// It alone decides the rule, so the reason can say what it needs.
    Demand,
    /// It is one of several, and to change any of them would do.
    Fact,
}

impl Explainer<'_> {
    fn explain(&mut self, violation: &Violation) -> Option<Explanation> {
        let rule = self.program.rules().get(violation.rule.index())?;
        let instance = match violation.instance {
            Some(id) => Some(self.population.find(id)?),
            None => None,
        };

        self.draft = Draft::default();
        let reason = match rule.applies_to {
            AppliesTo::Values(owner) => {
                self.why_value_breaks(owner, rule.function, instance?, violation.attribute)
            }
            AppliesTo::Instances(_) => {
                self.draft.subject = instance;
                self.why_broken_by(rule.function, Value::Instance(instance?))
            }
            AppliesTo::Population => {
                self.draft.subject = instance;
                self.why_population_breaks(rule.function)
            }
        };

        let mentioned = self.draft.mentioned.iter();
        Some(Explanation {
            reason: reason.ok()??,
            instances: mentioned
                .map(|&node| self.population.entry(node).id)
                .collect(),
        })
    }

    /// For a rule of the type `owner`. With no `attribute`, the value is a derived one.
    fn why_value_breaks(
        &mut self,
        owner: TypeId,
        rule: FunctionId,
        instance: Node,
        attribute: Option<AttributeId>,
    ) -> Result<Option<String>> {
        let State::Sound(layout, _) = self.population.entry(instance).state else {
            return Ok(None);
        };
        let layout = self.population.layout(layout);
        let members = match attribute {
            Some(attribute) => vec![Member::Explicit(attribute)],
            None => layout.derived_members(),
        };

        for member in members {
            let value = self
                .machine
                .derived_value(&Value::Instance(instance), member)?;
            let types = layout.declared_types(self.schema, member);
            let TypeVerdict::BrokenBy(part) = self.machine.type_rule(owner, rule, types, &value)?
            else {
                continue;
            };

            let reason = self.why_broken_by(rule, part.clone())?;
            if !matches!(layout.access(member), Some(Access::Derived(_))) {
                return Ok(reason);
            }
            let name = self.schema.member_name(member);
            return Ok(reason.map(|reason| format!("in {name}, {reason}")));
        }
        Ok(None)
    }

    /// `None` if the rule holds for `subject`.
    fn why_broken_by(&mut self, rule: FunctionId, subject: Value) -> Result<Option<String>> {
        let trace = self.trace(rule, vec![(subject, Origin::Subject)])?;
        match &trace.returned {
            Some(clause) if trace.result.as_logical()? == Logical::False => {
                self.why(clause, false, Mood::Demand).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `None` if the rule holds, or does not blame the subject.
    fn why_population_breaks(&mut self, rule: FunctionId) -> Result<Option<String>> {
        let trace = self.trace(rule, Vec::new())?;
        match (self.draft.subject, &trace.returned, trace.guards.first()) {
            (Some(culprit), Some(culprits), _) => {
                self.why_among(culprits, &Value::Instance(culprit))
            }
            // The function ends with `IF NOT clause THEN`, and returns from within that.
            (None, _, Some(is_broken)) => self.why(is_broken, true, Mood::Demand).map(Some),
            _ => Ok(None),
        }
    }

    /// Makes an instance one of those that the explanation points at.
    fn mention(&mut self, value: &Value) {
        let draft = &mut self.draft;
        if let Value::Instance(node) = *value
            && draft.subject != Some(node)
            && draft.mentioned.len() < MAX_INSTANCES
            && !draft.mentioned.contains(&node)
        {
            draft.mentioned.push(node);
        }
    }

    fn is_subject(&self, value: &Value) -> bool {
        matches!(*value, Value::Instance(node) if self.draft.subject == Some(node))
    }

    /// Whether the reason has room for one more fact, which is then counted.
    fn take_room(&mut self) -> bool {
        self.draft.further_facts += 1;
        self.draft.further_facts <= MAX_FURTHER_FACTS
    }
}
