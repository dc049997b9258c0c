//! Calls, their limits, and the reuse of their results.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Machine;
use super::statements::Flow;
use crate::ir::{Expr, FunctionId};
use crate::journal::Call;
use crate::meter::{Failure, Halt, Resource, Result};
use crate::value::Value;

/// A result is kept only if it took at least this many steps, which dwarf the cost of keeping it.
const WORTH_KEEPING: u64 = 48;

/// Such arguments seldom come again: most are the path that a search has taken.
const WORTH_KEEPING_DIGESTED: u64 = 4_000;
const MAX_DIGESTED: usize = 32;

/// Two argument lists share a digest with a chance of one in 2^96.
fn digest(arguments: &[Value]) -> Option<[u32; 3]> {
    let is_short = |argument: &Value| {
        let elements = argument.elements();
        elements.len() <= MAX_DIGESTED && elements.iter().all(|it| matches!(it, Value::Instance(_)))
    };
    arguments.iter().all(is_short).then_some(())?;
    let mut hasher = DefaultHasher::new();
    for argument in arguments {
        let form = match argument {
            Value::Aggregate(it, tag) => {
                Some((it.kind, it.lower, it.upper, tag.get(), it.len() as u8))
            }
            _ => None,
        };
        form.hash(&mut hasher);
        argument.each_instance(&mut |node| hasher.write_u32(node));
    }
    let first = hasher.finish();
    hasher.write_u8(0);
    Some([first as u32, (first >> 32) as u32, hasher.finish() as u32])
}

pub(super) fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl<'a> Machine<'a> {
    pub(super) fn call(&mut self, id: FunctionId, arguments: &'a [Expr]) -> Result<Value> {
        let base = self.stack.len();
        let result = self
            .push_all(arguments)
            .and_then(|()| self.call_pushed(id, base));
        self.stack.truncate(base);
        result
    }

    /// Calls a function of `SELF`, reusing an earlier result if there is one.
    pub(super) fn call_on(&mut self, id: FunctionId, this: Value) -> Result<Value> {
        let base = self.stack.len();
        self.stack.push(this);
        let result = self.call_pushed(id, base);
        self.stack.truncate(base);
        result
    }

    /// Calls the function of a rule, whose result no one else will want.
    pub(crate) fn call_rule(&mut self, id: FunctionId, this: Option<Value>) -> Result<Value> {
        let base = self.stack.len();
        self.stack.extend(this);
        let result = self.enter(id, base);
        self.stack.truncate(base);
        result
    }

    pub(super) fn call_procedure(
        &mut self,
        id: FunctionId,
        arguments: &'a [(Expr, bool)],
    ) -> Result<()> {
        let base = self.stack.len();
        let result = self
            .push_all(arguments.iter().map(|(argument, _)| argument))
            .and_then(|()| {
                self.enter(id, base)?;
                for (position, (argument, _)) in arguments
                    .iter()
                    .enumerate()
                    .filter(|(_, (_, is_var))| *is_var)
                {
                    let value = std::mem::take(&mut self.stack[base + position]);
                    self.assign(argument, value)?;
                }
                Ok(())
            });
        self.stack.truncate(base);
        result
    }

    #[inline]
    pub(super) fn push_all(&mut self, values: impl IntoIterator<Item = &'a Expr>) -> Result<()> {
        for value in values {
            let value = self.eval(value)?;
            self.stack.push(value);
        }
        Ok(())
    }

    fn call_pushed(&mut self, id: FunctionId, base: usize) -> Result<Value> {
        let nodes = match self.stack[base..] {
            _ if self.program.functions[id.0 as usize].shares_variables => {
                return self.enter(id, base);
            }
            [] => [0, 0],
            [Value::Instance(only)] => [only, 0],
            [Value::Instance(first), Value::Instance(second)] => [first, second],
            _ => {
                return match digest(&self.stack[base..]) {
                    Some(digest) => {
                        self.reuse(Call::Digested(id, digest), WORTH_KEEPING_DIGESTED, |this| {
                            this.enter(id, base)
                        })
                    }
                    None => self.enter(id, base),
                };
            }
        };
        let threshold = if self.stack.len() == base {
            0
        } else {
            WORTH_KEEPING
        };
        self.reuse(Call::Function(id, nodes), threshold, |this| {
            this.enter(id, base)
        })
    }

    pub(super) fn reuse(
        &mut self,
        call: Call,
        threshold: u64,
        compute: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if let Some(value) = self.journal.recall(&call) {
            return Ok(value);
        }
        // A call that needs its own result never ends. Looking halfway down finds any such loop.
        if self.active.get(self.active.len() / 2) == Some(&call) {
            return Err(Halt::Exhausted(Resource::Depth));
        }
        let (steps, cells, retained) = (self.meter.steps, self.meter.cells, self.journal.retained);
        let outer = self.journal.open();
        self.active.push(call);
        let result = compute(self);
        self.active.pop();
        let has_room = self.journal.retained < self.budget.cells.saturating_mul(2);
        match &result {
            Ok(value) if has_room && self.meter.steps - steps >= threshold => {
                let own_cells =
                    (self.meter.cells - cells).saturating_sub(self.journal.retained - retained);
                // An upper bound on what the result holds on to, beyond the results kept within it.
                let held = match value {
                    Value::Aggregate(aggregate, _)
                        if aggregate
                            .items()
                            .iter()
                            .all(|it| matches!(it, Value::Instance(_))) =>
                    {
                        own_cells.min(aggregate.len() as u64)
                    }
                    Value::Aggregate(..)
                    | Value::Built(_)
                    | Value::String(..)
                    | Value::Binary(..) => own_cells,
                    _ => 0,
                };
                self.journal.remember(
                    outer,
                    call,
                    value.clone(),
                    (held + 2).try_into().unwrap_or(u32::MAX),
                );
            }
            _ => self.journal.merge(outer),
        }
        result
    }

    #[inline]
    pub(super) fn is_stack_full(&self) -> bool {
        let (start, allowed) = self.native_stack;
        start.abs_diff(stack_address()) > allowed
    }

    /// The arguments are on the stack from `base`, and are left there.
    fn enter(&mut self, id: FunctionId, base: usize) -> Result<Value> {
        if self.frames.len() >= self.budget.depth || self.is_stack_full() {
            return Err(Halt::Exhausted(Resource::Depth));
        }
        let function = &self.program.functions[id.0 as usize];
        let end = base + function.frame as usize;
        if end as u64 > self.budget.cells {
            return Err(Halt::Exhausted(Resource::Memory));
        }
        self.meter.step(1 + function.frame as usize / 8)?;
        for (argument, coercion) in self.stack[base..].iter_mut().zip(&function.parameters) {
            if let Some(coercion) = coercion {
                *argument = coercion.apply(std::mem::take(argument), None, &mut self.meter)?;
            }
        }
        self.stack
            .resize_with(end.max(self.stack.len()), Value::default);
        self.frames.push((id, base));
        let caller = std::mem::replace(&mut self.base, base);
        let flow = self.run(&function.body);
        self.base = caller;
        self.frames.pop();
        Ok(if let Flow::Return(value) = flow? {
            value
        } else {
            Value::Unset
        })
    }

    /// The place on the stack of a variable of the latest call of an enclosing algorithm.
    pub(super) fn outer(&self, owner: FunctionId, variable: u32) -> Result<usize> {
        let frame = self
            .frames
            .iter()
            .rev()
            .find(|(id, _)| *id == owner)
            .ok_or(Failure::Assignment)?;
        Ok(frame.1 + variable as usize)
    }
}
