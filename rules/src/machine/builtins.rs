//! The built-in functions and procedures.

use std::sync::Arc;

use super::Machine;
use crate::ir::{Builtin, Expr};
use crate::meter::{BYTES_PER_CELL, Failure, Result};
use crate::value::{Aggregate, Aggregation, Logical, Tag, Value, arithmetic, format};

/// How far rounding may push a cosine past 1 before ACOS and ASIN refuse it.
const ROUNDING: f64 = 1e-9;

/// What FORMAT may take besides one cell for each byte of its pattern.
const FORMAT_CELLS: usize = 64;

impl<'a> Machine<'a> {
    pub(super) fn builtin(&mut self, builtin: Builtin, args: &'a [Expr]) -> Result<Value> {
        let first = self.eval(&args[0])?;
        match builtin {
            // A select may hold either one instance or an aggregate of them.
            Builtin::Sizeof | Builtin::Hiindex | Builtin::Loindex if first.is_instance() => {
                Ok(Value::Unset)
            }
            Builtin::Sizeof => measure(&first, |aggregate| Some(aggregate.len() as i64)),
            Builtin::Hiindex => measure(&first, |aggregate| Some(aggregate.last_index())),
            Builtin::Loindex => measure(&first, |aggregate| Some(aggregate.first_index())),
            Builtin::Lobound => measure(&first, |aggregate| Some(aggregate.lower.into())),
            Builtin::Hibound => measure(&first, upper_bound),

            Builtin::Exists => Ok(Value::logical(!first.is_unset())),
            Builtin::Nvl if first.is_unset() => self.eval(&args[1]),
            Builtin::Nvl => Ok(first),
            Builtin::Typeof => self.type_of(&first),
            Builtin::Rolesof => self.roles_of(&first),
            Builtin::Usedin => {
                let role = self.eval(&args[1])?;
                self.used_in_named(&first, &role)
            }

            Builtin::Odd => match first.as_integer()? {
                Some(integer) => Ok(Value::logical(integer % 2 != 0)),
                None => Ok(Value::logical(Logical::Unknown)),
            },
            Builtin::ValueIn => {
                let Some(aggregate) = first.as_aggregate()? else {
                    return Ok(Value::logical(Logical::Unknown));
                };
                let wanted = self.eval(&args[1])?;
                let verdict = self.value_in(aggregate.elements(), &wanted)?;
                Ok(Value::logical(verdict))
            }
            Builtin::ValueUnique => match first.as_aggregate()? {
                Some(aggregate) => self.value_unique(aggregate).map(Value::logical),
                None => Ok(Value::logical(Logical::Unknown)),
            },

            // All the others give `?` for `?`.
            _ if first.is_unset() => Ok(Value::Unset),

            Builtin::Abs if first.as_real()? < 0.0 => arithmetic::negate(&first),
            Builtin::Abs => Ok(first),
            Builtin::Acos => of_real(&first, |ratio| without_rounding(ratio).acos()),
            Builtin::Asin => of_real(&first, |ratio| without_rounding(ratio).asin()),
            Builtin::Cos => of_real(&first, f64::cos),
            Builtin::Sin => of_real(&first, f64::sin),
            Builtin::Tan => of_real(&first, f64::tan),
            Builtin::Exp => of_real(&first, f64::exp),
            Builtin::Log => of_real(&first, f64::ln),
            Builtin::Log2 => of_real(&first, f64::log2),
            Builtin::Log10 => of_real(&first, f64::log10),
            Builtin::Sqrt => of_real(&first, f64::sqrt),
            Builtin::Atan => atan(&first, &self.eval(&args[1])?),

            Builtin::Length | Builtin::Blength => {
                let text = self.scanned_text(&first)?;
                Ok(Value::count(text.chars().count()))
            }
            Builtin::Value => Ok(format::parse(self.scanned_text(&first)?)),
            Builtin::Format => {
                let pattern = self.eval(&args[1])?;
                self.format(&first, &pattern)
            }

            Builtin::Insert => self.insert(first, &args[1], &args[2]),
            Builtin::Remove => self.remove(first, &args[1]),
        }
    }

