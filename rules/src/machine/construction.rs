//! Entity constructors, group references as values, and `||`.

use std::sync::Arc;

use part21_schema::EntityId;

use super::Machine;
use crate::ir::Expr;
use crate::meter::{Failure, Result};
use crate::shape::Shape;
use crate::value::Value;

impl<'a> Machine<'a> {
    /// A value of `entity` and its supertypes, with no attribute set.
    pub(super) fn blank(&mut self, entity: EntityId) -> (Arc<Shape>, Box<[Value]>) {
        let shape = self
            .entity_shapes
            .entry(entity)
            .or_insert_with(|| self.program.shape([entity]));
        (shape.clone(), vec![Value::Unset; shape.slots.len()].into())
    }

    pub(super) fn construct(
        &mut self,
        entity: EntityId,
        inherited: bool,
        arguments: &'a [Expr],
    ) -> Result<Value> {
        let (shape, mut values) = self.blank(entity);
        let owners = if inherited {
            self.schema.ancestors(entity)
        } else {
            &[entity]
        };
        for (position, argument) in owners
            .iter()
            .flat_map(|&owner| shape.positions(owner))
            .zip(arguments)
        {
            let value = self.eval(argument)?;
            values[position] = self.conform(&shape, position, value)?;
        }
        Value::built(shape, values, &mut self.meter)
    }

    pub(super) fn conform(
        &mut self,
        shape: &Shape,
        position: usize,
        value: Value,
    ) -> Result<Value> {
        match &shape.coercions[position] {
            Some(coercion) => coercion.apply(value, None, &mut self.meter),
            None => Ok(value),
        }
    }

    pub(super) fn partial(&mut self, whole: &Value, entity: EntityId) -> Result<Value> {
        let Some((source, given)) = self.content(whole)?.filter(|(shape, _)| shape.is_a(entity))
        else {
            return Ok(Value::Unset);
        };
        let (shape, mut values) = self.blank(entity);
        values[shape.positions(entity)].clone_from_slice(&given[source.positions(entity)]);
        Value::built(shape, values, &mut self.meter)
    }

    pub(super) fn combine(&mut self, left: &Value, right: &Value) -> Result<Value> {
        if left.is_unset() || right.is_unset() {
            return Ok(Value::Unset);
        }
        let parts = [
            self.content(left)?.ok_or(Failure::NotEntity)?,
            self.content(right)?.ok_or(Failure::NotEntity)?,
        ];
        let key = parts.map(|(shape, _)| shape.id);
        if !self.joined_shapes.contains_key(&key) {
            // A program keeps every shape that it is asked for.
            self.meter.allocate(20_000)?;
            let entities = parts.iter().flat_map(|(shape, _)| &shape.entities).copied();
            self.joined_shapes.insert(key, self.program.shape(entities));
        }
        let shape = self.joined_shapes[&key].clone();
        let mut values: Box<[Value]> = vec![Value::Unset; shape.slots.len()].into();
        for (source, given) in parts {
            for (slot, value) in source
                .slots
                .iter()
                .zip(given)
                .filter(|(_, value)| !value.is_unset())
            {
                if let Some(position) = shape.position(slot.attribute) {
                    values[position] = value.clone();
                }
            }
        }
        Value::built(shape, values, &mut self.meter)
    }
}
