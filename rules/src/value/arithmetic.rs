//! `+ - * / DIV MOD **` on every kind of operand.

use std::sync::Arc;

use super::{Tag, Text, Value, sets};
use crate::meter::{Failure, Meter, Result, text_cells};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    /// `/`, whose result is always a real.
    Divide,
    /// `DIV`, whose result is always an integer.
    Div,
    Mod,
    Power,
}

/// It takes `left` by value so that a union can add to it in place.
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
        (Operator::Add, element, Value::Aggregate(right, _)) => {
            sets::prepend(element, right.clone(), meter)
        }
        (Operator::Subtract, Value::Aggregate(left, _), _) => sets::difference(&left, right, meter),
        (Operator::Multiply, Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
            sets::intersection(&left, right, meter)
        }
        (Operator::Multiply, Value::Aggregate(..), _)
        | (Operator::Multiply, _, Value::Aggregate(..)) => Err(Failure::NotAggregate.into()),

        (Operator::Add, Value::String(left, _), Value::String(right, _)) => {
            Ok(Value::String(concatenate(&left, right, meter)?, Tag::NONE))
        }
        (Operator::Add, Value::Binary(left, _), Value::Binary(right, _)) => {
            Ok(Value::Binary(concatenate(&left, right, meter)?, Tag::NONE))
        }

        (_, left, _) => reals(operator, left.as_real()?, right.as_real()?),
    }
}

/// `-value`
pub(crate) fn negate(value: &Value) -> Result<Value> {
    match value {
        Value::Unset => Ok(Value::Unset),
        Value::Integer(value, _) => integers(Operator::Subtract, 0, *value),
        other => Value::real(-other.as_real()?),
    }
}

fn concatenate(left: &Text, right: &Text, meter: &mut Meter) -> Result<Arc<Text>> {
    meter.allocate(text_cells(left.text.len() + right.text.len()))?;
    Ok(Text::new([&*left.text, &*right.text].concat()))
}

/// A result that is no integer, or does not fit 64 bits, becomes a real.
fn integers(operator: Operator, left: i64, right: i64) -> Result<Value> {
    let exact = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => None,
        Operator::Div => {
            let quotient = floored_quotient(left, right)?;
            Some(quotient.try_into().map_err(|_| Failure::Domain)?)
        }
        // `(a DIV b) * b + a MOD b = a`, so the remainder has the sign of the divisor.
        Operator::Mod => {
            let multiple = floored_quotient(left, right)? * i128::from(right);
            Some((i128::from(left) - multiple) as i64)
        }
        Operator::Power => match u32::try_from(right) {
            Ok(exponent) => left.checked_pow(exponent),
            Err(_) => None,
        },
    };

    match exact {
        Some(value) => Ok(Value::integer(value)),
        None => reals(operator, left as f64, right as f64),
    }
}

/// Rounds down, where Rust rounds towards zero. `i64::MIN DIV -1` needs the wider result.
fn floored_quotient(left: i64, right: i64) -> Result<i128> {
    if right == 0 {
        return Err(Failure::DivisionByZero.into());
    }

    let (left, right) = (i128::from(left), i128::from(right));
    let is_rounded_up = left % right != 0 && (left < 0) != (right < 0);
    Ok(left / right - i128::from(is_rounded_up))
}

fn reals(operator: Operator, left: f64, right: f64) -> Result<Value> {
    match operator {
        Operator::Add => Value::real(left + right),
        Operator::Subtract => Value::real(left - right),
        Operator::Multiply => Value::real(left * right),
        Operator::Divide if right == 0.0 => Err(Failure::DivisionByZero.into()),
        Operator::Divide => Value::real(left / right),
        Operator::Div | Operator::Mod => integers(operator, left as i64, right as i64),
        Operator::Power => Value::real(left.powf(right)),
    }
}
