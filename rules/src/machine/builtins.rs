//! The built-in functions and procedures.

use super::Machine;
use crate::ir::{Builtin, Expr};
use crate::meter::{Failure, Result};
use crate::value::{Aggregate, Kind, Logical, Value, arithmetic, format};

/// How far rounding may push a cosine past 1 before ACOS and ASIN refuse it.
const ROUNDING: f64 = 1e-9;

impl<'a> Machine<'a> {
    pub(super) fn builtin(&mut self, builtin: Builtin, args: &'a [Expr]) -> Result<Value> {
        let first = self.eval(&args[0])?;
        let real = |function: fn(f64) -> f64| Value::real(function(first.as_real()?));
        let of_aggregate = |measure: fn(&Aggregate) -> Option<i64>| {
            Ok(first
                .as_aggregate()?
                .and_then(measure)
                .map_or(Value::Unset, Value::integer))
        };
        match builtin {
            // A select may hold either one instance or an aggregate of them.
            Builtin::Sizeof | Builtin::Hiindex | Builtin::Loindex
                if matches!(first, Value::Instance(_)) =>
            {
                Ok(Value::Unset)
            }
            Builtin::Sizeof => of_aggregate(|it| Some(it.len() as i64)),
            Builtin::Hiindex => of_aggregate(|it| Some(it.last_index())),
            Builtin::Loindex => of_aggregate(|it| Some(it.first_index())),
            Builtin::Lobound => of_aggregate(|it| Some(it.lower.into())),
            Builtin::Hibound => of_aggregate(|it| {
                if it.kind == Kind::Array {
                    Some(it.last_index())
                } else {
                    it.upper.map(i64::from)
                }
            }),
            Builtin::Exists => Ok(Value::logical(!first.is_unset())),
            Builtin::Nvl if first.is_unset() => self.eval(&args[1]),
            Builtin::Nvl => Ok(first),
            Builtin::Typeof => self.type_of(&first),
            Builtin::Rolesof => self.roles_of(&first),
            Builtin::Usedin => self.with(&args[1], |this, role| this.used_in_named(&first, role)),
            Builtin::Odd => Ok(Value::logical(
                first
                    .as_integer()?
                    .map_or(Logical::Unknown, |it| (it % 2 != 0).into()),
            )),
            Builtin::ValueIn | Builtin::ValueUnique => {
                Ok(Value::logical(match (first.as_aggregate()?, args.get(1)) {
                    (None, _) => Logical::Unknown,
                    (Some(aggregate), Some(wanted)) => self.with(wanted, |this, wanted| {
                        this.value_in(aggregate.items(), wanted)
                    })?,
                    (Some(aggregate), None) => self.value_unique(aggregate)?,
                }))
            }
            _ if first.is_unset() => Ok(Value::Unset),
            Builtin::Abs if first.as_real()? < 0.0 => arithmetic::negate(&first),
            Builtin::Abs => Ok(first),
            Builtin::Acos => real(|it| forgiven(it).acos()),
            Builtin::Asin => real(|it| forgiven(it).asin()),
            Builtin::Cos => real(f64::cos),
            Builtin::Sin => real(f64::sin),
            Builtin::Tan => real(f64::tan),
            Builtin::Exp => real(f64::exp),
            Builtin::Log => real(f64::ln),
            Builtin::Log2 => real(f64::log2),
            Builtin::Log10 => real(f64::log10),
            Builtin::Sqrt => real(f64::sqrt),
            Builtin::Atan => match self.eval(&args[1])? {
                Value::Unset => Ok(Value::Unset),
                // Adding zero turns -0.0 into 0.0, so the first operand alone gives the sign.
                divisor => Value::real((first.as_real()? / (divisor.as_real()? + 0.0)).atan()),
            },
            Builtin::Length | Builtin::Blength | Builtin::Value => {
                let text = first.as_text()?;
                self.meter.step(text.len() / 16)?;
                Ok(if builtin == Builtin::Value {
                    format::parse(text)
                } else {
                    Value::count(text.chars().count())
                })
            }
            Builtin::Format => match self.eval(&args[1])? {
                Value::Unset => Ok(Value::Unset),
                pattern => {
                    self.meter.allocate(pattern.as_text()?.len() + 64)?;
                    format::format(&first, pattern.as_text()?).map(Value::string)
                }
            },
            Builtin::Insert | Builtin::Remove => self.splice(first, &args[1..]),
        }
    }

    /// INSERT puts an element after a position; REMOVE takes the one at a position.
    fn splice(&mut self, list: Value, args: &'a [Expr]) -> Result<Value> {
        let Value::Aggregate(mut list, tag) = list else {
            return Err(Failure::NotAggregate.into());
        };
        let element = if args.len() == 2 {
            Some(self.eval(&args[0])?)
        } else {
            None
        };
        let position = self
            .eval(&args[args.len() - 1])?
            .as_integer()?
            .and_then(|it| usize::try_from(it).ok());
        let position = position
            .filter(|&it| it <= list.len())
            .ok_or(Failure::Assignment)?;
        self.meter.allocate(1)?;
        let owned = Aggregate::own(&mut list, &mut self.meter)?;
        match element {
            Some(element) => owned.edit(&element)?.insert(position, element),
            None => drop(
                owned
                    .edit(&Value::Unset)?
                    .remove(position.checked_sub(1).ok_or(Failure::Assignment)?),
            ),
        }
        Ok(Value::Aggregate(list, tag))
    }
}

fn forgiven(ratio: f64) -> f64 {
    if ratio.abs() <= 1.0 + ROUNDING {
        ratio.clamp(-1.0, 1.0)
    } else {
        ratio
    }
}
