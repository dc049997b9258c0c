//! Assignment to a variable, or to a part of one such as `x.points[2]`.

use part21_schema::{Member, Name};

use super::Machine;
use crate::ir::{Expr, Op, Variable};
use crate::meter::{Failure, Result};
use crate::value::arithmetic::{self, Operator};
use crate::value::{Aggregate, Aggregation, Value};

/// One step from a value to a part of it.
#[derive(Clone, Copy)]
enum Qualifier {
    /// `[index]`, where `None` is `?`.
    Index(Option<i64>),
    /// `.name`, with the attribute that the declared type suggests.
    Attribute(Name, Option<Member>),
    /// `.name`, where the attribute is certain.
    Member(Member),
}

impl<'a> Machine<'a> {
    /// `place := value`
    #[inline]
    pub(super) fn assign(&mut self, place: &'a Expr, value: Value) -> Result<()> {
        if let Op::Local(variable) = place.op {
            *self.variable(variable) = value;
            return Ok(());
        }
        self.assign_within(place, value)
    }

    /// `variable := variable + a + b …`
    pub(super) fn append(&mut self, variable: Variable, operands: &'a [Expr]) -> Result<()> {
        // The operands may read the variable, so all are evaluated before it is touched.
        let base = self.stack.len();
        let result = match self.push_all(operands) {
            Ok(()) => self.add_pushed(variable, base),
            Err(halt) => Err(halt),
        };
        self.stack.truncate(base);
        result
    }

    /// Adds to `variable` the values that are on the stack from `base`.
    #[inline]
    fn add_pushed(&mut self, variable: Variable, base: usize) -> Result<()> {
        // Once out of the variable, an aggregate has no other owner and can grow in place.
        let mut sum = std::mem::take(self.variable(variable));
        for operand in &self.stack[base..] {
            sum = arithmetic::apply(Operator::Add, sum, operand, &mut self.meter)?;
        }
        *self.variable(variable) = sum;
        Ok(())
    }

    fn assign_within(&mut self, mut place: &'a Expr, value: Value) -> Result<()> {
        // From the last qualifier to the first.
        let mut path = Vec::new();
        let root = loop {
            match place.op {
                Op::Local(variable) => break self.base + variable as usize,
                Op::Outer(owner, variable) => break self.outer_place(owner, variable)?,
                Op::Index => path.push(Qualifier::Index(self.eval_integer(&place.args[1])?)),
                Op::Attribute(name, likely) => path.push(Qualifier::Attribute(name, likely)),
                Op::Member(member) => path.push(Qualifier::Member(member)),
                Op::Group(_) => {}
                Op::Invalid(problem) => return Err(Failure::Problem(problem).into()),
                _ => return Err(Failure::Assignment.into()),
            }
            place = &place.args[0];
        };

        let whole = std::mem::take(&mut self.stack[root]);
        self.stack[root] = self.replace(whole, &path, value)?;
        Ok(())
    }

    /// `whole`, with `value` for the part that `path` leads to. A stored instance is copied, and
    /// never changed.
    ///
    /// Schemas fill variables that they never initialized, so `?` becomes what the path needs.
    fn replace(&mut self, whole: Value, path: &[Qualifier], value: Value) -> Result<Value> {
        let Some((&qualifier, rest)) = path.split_last() else {
            return Ok(value);
        };

        match qualifier {
            Qualifier::Index(index) => self.replace_element(whole, index, rest, value),
            Qualifier::Attribute(name, likely) => {
                self.replace_attribute(whole, Some(name), likely, rest, value)
            }
            Qualifier::Member(member) => {
                self.replace_attribute(whole, None, Some(member), rest, value)
            }
        }
    }

    /// Without a `name`, the attribute is the `likely` one.
    fn replace_attribute(
        &mut self,
        whole: Value,
        name: Option<Name>,
        likely: Option<Member>,
        rest: &[Qualifier],
        value: Value,
    ) -> Result<Value> {
        let (layout, mut values) = match (self.content(&whole)?, likely) {
            (Some(content), _) => (content.layout.clone(), content.values.into()),
            (None, Some(member)) if whole.is_unset() => self.blank(member.entity()),
            (None, _) => return Err(Failure::Assignment.into()),
        };
        // While the original lives it shares every value, and none could be changed in place.
        drop(whole);

        let member = match name {
            Some(name) => layout.member(name, likely),
            None => likely,
        };
        let position = member
            .and_then(Member::explicit)
            .and_then(|attribute| layout.position(attribute))
            .ok_or(Failure::Assignment)?;

        let old = std::mem::take(&mut values[position]);
        let new = self.replace(old, rest, value)?;
        values[position] = self.coerce_to_slot(&layout, position, new)?;
        Value::built(layout, values, &mut self.meter)
    }

    /// An index past the end makes the aggregate longer.
    fn replace_element(
        &mut self,
        mut whole: Value,
        index: Option<i64>,
        rest: &[Qualifier],
        value: Value,
    ) -> Result<Value> {
        if whole.is_unset() {
            whole = Aggregate::empty(Aggregation::Initializer).into();
        }
        let Value::Aggregate(mut shared, tag) = whole else {
            return Err(Failure::Assignment.into());
        };
        let position = index
            .and_then(|index| shared.position(index))
            .ok_or(Failure::Assignment)?;

        let growth = position.saturating_add(1).saturating_sub(shared.len());
        self.meter.allocate(growth)?;
        let aggregate = Aggregate::make_mut(&mut shared, &mut self.meter)?;
        let elements = aggregate.edit(&Value::Unset)?;
        elements.resize(elements.len() + growth, Value::Unset);

        let old = std::mem::take(&mut elements[position]);
        let new = self.replace(old, rest, value)?;
        let elements = aggregate.edit(&new)?;
        elements[position] = new;
        Ok(Value::Aggregate(shared, tag))
    }
}
