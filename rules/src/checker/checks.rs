//! Which rules apply to the instances of a layout, and the verdict of one on one instance.

use std::collections::BTreeMap;

use part21_schema::{AttributeId, Member, Type, TypeBody, TypeId};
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
        /// Those of the attribute's types that may lead to `owner`.
        declared: Vec<Type>,
    },
    /// The same in all its derived attributes. They have no place in the file, so one verdict does.
    Derived {
        owner: TypeId,
        attributes: Vec<(Member, Vec<Type>)>,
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

    add_checks_of_parameters(program, layout, &mut checks);
    add_checks_of_derived_values(program, layout, &mut checks);
    checks
}

fn add_checks_of_parameters(program: &Program, layout: &Layout, checks: &mut Vec<Check>) {
    for (position, slot) in layout.slots.iter().enumerate() {
        if slot.derived {
            continue;
        }

        for (owner, declared) in ruled_types(program, layout, Member::Explicit(slot.attribute)) {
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
}

fn add_checks_of_derived_values(program: &Program, layout: &Layout, checks: &mut Vec<Check>) {
    let mut by_owner: BTreeMap<TypeId, Vec<(Member, Vec<Type>)>> = BTreeMap::new();
    for member in layout.derived_members() {
        for (owner, declared) in ruled_types(program, layout, member) {
            by_owner.entry(owner).or_default().push((member, declared));
        }
    }

    for (owner, attributes) in by_owner {
        for &rule in program.rules_for(AppliesTo::Values(owner)) {
            let attributes = attributes.clone();
            let target = Target::Derived { owner, attributes };
            checks.push(Check { rule, target });
        }
    }
}

/// Each type with rules that an attribute can hold a value of, with the declared types that lead
/// to it.
fn ruled_types(program: &Program, layout: &Layout, member: Member) -> BTreeMap<TypeId, Vec<Type>> {
    let mut types: BTreeMap<TypeId, Vec<Type>> = BTreeMap::new();
    for declared in layout.declared_types(program.declarations(), member) {
        for id in types_within(program, declared) {
            if !program.rules_for(AppliesTo::Values(id)).is_empty() {
                types.entry(id).or_default().push(declared.clone());
            }
        }
    }
    types
}

/// The defined types that a value of `ty`, or a part of one, can be of. None with rules is missing.
fn types_within(program: &Program, ty: &Type) -> FxHashSet<TypeId> {
    let schema = program.declarations();
    let mut found = FxHashSet::default();
    let mut chosen: FxHashSet<&Type> = FxHashSet::default();

    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        if let Type::Aggregate(aggregate) = ty {
            pending.push(&aggregate.element);
        } else if let Type::Defined(id) = *ty
            && found.insert(id)
        {
            match &schema.type_decl(id).body {
                TypeBody::Alias(inner) => pending.push(inner),
                TypeBody::Select(choices) => {
                    pending.extend(choices);
                    chosen.extend(choices.iter().filter(|it| matches!(it, Type::Defined(_))));
                }
                TypeBody::Enumeration(_) => {}
            }
        }
    }
    if chosen.is_empty() {
        return found;
    }

    // A value in a select may name a type that only narrows one of the choices.
    for id in program.types_with_rules() {
        let mut general = schema.generalizations(id).map(Type::Defined);
        if schema.select(id).is_none() && general.any(|ty| chosen.contains(&ty)) {
            found.insert(id);
        }
    }
    found
}

impl Check {
    /// Whether the journal hears of all that it reads of its instance.
    pub(super) fn is_of_whole_instance(&self) -> bool {
        matches!(self.target, Target::Instance)
    }

    pub(super) fn evaluate(
        &self,
        machine: &mut Machine,
        population: &Population,
        subject: Node,
    ) -> Result<Verdict> {
        let rule = population.program().rule(self.rule);
        let function = rule.function;
        match &self.target {
            Target::Population => match machine.call_rule(function, None)? {
                Value::Aggregate(culprits, _) => Ok(blame(&culprits, machine, population)),
                result => verdict(&result),
            },
            Target::Instance => {
                let result = machine.call_rule(function, Some(Value::Instance(subject)))?;
                match (verdict(&result)?, rule.member) {
                    (Verdict::Violated, Some(member)) => Ok(violated_in(member)),
                    (verdict, _) => Ok(verdict),
                }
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

                let value = machine.stored(subject, values, *position)?;
                match machine.type_rule(*owner, function, declared, &value)? {
                    TypeVerdict::NoSuchPart => Ok(Verdict::Inapplicable),
                    TypeVerdict::BrokenBy(_) => Ok(Verdict::ViolatedIn(attribute)),
                    TypeVerdict::Holds => Ok(Verdict::Holds),
                }
            }
            Target::Derived { owner, attributes } => {
                let mut verdict = Verdict::Inapplicable;
                for (member, declared) in attributes {
                    let value = machine.derived_value(&Value::Instance(subject), *member)?;
                    match machine.type_rule(*owner, function, declared, &value)? {
                        TypeVerdict::NoSuchPart => {}
                        TypeVerdict::BrokenBy(_) => return Ok(violated_in(*member)),
                        TypeVerdict::Holds => verdict = Verdict::Holds,
                    }
                }
                Ok(verdict)
            }
        }
    }
}

/// Only an explicit attribute has a parameter to point at.
fn violated_in(member: Member) -> Verdict {
    member
        .explicit()
        .map_or(Verdict::Violated, Verdict::ViolatedIn)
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
