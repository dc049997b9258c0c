//! `+ - * / DIV MOD **` on every kind of operand.

use super::{Tag, Text, Value, sets};
use crate::meter::{Failure, Meter, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Power,
}

pub(crate) fn apply(
    operator: Operator,
    left: Value,
    right: &Value,
    meter: &mut Meter,
) -> Result<Value> {
    match (operator, left, right) {
        (_, Value::Unset, _) | (_, _, Value::Unset) => Ok(Value::Unset),
        (_, Value::Integer(left, _), Value::Integer(right, _)) => integers(operator, left, *right),
        (Operator::Add, Value::Aggregate(left, _), _) => sets::union(left, right, meter),
        (Operator::Add, item, Value::Aggregate(right, _)) => {
            sets::prepend(item, right.clone(), meter)
        }
        (Operator::Subtract, Value::Aggregate(left, _), _) => sets::difference(&left, right, meter),
        (Operator::Multiply, Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
            sets::intersection(&left, right, meter)
        }
        (Operator::Multiply, Value::Aggregate(..), _)
        | (Operator::Multiply, _, Value::Aggregate(..)) => Err(Failure::NotAggregate.into()),
        (Operator::Add, Value::String(left, _), Value::String(right, _)) => {
            Ok(Value::String(join(&left, right, meter)?, Tag::NONE))
        }
        (Operator::Add, Value::Binary(left, _), Value::Binary(right, _)) => {
            Ok(Value::Binary(join(&left, right, meter)?, Tag::NONE))
        }
        (_, left, _) => reals(operator, left.as_real()?, right.as_real()?),
    }
}

pub(crate) fn negate(value: &Value) -> Result<Value> {
    match value {
        Value::Unset => Ok(Value::Unset),
        Value::Integer(value, _) => integers(Operator::Subtract, 0, *value),
        other => Value::real(-other.as_real()?),
    }
}

fn join(left: &Text, right: &Text, meter: &mut Meter) -> Result<std::sync::Arc<Text>> {
    meter.allocate((left.text.len() + right.text.len()) / 16 + 3)?;
    Ok(Text::new([&*left.text, &*right.text].concat()))
}

/// A result that does not fit 64 bits becomes a real.
fn integers(operator: Operator, left: i64, right: i64) -> Result<Value> {
    // The remainder has the sign of the divisor, and `(a DIV b) * b + a MOD b = a`.
    let floored = |left: i128, right: i128| {
        left / right - i128::from(left % right != 0 && (left < 0) != (right < 0))
    };
    let (wide_left, wide_right) = (i128::from(left), i128::from(right));
    let exact = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Div | Operator::Mod if right == 0 => return Err(Failure::DivisionByZero.into()),
        Operator::Div => Some(
            floored(wide_left, wide_right)
                .try_into()
                .map_err(|_| Failure::Domain)?,
        ),
        Operator::Mod => Some((wide_left - floored(wide_left, wide_right) * wide_right) as i64),
        Operator::Power => right
            .try_into()
            .ok()
            .and_then(|exponent| left.checked_pow(exponent)),
        Operator::Divide => None,
    };
    exact.map_or_else(
        || reals(operator, left as f64, right as f64),
        |value| Ok(Value::integer(value)),
    )
}

fn reals(operator: Operator, left: f64, right: f64) -> Result<Value> {
    Value::real(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide if right == 0.0 => return Err(Failure::DivisionByZero.into()),
        Operator::Divide => left / right,
        Operator::Div | Operator::Mod => return integers(operator, left as i64, right as i64),
        Operator::Power => left.powf(right),
    })
}
