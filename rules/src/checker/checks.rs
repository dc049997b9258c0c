//! Which rules apply to the instances of a layout, and the verdict of one on one instance.

use part21_schema::{AttributeId, Schema, Slot, Type, TypeBody, TypeId};
use rustc_hash::FxHashSet;

use crate::journal::Job;
use crate::layout::Layout;
use crate::machine::{Machine, TypeVerdict};
use crate::meter::{Halt, Result};
use crate::population::{Node, State};
use crate::program::AppliesTo;
use crate::value::{Aggregate, Logical, Value};
use crate::{Population, Program, RuleId};

/// One rule, as it applies to the instances of one layout or to the population.
#[derive(Debug)]
pub(super) struct Check {
    pub(super) rule: RuleId,
    target: Target,
}

/// What a check looks at.
#[derive(Debug)]
enum Target {
    Population,
    Instance,
    /// The values of a defined type in one attribute of the instance.
    Values {
        owner: TypeId,
        /// Of the attribute, among the instance's values.
        position: usize,
        /// The attribute's type.
        declared: Type,
    },
}

#[derive(Debug)]
pub(super) enum Verdict {
    /// The instance has no value of the rule's type, or the rule read a broken instance.
    Inapplicable,
    Holds,
    /// By the instance that was checked, or by the population as a whole.
    Violated,
    /// By a value in this attribute of the instance that was checked.
    ViolatedIn(AttributeId),
    /// By the instances with these ids, which a rule of the population blames.
    ViolatedBy(Vec<u64>),
    Skipped(Halt),
}

/// The checks of the enabled rules.
pub(super) struct Checks {
    /// For each rule.
    enabled: Vec<bool>,
    of_population: Vec<Check>,
    /// For each layout of the population.
    of_layouts: Vec<Vec<Check>>,
}

impl Checks {
    pub(super) fn new(program: &Program, enabled: Vec<bool>) -> Checks {
        let mut of_population = Vec::new();
        for &rule in program.rules_for(AppliesTo::Population) {
            if enabled[rule.index()] {
                let target = Target::Population;
                of_population.push(Check { rule, target });
            }
        }

        Checks {
            enabled,
            of_population,
            of_layouts: Vec::new(),
        }
    }

    /// Finds the checks for the layouts that the population has gained since the last call.
    pub(super) fn add_new_layouts(&mut self, population: &Population) {
        for layout in &population.layouts()[self.of_layouts.len()..] {
            let mut checks = of_layout(population.program(), layout);
            checks.retain(|check| self.enabled[check.rule.index()]);
            self.of_layouts.push(checks);
        }
    }

    /// The checks of an instance, or of [`Job::POPULATION`].
    pub(super) fn of(&self, population: &Population, subject: Node) -> &[Check] {
        if subject == Job::POPULATION {
            return &self.of_population;
        }

        match population.entry(subject).state {
            State::Sound(layout, _) => &self.of_layouts[layout as usize],
            State::Absent | State::Broken(..) => &[],
        }
    }
}

/// The rules of the layout's entities, then those of the types of its attributes.
fn of_layout(program: &Program, layout: &Layout) -> Vec<Check> {
    let mut checks = Vec::new();
    for &entity in &layout.entities {
        for &rule in program.rules_for(AppliesTo::Instances(entity)) {
            let target = Target::Instance;
            checks.push(Check { rule, target });
        }
    }

    for (position, slot) in layout.slots.iter().enumerate() {
        if slot.derived {
            continue;
        }
        for (owner, declared) in types_in_slot(program.schema(), slot) {
            for &rule in program.rules_for(AppliesTo::Values(owner)) {
                let target = Target::Values {
                    owner,
                    position,
                    declared: declared.clone(),
                };
                checks.push(Check { rule, target });
            }
        }
    }
    checks
}

/// Each defined type that a slot can hold a value of, with the declared type that leads to it.
fn types_in_slot<'a>(schema: &'a Schema, slot: &'a Slot) -> Vec<(TypeId, &'a Type)> {
    // A redeclaration adds to the rules of the type that it narrows, so both types count.
    let original = &schema.attribute(slot.attribute).ty;

    let mut types = Vec::new();
    for declared in [&slot.ty, original] {
        for id in types_within(schema, declared) {
            types.push((id, declared));
        }
    }
    types.sort_by_key(|&(id, _)| id);
    types.dedup_by_key(|&mut (id, _)| id);
    types
}

/// Every defined type that a value of `ty`, or a part of one, can be of.
fn types_within(schema: &Schema, ty: &Type) -> FxHashSet<TypeId> {
    let mut found = FxHashSet::default();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        if let Type::Aggregate(aggregate) = ty {
            pending.push(&aggregate.element);
        } else if let Type::Defined(id) = *ty
            && found.insert(id)
        {
            match &schema.type_decl(id).body {
                TypeBody::Alias(inner) => pending.push(inner),
                TypeBody::Select(choices) => pending.extend(choices),
                TypeBody::Enumeration(_) => {}
            }
        }
    }
    found
}

impl Check {
    pub(super) fn evaluate(
        &self,
        machine: &mut Machine,
        population: &Population,
        subject: Node,
    ) -> Result<Verdict> {
        let function = population.program().rule(self.rule).function;
        match &self.target {
            Target::Population => match machine.call_rule(function, None)? {
                Value::Aggregate(culprits, _) => Ok(blame(&culprits, machine, population)),
                result => verdict(&result),
            },
            Target::Instance => {
                let result = machine.call_rule(function, Some(Value::Instance(subject)))?;
                verdict(&result)
            }
            Target::Values {
                owner,
                position,
                declared,
            } => {
                let State::Sound(layout, values) = &population.entry(subject).state else {
                    return Err(Halt::Blocked);
                };
                let attribute = population.layout(*layout).slots[*position].attribute;

                match machine.type_rule(*owner, function, declared, &values[*position])? {
                    TypeVerdict::NoSuchPart => Ok(Verdict::Inapplicable),
                    TypeVerdict::BrokenBy(_) => Ok(Verdict::ViolatedIn(attribute)),
                    TypeVerdict::Holds => Ok(Verdict::Holds),
                }
            }
        }
    }
}

/// Only FALSE violates a rule.
fn verdict(result: &Value) -> Result<Verdict> {
    match result.as_logical()? {
        Logical::False => Ok(Verdict::Violated),
        Logical::True | Logical::Unknown => Ok(Verdict::Holds),
    }
}

/// The verdict of a rule of the population that returned what it finds at fault.
fn blame(culprits: &Aggregate, machine: &mut Machine, population: &Population) -> Verdict {
    if culprits.is_empty() {
        return Verdict::Holds;
    }

    let mut ids = Vec::new();
    for culprit in culprits.elements() {
        // A broken instance has a finding of its own.
        let is_broken = machine.layout(culprit).is_err();
        if is_broken {
            continue;
        }

        match culprit {
            Value::Instance(node) => ids.push(population.entry(*node).id),
            // Any other value has no place in the file to point at.
            _ => return Verdict::Violated,
        }
    }
    Verdict::ViolatedBy(ids)
}
