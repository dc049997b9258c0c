//! Value comparison (`=`, `<` and the like), which looks inside entity instances.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::Machine;
use crate::ir::{Comparison, Expr};
use crate::meter::{Halt, Resource, Result};
use crate::population::Node;
use crate::type_names::enumeration_items;
use crate::value::identity::{order, same, same_elements};
use crate::value::{Aggregate, Logical, Value, sets};

/// Two reals are equal if they differ by no more than this share of the smaller.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What it costs to note a pair of instances as [`Assumed`].
const ASSUMPTION_STEPS: usize = 4;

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
            _ => match order(left, right).or_else(|| self.item_order(left, right)) {
                Some(order) => comparison.holds(order).into(),
                None => Logical::Unknown,
            },
        })
    }

    /// `{low < value < high}`, where `below` and `above` are the two comparisons.
    pub(super) fn interval(
        &mut self,
        below: Comparison,
        above: Comparison,
        args: &'a [Expr],
    ) -> Result<Logical> {
        let low = self.eval(&args[0])?;
        let value = self.eval(&args[1])?;
        let high = self.eval(&args[2])?;
        if low.is_unset() || high.is_unset() {
            return Ok(Logical::Unknown);
        }

        let is_above_low = self.compare(below, &low, &value)?;
        let is_below_high = self.compare(above, &value, &high)?;
        Ok(is_above_low.min(is_below_high))
    }

    /// The order in which an enumeration declares two of its items.
    fn item_order(&self, left: &Value, right: &Value) -> Option<Ordering> {
        let (Value::Item(left, left_tag), Value::Item(right, right_tag)) = (left, right) else {
            return None;
        };
        let items = enumeration_items(self.schema, left_tag.get().or(right_tag.get())?)?;

        let [left, right] = [*left, *right].map(|name| {
            items
                .iter()
                .position(|item| self.program.name(item) == Some(name))
        });
        Some(left?.cmp(&right?))
    }

    /// `left = right`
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
        if depth > self.budget.depth || self.native_stack.is_full() {
            return Err(Halt::Exhausted(Resource::Depth));
        }

        match (left, right) {
            (Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
                // Sets of the very same elements need no look inside those.
                if left.len() == right.len()
                    && left.is_set()
                    && sets::is_subset(left, right, &mut self.meter)?
                {
                    return Ok(Logical::True);
                }
                same_elements(left, right, &mut |left, right| {
                    self.equal_assuming(left, right, assumed, depth + 1)
                })
            }
            (Value::Instance(left_node), Value::Instance(right_node)) => {
                let pair = (*left_node, *right_node);
                if left_node == right_node || assumed.contains(&pair) {
                    return Ok(Logical::True);
                }

                self.meter.step(ASSUMPTION_STEPS)?;
                assumed.insert(pair);
                let verdict = self.equal_entities(left, right, assumed, depth)?;
                if verdict != Logical::True {
                    assumed.remove(&pair);
                }
                Ok(verdict)
            }
            (Value::Instance(_) | Value::Built(_), Value::Instance(_) | Value::Built(_)) => {
                self.equal_entities(left, right, assumed, depth)
            }
            (Value::Real(..), Value::Real(..) | Value::Integer(..))
            | (Value::Integer(..), Value::Real(..)) => {
                Ok(equal_but_for_rounding(left.as_real()?, right.as_real()?).into())
            }
            _ => same(left, right, &mut self.meter),
        }
    }

    /// Two entity values are equal if they have the same entities and equal attribute values.
    fn equal_entities(
        &mut self,
        left: &Value,
        right: &Value,
        assumed: &mut Assumed,
        depth: usize,
    ) -> Result<Logical> {
        let (Some(left), Some(right)) = (self.content(left)?, self.content(right)?) else {
            return Ok(Logical::False);
        };
        if left.layout != right.layout {
            return Ok(Logical::False);
        }

        let mut verdict = Logical::True;
        let pairs = left.values.iter().zip(right.values.iter());
        for ((left, right), slot) in pairs.zip(&left.layout.slots) {
            if slot.derived {
                continue;
            }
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

    /// `VALUE_IN`: whether one of `elements` is equal to `wanted`.
    pub(super) fn value_in(&mut self, elements: &[Value], wanted: &Value) -> Result<Logical> {
        let mut verdict = if wanted.is_unset() {
            Logical::Unknown
        } else {
            Logical::False
        };

        for element in elements {
            verdict = verdict.max(self.equal(element, wanted)?);
            if verdict == Logical::True {
                break;
            }
        }
        Ok(verdict)
    }

    /// `VALUE_UNIQUE`: whether no two elements are equal.
    pub(super) fn value_unique(&mut self, aggregate: &Aggregate) -> Result<Logical> {
        let mut verdict = Logical::True;
        for (position, element) in aggregate.elements().iter().enumerate() {
            let earlier = &aggregate.elements()[..position];
            verdict = verdict.min(!self.value_in(earlier, element)?);
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }
}

/// The reals of EXPRESS are exact, so rules expect the length of a unit vector to be just 1.
/// Ours are rounded.
fn equal_but_for_rounding(left: f64, right: f64) -> bool {
    left == right || (left - right).abs() <= ROUNDING * left.abs().min(right.abs())
}
