//! Evaluates [`crate::ir`] on a population, noting in a journal everything that it reads.
//!
//! Each submodule adds the methods for one family of operations to [`Machine`].

mod assignment;
mod builtins;
mod calls;
mod comparison;
mod construction;
mod elements;
mod expressions;
mod gathering;
mod instances;
mod joins;
mod reuse;
mod shifted_arrays;
mod statements;
mod type_rules;
mod unpacking;
mod users;
mod watching;

use std::sync::Arc;

use part21_schema::{EntityId, Schema};
use rustc_hash::FxHashMap;

pub(crate) use type_rules::TypeVerdict;
pub(crate) use watching::Watcher;

use self::unpacking::Unpacked;
use crate::ir::{FunctionId, Variable};
use crate::journal::{Computation, Journal};
use crate::layout::Layout;
use crate::meter::{Budget, Cancelled, Meter, Result};
use crate::threads::NativeStack;
use crate::value::{Aggregate, Aggregation, Elements, Value};
use crate::{Population, Program};

/// The state of evaluation. It lives on one thread, for one run.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    schema: &'a Schema,
    population: &'a Population,
    pub(crate) journal: &'a mut Journal,
    pub(crate) meter: Meter<'a>,
    budget: Budget,

    /// The variables of every active call.
    stack: Vec<Value>,
    /// Where those of the innermost call start.
    base: usize,
    /// The active calls, outermost first.
    frames: Vec<Frame>,
    /// The active computations whose results could be kept, outermost first.
    computing: Vec<Computation>,
    /// The steps that went into results that are now kept.
    kept_steps: u64,
    native_stack: NativeStack,
    /// Whether the evaluation has asked for the users of an instance, and there were some.
    pub(crate) has_found_users: bool,

    unpacked: Unpacked,
    /// A cache of [`Program::layout`], which takes a lock.
    entity_layouts: FxHashMap<EntityId, Arc<Layout>>,
    /// The same for `a || b`, by the ids of the operands' layouts.
    combined_layouts: FxHashMap<[u32; 2], Arc<Layout>>,
    /// Most results of USEDIN and QUERY are empty, and share these.
    empty_bag: Value,
    empty_set: Value,
}

/// An active call.
struct Frame {
    function: FunctionId,
    /// Where its variables start in [`Machine::stack`].
    base: usize,
}

impl<'a> Machine<'a> {
    /// It may use `stack_bytes` of the thread's stack, counted from the caller.
    pub(crate) fn new(
        population: &'a Population,
        journal: &'a mut Journal,
        budget: Budget,
        cancelled: Cancelled<'a>,
        stack_bytes: usize,
    ) -> Machine<'a> {
        Machine {
            program: population.program(),
            schema: population.program().declarations(),
            population,
            journal,
            meter: Meter::new(budget, cancelled),
            budget,
            stack: Vec::new(),
            base: 0,
            frames: Vec::new(),
            computing: Vec::new(),
            kept_steps: 0,
            native_stack: NativeStack::from_here(stack_bytes),
            has_found_users: false,
            unpacked: Unpacked::new(),
            entity_layouts: FxHashMap::default(),
            combined_layouts: FxHashMap::default(),
            empty_bag: Aggregate::empty(Aggregation::Bag).into(),
            empty_set: Aggregate::empty(Aggregation::Set).into(),
        }
    }

    /// Starts an evaluation that may take so many steps.
    pub(crate) fn begin(&mut self, steps: u64) {
        self.has_found_users = false;
        self.unpacked.trim();
        self.meter.renew(Budget {
            steps,
            ..self.budget
        });
    }

    /// The steps of all its evaluations so far.
    pub(crate) fn steps(&self) -> u64 {
        self.meter.steps
    }

    /// A variable of the innermost call.
    #[inline]
    fn variable(&mut self, variable: Variable) -> &mut Value {
        &mut self.stack[self.base + variable as usize]
    }

    /// An aggregate of these elements. An empty set or bag costs no memory.
    #[inline]
    fn aggregate(&mut self, aggregation: Aggregation, elements: Elements) -> Result<Value> {
        match aggregation {
            Aggregation::Set if elements.is_empty() => Ok(self.empty_set.clone()),
            Aggregation::Bag if elements.is_empty() => Ok(self.empty_bag.clone()),
            _ => Aggregate::value(aggregation, elements, &mut self.meter),
        }
    }
}
