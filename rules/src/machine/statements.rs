//! Blocks, branches and loops.

use super::{Machine, Watcher};
use crate::ir::{Arm, Comparison, Counter, Expr, Repeat, Statement, Variable};
use crate::meter::Result;
use crate::value::arithmetic::{self, Operator};
use crate::value::{Logical, Value};

/// Where to go after a statement.
pub(super) enum Flow {
    Next,
    /// Out of the innermost loop.
    Escape,
    /// To the next round of the innermost loop.
    Skip,
    Return(Value),
}

/// How far a loop's [`Counter`] has come.
struct Count {
    variable: Variable,
    next: Value,
    last: Value,
    step: Value,
    /// How `next` compares with `last` for as long as the loop goes on.
    goes_on: Comparison,
}

impl<'a> Machine<'a> {
    pub(super) fn run(
        &mut self,
        block: &'a [Statement],
        watcher: &mut impl Watcher<'a>,
    ) -> Result<Flow> {
        for statement in block {
            self.meter.step(1)?;
            watcher.before(statement, self)?;

            let flow = match statement {
                Statement::Assign { place, value } => {
                    let value = self.eval(value)?;
                    self.assign(place, value)?;
                    Flow::Next
                }
                Statement::Append { variable, operands } => {
                    self.append(*variable, operands)?;
                    Flow::Next
                }
                Statement::Call {
                    procedure,
                    arguments,
                } => {
                    self.call_procedure(*procedure, arguments)?;
                    Flow::Next
                }
                Statement::If {
                    condition,
                    then,
                    otherwise,
                } => {
                    let branch = match self.test(condition)? {
                        Logical::True => then,
                        Logical::False | Logical::Unknown => otherwise,
                    };
                    self.run(branch, watcher)?
                }
                Statement::Case {
                    selector,
                    arms,
                    otherwise,
                } => {
                    let branch = self.choose(selector, arms)?.unwrap_or(otherwise);
                    self.run(branch, watcher)?
                }
                Statement::Repeat(repeat) => self.repeat(repeat, watcher)?,
                Statement::Return(value) => Flow::Return(self.eval(value)?),
                Statement::Escape => Flow::Escape,
                Statement::Skip => Flow::Skip,
            };

            watcher.after(statement, self);
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    /// The body of the first arm that has a label equal to the selector.
    fn choose(&mut self, selector: &'a Expr, arms: &'a [Arm]) -> Result<Option<&'a [Statement]>> {
        let selector = self.eval(selector)?;
        for arm in arms {
            for label in &arm.labels {
                let label = self.operand(label)?;
                if self.equal(&selector, &label)? == Logical::True {
                    return Ok(Some(&arm.body));
                }
            }
        }
        Ok(None)
    }

    fn repeat(&mut self, repeat: &'a Repeat, watcher: &mut impl Watcher<'a>) -> Result<Flow> {
        let mut count = None;
        if let Some(counter) = &repeat.counter {
            count = self.start_count(counter)?;
            if count.is_none() {
                return Ok(Flow::Next);
            }
        }

        loop {
            self.meter.step(1)?;
            if let Some(count) = &mut count {
                if self.compare(count.goes_on, &count.next, &count.last)? != Logical::True {
                    break;
                }
                self.advance(count)?;
            }
            if let Some(condition) = &repeat.while_
                && self.test(condition)? != Logical::True
            {
                break;
            }

            match self.run(&repeat.body, watcher)? {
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

    /// `None` if a bound or the step is `?`. Such a loop does not run at all.
    // Inlined, its variables would stay on the stack while the loop's body recurses.
    #[inline(never)]
    fn start_count(&mut self, counter: &'a Counter) -> Result<Option<Count>> {
        let first = self.eval(&counter.first)?;
        let last = self.eval(&counter.last)?;
        let step = self.eval(&counter.step)?;
        if first.is_unset() || last.is_unset() || step.is_unset() {
            return Ok(None);
        }

        let goes_on = if step.as_real()? < 0.0 {
            Comparison::GreaterEqual
        } else {
            Comparison::LessEqual
        };
        Ok(Some(Count {
            variable: counter.variable,
            next: first,
            last,
            step,
            goes_on,
        }))
    }

    /// Gives the loop's variable its next value.
    #[inline]
    fn advance(&mut self, count: &mut Count) -> Result<()> {
        let next = count.next.clone();
        let after = arithmetic::apply(Operator::Add, next, &count.step, &mut self.meter)?;
        *self.variable(count.variable) = std::mem::replace(&mut count.next, after);
        Ok(())
    }
}
