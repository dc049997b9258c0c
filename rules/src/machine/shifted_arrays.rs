//! Attributes that are arrays whose first index depends on the instance, as in `ARRAY [k : k + 2]`.

use super::Machine;
use super::reuse::ALWAYS_KEEP;
use crate::ir::FunctionId;
use crate::journal::{Computation, Key};
use crate::meter::{AGGREGATE_CELLS, Result};
use crate::value::{Aggregate, Value};

impl Machine<'_> {
    /// `stored`, which is a value of `owner`, with its arrays starting where `first_indices` says.
    pub(super) fn shifted(
        &mut self,
        owner: &Value,
        stored: &Value,
        first_indices: FunctionId,
    ) -> Result<Value> {
        let Value::Instance(node) = *owner else {
            return self.shift_by(owner, stored, first_indices);
        };

        // It is a copy, which a loop over the elements must not make anew for each.
        let computation = Computation::Shifted(node, first_indices);
        self.reuse(computation, ALWAYS_KEEP, |this| {
            this.journal.read(Key::content(node));
            this.shift_by(owner, stored, first_indices)
        })
    }

    fn shift_by(&mut self, owner: &Value, stored: &Value, function: FunctionId) -> Result<Value> {
        let first_indices = self.call_on(function, owner.clone())?;
        self.shift(stored, first_indices.as_slice())
    }

    /// `first_indices` has an entry for each level, which is `?` for one that stays as it is.
    fn shift(&mut self, value: &Value, first_indices: &[Value]) -> Result<Value> {
        let (Value::Aggregate(aggregate, tag), [first, inner @ ..]) = (value, first_indices) else {
            return Ok(value.clone());
        };

        self.meter.allocate(aggregate.len() + AGGREGATE_CELLS)?;
        let mut elements = Vec::with_capacity(aggregate.len());
        for element in aggregate.elements() {
            elements.push(self.shift(element, inner)?);
        }

        let lower = first.as_integer()?.unwrap_or(aggregate.lower.into());
        let shifted = Aggregate::new(aggregate.aggregation, elements)?
            .bounded(Some(lower), aggregate.upper.map(i64::from));
        Ok(Value::from(shifted).tagged(*tag))
    }
}
