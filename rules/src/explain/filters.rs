//! What a QUERY asks of each member, in words that follow a noun: `whose name is 'creator'`.
//!
//! This is what tells of a member that is missing, which has no values to show.

use super::Explainer;
use super::site::Site;
use super::words::relation;
use crate::ir::{Builtin, Comparison, Expr, Op, Variable};
use crate::meter::Result;
use crate::type_names::TypeName;

/// A condition with more operations than this would not read well.
const MAX_SIZE: usize = 30;

impl<'a> Explainer<'a> {
    /// `None` if the condition is not made of simple tests.
    pub(super) fn filter(&mut self, query: &Site<'a>) -> Result<Option<String>> {
        let condition = query.arg(1);
        let size = condition.expr.size();
        self.machine.meter.step(size)?;

        match *query.op() {
            Op::Query(member) if size <= MAX_SIZE => self.describe(&condition, member, true),
            _ => Ok(None),
        }
    }

    /// Describes the values of `member` that give `condition` the value `truth`.
    fn describe(
        &mut self,
        condition: &Site<'a>,
        member: Variable,
        truth: bool,
    ) -> Result<Option<String>> {
        let args = &condition.expr.args;
        match *condition.op() {
            Op::Not => self.describe(&condition.arg(0), member, !truth),
            Op::And | Op::Or => self.describe_all(condition, member, truth),
            Op::IsA(name) => Ok(self.describe_type(&args[0], name.as_slice(), member, truth)),
            Op::Compare(comparison) => {
                self.describe_comparison(condition, comparison, member, truth)
            }
            Op::Same => self.describe_comparison(condition, Comparison::Equal, member, truth),
            Op::In => self.describe_in(condition, member, truth),
            Op::Builtin(Builtin::Exists) => {
                let path = self.path(&args[0], member);
                let state = if truth { "set" } else { "not set" };
                Ok(path.map(|path| whose(&path, state)))
            }
            _ => Ok(None),
        }
    }

    fn describe_all(
        &mut self,
        condition: &Site<'a>,
        member: Variable,
        truth: bool,
    ) -> Result<Option<String>> {
        let mut parts = Vec::new();
        for operand in condition.args() {
            let Some(part) = self.describe(&operand, member, truth)? else {
                return Ok(None);
            };
            let is_nested = operand
                .expr
                .any(&mut |expr| matches!(expr.op, Op::And | Op::Or));
            parts.push(if is_nested { format!("({part})") } else { part });
        }

        let needs_all = (*condition.op() == Op::And) == truth;
        Ok(Some(parts.join(if needs_all { " and " } else { " or " })))
    }

    fn describe_type(
        &self,
        tested: &Expr,
        names: &[TypeName],
        member: Variable,
        truth: bool,
    ) -> Option<String> {
        let path = self.path(tested, member)?;
        let not = if truth { "" } else { "not " };
        let types = self.alternatives(names)?;
        Some(whose(&path, &format!("{not}of type {types}")))
    }

    fn describe_comparison(
        &mut self,
        condition: &Site<'a>,
        comparison: Comparison,
        member: Variable,
        truth: bool,
    ) -> Result<Option<String>> {
        let mut wanted = if truth {
            comparison
        } else {
            comparison.negated()
        };
        let (mut own, mut other) = (condition.arg(0), condition.arg(1));
        if other.expr.mentions(member) {
            (own, other, wanted) = (other, own, wanted.mirrored());
        }
        if other.expr.mentions(member) {
            return Ok(None);
        }

        if let Op::CountTypes(names) = own.op() {
            let bound = self.value(&other)?.as_integer()?.unwrap_or_default();
            let [takes_none, takes_one] = [0, 1].map(|count| wanted.holds(count.cmp(&bound)));
            if takes_none == takes_one {
                return Ok(None);
            }
            return Ok(self.describe_type(&own.expr.args[0], names, member, takes_one));
        }

        let Some(path) = self.path(own.expr, member) else {
            return Ok(None);
        };
        let relation = match wanted {
            Comparison::Equal if path.is_empty() => "equal to ",
            Comparison::NotEqual if path.is_empty() => "other than ",
            _ => relation(wanted),
        };
        Ok(Some(whose(
            &path,
            &format!("{relation}{}", self.shown(&other)?),
        )))
    }

    fn describe_in(
        &mut self,
        condition: &Site<'a>,
        member: Variable,
        truth: bool,
    ) -> Result<Option<String>> {
        let (element, aggregate) = (condition.arg(0), condition.arg(1));
        let not = if truth { "" } else { "not " };

        if !aggregate.expr.mentions(member)
            && let Some(path) = self.path(element.expr, member)
        {
            let state = if self.is_plain_value(&aggregate) && !path.is_empty() {
                format!("{not}{}", self.choices(&aggregate)?)
            } else {
                format!("{not}in {}", self.name(&aggregate)?)
            };
            return Ok(Some(whose(&path, &state)));
        }

        if !element.expr.mentions(member)
            && let Some(path) = self.path(aggregate.expr, member)
            && !path.is_empty()
        {
            let with = if truth { "with" } else { "without" };
            return Ok(Some(format!(
                "{with} {} in its {path}",
                self.shown(&element)?
            )));
        }
        Ok(None)
    }

    /// The attributes that lead from `member` to the value, as in `role.name`, or none for the
    /// member itself. `None` for any other expression.
    fn path(&self, expr: &Expr, member: Variable) -> Option<String> {
        if let Op::Local(variable) = expr.op {
            return (variable == member).then(String::new);
        }

        let owner = self.path(expr.args.first()?, member)?;
        if let Op::Group(_) = expr.op {
            return Some(owner);
        }
        let attribute = self.attribute_name(&expr.op, None)?;
        if owner.is_empty() {
            return Some(attribute);
        }
        Some(format!("{owner}.{attribute}"))
    }
}

/// `whose name is 'a'`, or the state alone if it is that of the member itself.
fn whose(path: &str, state: &str) -> String {
    if path.is_empty() {
        return state.to_owned();
    }
    format!("whose {path} is {state}")
}
