//! Which results are worth keeping, and their reuse.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Machine;
use crate::ir::FunctionId;
use crate::journal::Computation;
use crate::meter::{Halt, Resource, Result};
use crate::value::Value;

/// For a result that is worth keeping however few steps it took.
pub(super) const ALWAYS_KEEP: u64 = 0;
/// A call on instances is kept if it took this many steps, which dwarf the cost of keeping it.
const WORTH_KEEPING: u64 = 48;
/// For a call that seldom comes again. Most digested arguments are the path that a search has taken.
const WORTH_KEEPING_ANYWAY: u64 = 4_000;

/// An aggregate with more elements than this is not digested.
const MAX_DIGESTED: usize = 32;

/// All kept results together may take the memory budget of this many evaluations.
const KEPT_BUDGETS: u64 = 2;
/// What the journal spends on a kept result, besides what the value holds.
const MEMO_CELLS: u64 = 2;

/// A call whose result can be kept.
pub(super) struct Reusable {
    pub(super) computation: Computation,
    /// Its result is kept only if it takes at least so many steps.
    pub(super) min_steps: u64,
}

/// `None` if the arguments are such that the call cannot be recognised when it comes again.
#[inline]
pub(super) fn reusable_call(id: FunctionId, arguments: &[Value]) -> Option<Reusable> {
    let (computation, min_steps) = match *arguments {
        [] => (Computation::Call(id, [0, 0]), ALWAYS_KEEP),
        [Value::Instance(only)] => (Computation::CallOn(id, only), WORTH_KEEPING),
        [Value::Instance(first), Value::Instance(second)] => {
            (Computation::Call(id, [first, second]), WORTH_KEEPING)
        }
        _ => {
            let digest = digest(arguments)?;
            (Computation::DigestedCall(id, digest), WORTH_KEEPING_ANYWAY)
        }
    };
    Some(Reusable {
        computation,
        min_steps,
    })
}

/// Of arguments that are instances or short aggregates of them. Two such lists share a digest
/// with a chance of one in 2^96.
fn digest(arguments: &[Value]) -> Option<[u32; 3]> {
    for argument in arguments {
        let values = argument.as_slice();
        if values.len() > MAX_DIGESTED || !values.iter().all(Value::is_instance) {
            return None;
        }
    }

    let mut hasher = DefaultHasher::new();
    for argument in arguments {
        // Besides the instances, a function can see how they are aggregated.
        let form = match argument {
            Value::Aggregate(aggregate, tag) => Some((
                aggregate.aggregation,
                aggregate.lower,
                aggregate.upper,
                tag.get(),
                aggregate.len() as u8,
            )),
            _ => None,
        };
        form.hash(&mut hasher);
        argument.each_instance(&mut |node| hasher.write_u32(node));
    }

    // A hash has 64 bits. One more byte of input gives a second one, for the other 32.
    let first = hasher.finish();
    hasher.write_u8(0);
    let second = hasher.finish();
    Some([first as u32, (first >> u32::BITS) as u32, second as u32])
}

impl Machine<'_> {
    /// The kept result of `computation`, or else what `compute` gives. That is kept in its turn
    /// if it took at least `min_steps` beside those of the results kept on the way, and there is
    /// room.
    pub(super) fn reuse(
        &mut self,
        computation: Computation,
        min_steps: u64,
        compute: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if let Some(value) = self.journal.recall(&computation) {
            return Ok(value);
        }

        // A computation that needs its own result never ends. The active ones then repeat in a
        // cycle, so the newest soon equals the one halfway down, and no search is needed.
        if self.computing.get(self.computing.len() / 2) == Some(&computation) {
            return Err(Halt::Exhausted(Resource::Depth));
        }

        let steps_before = self.meter.steps - self.kept_steps;
        let cells_before = self.meter.cells;
        let kept_before = self.journal.kept_cells();

        let outer = self.journal.open();
        self.computing.push(computation);
        let result = compute(self);
        self.computing.pop();

        let steps = self.meter.steps - self.kept_steps - steps_before;
        let is_worth_keeping = min_steps == ALWAYS_KEEP
            || steps >= WORTH_KEEPING_ANYWAY
            || (steps >= min_steps && !self.journal.is_seldom_reused(&computation));
        let has_room = self.journal.kept_cells() < self.budget.cells.saturating_mul(KEPT_BUDGETS);
        if let Ok(value) = &result
            && has_room
            && is_worth_keeping
        {
            self.kept_steps += steps;

            // The results that were kept on the way have been counted already.
            let kept_within = self.journal.kept_cells() - kept_before;
            let allocated = (self.meter.cells - cells_before).saturating_sub(kept_within);
            let cells = cost_of_keeping(value, allocated);
            self.journal
                .remember(outer, computation, value.clone(), cells);
        } else {
            self.journal.merge(outer);
        }
        result
    }
}

/// An upper bound, in cells, for a value whose computation `allocated` so many.
fn cost_of_keeping(value: &Value, allocated: u64) -> u32 {
    let held = match value {
        Value::Aggregate(aggregate, _) if aggregate.elements().iter().all(Value::is_instance) => {
            allocated.min(aggregate.len() as u64)
        }
        Value::Aggregate(..) | Value::Built(_) | Value::String(..) | Value::Binary(..) => allocated,
        _ => 0,
    };
    (held + MEMO_CELLS).try_into().unwrap_or(u32::MAX)
}
