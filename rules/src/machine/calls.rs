//! Calls and their limits.
//!
//! A caller pushes the arguments on the stack, and cuts the stack back afterwards. It does so
//! even after an error, because AND, OR and [`crate::ir::Op::Attempt`] go on past some errors.

use super::reuse::{Reusable, reusable_call};
use super::statements::Flow;
use super::watching::Unwatched;
use super::{Frame, Machine, Watcher};
use crate::ir::{Argument, Expr, FunctionId, Variable};
use crate::meter::{Failure, Halt, Resource, Result};
use crate::value::Value;

/// Clearing this many variables for a call counts as one step.
const VARIABLES_PER_STEP: usize = 8;

impl<'a> Machine<'a> {
    /// Calls a function, reusing an earlier result if there is one.
    pub(super) fn call(&mut self, id: FunctionId, arguments: &'a [Expr]) -> Result<Value> {
        let base = self.stack.len();
        let result = match self.push_all(arguments) {
            Ok(()) => self.recall_or_enter(id, base),
            Err(halt) => Err(halt),
        };
        self.stack.truncate(base);
        result
    }

    /// Calls a function of `SELF`, reusing an earlier result if there is one.
    pub(super) fn call_on(&mut self, id: FunctionId, self_value: Value) -> Result<Value> {
        let base = self.stack.len();
        self.stack.push(self_value);
        let result = self.recall_or_enter(id, base);
        self.stack.truncate(base);
        result
    }

    /// Calls the function of a rule, whose result no one else will want.
    pub(crate) fn call_rule(&mut self, id: FunctionId, self_value: Option<Value>) -> Result<Value> {
        let base = self.stack.len();
        self.stack.extend(self_value);
        let result = self.enter(id, base);
        self.stack.truncate(base);
        result
    }

    pub(super) fn call_procedure(
        &mut self,
        id: FunctionId,
        arguments: &'a [Argument],
    ) -> Result<()> {
        let base = self.stack.len();
        let result = self.enter_procedure(id, arguments, base);
        self.stack.truncate(base);
        result
    }

    /// Pushes the arguments, runs the procedure, and assigns its `VAR` parameters back.
    #[inline]
    fn enter_procedure(
        &mut self,
        id: FunctionId,
        arguments: &'a [Argument],
        base: usize,
    ) -> Result<()> {
        self.push_all(arguments.iter().map(|argument| &argument.value))?;
        self.enter(id, base)?;

        for (position, argument) in arguments.iter().enumerate() {
            if argument.is_var {
                let value = std::mem::take(&mut self.stack[base + position]);
                self.assign(&argument.value, value)?;
            }
        }
        Ok(())
    }

    /// Evaluates each expression, and pushes its value on the stack.
    #[inline]
    pub(super) fn push_all(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Result<()> {
        for expr in exprs {
            let value = self.eval(expr)?;
            self.stack.push(value);
        }
        Ok(())
    }

    /// The arguments are on the stack from `base`.
    fn recall_or_enter(&mut self, id: FunctionId, base: usize) -> Result<Value> {
        // Its result may depend on more than its arguments.
        if self.program.function(id).shares_variables {
            return self.enter(id, base);
        }

        match reusable_call(id, &self.stack[base..]) {
            Some(Reusable {
                computation,
                min_steps,
            }) => self.reuse(computation, min_steps, |this| this.enter(id, base)),
            None => self.enter(id, base),
        }
    }

    /// Runs a function. The arguments are on the stack from `base`, and are left there.
    #[inline]
    fn enter(&mut self, id: FunctionId, base: usize) -> Result<Value> {
        self.enter_watched(id, base, &mut Unwatched)
    }

    pub(super) fn enter_watched(
        &mut self,
        id: FunctionId,
        base: usize,
        watcher: &mut impl Watcher<'a>,
    ) -> Result<Value> {
        if self.frames.len() >= self.budget.depth || self.native_stack.is_full() {
            return Err(Halt::Exhausted(Resource::Depth));
        }
        let function = self.program.function(id);
        let frame_size = function.frame_size as usize;
        let end = base + frame_size;
        if end as u64 > self.budget.cells {
            return Err(Halt::Exhausted(Resource::Memory));
        }
        self.meter.step(1 + frame_size / VARIABLES_PER_STEP)?;

        for (argument, coercion) in self.stack[base..].iter_mut().zip(&function.parameters) {
            if let Some(coercion) = coercion {
                *argument = coercion.apply(std::mem::take(argument), &[], &mut self.meter)?;
            }
        }
        if end > self.stack.len() {
            self.stack.resize_with(end, Value::default);
        }

        let caller_base = std::mem::replace(&mut self.base, base);
        self.frames.push(Frame { function: id, base });
        let flow = self.run(&function.body, watcher);
        self.frames.pop();
        self.base = caller_base;

        match flow? {
            Flow::Return(value) => Ok(value),
            Flow::Next | Flow::Escape | Flow::Skip => Ok(Value::Unset),
        }
    }

    /// The place on the stack of a variable of the latest call of an enclosing algorithm.
    pub(super) fn outer_place(&self, owner: FunctionId, variable: Variable) -> Result<usize> {
        match self.frames.iter().rfind(|frame| frame.function == owner) {
            Some(frame) => Ok(frame.base + variable as usize),
            None => Err(Failure::Assignment.into()),
        }
    }
}
