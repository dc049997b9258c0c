//! Which rules apply to the instances of a shape, and the verdict of one on one instance.

use part21_schema::{AttributeId, Type};

use crate::machine::{Machine, types_within};
use crate::meter::{Halt, Result};
use crate::population::{Node, State};
use crate::program::Subject;
use crate::shape::Shape;
use crate::value::{Logical, Value};
use crate::{Population, Program, RuleId};

#[derive(Debug)]
pub(super) struct Check {
    pub(super) rule: RuleId,
    /// For the rule of a type: the position of an attribute that can hold such values, and its type.
    attribute: Option<(usize, Type)>,
}

#[derive(Debug)]
pub(super) enum Verdict {
    /// The instance has no value of the rule's type.
    Inapplicable,
    Holds,
    /// By the instance that was checked, or by the population as a whole.
    Broken(Option<AttributeId>),
    BrokenBy(Vec<u64>),
    Skipped(Halt),
}

pub(super) fn of_population(program: &Program) -> Vec<Check> {
    program
        .rules_of(Subject::Population)
        .iter()
        .map(|&rule| Check {
            rule,
            attribute: None,
        })
        .collect()
}

pub(super) fn of_shape(program: &Program, shape: &Shape) -> Vec<Check> {
    let schema = program.schema();
    let own = shape
        .entities
        .iter()
        .flat_map(|&entity| program.rules_of(Subject::Instances(entity)));
    let mut checks: Vec<Check> = own
        .map(|&rule| Check {
            rule,
            attribute: None,
        })
        .collect();
    for (position, slot) in shape
        .slots
        .iter()
        .enumerate()
        .filter(|(_, slot)| !slot.derived)
    {
        // A redeclaration adds to the rules of the type that it narrows.
        let mut types: Vec<_> = [&slot.ty, &schema.attribute(slot.attribute).ty]
            .into_iter()
            .flat_map(|ty| types_within(schema, ty).into_iter().map(move |id| (id, ty)))
            .collect();
        types.sort_by_key(|(id, _)| *id);
        types.dedup_by_key(|(id, _)| *id);
        for (id, ty) in types {
            let rules = program.rules_of(Subject::Values(id)).iter();
            checks.extend(rules.map(|&rule| Check {
                rule,
                attribute: Some((position, ty.clone())),
            }));
        }
    }
    checks
}

impl Check {
    pub(super) fn evaluate(
        &self,
        machine: &mut Machine,
        population: &Population,
        subject: Node,
    ) -> Result<Verdict> {
        let rule = population.program().rule(self.rule);
        let of = |verdict, attribute| {
            if verdict == Logical::False {
                Verdict::Broken(attribute)
            } else {
                Verdict::Holds
            }
        };
        match (rule.subject, &self.attribute) {
            (Subject::Instances(_), _) => Ok(of(
                machine
                    .call_rule(rule.function, Some(Value::Instance(subject)))?
                    .as_logical()?,
                None,
            )),
            (Subject::Values(target), Some((position, ty))) => {
                let State::Sound(shape, values) = &population.entry(subject).state else {
                    return Err(Halt::Blocked);
                };
                let attribute = population.shapes[*shape as usize].slots[*position].attribute;
                let verdict = machine.type_rule(target, rule.function, ty, &values[*position])?;
                Ok(verdict.map_or(Verdict::Inapplicable, |verdict| {
                    of(verdict, Some(attribute))
                }))
            }
            _ => match machine.call_rule(rule.function, None)? {
                Value::Aggregate(culprits, _) if culprits.len() == 0 => Ok(Verdict::Holds),
                culprits @ Value::Aggregate(..) => {
                    let mut ids = Vec::new();
                    for culprit in culprits.elements() {
                        match (culprit, machine.shape(culprit)) {
                            (Value::Instance(node), Ok(_)) => ids.push(population.entry(*node).id),
                            (_, Ok(_)) => return Ok(Verdict::Broken(None)),
                            (_, Err(_)) => {}
                        }
                    }
                    Ok(Verdict::BrokenBy(ids))
                }
                verdict => Ok(of(verdict.as_logical()?, None)),
            },
        }
    }
}
