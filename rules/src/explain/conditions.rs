//! Why a condition is TRUE or FALSE: the choice by its operation, and the tests of a single value.

use super::site::{Origin, Site};
use super::{Explainer, Mood};
use crate::ir::{Builtin, Comparison, Op};
use crate::meter::Result;
use crate::value::Logical;

/// How many conditions, each within the last, are looked into.
const MAX_DEPTH: usize = 60;

impl<'a> Explainer<'a> {
    /// The facts that give `condition` the value `truth`, where the rule wants the other.
    pub(super) fn why(&mut self, condition: &Site<'a>, truth: bool, mood: Mood) -> Result<String> {
        if self.draft.depth == MAX_DEPTH {
            return self.bare_verdict(condition, truth);
        }

        self.draft.depth += 1;
        let reason = self.why_resolved(&self.resolve(condition), truth, mood);
        self.draft.depth -= 1;
        reason
    }

    /// The same for a condition whose value is yet to be found.
    pub(super) fn why_as_it_is(&mut self, condition: &Site<'a>, mood: Mood) -> Result<String> {
        match self.verdict(condition)? {
            Logical::True => self.why(condition, true, mood),
            Logical::False => self.why(condition, false, mood),
            Logical::Unknown => self.why_unknown(condition),
        }
    }

    fn why_resolved(&mut self, site: &Site<'a>, truth: bool, mood: Mood) -> Result<String> {
        match *site.op() {
            Op::Not | Op::And | Op::Or => self.why_logical(site, truth, mood),
            Op::Xor => self.why_xor(site, truth),

            Op::Compare(comparison) => self.why_compared(site, comparison, truth, mood),
            Op::Same => self.why_compared(site, Comparison::Equal, truth, mood),
            Op::Interval(below, above) => self.why_interval(site, [below, above], truth, mood),
            Op::In => self.why_in(site, truth, mood),
            Op::IsA(name) => self.why_type(&site.arg(0), name.as_slice(), mood),
            Op::Like => {
                let verb = if truth { "matches" } else { "does not match" };
                let text = self.stated(&site.arg(0))?;
                let pattern = self.shown(&site.arg(1))?;
                Ok(format!("{text}, which {verb} the pattern {pattern}"))
            }

            Op::Builtin(Builtin::Exists) => {
                let stated = self.stated(&site.arg(0))?;
                let is_attribute = matches!(
                    self.resolve(&site.arg(0)).op(),
                    Op::Member(_) | Op::Attribute(..)
                );
                if truth && is_attribute && mood == Mood::Demand {
                    return Ok(format!("{stated}, but must have no value"));
                }
                Ok(stated)
            }
            Op::Builtin(Builtin::ValueUnique) => {
                let some = if truth { "no two" } else { "some" };
                let stated = self.stated(&site.arg(0))?;
                Ok(format!("{stated}, of which {some} are equal"))
            }
            Op::Builtin(Builtin::ValueIn) => self.containment(&site.arg(1), &site.arg(0), truth),
            Op::Builtin(Builtin::Odd) => {
                let parity = if truth { "odd" } else { "even" };
                Ok(format!("{}, which is {parity}", self.stated(&site.arg(0))?))
            }

            Op::Call(function) => self.why_call(site, function, truth, mood),
            Op::Constant(_) => Ok(format!("the schema has a condition that is always {truth}")),
            _ => match site.binding().map(|binding| &binding.origin) {
                // A flag is as it is because of the IF that set it.
                Some(Origin::Assigned {
                    guard: Some(guard), ..
                }) => self.why_as_it_is(guard, mood),
                _ => self.stated(site),
            },
        }
    }

    /// An IF takes UNKNOWN for FALSE. Mostly that comes of an operand without a value.
    fn why_unknown(&mut self, condition: &Site<'a>) -> Result<String> {
        let mut site = self.resolve(condition);
        for _ in 0..MAX_DEPTH {
            let cause = match *site.op() {
                Op::Not | Op::And | Op::Or | Op::Xor => {
                    self.first_operand_that_is(&site, Logical::Unknown)?
                }
                Op::Call(function) => self.trace_call(&site, function)?.returned,
                _ => None,
            };
            match cause.map(|cause| self.resolve(&cause)) {
                Some(cause) if cause.expr.as_constant().is_none() => site = cause,
                _ => break,
            }
        }

        for operand in site.args() {
            if self.value(&operand)?.is_unset() {
                return self.stated(&operand);
            }
        }
        Ok(format!("{} is unknown", self.name(&site)?))
    }
}
