//! The WHERE rules of a defined type, on each value of that type in an attribute.

use part21_schema::{Schema, Type, TypeBody, TypeId};
use rustc_hash::FxHashSet;

use super::Machine;
use crate::ir::FunctionId;
use crate::meter::Result;
use crate::value::{Logical, Value};

/// Every defined type that a value of `ty`, or a part of one, can be of.
pub(crate) fn types_within(schema: &Schema, ty: &Type) -> FxHashSet<TypeId> {
    let mut found = FxHashSet::default();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        match ty {
            Type::Aggregate(aggregate) => pending.push(&aggregate.element),
            Type::Defined(id) if found.insert(*id) => match &schema.type_decl(*id).body {
                TypeBody::Alias(inner) => pending.push(inner),
                TypeBody::Select(items) => pending.extend(items),
                TypeBody::Enumeration(_) => {}
            },
            _ => {}
        }
    }
    found
}

impl Machine<'_> {
    /// The least verdict of `rule` on the parts of `value` that are of the type `target`;
    /// `None` when there are none.
    pub(crate) fn type_rule(
        &mut self,
        target: TypeId,
        rule: FunctionId,
        ty: &Type,
        value: &Value,
    ) -> Result<Option<Logical>> {
        self.meter.step(1)?;
        match (ty, value) {
            (_, Value::Unset | Value::Missing) => Ok(None),
            (Type::Defined(id), _) if *id == target => self
                .call_rule(rule, Some(value.clone()))?
                .as_logical()
                .map(Some),
            (Type::Aggregate(declared), Value::Aggregate(aggregate, _)) => {
                let mut least = None;
                for item in aggregate.items() {
                    least = least
                        .into_iter()
                        .chain(self.type_rule(target, rule, &declared.element, item)?)
                        .min();
                    if least == Some(Logical::False) {
                        break;
                    }
                }
                Ok(least)
            }
            (Type::Defined(id), _) => match &self.schema.type_decl(*id).body {
                TypeBody::Alias(inner) => self.type_rule(target, rule, inner, value),
                TypeBody::Enumeration(_) => Ok(None),
                TypeBody::Select(_) if self.must_pass(*id, target, value)? => {
                    self.type_rule(target, rule, &Type::Defined(target), value)
                }
                TypeBody::Select(_) => match value
                    .tag()
                    .get()
                    .filter(|&own| self.schema.select(own).is_none())
                {
                    Some(own) => self.type_rule(target, rule, &Type::Defined(own), value),
                    None => Ok(None),
                },
            },
            _ => Ok(None),
        }
    }

    /// Whether `select` takes `value` only by way of the select `nested`.
    fn must_pass(&mut self, select: TypeId, nested: TypeId, value: &Value) -> Result<bool> {
        let schema = self.schema;
        let Some(members) = schema.select(nested).filter(|_| {
            schema
                .select(select)
                .is_some_and(|it| it.selects.contains(&nested))
        }) else {
            return Ok(false);
        };
        let shape = self.shape(value)?;
        let is = |ty: &Type| match (ty, shape) {
            (Type::Entity(entity), Some(shape)) => shape.is_a(*entity),
            (Type::Defined(id), None) => value.tag().get() == Some(*id),
            _ => false,
        };
        let entities = members.entities.iter().map(|&id| Type::Entity(id));
        if !entities
            .chain(members.types.iter().map(|&id| Type::Defined(id)))
            .any(|ty| is(&ty))
        {
            return Ok(false);
        }
        let mut seen = FxHashSet::from_iter([nested, select]);
        let mut pending = vec![select];
        while let Some(id) = pending.pop() {
            let items = match &schema.type_decl(id).body {
                TypeBody::Select(items) => &items[..],
                TypeBody::Alias(inner) => std::slice::from_ref(inner),
                TypeBody::Enumeration(_) => &[],
            };
            self.meter.step(items.len())?;
            for item in items {
                match item {
                    _ if is(item) => return Ok(false),
                    Type::Defined(id) if schema.select(*id).is_some() && seen.insert(*id) => {
                        pending.push(*id)
                    }
                    _ => {}
                }
            }
        }
        Ok(true)
    }
}
