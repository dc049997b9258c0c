//! The look-ups that the optimizer puts in place of the scan of an extent.
//!
//! Each takes an instance or an aggregate of them, and gives a set in the order of their ids.

use part21_schema::{AttributeId, EntityId, Member};
use smallvec::SmallVec;

use super::Machine;
use crate::ir::Role;
use crate::meter::{Failure, Halt, Result};
use crate::population::Node;
use crate::value::{Aggregation, Value};

type Nodes = SmallVec<[Node; 4]>;

impl Machine<'_> {
    /// The instances that `value` is or holds.
    pub(super) fn instances(&mut self, value: &Value) -> Result<Value> {
        self.follow(value, |_, node| Ok(Value::Instance(node)))
    }

    /// The instances that refer to one of `targets` in `role`.
    pub(super) fn referrers(&mut self, targets: &Value, role: Role) -> Result<Value> {
        self.follow(targets, |this, node| {
            this.users(node, Some(role), Aggregation::Bag)
        })
    }

    /// The instances that one of `sources` refers to in `attribute`.
    pub(super) fn referents(&mut self, sources: &Value, attribute: AttributeId) -> Result<Value> {
        self.follow(sources, |this, node| {
            this.member(&Value::Instance(node), Member::Explicit(attribute))
        })
    }

    /// The `candidates` that are of `entity`. `?` when the candidates are `?`.
    pub(super) fn among(&mut self, candidates: &Value, entity: EntityId) -> Result<Value> {
        if candidates.is_unset() {
            return Ok(Value::Unset);
        }

        self.follow(candidates, |this, node| match this.is_a(node, entity) {
            Some(true) => Ok(Value::Instance(node)),
            Some(false) => Ok(Value::Unset),
            None => Err(Halt::Blocked),
        })
    }

    /// The set of the instances in what `next` gives for each instance in `start`.
    fn follow(
        &mut self,
        start: &Value,
        next: impl Fn(&mut Self, Node) -> Result<Value>,
    ) -> Result<Value> {
        let mut starts = Nodes::new();
        self.collect_nodes(start, &mut starts)?;

        let mut reached = Nodes::new();
        for node in starts {
            let value = next(self, node)?;
            self.collect_nodes(&value, &mut reached)?;
        }

        reached.sort_by_key(|&node| self.population.entry(node).id);
        reached.dedup();
        self.aggregate_of_nodes(Aggregation::Set, reached)
    }

    /// Adds the stored instances that `value` is or holds. Anything else but `?` is a failure.
    fn collect_nodes(&mut self, value: &Value, nodes: &mut Nodes) -> Result<()> {
        self.meter.step(1)?;
        match value {
            Value::Instance(node) => nodes.push(*node),
            Value::Aggregate(aggregate, _) => {
                for element in aggregate.elements() {
                    self.collect_nodes(element, nodes)?;
                }
            }
            Value::Unset => {}
            _ => return Err(Failure::NotEntity.into()),
        }
        Ok(())
    }
}
