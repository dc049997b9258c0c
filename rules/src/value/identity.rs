//! Instance equality (`:=:`), on which membership and the operators on aggregates rest.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Aggregate, Built, Logical, Value, sets};
use crate::meter::{Meter, Result};

/// Comparing this many bytes of two texts counts as one step.
const BYTES_PER_STEP: usize = 64;

/// Sets and bags up to this size are compared by trying each pair of elements.
const MAX_PAIRED: usize = 8;

/// An aggregate or entity with more values than this is hashed by their number alone.
const MAX_HASHED: usize = 16;

/// `left :=: right`. Two stored instances are the same only if they are one instance.
#[inline]
pub(crate) fn same(left: &Value, right: &Value, meter: &mut Meter) -> Result<Logical> {
    Ok(match (left, right) {
        (Value::Instance(left), Value::Instance(right)) => (left == right).into(),
        (Value::String(left, _), Value::String(right, _))
        | (Value::Binary(left, _), Value::Binary(right, _)) => {
            if left.hash == right.hash {
                meter.step(left.text.len() / BYTES_PER_STEP)?;
            }
            (left == right).into()
        }
        (Value::Unset, _) | (_, Value::Unset) => Logical::Unknown,
        (Value::Item(left, _), Value::Item(right, _)) => (left == right).into(),
        (Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
            return same_aggregates(left, right, meter);
        }
        (Value::Built(left), Value::Built(right)) => return same_entities(left, right, meter),
        (Value::Aggregate(..) | Value::Built(_), _) => Logical::False,
        _ => (order(left, right) == Some(Ordering::Equal)).into(),
    })
}

fn same_aggregates(left: &Aggregate, right: &Aggregate, meter: &mut Meter) -> Result<Logical> {
    if left.len() == right.len() && !are_ordered(left, right) && left.len() > MAX_PAIRED {
        return Ok(sets::is_subset(left, right, meter)?.into());
    }

    same_elements(left, right, &mut |left, right| {
        meter.step(1)?;
        same(left, right, meter)
    })
}

fn same_entities(left: &Arc<Built>, right: &Arc<Built>, meter: &mut Meter) -> Result<Logical> {
    if Arc::ptr_eq(left, right) {
        return Ok(Logical::True);
    }
    if left.layout != right.layout {
        return Ok(Logical::False);
    }

    for (left, right) in left.values.iter().zip(&right.values) {
        meter.step(1)?;
        let are_both_unset = left.is_unset() && right.is_unset();
        if !are_both_unset && same(left, right, meter)? != Logical::True {
            return Ok(Logical::False);
        }
    }
    Ok(Logical::True)
}

fn are_ordered(left: &Aggregate, right: &Aggregate) -> bool {
    left.aggregation.is_ordered() && right.aggregation.is_ordered()
}

/// Compares lists and arrays in order, and sets and bags by pairing their elements off.
pub(crate) fn same_elements(
    left: &Aggregate,
    right: &Aggregate,
    compare: &mut dyn FnMut(&Value, &Value) -> Result<Logical>,
) -> Result<Logical> {
    if left.len() != right.len() {
        return Ok(Logical::False);
    }

    let mut verdict = Logical::True;
    if are_ordered(left, right) {
        for (left, right) in left.elements().iter().zip(right.elements()) {
            verdict = verdict.min(compare(left, right)?);
            if verdict == Logical::False {
                break;
            }
        }
        return Ok(verdict);
    }

    // Reversed, so that where the order does agree each partner comes cheaply off the end.
    let mut unpaired: Vec<&Value> = right.elements().iter().rev().collect();
    for element in left.elements() {
        let mut has_partner = Logical::False;
        for position in (0..unpaired.len()).rev() {
            has_partner = has_partner.max(compare(element, unpaired[position])?);
            if has_partner == Logical::True {
                unpaired.remove(position);
                break;
            }
        }

        verdict = verdict.min(has_partner);
        if verdict == Logical::False {
            break;
        }
    }
    Ok(verdict)
}

/// The order of two numbers, logicals, strings or binaries.
#[inline]
pub(crate) fn order(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Value::Integer(left, _), Value::Integer(right, _)) => Some(left.cmp(right)),
        (Value::Logical(left, _), Value::Logical(right, _)) => Some(left.cmp(right)),
        (Value::String(left, _), Value::String(right, _))
        | (Value::Binary(left, _), Value::Binary(right, _)) => Some(left.text.cmp(&right.text)),
        _ => left.as_real().ok()?.partial_cmp(&right.as_real().ok()?),
    }
}

/// Equal for values that are the [`same`]. It looks one level deep, and at no large aggregate.
pub(crate) fn hash(value: &Value) -> u64 {
    match value {
        Value::Aggregate(aggregate, _) => unordered_hash(aggregate.elements()),
        Value::Built(built) => unordered_hash(&built.values),
        simple => shallow_hash(simple),
    }
}

/// A sum, because two sets in different orders are the same.
fn unordered_hash(values: &[Value]) -> u64 {
    if values.len() > MAX_HASHED {
        return values.len() as u64;
    }
    values.iter().map(shallow_hash).fold(0, u64::wrapping_add)
}

/// The numbers in here are arbitrary. They only keep values of different types apart.
fn shallow_hash(value: &Value) -> u64 {
    match value {
        Value::Instance(node) => FxBuildHasher.hash_one((1u8, node)),
        Value::String(text, _) | Value::Binary(text, _) => text.hash,
        Value::Integer(value, _) => number_hash(*value as f64),
        Value::Real(value, _) => number_hash(*value),
        Value::Item(name, _) => FxBuildHasher.hash_one((2u8, name)),
        Value::Logical(value, _) => 1 + *value as u64,
        Value::Aggregate(..) | Value::Built(_) => 4,
        Value::Unset | Value::Missing => u64::MAX,
    }
}

fn number_hash(number: f64) -> u64 {
    // Adding zero turns -0.0 into 0.0.
    let bits = (number + 0.0).to_bits();
    // Round numbers differ only in their high bits, which this hasher mixes least.
    FxBuildHasher.hash_one(bits.swap_bytes())
}
