//! Statements, and assignment to the parts of a variable.

use part21_schema::Member;

use super::Machine;
use crate::ir::{Comparison, Expr, Op, Repeat, Statement, Variable};
use crate::meter::{Failure, Result};
use crate::value::arithmetic::{self, Operator};
use crate::value::{Aggregate, Kind, Logical, Value};

pub(super) enum Flow {
    Next,
    Escape,
    Skip,
    Return(Value),
}

impl<'a> Machine<'a> {
    pub(super) fn run(&mut self, block: &'a [Statement]) -> Result<Flow> {
        for statement in block {
            self.meter.step(1)?;
            let flow = match statement {
                Statement::Assign(place, value) => {
                    let value = self.eval(value)?;
                    self.assign(place, value).map(|()| Flow::Next)
                }
                Statement::Append(variable, operands) => {
                    self.append(*variable, operands).map(|()| Flow::Next)
                }
                Statement::Call(procedure, arguments) => self
                    .call_procedure(*procedure, arguments)
                    .map(|()| Flow::Next),
                Statement::If(condition, then, otherwise) => {
                    let branch = if self.test(condition)? == Logical::True {
                        then
                    } else {
                        otherwise
                    };
                    self.run(branch)
                }
                Statement::Case(selector, arms, otherwise) => {
                    let branch = self.choose(selector, arms)?.unwrap_or(otherwise);
                    self.run(branch)
                }
                Statement::Repeat(repeat) => self.repeat(repeat),
                Statement::Return(value) => self.eval(value).map(Flow::Return),
                Statement::Escape => Ok(Flow::Escape),
                Statement::Skip => Ok(Flow::Skip),
            }?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn choose(
        &mut self,
        selector: &'a Expr,
        arms: &'a [(Vec<Expr>, Vec<Statement>)],
    ) -> Result<Option<&'a [Statement]>> {
        let selector = self.eval(selector)?;
        for (labels, body) in arms {
            for label in labels {
                let label = self.operand(label)?;
                if self.equal(&selector, &label)? == Logical::True {
                    return Ok(Some(body));
                }
            }
        }
        Ok(None)
    }

    fn append(&mut self, variable: Variable, operands: &'a [Expr]) -> Result<()> {
        let base = self.stack.len();
        let result = self.push_all(operands).and_then(|()| {
            let mut sum = std::mem::take(self.variable(variable));
            for operand in &self.stack[base..] {
                sum = arithmetic::apply(Operator::Add, sum, operand, &mut self.meter)?;
            }
            *self.variable(variable) = sum;
            Ok(())
        });
        self.stack.truncate(base);
        result
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> Result<Flow> {
        let mut counter = None;
        if let Some((variable, [first, bound, step])) = &repeat.counter {
            let [first, bound, step] = [self.eval(first)?, self.eval(bound)?, self.eval(step)?];
            if first.is_unset() || bound.is_unset() || step.is_unset() {
                return Ok(Flow::Next);
            }
            let within = if step.as_real()? < 0.0 {
                Comparison::GreaterEqual
            } else {
                Comparison::LessEqual
            };
            counter = Some((*variable, first, bound, step, within));
        }
        loop {
            self.meter.step(1)?;
            if let Some((variable, next, bound, step, within)) = &mut counter {
                if self.compare(*within, next, bound)? != Logical::True {
                    break;
                }
                let after = arithmetic::apply(Operator::Add, next.clone(), step, &mut self.meter)?;
                *self.variable(*variable) = std::mem::replace(next, after);
            }
            if let Some(condition) = &repeat.while_
                && self.test(condition)? != Logical::True
            {
                break;
            }
            match self.run(&repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                flow @ Flow::Return(_) => return Ok(flow),
            }
            if let Some(condition) = &repeat.until
                && self.test(condition)? == Logical::True
            {
                break;
            }
        }
        Ok(Flow::Next)
    }

    #[inline]
    pub(super) fn assign(&mut self, place: &'a Expr, value: Value) -> Result<()> {
        if let Op::Local(variable) = place.op {
            *self.variable(variable) = value;
            return Ok(());
        }
        self.assign_within(place, value)
    }

    fn assign_within(&mut self, mut place: &'a Expr, value: Value) -> Result<()> {
        // From the last qualifier to the first, each with its index if it has one.
        let mut path = Vec::new();
        let root = loop {
            match place.op {
                Op::Local(variable) => break self.base + variable as usize,
                Op::Outer(owner, variable) => break self.outer(owner, variable)?,
                Op::Index => path.push((&place.op, self.eval(&place.args[1])?.as_integer()?)),
                Op::Attribute(..) | Op::Member(_) => path.push((&place.op, None)),
                Op::Group(_) => {}
                Op::Invalid(problem) => return Err(Failure::Problem(problem).into()),
                _ => return Err(Failure::Assignment.into()),
            }
            place = &place.args[0];
        };
        let whole = std::mem::take(&mut self.stack[root]);
        self.stack[root] = self.replaced(whole, &path, value)?;
        Ok(())
    }

    /// A copy of `whole` with one part replaced; a stored instance is never changed.
    /// Schemas fill variables that they never initialized, so `?` becomes what the path needs.
    fn replaced(
        &mut self,
        whole: Value,
        path: &[(&Op, Option<i64>)],
        value: Value,
    ) -> Result<Value> {
        let Some((&(qualifier, index), rest)) = path.split_last() else {
            return Ok(value);
        };
        let (name, likely) = match *qualifier {
            Op::Attribute(name, likely) => (Some(name), likely),
            Op::Member(member) => (None, Some(member)),
            _ => {
                return self
                    .with_element(whole, index, |this, old| this.replaced(old, rest, value));
            }
        };
        let (shape, mut values) = match (self.content(&whole)?, likely) {
            (Some((shape, values)), _) => (shape.clone(), values.into()),
            (None, Some(member)) if whole.is_unset() => self.blank(member.entity()),
            (None, _) => return Err(Failure::Assignment.into()),
        };
        drop(whole);
        let attribute = name
            .map_or(likely, |name| shape.member(name, likely))
            .and_then(Member::explicit);
        let position = attribute
            .and_then(|it| shape.position(it))
            .ok_or(Failure::Assignment)?;
        let new = self.replaced(std::mem::take(&mut values[position]), rest, value)?;
        values[position] = self.conform(&shape, position, new)?;
        Value::built(shape, values, &mut self.meter)
    }

    fn with_element(
        &mut self,
        whole: Value,
        index: Option<i64>,
        change: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        let whole = if whole.is_unset() {
            Aggregate::empty(Kind::Initializer).into()
        } else {
            whole
        };
        let Value::Aggregate(mut shared, tag) = whole else {
            return Err(Failure::Assignment.into());
        };
        let position = index
            .and_then(|index| shared.position(index))
            .ok_or(Failure::Assignment)?;
        self.meter
            .allocate(position.saturating_add(1).saturating_sub(shared.len()))?;
        let aggregate = Aggregate::own(&mut shared, &mut self.meter)?;
        let items = aggregate.edit(&Value::Unset)?;
        items.resize(items.len().max(position + 1), Value::Unset);
        let new = change(self, std::mem::take(&mut items[position]))?;
        let items = aggregate.edit(&new)?;
        items[position] = new;
        Ok(Value::Aggregate(shared, tag))
    }
}
