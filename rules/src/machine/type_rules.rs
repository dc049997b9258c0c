//! The WHERE rules of a defined type, on each value of that type in an attribute.

use part21_schema::{Member, Schema, Type, TypeBody, TypeId};
use rustc_hash::FxHashSet;

use super::Machine;
use crate::ir::FunctionId;
use crate::layout::Layout;
use crate::meter::{Halt, Result};
use crate::value::{Logical, Value};

/// What the rule of a type says of an attribute's value.
pub(crate) enum TypeVerdict<'v> {
    /// No part of the value is of that type.
    NoSuchPart,
    Holds,
    /// The first part for which the rule is FALSE.
    BrokenBy(&'v Value),
}

impl Machine<'_> {
    /// Evaluates `rule`, which belongs to the type `owner`, on the parts of `value` that are of
    /// that type. `types` are all that `value` is declared to have.
    pub(crate) fn type_rule<'v, 't>(
        &mut self,
        owner: TypeId,
        rule: FunctionId,
        types: impl IntoIterator<Item = &'t Type>,
        value: &'v Value,
    ) -> Result<TypeVerdict<'v>> {
        let mut verdict = TypeVerdict::NoSuchPart;
        for ty in types {
            match self.rule_within(owner, rule, ty, value)? {
                TypeVerdict::NoSuchPart => {}
                TypeVerdict::Holds => verdict = TypeVerdict::Holds,
                broken @ TypeVerdict::BrokenBy(_) => return Ok(broken),
            }
        }
        Ok(verdict)
    }

    /// The value of a derived attribute, for the rules of its type. It is `?` if the derivation
    /// fails, which is no fault of those rules.
    pub(crate) fn derived_value(&mut self, instance: &Value, member: Member) -> Result<Value> {
        match self.member(instance, member) {
            Err(Halt::Failed(_)) => Ok(Value::Unset),
            result => result,
        }
    }

    fn rule_within<'v>(
        &mut self,
        owner: TypeId,
        rule: FunctionId,
        ty: &Type,
        value: &'v Value,
    ) -> Result<TypeVerdict<'v>> {
        self.meter.step(1)?;

        match (ty, value) {
            (_, Value::Unset | Value::Missing) => Ok(TypeVerdict::NoSuchPart),
            (Type::Defined(id), _) if *id == owner => {
                match self.call_rule(rule, Some(value.clone()))?.as_logical()? {
                    Logical::False => Ok(TypeVerdict::BrokenBy(value)),
                    Logical::True | Logical::Unknown => Ok(TypeVerdict::Holds),
                }
            }
            (Type::Aggregate(declared), Value::Aggregate(aggregate, _)) => {
                let mut verdict = TypeVerdict::NoSuchPart;
                for element in aggregate.elements() {
                    match self.rule_within(owner, rule, &declared.element, element)? {
                        TypeVerdict::NoSuchPart => {}
                        TypeVerdict::Holds => verdict = TypeVerdict::Holds,
                        broken @ TypeVerdict::BrokenBy(_) => return Ok(broken),
                    }
                }
                Ok(verdict)
            }
            (Type::Defined(id), _) => match &self.schema.type_decl(*id).body {
                TypeBody::Alias(inner) => self.rule_within(owner, rule, inner, value),
                TypeBody::Enumeration(_) => Ok(TypeVerdict::NoSuchPart),
                TypeBody::Select(_) => match self.selected_type(*id, owner, value)? {
                    Some(selected) => {
                        self.rule_within(owner, rule, &Type::Defined(selected), value)
                    }
                    None => Ok(TypeVerdict::NoSuchPart),
                },
            },
            _ => Ok(TypeVerdict::NoSuchPart),
        }
    }

    /// The type to go on with, in the search for values of `owner`, for a value in `select`.
    fn selected_type(
        &mut self,
        select: TypeId,
        owner: TypeId,
        value: &Value,
    ) -> Result<Option<TypeId>> {
        if self.takes_only_through(select, owner, value)? {
            return Ok(Some(owner));
        }

        let own_type = value.tag().get();
        Ok(own_type.filter(|&id| self.schema.select(id).is_none()))
    }

    /// Whether `select` takes `value` by way of the select `nested`, and in no other way. Only
    /// then must the value keep the rules of `nested`.
    fn takes_only_through(
        &mut self,
        select: TypeId,
        nested: TypeId,
        value: &Value,
    ) -> Result<bool> {
        let (Some(outer), Some(inner)) = (self.schema.select(select), self.schema.select(nested))
        else {
            return Ok(false);
        };
        if !outer.selects.contains(&nested) {
            return Ok(false);
        }

        let layout = self.layout(value)?;
        let entities = inner.entities.iter().copied().map(Type::Entity);
        let types = inner.types.iter().copied().map(Type::Defined);
        if !entities
            .chain(types)
            .any(|ty| is_of(self.schema, &ty, value, layout))
        {
            return Ok(false);
        }

        // Look for another way, through every select but `nested`.
        let mut seen = FxHashSet::from_iter([nested, select]);
        let mut pending = vec![select];
        while let Some(id) = pending.pop() {
            let choices = match &self.schema.type_decl(id).body {
                TypeBody::Select(choices) => &choices[..],
                TypeBody::Alias(inner) => std::slice::from_ref(inner),
                TypeBody::Enumeration(_) => &[],
            };
            self.meter.step(choices.len())?;

            for choice in choices {
                if is_of(self.schema, choice, value, layout) {
                    return Ok(false);
                }
                if let Type::Defined(id) = *choice
                    && self.schema.select(id).is_some()
                    && seen.insert(id)
                {
                    pending.push(id);
                }
            }
        }
        Ok(true)
    }
}

/// Whether a value is of one choice of a select. It has a `layout` if it is an entity.
fn is_of(schema: &Schema, choice: &Type, value: &Value, layout: Option<&Layout>) -> bool {
    match (choice, layout) {
        (Type::Entity(entity), Some(layout)) => layout.is_a(*entity),
        (Type::Defined(id), None) => value
            .tag()
            .get()
            .is_some_and(|own| schema.specializes(own, *id)),
        _ => false,
    }
}
