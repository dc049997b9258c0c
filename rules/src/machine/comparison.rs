//! Value comparison, which looks inside entity instances.

use std::cmp::Ordering;

use part21_schema::{Type, TypeBody};
use rustc_hash::FxHashSet;

use super::Machine;
use crate::ir::{Comparison, Expr};
use crate::meter::{Halt, Resource, Result};
use crate::population::Node;
use crate::value::identity::{order, same, same_elements};
use crate::value::{Aggregate, Kind, Logical, Value, sets};

const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The pairs of instances being compared, or found equal. Meeting one again tells nothing new.
type Assumed = FxHashSet<(Node, Node)>;

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: &Value,
        right: &Value,
    ) -> Result<Logical> {
        Ok(match (comparison, left, right) {
            (_, Value::Integer(left, _), Value::Integer(right, _)) => {
                comparison.holds(left.cmp(right)).into()
            }
            (Comparison::Equal, ..) => self.equal(left, right)?,
            (Comparison::NotEqual, ..) => !self.equal(left, right)?,
            (Comparison::LessEqual, Value::Aggregate(part, _), Value::Aggregate(whole, _))
            | (Comparison::GreaterEqual, Value::Aggregate(whole, _), Value::Aggregate(part, _)) => {
                sets::is_subset(part, whole, &mut self.meter)?.into()
            }
            _ => {
                let order = order(left, right).or_else(|| self.item_order(left, right));
                order.map_or(Logical::Unknown, |order| comparison.holds(order).into())
            }
        })
    }

    pub(super) fn interval(
        &mut self,
        below: Comparison,
        above: Comparison,
        args: &'a [Expr],
    ) -> Result<Logical> {
        let [low, item, high] = [
            self.eval(&args[0])?,
            self.eval(&args[1])?,
            self.eval(&args[2])?,
        ];
        if low.is_unset() || high.is_unset() {
            return Ok(Logical::Unknown);
        }
        Ok(self
            .compare(below, &low, &item)?
            .min(self.compare(above, &item, &high)?))
    }

    fn item_order(&self, left: &Value, right: &Value) -> Option<Ordering> {
        let (Value::Item(left, left_tag), Value::Item(right, right_tag)) = (left, right) else {
            return None;
        };
        let Type::Defined(id) = *self
            .schema
            .underlying(&Type::Defined(left_tag.get().or(right_tag.get())?))
        else {
            return None;
        };
        let TypeBody::Enumeration(items) = &self.schema.type_decl(id).body else {
            return None;
        };
        let position = |name| {
            items
                .iter()
                .position(|item| self.program.name(item) == Some(name))
        };
        Some(position(*left)?.cmp(&position(*right)?))
    }

    #[inline]
    pub(super) fn equal(&mut self, left: &Value, right: &Value) -> Result<Logical> {
        self.equal_assuming(left, right, &mut Assumed::default(), 0)
    }

    fn equal_assuming(
        &mut self,
        left: &Value,
        right: &Value,
        assumed: &mut Assumed,
        depth: usize,
    ) -> Result<Logical> {
        self.meter.step(1)?;
        if depth > self.budget.depth || self.is_stack_full() {
            return Err(Halt::Exhausted(Resource::Depth));
        }
        match (left, right) {
            (Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
                if left.len() == right.len()
                    && left.kind == Kind::Set
                    && sets::is_subset(left, right, &mut self.meter)?
                {
                    return Ok(Logical::True);
                }
                same_elements(left, right, &mut |left, right| {
                    self.equal_assuming(left, right, assumed, depth + 1)
                })
            }
            (Value::Instance(left), Value::Instance(right))
                if left == right || assumed.contains(&(*left, *right)) =>
            {
                Ok(Logical::True)
            }
            (Value::Instance(left_node), Value::Instance(right_node)) => {
                self.meter.step(4)?;
                assumed.insert((*left_node, *right_node));
                let verdict = self.equal_entities(left, right, assumed, depth)?;
                if verdict != Logical::True {
                    assumed.remove(&(*left_node, *right_node));
                }
                Ok(verdict)
            }
            (Value::Instance(_) | Value::Built(_), Value::Instance(_) | Value::Built(_)) => {
                self.equal_entities(left, right, assumed, depth)
            }
            // The reals of EXPRESS are exact, so that a unit vector has length 1; these are rounded.
            (Value::Real(..), Value::Real(..) | Value::Integer(..))
            | (Value::Integer(..), Value::Real(..)) => {
                let (left, right) = (left.as_real()?, right.as_real()?);
                Ok((left == right
                    || (left - right).abs() <= ROUNDING * left.abs().min(right.abs()))
                .into())
            }
            _ => same(left, right, &mut self.meter),
        }
    }

    fn equal_entities(
        &mut self,
        left: &Value,
        right: &Value,
        assumed: &mut Assumed,
        depth: usize,
    ) -> Result<Logical> {
        let (Some((shape, left)), Some((right_shape, right))) =
            (self.content(left)?, self.content(right)?)
        else {
            return Ok(Logical::False);
        };
        if shape != right_shape {
            return Ok(Logical::False);
        }
        let mut verdict = Logical::True;
        for ((left, right), _) in left
            .iter()
            .zip(right)
            .zip(&shape.slots)
            .filter(|(_, slot)| !slot.derived)
        {
            if matches!(left, Value::Missing) || matches!(right, Value::Missing) {
                return Err(Halt::Blocked);
            }
            verdict = verdict.min(self.equal_assuming(left, right, assumed, depth + 1)?);
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }

    /// `VALUE_IN`, on some of an aggregate's elements.
    pub(super) fn value_in(&mut self, items: &[Value], wanted: &Value) -> Result<Logical> {
        let mut verdict = if wanted.is_unset() {
            Logical::Unknown
        } else {
            Logical::False
        };
        for item in items {
            verdict = verdict.max(self.equal(item, wanted)?);
            if verdict == Logical::True {
                break;
            }
        }
        Ok(verdict)
    }

    pub(super) fn value_unique(&mut self, aggregate: &Aggregate) -> Result<Logical> {
        let mut verdict = Logical::True;
        for (position, item) in aggregate.items().iter().enumerate() {
            verdict = verdict.min(!self.value_in(&aggregate.items()[..position], item)?);
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }
}