    /// The text of a string or a binary, with the steps counted for reading all of it.
    fn scanned_text<'v>(&mut self, value: &'v Value) -> Result<&'v str> {
        let text = value.as_text()?;
        self.meter.step(text.len() / BYTES_PER_CELL)?;
        Ok(text)
    }

    fn format(&mut self, number: &Value, pattern: &Value) -> Result<Value> {
        if pattern.is_unset() {
            return Ok(Value::Unset);
        }

        let pattern = pattern.as_text()?;
        self.meter.allocate(pattern.len() + FORMAT_CELLS)?;
        format::format(number, pattern).map(Value::string)
    }

    /// Puts `element` after the one at `index`, or with 0 at the start.
    fn insert(&mut self, list: Value, element: &'a Expr, index: &'a Expr) -> Result<Value> {
        let (mut list, tag) = into_list(list)?;
        let element = self.eval(element)?;
        let index = self.index_up_to(list.len(), index)?;

        self.meter.allocate(1)?;
        let elements = Aggregate::make_mut(&mut list, &mut self.meter)?.edit(&element)?;
        elements.insert(index, element);
        Ok(Value::Aggregate(list, tag))
    }

    /// Takes out the element at `index`.
    fn remove(&mut self, list: Value, index: &'a Expr) -> Result<Value> {
        let (mut list, tag) = into_list(list)?;
        let index = self.index_up_to(list.len(), index)?;

        self.meter.allocate(1)?;
        let elements = Aggregate::make_mut(&mut list, &mut self.meter)?.edit(&Value::Unset)?;
        let position = index.checked_sub(1).ok_or(Failure::Assignment)?;
        elements.remove(position);
        Ok(Value::Aggregate(list, tag))
    }

    /// The value of `index`, which must be from 0 to `max`.
    fn index_up_to(&mut self, max: usize, index: &'a Expr) -> Result<usize> {
        match self.eval_integer(index)?.map(usize::try_from) {
            Some(Ok(index)) if index <= max => Ok(index),
            _ => Err(Failure::Assignment.into()),
        }
    }
}

fn into_list(value: Value) -> Result<(Arc<Aggregate>, Tag)> {
    match value {
        Value::Aggregate(list, tag) => Ok((list, tag)),
        _ => Err(Failure::NotAggregate.into()),
    }
}

/// A size, an index or a bound of an aggregate. `?` for `?`, and where `of` gives none.
#[inline]
fn measure(value: &Value, of: impl FnOnce(&Aggregate) -> Option<i64>) -> Result<Value> {
    let integer = value.as_aggregate()?.and_then(of);
    Ok(integer.map_or(Value::Unset, Value::integer))
}

fn upper_bound(aggregate: &Aggregate) -> Option<i64> {
    match aggregate.aggregation {
        Aggregation::Array => Some(aggregate.last_index()),
        _ => aggregate.upper.map(i64::from),
    }
}

fn of_real(value: &Value, function: fn(f64) -> f64) -> Result<Value> {
    Value::real(function(value.as_real()?))
}

fn atan(dividend: &Value, divisor: &Value) -> Result<Value> {
    if divisor.is_unset() {
        return Ok(Value::Unset);
    }

    // Adding zero turns -0.0 into 0.0, so that with no divisor the dividend alone gives the sign.
    let ratio = dividend.as_real()? / (divisor.as_real()? + 0.0);
    Value::real(ratio.atan())
}

/// Brings a sine or a cosine back to 1 or -1, if only rounding can have taken it past.
fn without_rounding(ratio: f64) -> f64 {
    if ratio.abs() <= 1.0 + ROUNDING {
        ratio.clamp(-1.0, 1.0)
    } else {
        ratio
    }
}
