//! Follows one call, and notes what led to its result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Explainer;
use super::site::{Binding, Origin, Site};
use crate::ir::{Expr, FunctionId, Op, Statement, Variable};
use crate::machine::{Machine, Watcher};
use crate::meter::Result;
use crate::value::{Logical, Value};

/// How far back a value is traced. In a loop, a chain of origins could grow with every round.
const MAX_HISTORY: usize = 24;
/// What a [`Site`] takes for each of its bindings, and once more for itself.
const CELLS_PER_BINDING: usize = 4;

/// How a call came to its result.
#[derive(Default)]
pub(super) struct Trace<'a> {
    pub(super) result: Value,
    /// The operand of its RETURN.
    pub(super) returned: Option<Site<'a>>,
    /// The conditions of the IFs around that RETURN, outermost first.
    pub(super) guards: Vec<Site<'a>>,
    /// The selector of the last CASE that it came to.
    pub(super) selector: Option<Site<'a>>,
    /// The condition of the first IF that could have decided the result.
    pub(super) first_test: Option<Site<'a>>,
}

struct Tracer<'a> {
    function: FunctionId,
    origins: FxHashMap<Variable, Origin<'a>>,
    /// The value of the assignment that is under way.
    assigning: Option<Site<'a>>,
    trace: Trace<'a>,
}

impl<'a> Explainer<'a> {
    pub(super) fn trace(
        &mut self,
        function: FunctionId,
        arguments: Vec<(Value, Origin<'a>)>,
    ) -> Result<Trace<'a>> {
        let (values, origins): (Vec<Value>, Vec<Origin>) = arguments.into_iter().unzip();
        let mut tracer = Tracer {
            function,
            origins: (0..).zip(origins).collect(),
            assigning: None,
            trace: Trace::default(),
        };

        tracer.trace.result = self.machine.call_watched(function, values, &mut tracer)?;
        Ok(tracer.trace)
    }
}

impl<'a> Watcher<'a> for Tracer<'a> {
    fn before(&mut self, statement: &'a Statement, machine: &mut Machine<'a>) -> Result<()> {
        match statement {
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                let guard = self.capture(condition, machine)?;
                let ends = [
                    then.first(),
                    then.last(),
                    otherwise.first(),
                    otherwise.last(),
                ];
                if self.trace.first_test.is_none() && ends.into_iter().flatten().any(is_decision) {
                    self.trace.first_test = Some(guard.clone());
                }
                self.trace.guards.push(guard);
            }
            Statement::Case { selector, .. } => {
                self.trace.selector = Some(self.capture(selector, machine)?);
            }
            Statement::Return(value) => self.trace.returned = Some(self.capture(value, machine)?),
            Statement::Assign { place, value } if place.as_local().is_some() => {
                self.assigning = Some(self.capture(value, machine)?);
            }
            Statement::Assign { place, .. } => self.forget(place),
            Statement::Append { variable, .. } => {
                self.origins.remove(variable);
            }
            Statement::Call { arguments, .. } => {
                for argument in arguments.iter().filter(|argument| argument.is_var) {
                    self.forget(&argument.value);
                }
            }
            Statement::Repeat(_) | Statement::Escape | Statement::Skip => {}
        }
        Ok(())
    }

    fn after(&mut self, statement: &'a Statement, machine: &Machine<'a>) {
        if self.trace.returned.is_some() {
            return;
        }

        match statement {
            Statement::If { .. } => {
                self.trace.guards.pop();
            }
            Statement::Assign { place, .. } => {
                if let (Some(variable), Some(value)) = (place.as_local(), self.assigning.take()) {
                    self.note_assignment(variable, value, machine.value_of(variable));
                }
            }
            _ => {}
        }
    }
}

impl<'a> Tracer<'a> {
    /// An expression, with the variables that it reads as they are now.
    fn capture(&self, expr: &'a Expr, machine: &mut Machine<'a>) -> Result<Site<'a>> {
        let mut variables = FxHashSet::default();
        let mut size = 0;
        expr.any(&mut |part| {
            size += 1;
            variables.extend(part.as_local());
            false
        });
        machine.meter.step(size)?;
        machine
            .meter
            .allocate((variables.len() + 1) * CELLS_PER_BINDING)?;

        let bindings = variables.into_iter().map(|variable| Binding {
            variable,
            value: machine.value_of(variable).clone(),
            origin: self.origins.get(&variable).cloned().unwrap_or_default(),
        });
        Ok(Site::new(expr, self.function, bindings.collect()))
    }

    fn note_assignment(&mut self, variable: Variable, value: Site<'a>, new: &Value) {
        if let Some(old) = value.value_of(variable) {
            // A sum that is built up goes by its name.
            if !matches!(new, Value::Logical(..)) {
                self.origins.remove(&variable);
                return;
            }
            // With `ok := ok AND …` in a loop, the round that matters is the one that changed it.
            if old == new {
                return;
            }
        }

        let guard = self.trace.guards.last().cloned();
        let origin = Origin::Assigned { value, guard };
        if origin.history() <= MAX_HISTORY {
            self.origins.insert(variable, origin);
        } else {
            self.origins.remove(&variable);
        }
    }

    /// Forgets the origin of the variable that `place` is, or is a part of.
    fn forget(&mut self, mut place: &Expr) {
        while let Some(whole) = place.args.first() {
            place = whole;
        }
        if let Op::Local(variable) = place.op {
            self.origins.remove(&variable);
        }
    }
}

/// Whether it returns TRUE or FALSE, or sets a flag.
fn is_decision(statement: &Statement) -> bool {
    let (Statement::Return(value) | Statement::Assign { value, .. }) = statement else {
        return false;
    };
    matches!(
        value.as_constant(),
        Some(Value::Logical(Logical::True | Logical::False, _))
    )
}
