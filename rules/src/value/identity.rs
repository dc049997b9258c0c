//! Instance equality (`:=:`), on which membership and the operators on aggregates rest.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Aggregate, Kind, Logical, Value};
use crate::meter::{Meter, Result};

#[inline]
pub(crate) fn same(left: &Value, right: &Value, meter: &mut Meter) -> Result<Logical> {
    Ok(match (left, right) {
        (Value::Instance(left), Value::Instance(right)) => (left == right).into(),
        (Value::String(left, _), Value::String(right, _))
        | (Value::Binary(left, _), Value::Binary(right, _)) => {
            if left.hash == right.hash {
                meter.step(left.text.len() / 64)?;
            }
            (left == right).into()
        }
        (Value::Unset, _) | (_, Value::Unset) => Logical::Unknown,
        (Value::Item(left, _), Value::Item(right, _)) => (left == right).into(),
        (Value::Aggregate(..) | Value::Built(_), _) => return same_structure(left, right, meter),
        _ => (order(left, right) == Some(Ordering::Equal)).into(),
    })
}

fn same_structure(left: &Value, right: &Value, meter: &mut Meter) -> Result<Logical> {
    match (left, right) {
        (Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
            if left.len() == right.len() && !is_ordered(left, right) && left.len() > 8 {
                return Ok(super::sets::is_subset(left, right, meter)?.into());
            }
            same_elements(left, right, &mut |left, right| {
                meter.step(1).and_then(|()| same(left, right, meter))
            })
        }
        (Value::Built(left), Value::Built(right)) if Arc::ptr_eq(left, right) => Ok(Logical::True),
        (Value::Built(left), Value::Built(right)) if left.shape == right.shape => {
            for (left, right) in left.values.iter().zip(&right.values) {
                meter.step(1)?;
                if !(left.is_unset() && right.is_unset())
                    && same(left, right, meter)? != Logical::True
                {
                    return Ok(Logical::False);
                }
            }
            Ok(Logical::True)
        }
        _ => Ok(Logical::False),
    }
}

fn is_ordered(left: &Aggregate, right: &Aggregate) -> bool {
    [left, right]
        .iter()
        .all(|it| !matches!(it.kind, Kind::Set | Kind::Bag))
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
    let mut unpaired: Vec<&Value> = Vec::new();
    let ordered = is_ordered(left, right);
    if !ordered {
        unpaired.extend(right.items().iter().rev());
    }
    for (item, counterpart) in left.items().iter().zip(right.items()) {
        let mut best = if ordered {
            compare(item, counterpart)?
        } else {
            Logical::False
        };
        for position in (0..unpaired.len()).rev() {
            best = best.max(compare(item, unpaired[position])?);
            if best == Logical::True {
                unpaired.remove(position);
                break;
            }
        }
        verdict = verdict.min(best);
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
    let sum = |values: &[Value]| match values.len() {
        0..=16 => values
            .iter()
            .fold(0, |sum: u64, value| sum.wrapping_add(shallow_hash(value))),
        len => len as u64,
    };
    match value {
        Value::Aggregate(aggregate, _) => sum(aggregate.items()),
        Value::Built(built) => sum(&built.values),
        simple => shallow_hash(simple),
    }
}

fn shallow_hash(value: &Value) -> u64 {
    // Adding zero turns -0.0 into 0.0.
    let number = |value: f64| FxBuildHasher.hash_one((value + 0.0).to_bits().swap_bytes());
    match value {
        Value::Instance(node) => FxBuildHasher.hash_one((1u8, node)),
        Value::String(text, _) | Value::Binary(text, _) => text.hash,
        Value::Integer(value, _) => number(*value as f64),
        Value::Real(value, _) => number(*value),
        Value::Item(name, _) => FxBuildHasher.hash_one((2u8, name)),
        Value::Logical(value, _) => 1 + *value as u64,
        Value::Aggregate(..) | Value::Built(_) => 4,
        Value::Unset | Value::Missing => u64::MAX,
    }
}
