//! The evaluation of one expression.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Machine;
use crate::ir::{Expr, Op};
use crate::meter::{Failure, Halt, Resource, Result};
use crate::value::coercion::Coercion;
use crate::value::{Aggregate, Logical, Value, arithmetic, identity, like};

impl<'a> Machine<'a> {
    /// The value of an expression. Most are a variable or a constant, which need no call.
    #[inline]
    pub(super) fn eval(&mut self, expr: &'a Expr) -> Result<Value> {
        match &expr.op {
            Op::Local(variable) => Ok(self.variable(*variable).clone()),
            Op::Constant(value) => Ok(self.constant(value)),
            _ => self.compute(expr),
        }
    }

    /// Functions often start from `[]`, and threads would contend for the program's own.
    #[inline]
    fn constant(&self, value: &Value) -> Value {
        match value {
            Value::Aggregate(aggregate, tag) if aggregate.is_empty() => {
                Value::Aggregate(Arc::new(Aggregate::clone(aggregate)), *tag)
            }
            _ => value.clone(),
        }
    }

    /// Like [`Machine::eval`], but it borrows a constant. All threads share a constant, and would
    /// contend for its count of references.
    #[inline]
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Result<Cow<'a, Value>> {
        match &expr.op {
            Op::Constant(value) => Ok(Cow::Borrowed(value)),
            _ => self.eval(expr).map(Cow::Owned),
        }
    }

    /// The value of an index or a count. `None` for `?`.
    #[inline]
    pub(super) fn eval_integer(&mut self, expr: &'a Expr) -> Result<Option<i64>> {
        self.eval(expr)?.as_integer()
    }

    fn compute(&mut self, expr: &'a Expr) -> Result<Value> {
        self.meter.step(1 + expr.args.len())?;

        let args = &expr.args[..];
        match &expr.op {
            Op::Local(_) | Op::Constant(_) => self.eval(expr),
            Op::Invalid(problem) => Err(Failure::Problem(*problem).into()),
            Op::Outer(owner, variable) => {
                let place = self.outer_place(*owner, *variable)?;
                Ok(self.stack[place].clone())
            }
            Op::Call(function) => self.call(*function, args),
            Op::Builtin(builtin) => self.builtin(*builtin, args),
            Op::Attempt => self.attempt(&args[0], &args[1]),

            // Entities and their attributes.
            Op::Extent(entity) => self.extent(*entity),
            Op::Attribute(name, likely) => {
                let owner = self.eval(&args[0])?;
                self.attribute(&owner, |layout| layout.member(*name, *likely))
            }
            Op::Member(member) => {
                let owner = self.eval(&args[0])?;
                self.member(&owner, *member)
            }
            Op::Group(entity) => {
                let whole = self.eval(&args[0])?;
                self.group(whole, *entity)
            }
            Op::Partial(entity) => {
                let whole = self.eval(&args[0])?;
                self.partial(&whole, *entity)
            }
            Op::Construct(entity, constructor) => self.construct(*entity, *constructor, args),
            Op::Combine => self.combine(&args[0], &args[1]),

            // Aggregates.
            Op::Initializer => self.initializer(args),
            Op::Index => {
                let index = self.eval_integer(&args[1])?;
                let whole = self.eval(&args[0])?;
                self.element(&whole, index)
            }
            Op::Slice => {
                let first = self.eval_integer(&args[1])?;
                let last = self.eval_integer(&args[2])?;
                let whole = self.eval(&args[0])?;
                self.slice(&whole, first, last)
            }
            Op::Query(variable) => {
                let source = self.eval(&args[0])?;
                self.query(&source, *variable, &args[1])
            }
            Op::Duplicates(variable) => {
                let source = self.eval(&args[0])?;
                self.duplicates(&source, *variable, &args[1..])
            }

            // Types.
            Op::TypeOfKnown => match self.eval(&args[0])? {
                Value::Unset => Ok(Value::Unset),
                value => self.type_of(&value),
            },
            Op::CountTypes(names) => {
                let value = self.eval(&args[0])?;
                self.count_types(&value, names).map(Value::count)
            }
            Op::Coerce(coercion) => self.coerce(coercion, &args[0], &args[1..]),

            // References between instances.
            Op::UsedIn(role) => {
                let target = self.eval(&args[0])?;
                self.used_in(&target, *role)
            }
            Op::UsersOfTypes(types) => {
                let target = self.eval(&args[0])?;
                self.users_of_types(&target, types)
            }
            Op::Gather(function) => self.gather(*function, &args[0], &args[1]),
            Op::Referrers(role) => {
                let targets = self.eval(&args[0])?;
                self.referrers(&targets, *role)
            }
            Op::Referents(attribute) => {
                let sources = self.eval(&args[0])?;
                self.referents(&sources, *attribute)
            }
            Op::Instances => {
                let value = self.eval(&args[0])?;
                self.instances(&value)
            }
            Op::Among(entity) => {
                let candidates = self.eval(&args[0])?;
                self.among(&candidates, *entity)
            }

            // Operators.
            Op::Negate => arithmetic::negate(&self.eval(&args[0])?),
            Op::Arithmetic(operator) => {
                let left = self.eval(&args[0])?;
                let right = self.operand(&args[1])?;
                arithmetic::apply(*operator, left, &right, &mut self.meter)
            }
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
            Op::And => self.test_until(Logical::False, args),
            Op::Or => self.test_until(Logical::True, args),
            Op::Xor => match (self.test(&args[0])?, self.test(&args[1])?) {
                (Logical::Unknown, _) | (_, Logical::Unknown) => Ok(Logical::Unknown),
                (left, right) => Ok((left != right).into()),
            },
            Op::Compare(comparison) => {
                let left = self.operand(&args[0])?;
                let right = self.operand(&args[1])?;
                self.compare(*comparison, &left, &right)
            }
            Op::Interval(below, above) => self.interval(*below, *above, args),
            Op::Same => {
                let left = self.operand(&args[0])?;
                let right = self.operand(&args[1])?;
                identity::same(&left, &right, &mut self.meter)
            }
            Op::In => {
                let wanted = self.operand(&args[0])?;
                let aggregate = self.operand(&args[1])?;
                match aggregate.as_aggregate()? {
                    Some(aggregate) => aggregate.contains(&wanted, &mut self.meter),
                    None => Ok(Logical::Unknown),
                }
            }
            Op::Like => {
                let text = self.operand(&args[0])?;
                let pattern = self.operand(&args[1])?;
                if text.is_unset() || pattern.is_unset() {
                    return Ok(Logical::Unknown);
                }
                Ok(like::matches(text.as_text()?, pattern.as_text()?, &mut self.meter)?.into())
            }
            Op::IsA(name) => {
                let value = self.eval(&args[0])?;
                let count = self.count_types(&value, name.as_slice())?;
                Ok((count > 0).into())
            }
            _ => self.eval(expr)?.as_logical(),
        }
    }

    /// AND and OR, which the first `decisive` operand decides.
    ///
    /// EXPRESS gives their operands no order. So one that decides excuses another that cannot be
    /// evaluated, whichever is written first.
    fn test_until(&mut self, decisive: Logical, operands: &'a [Expr]) -> Result<Logical> {
        let mut undecided = Ok(!decisive);
        for operand in operands {
            match self.test(operand) {
                Ok(value) if value == decisive => return Ok(decisive),
                // The first failure stands, unless a later operand decides.
                Ok(_) | Err(Halt::Failed(_)) if undecided.is_err() => {}
                Ok(Logical::Unknown) => undecided = Ok(Logical::Unknown),
                Ok(_) => {}
                Err(failure @ Halt::Failed(_)) => undecided = Err(failure),
                Err(halt) => return Err(halt),
            }
        }
        undecided
    }

    /// Gives a value a declared type. `bounds` compute the first indices of arrays.
    fn coerce(
        &mut self,
        coercion: &Coercion,
        value: &'a Expr,
        bounds: &'a [Expr],
    ) -> Result<Value> {
        let mut first_indices: SmallVec<[Option<i64>; 2]> = SmallVec::new();
        for bound in bounds {
            first_indices.push(self.eval_integer(bound)?);
        }
        let value = self.eval(value)?;
        coercion.apply(value, &first_indices, &mut self.meter)
    }

    /// The optimizer's `quick` form of an expression, or where that does not serve, the `written`.
    #[inline]
    fn attempt(&mut self, quick: &'a Expr, written: &'a Expr) -> Result<Value> {
        match self.eval(quick) {
            Ok(Value::Unset) | Err(Halt::Failed(_) | Halt::Exhausted(Resource::Depth)) => {
                self.eval(written)
            }
            result => result,
        }
    }
}
