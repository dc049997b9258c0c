//! Entity constructors, group references as values, and `||`.

use std::sync::Arc;

use part21_schema::EntityId;

use super::Machine;
use crate::ir::{Constructor, Expr};
use crate::layout::Layout;
use crate::meter::{Failure, Result};
use crate::value::Value;

/// What a new combination of entities costs. A program keeps every layout that it is asked for,
/// so a rule must not be able to ask for them without end.
const LAYOUT_CELLS: usize = 20_000;

impl<'a> Machine<'a> {
    /// The layout of `entity` and its supertypes, with `?` for each attribute.
    pub(super) fn blank(&mut self, entity: EntityId) -> (Arc<Layout>, Box<[Value]>) {
        let layout = self
            .entity_layouts
            .entry(entity)
            .or_insert_with(|| self.program.layout([entity]));
        (layout.clone(), unset_values(layout))
    }

    /// `entity(a, b)`
    pub(super) fn construct(
        &mut self,
        entity: EntityId,
        constructor: Constructor,
        arguments: &'a [Expr],
    ) -> Result<Value> {
        let (layout, mut values) = self.blank(entity);
        let owners = match constructor {
            Constructor::OwnAttributes => &[entity],
            Constructor::AllAttributes => self.schema.ancestors(entity),
        };

        let positions = owners.iter().flat_map(|&owner| layout.positions(owner));
        for (position, argument) in positions.zip(arguments) {
            let value = self.eval(argument)?;
            values[position] = self.coerce_to_slot(&layout, position, value)?;
        }
        Value::built(layout, values, &mut self.meter)
    }

    /// Gives a value the declared type of the attribute at `position`.
    pub(super) fn coerce_to_slot(
        &mut self,
        layout: &Layout,
        position: usize,
        value: Value,
    ) -> Result<Value> {
        match &layout.coercions[position] {
            Some(coercion) => coercion.apply(value, &[], &mut self.meter),
            None => Ok(value),
        }
    }

    /// `whole\entity`, with only the attributes that `entity` itself declares.
    pub(super) fn partial(&mut self, whole: &Value, entity: EntityId) -> Result<Value> {
        let whole = match self.content(whole)? {
            Some(content) if content.layout.is_a(entity) => content,
            _ => return Ok(Value::Unset),
        };

        let (layout, mut values) = self.blank(entity);
        let own_values = &whole.values[whole.layout.positions(entity)];
        values[layout.positions(entity)].clone_from_slice(own_values);
        Value::built(layout, values, &mut self.meter)
    }

    /// `left || right`. Where both have a value for an attribute, that of `right` wins.
    pub(super) fn combine(&mut self, left: &'a Expr, right: &'a Expr) -> Result<Value> {
        let left = self.operand(left)?;
        let right = self.operand(right)?;
        if left.is_unset() || right.is_unset() {
            return Ok(Value::Unset);
        }

        let left = self.content(&left)?.ok_or(Failure::NotEntity)?;
        let right = self.content(&right)?.ok_or(Failure::NotEntity)?;

        let layout = self.combined_layout(left.layout, right.layout)?;
        let mut values = unset_values(&layout);
        for part in [left, right] {
            for (slot, value) in part.layout.slots.iter().zip(part.values.iter()) {
                if !value.is_unset()
                    && let Some(position) = layout.position(slot.attribute)
                {
                    values[position] = value.clone();
                }
            }
        }
        Value::built(layout, values, &mut self.meter)
    }

    fn combined_layout(&mut self, left: &Layout, right: &Layout) -> Result<Arc<Layout>> {
        let ids = [left.id, right.id];
        if let Some(layout) = self.combined_layouts.get(&ids) {
            return Ok(layout.clone());
        }

        self.meter.allocate(LAYOUT_CELLS)?;
        let entities = left.entities.iter().chain(&right.entities).copied();
        let layout = self.program.layout(entities);
        self.combined_layouts.insert(ids, layout.clone());
        Ok(layout)
    }
}

fn unset_values(layout: &Layout) -> Box<[Value]> {
    vec![Value::Unset; layout.slots.len()].into()
}
