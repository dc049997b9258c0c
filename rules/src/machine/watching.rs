//! What an explanation needs of the machine: to follow a call, and to evaluate a part of one again.

use super::{Frame, Machine};
use crate::ir::{Expr, FunctionId, Statement, Variable};
use crate::meter::Result;
use crate::value::Value;

/// Is told of the statements of one call, but not of those in the calls that it makes.
pub(crate) trait Watcher<'a> {
    fn before(&mut self, statement: &'a Statement, machine: &mut Machine<'a>) -> Result<()>;

    /// The statement is over, and so are those within it.
    fn after(&mut self, statement: &'a Statement, machine: &Machine<'a>);
}

/// The watcher of an ordinary call, which compiles to nothing.
pub(super) struct Unwatched;

impl<'a> Watcher<'a> for Unwatched {
    #[inline(always)]
    fn before(&mut self, _: &'a Statement, _: &mut Machine<'a>) -> Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn after(&mut self, _: &'a Statement, _: &Machine<'a>) {}
}

impl<'a> Machine<'a> {
    pub(crate) fn call_watched(
        &mut self,
        id: FunctionId,
        arguments: Vec<Value>,
        watcher: &mut impl Watcher<'a>,
    ) -> Result<Value> {
        let base = self.stack.len();
        self.stack.extend(arguments);
        let result = self.enter_watched(id, base, watcher);
        self.stack.truncate(base);
        result
    }

    /// The value that a variable of the innermost call has now.
    pub(crate) fn value_of(&self, variable: Variable) -> &Value {
        &self.stack[self.base + variable as usize]
    }

    /// Evaluates an expression of `function` as if its variables had these values.
    pub(crate) fn eval_with(
        &mut self,
        function: FunctionId,
        variables: impl IntoIterator<Item = (Variable, Value)>,
        expr: &'a Expr,
    ) -> Result<Value> {
        let frame_size = self.program.function(function).frame_size as usize;
        self.meter.step(1 + frame_size)?;

        let base = self.stack.len();
        self.stack.resize_with(base + frame_size, Value::default);
        let caller_base = std::mem::replace(&mut self.base, base);
        self.frames.push(Frame { function, base });
        for (variable, value) in variables {
            *self.variable(variable) = value;
        }

        let result = self.eval(expr);
        self.frames.pop();
        self.base = caller_base;
        self.stack.truncate(base);
        result
    }
}
