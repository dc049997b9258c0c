//! The operations that the optimizer puts in place of a search of the graph of references.

use super::Machine;
use super::reuse::ALWAYS_KEEP;
use crate::ir::{Expr, FunctionId};
use crate::journal::Computation;
use crate::meter::Result;
use crate::type_names::TypeName;
use crate::value::arithmetic::{self, Operator};
use crate::value::{Aggregation, Elements, Value};

impl<'a> Machine<'a> {
    /// `[] + own`, and then what `function` gives for each of the `neighbours`.
    pub(super) fn gather(
        &mut self,
        function: FunctionId,
        own: &'a Expr,
        neighbours: &'a Expr,
    ) -> Result<Value> {
        let own = self.eval(own)?;
        let empty = self.empty_set.clone();
        let mut all = arithmetic::apply(Operator::Add, empty, &own, &mut self.meter)?;

        let neighbours = self.eval(neighbours)?;
        let Some(neighbours) = neighbours.as_aggregate()? else {
            return Ok(all);
        };
        for neighbour in neighbours.elements() {
            let theirs = self.gathered_at(function, neighbour)?;
            all = arithmetic::apply(Operator::Add, all, &theirs, &mut self.meter)?;
        }
        Ok(all)
    }

    /// It is kept however cheap it was, since all that lies behind the neighbour will ask too.
    fn gathered_at(&mut self, function: FunctionId, neighbour: &Value) -> Result<Value> {
        self.meter.step(1)?;
        let call = |this: &mut Self| this.call_rule(function, Some(neighbour.clone()));
        match *neighbour {
            Value::Instance(node) => {
                self.reuse(Computation::CallOn(function, node), ALWAYS_KEEP, call)
            }
            _ => call(self),
        }
    }

    /// The bag of the instances that refer to `target` and have one of these types.
    pub(super) fn users_of_types(&mut self, target: &Value, types: &[TypeName]) -> Result<Value> {
        let Value::Instance(node) = *target else {
            return Ok(self.empty_bag.clone());
        };

        let mut users = Elements::new();
        for usage in self.sound_uses(node)? {
            let layout = self.population.layout_of(usage.source);
            if layout.is_some_and(|it| types.iter().any(|&name| it.type_names.contains(name))) {
                users.push(Value::Instance(usage.source));
            }
        }
        self.aggregate(Aggregation::Bag, users)
    }
}
