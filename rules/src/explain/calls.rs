//! Why a function returned TRUE or FALSE.

use super::site::{Origin, Site};
use super::trace::Trace;
use super::{Explainer, Mood};
use crate::ir::{FunctionId, Op};
use crate::meter::{Halt, Result};

impl<'a> Explainer<'a> {
    pub(super) fn why_call(
        &mut self,
        call: &Site<'a>,
        function: FunctionId,
        truth: bool,
        mood: Mood,
    ) -> Result<String> {
        // Among other facts, a test that is passed only says which case the rule is about.
        if truth && mood == Mood::Fact {
            return self.bare_verdict(call, truth);
        }

        let trace = self.trace_call(call, function);
        match trace.and_then(|trace| self.why_returned(call, &trace, truth, mood)) {
            // A function that uses the variables of another cannot run on its own.
            Err(Halt::Failed(_) | Halt::Blocked) => self.bare_verdict(call, truth),
            reason => reason,
        }
    }

    pub(super) fn trace_call(
        &mut self,
        call: &Site<'a>,
        function: FunctionId,
    ) -> Result<Trace<'a>> {
        let mut arguments = Vec::new();
        for argument in call.args() {
            arguments.push((self.value(&argument)?, Origin::Argument(argument)));
        }
        self.trace(function, arguments)
    }

    fn why_returned(
        &mut self,
        call: &Site<'a>,
        trace: &Trace<'a>,
        truth: bool,
        mood: Mood,
    ) -> Result<String> {
        let case = self.case(trace)?;

        let reason = if let Some(returned) = &trace.returned
            && !self.is_preset(returned)
        {
            self.why(returned, truth, mood)?
        } else if let Some(guard) = trace.guards.last() {
            self.why_as_it_is(guard, mood)?
        } else if let (None, Some(test)) = (&case, &trace.first_test) {
            // It looked for something and found none, so no one condition decides.
            let verdict = self.bare_verdict(call, truth)?;
            format!("{verdict}: {}", self.why_as_it_is(test, Mood::Fact)?)
        } else {
            self.bare_verdict(call, truth)?
        };

        match case {
            Some(case) => Ok(format!("{case}; {reason}")),
            None => Ok(reason),
        }
    }

    /// Which of its cases the function took, where it tells them apart by a value or by a type.
    fn case(&mut self, trace: &Trace<'a>) -> Result<Option<String>> {
        if let [.., outer, _] = &trace.guards[..]
            && matches!(outer.op(), Op::IsA(_))
            && self.verdict(outer)? == true.into()
        {
            return self.why(outer, true, Mood::Fact).map(Some);
        }

        match &trace.selector {
            // A case that the caller chose with a constant says nothing of the file.
            Some(selector) if !self.is_plain_value(selector) => self.stated(selector).map(Some),
            _ => Ok(None),
        }
    }

    /// Whether it is a constant, or a variable that was given one on no condition.
    fn is_preset(&self, site: &Site<'a>) -> bool {
        let site = self.resolve(site);
        match site.binding() {
            Some(binding) => matches!(binding.origin, Origin::Assigned { guard: None, .. }),
            None => site.expr.as_constant().is_some(),
        }
    }

    /// `is_closed(#5) is false`
    pub(super) fn bare_verdict(&mut self, condition: &Site<'a>, truth: bool) -> Result<String> {
        Ok(format!("{} is {truth}", self.name(condition)?))
    }
}
