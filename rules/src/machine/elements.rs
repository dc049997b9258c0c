//! Making aggregates, and picking elements out of them and characters out of strings.

use super::Machine;
use crate::ir::{Expr, Variable};
use crate::meter::{AGGREGATE_CELLS, Failure, Halt, Result, text_cells};
use crate::value::{Aggregate, Aggregation, Elements, Logical, Tag, Text, Value};

impl<'a> Machine<'a> {
    /// `[a, b:3]`, from each element and how often it is repeated.
    pub(super) fn initializer(&mut self, pairs: &'a [Expr]) -> Result<Value> {
        let mut elements = Elements::with_capacity(pairs.len() / 2);
        for pair in pairs.chunks(2) {
            let element = self.eval(&pair[0])?;
            let Some(count) = self.eval_integer(&pair[1])? else {
                return Ok(Value::Unset);
            };

            let count = usize::try_from(count).unwrap_or(0);
            self.meter.allocate(count)?;
            elements.extend(std::iter::repeat_n(element, count));
        }

        self.meter.allocate(AGGREGATE_CELLS)?;
        Ok(Aggregate::new(Aggregation::Initializer, elements)?.into())
    }

    /// `QUERY(variable <* source | condition)`
    pub(super) fn query(
        &mut self,
        source: &Value,
        variable: Variable,
        condition: &'a Expr,
    ) -> Result<Value> {
        let Some(aggregate) = source.as_aggregate()? else {
            return Ok(Value::Unset);
        };

        // Nothing is copied until an element fails, because if none does the source is the result.
        let mut have_all_passed = true;
        let mut passed = Elements::new();
        for (position, element) in aggregate.elements().iter().enumerate() {
            *self.variable(variable) = element.clone();
            let passes = !element.is_unset() && self.test(condition)? == Logical::True;

            if have_all_passed && !passes {
                have_all_passed = false;
                passed.extend(aggregate.elements()[..position].iter().cloned());
            } else if passes && !have_all_passed {
                passed.push(element.clone());
            }
        }
        if have_all_passed {
            return Ok(source.clone());
        }

        // The standard leaves gaps in an array. Schemas count the result, so here it closes up.
        let aggregation = match aggregate.aggregation {
            Aggregation::Array => Aggregation::List,
            other => other,
        };
        self.aggregate(aggregation, passed)
    }

    /// The elements of `source` whose keys an earlier element has too.
    pub(super) fn duplicates(
        &mut self,
        source: &Value,
        variable: Variable,
        keys: &'a [Expr],
    ) -> Result<Value> {
        let mut seen = Aggregate::empty(Aggregation::Set);
        let mut duplicates = Vec::new();
        for element in source.as_slice() {
            *self.variable(variable) = element.clone();
            let values = match self.eval_all(keys) {
                Ok(values) => values,
                Err(Halt::Blocked) => continue,
                Err(halt) => return Err(halt),
            };
            if values.iter().any(Value::is_unset) {
                continue;
            }

            let key = Aggregate::value(Aggregation::List, values, &mut self.meter)?;
            if seen.holds(&key, &mut self.meter)? {
                duplicates.push(element.clone());
            } else {
                seen.push(key, &mut self.meter)?;
            }
        }
        Aggregate::value(Aggregation::Set, duplicates, &mut self.meter)
    }

    fn eval_all(&mut self, exprs: &'a [Expr]) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.eval(expr)?);
        }
        Ok(values)
    }

    /// `whole[index]`, which is `?` outside the bounds.
    #[inline]
    pub(super) fn element(&mut self, whole: &Value, index: Option<i64>) -> Result<Value> {
        let Value::Aggregate(aggregate, _) = whole else {
            return self.slice(whole, index, index);
        };

        let position = index.and_then(|index| aggregate.position(index));
        let element = position.and_then(|position| aggregate.elements().get(position));
        Ok(element.cloned().unwrap_or(Value::Unset))
    }

    /// `whole[first:last]` of a string or a binary, which is `?` outside the bounds.
    pub(super) fn slice(
        &mut self,
        whole: &Value,
        first: Option<i64>,
        last: Option<i64>,
    ) -> Result<Value> {
        let (Some(first), Some(last)) = (first, last) else {
            return Ok(Value::Unset);
        };
        if whole.is_unset() || first < 1 {
            return Ok(Value::Unset);
        }

        let text = whole.as_text().map_err(|_| Failure::NotAggregate)?;
        self.meter.allocate(text_cells(text.len()))?;
        if last < first || last as u64 > text.chars().count() as u64 {
            return Ok(Value::Unset);
        }

        let characters = text.chars().take(last as usize).skip(first as usize - 1);
        let part = Text::new(characters.collect::<String>());
        match whole {
            Value::Binary(..) => Ok(Value::Binary(part, Tag::NONE)),
            _ => Ok(Value::String(part, Tag::NONE)),
        }
    }
}
