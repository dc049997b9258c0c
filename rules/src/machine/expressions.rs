//! The evaluation of one expression.

use std::borrow::Cow;

use super::Machine;
use crate::ir::{Expr, Op, Variable};
use crate::meter::{Failure, Halt, Resource, Result};
use crate::value::{Aggregate, Kind, Logical, Tag, Text, Value, arithmetic, identity, like};

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn eval(&mut self, expr: &'a Expr) -> Result<Value> {
        match &expr.op {
            Op::Local(variable) => Ok(self.variable(*variable).clone()),
            Op::Constant(value) => Ok(value.clone()),
            _ => self.compute(expr),
        }
    }

    /// Borrows a constant: all threads share it, and would contend for its count of references.
    #[inline]
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Result<Cow<'a, Value>> {
        match &expr.op {
            Op::Constant(value) => Ok(Cow::Borrowed(value)),
            _ => self.eval(expr).map(Cow::Owned),
        }
    }

    fn compute(&mut self, expr: &'a Expr) -> Result<Value> {
        self.meter.step(1 + expr.args.len())?;
        let args = &expr.args[..];
        match &expr.op {
            Op::Local(_) | Op::Constant(_) => self.eval(expr),
            Op::Invalid(problem) => Err(Failure::Problem(*problem).into()),
            Op::Outer(owner, variable) => Ok(self.stack[self.outer(*owner, *variable)?].clone()),
            Op::Extent(entity) => self.extent(*entity),
            Op::Attribute(name, likely) => self.with(&args[0], |this, it| {
                this.attribute(it, |shape| shape.member(*name, *likely))
            }),
            Op::Member(member) => {
                self.with(&args[0], |this, it| this.attribute(it, |_| Some(*member)))
            }
            Op::Group(entity) => {
                let value = self.eval(&args[0])?;
                Ok(
                    if self.shape(&value)?.is_some_and(|shape| shape.is_a(*entity)) {
                        value
                    } else {
                        Value::Unset
                    },
                )
            }
            Op::Partial(entity) => self.with(&args[0], |this, it| this.partial(it, *entity)),
            Op::Index => {
                let index = self.eval(&args[1])?.as_integer()?;
                self.with(&args[0], |this, it| this.element(it, index))
            }
            Op::Slice => {
                let (first, last) = (
                    self.eval(&args[1])?.as_integer()?,
                    self.eval(&args[2])?.as_integer()?,
                );
                self.with(&args[0], |this, it| this.slice(it, first, last))
            }
            Op::Call(function) => self.call(*function, args),
            Op::Builtin(builtin) => self.builtin(*builtin, args),
            Op::Construct(entity, inherited) => self.construct(*entity, *inherited, args),
            Op::Combine => self.with_two(args, Self::combine),
            Op::Initializer => self.initializer(args),
            Op::TypeOfKnown => self.with(&args[0], |this, it| {
                if it.is_unset() {
                    Ok(Value::Unset)
                } else {
                    this.type_of(it)
                }
            }),
            Op::Coerce(coercion) => {
                let lower = args
                    .get(1)
                    .map(|lower| self.eval(lower)?.as_integer())
                    .transpose()?
                    .flatten();
                let value = self.eval(&args[0])?;
                coercion.apply(value, lower, &mut self.meter)
            }
            Op::Negate => arithmetic::negate(&self.eval(&args[0])?),
            Op::Arithmetic(operator) => {
                let (left, right) = (self.eval(&args[0])?, self.operand(&args[1])?);
                arithmetic::apply(*operator, left, &right, &mut self.meter)
            }
            Op::Query(variable) => {
                self.with(&args[0], |this, it| this.query(it, *variable, &args[1]))
            }
            Op::Repeats(variable) => {
                self.with(&args[0], |this, it| this.repeats(it, *variable, &args[1..]))
            }
            Op::CountTypes(names) => self
                .with(&args[0], |this, it| this.count_types(it, names))
                .map(Value::count),
            Op::UsedIn(role) => self.with(&args[0], |this, it| this.used_in(it, *role)),
            Op::Referrers(role) => self.with(&args[0], |this, it| this.referrers(it, *role)),
            Op::Referents(attribute) => {
                self.with(&args[0], |this, it| this.referents(it, *attribute))
            }
            Op::Instances => self.with(&args[0], Self::instances),
            Op::Among(entity) => self.with(&args[0], |this, it| this.among(it, *entity)),
            Op::Attempt => match self.eval(&args[0]) {
                Ok(Value::Unset) | Err(Halt::Failed(_) | Halt::Exhausted(Resource::Depth)) => {
                    self.eval(&args[1])
                }
                result => result,
            },
            Op::Not
            | Op::And
            | Op::Or
            | Op::Xor
            | Op::Compare(_)
            | Op::Interval(..)
            | Op::Same
            | Op::In
            | Op::Like
            | Op::IsA(_) => self.test(expr).map(Value::logical),
        }
    }

    /// The value of a condition; `?` counts as UNKNOWN.
    pub(super) fn test(&mut self, expr: &'a Expr) -> Result<Logical> {
        self.meter.step(1)?;
        let args = &expr.args[..];
        match &expr.op {
            Op::Not => Ok(!self.test(&args[0])?),
            Op::And => self.until(Logical::False, args),
            Op::Or => self.until(Logical::True, args),
            Op::Xor => Ok(match (self.test(&args[0])?, self.test(&args[1])?) {
                (Logical::Unknown, _) | (_, Logical::Unknown) => Logical::Unknown,
                (left, right) => (left != right).into(),
            }),
            Op::Compare(comparison) => self.with_two(args, |this, left, right| {
                this.compare(*comparison, left, right)
            }),
            Op::Interval(below, above) => self.interval(*below, *above, args),
            Op::Same => self.with_two(args, |this, left, right| {
                identity::same(left, right, &mut this.meter)
            }),
            Op::In => self.with_two(args, |this, item, aggregate| {
                match aggregate.as_aggregate()? {
                    Some(aggregate) => aggregate.contains(item, &mut this.meter),
                    None => Ok(Logical::Unknown),
                }
            }),
            Op::Like => self.with_two(args, |this, text, pattern| {
                match text.is_unset() || pattern.is_unset() {
                    true => Ok(Logical::Unknown),
                    false => like::matches(text.as_text()?, pattern.as_text()?, &mut this.meter)
                        .map(Logical::from),
                }
            }),
            Op::IsA(name) => self
                .with(&args[0], |this, it| this.count_types(it, name.as_slice()))
                .map(|count| (count > 0).into()),
            _ => self.eval(expr)?.as_logical(),
        }
    }

    #[inline]
    pub(super) fn with<T>(
        &mut self,
        expr: &'a Expr,
        then: impl FnOnce(&mut Self, &Value) -> Result<T>,
    ) -> Result<T> {
        let value = self.eval(expr)?;
        then(self, &value)
    }

    #[inline]
    pub(super) fn with_two<T>(
        &mut self,
        args: &'a [Expr],
        then: impl FnOnce(&mut Self, &Value, &Value) -> Result<T>,
    ) -> Result<T> {
        let (left, right) = (self.operand(&args[0])?, self.operand(&args[1])?);
        then(self, &left, &right)
    }

    /// AND and OR. EXPRESS gives their operands no order, so one that decides excuses another
    /// that cannot be evaluated, whichever is written first.
    fn until(&mut self, decisive: Logical, operands: &'a [Expr]) -> Result<Logical> {
        let mut result = Ok(!decisive);
        for operand in operands {
            match self.test(operand) {
                Ok(value) if value == decisive => return Ok(decisive),
                Ok(Logical::Unknown) => result = result.and(Ok(Logical::Unknown)),
                Ok(_) => {}
                Err(halt @ Halt::Failed(_)) => result = result.and(Err(halt)),
                Err(halt) => return Err(halt),
            }
        }
        result
    }

    fn query(&mut self, source: &Value, variable: Variable, condition: &'a Expr) -> Result<Value> {
        let Some(aggregate) = source.as_aggregate()? else {
            return Ok(Value::Unset);
        };
        let mut kept = Vec::new();
        let mut all = true;
        for (position, item) in aggregate.items().iter().enumerate() {
            *self.variable(variable) = item.clone();
            let keep = !item.is_unset() && self.test(condition)? == Logical::True;
            if all && !keep {
                all = false;
                kept.extend_from_slice(&aggregate.items()[..position]);
            } else if keep && !all {
                kept.push(item.clone());
            }
        }
        // The standard leaves gaps in an array. Schemas count the result, so here it closes up.
        let kind = if aggregate.kind == Kind::Array {
            Kind::List
        } else {
            aggregate.kind
        };
        match kind {
            _ if all => Ok(source.clone()),
            Kind::Set if kept.is_empty() => Ok(self.empty_set.clone()),
            Kind::Bag if kept.is_empty() => Ok(self.empty_bag.clone()),
            _ => Aggregate::value(kind, kept, &mut self.meter),
        }
    }

    fn repeats(&mut self, source: &Value, variable: Variable, keys: &'a [Expr]) -> Result<Value> {
        let mut seen = Aggregate::empty(Kind::Set);
        let mut repeated = Vec::new();
        for item in source.elements() {
            *self.variable(variable) = item.clone();
            let key = match keys
                .iter()
                .map(|key| self.eval(key))
                .collect::<Result<Vec<Value>>>()
            {
                Ok(key) if !key.iter().any(Value::is_unset) => {
                    Aggregate::value(Kind::List, key, &mut self.meter)?
                }
                Ok(_) | Err(Halt::Blocked) => continue,
                Err(halt) => return Err(halt),
            };
            if seen.holds(&key, &mut self.meter)? {
                repeated.push(item.clone());
            } else {
                seen.push(key, &mut self.meter)?;
            }
        }
        Aggregate::value(Kind::Set, repeated, &mut self.meter)
    }

    fn initializer(&mut self, pairs: &'a [Expr]) -> Result<Value> {
        let mut items = Vec::with_capacity(pairs.len() / 2);
        for pair in pairs.chunks(2) {
            let item = self.eval(&pair[0])?;
            let Some(count) = self.eval(&pair[1])?.as_integer()? else {
                return Ok(Value::Unset);
            };
            let count = usize::try_from(count).unwrap_or(0);
            self.meter.allocate(count)?;
            items.extend(std::iter::repeat_n(item, count));
        }
        self.meter.allocate(4)?;
        Ok(Aggregate::new(Kind::Initializer, items)?.into())
    }

    /// `?` outside the bounds.
    #[inline]
    pub(super) fn element(&mut self, base: &Value, index: Option<i64>) -> Result<Value> {
        let Value::Aggregate(aggregate, _) = base else {
            return self.slice(base, index, index);
        };
        Ok(index
            .and_then(|index| aggregate.items().get(aggregate.position(index)?))
            .cloned()
            .unwrap_or_default())
    }

    fn slice(&mut self, base: &Value, first: Option<i64>, last: Option<i64>) -> Result<Value> {
        let (false, Some(first @ 1..), Some(last)) = (base.is_unset(), first, last) else {
            return Ok(Value::Unset);
        };
        let text = base.as_text().map_err(|_| Failure::NotAggregate)?;
        self.meter.allocate(text.len() / 16 + 3)?;
        if last < first || last as u64 > text.chars().count() as u64 {
            return Ok(Value::Unset);
        }
        let part = Text::new(
            text.chars()
                .take(last as usize)
                .skip(first as usize - 1)
                .collect::<String>(),
        );
        Ok(if matches!(base, Value::Binary(..)) {
            Value::Binary(part, Tag::NONE)
        } else {
            Value::String(part, Tag::NONE)
        })
    }
}
