//! Evaluates [`crate::ir`] on a population, noting in a journal everything that it reads.

mod builtins;
mod calls;
mod comparison;
mod construction;
mod expressions;
mod instances;
mod statements;
mod type_rules;
mod users;

use std::sync::Arc;

use part21_schema::{EntityId, Schema};
use rustc_hash::FxHashMap;

use crate::ir::FunctionId;
use crate::journal::{Call, Journal};
use crate::meter::{Budget, Cancelled, Meter};
use crate::shape::Shape;
use crate::value::{Aggregate, Kind, Value};
use crate::{Population, Program};

pub(crate) use type_rules::types_within;

/// Lives on one thread, for one run.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    schema: &'a Schema,
    population: &'a Population,
    pub(crate) journal: &'a mut Journal,
    meter: Meter<'a>,
    budget: Budget,
    /// The variables of every active call.
    stack: Vec<Value>,
    /// Where those of the innermost call start.
    base: usize,
    frames: Vec<(FunctionId, usize)>,
    /// The active calls whose results could be kept.
    active: Vec<Call>,
    /// The address at which the thread's own stack starts, and how far from it calls may go.
    native_stack: (usize, usize),
    /// Caches of [`Program::shape`], which takes a lock.
    entity_shapes: FxHashMap<EntityId, Arc<Shape>>,
    joined_shapes: FxHashMap<[u32; 2], Arc<Shape>>,
    empty_bag: Value,
    empty_set: Value,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        population: &'a Population,
        journal: &'a mut Journal,
        budget: Budget,
        cancelled: Cancelled<'a>,
        stack_bytes: usize,
    ) -> Machine<'a> {
        Machine {
            program: population.program(),
            schema: population.program().schema(),
            population,
            journal,
            meter: Meter::new(budget, cancelled),
            budget,
            stack: Vec::new(),
            base: 0,
            frames: Vec::new(),
            active: Vec::new(),
            native_stack: (calls::stack_address(), stack_bytes),
            entity_shapes: FxHashMap::default(),
            joined_shapes: FxHashMap::default(),
            empty_bag: Aggregate::empty(Kind::Bag).into(),
            empty_set: Aggregate::empty(Kind::Set).into(),
        }
    }

    /// Starts an evaluation that may take so many steps.
    pub(crate) fn begin(&mut self, steps: u64) {
        self.meter.renew(Budget {
            steps,
            ..self.budget
        });
    }

    /// Of all its evaluations.
    pub(crate) fn steps(&self) -> u64 {
        self.meter.steps
    }

    #[inline]
    fn variable(&mut self, variable: u32) -> &mut Value {
        &mut self.stack[self.base + variable as usize]
    }
}
