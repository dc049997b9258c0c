//! Results that are kept for reuse.

use part21_schema::EntityId;
use rustc_hash::FxHashMap;

use super::{Key, KeySet};
use crate::ir::{FunctionId, Role};
use crate::population::Node;
use crate::value::{Aggregation, Value};

/// A computation whose result depends only on the population.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Computation {
    /// A call with at most two arguments, all instances. The places left over hold 0.
    Call(FunctionId, [Node; 2]),
    /// A call, by a 96-bit digest of arguments that are instances or short aggregates of them.
    DigestedCall(FunctionId, [u32; 3]),
    /// An attribute of an instance, with its arrays starting where this function says.
    Shifted(Node, FunctionId),
    Extent(EntityId),
    /// The users of an instance, in one role or in all.
    Users(Node, Option<Role>, Aggregation),
}

#[derive(Debug, Default)]
struct Memo {
    value: Value,
    /// What keeping it costs.
    cells: u32,
}

/// Each result has an index, which stays the same for as long as it is kept.
#[derive(Debug, Default)]
pub(super) struct Memos {
    indices: FxHashMap<Computation, u32>,
    memos: Vec<Memo>,
    /// The indices that hold no result.
    free: Vec<u32>,
    /// The sum of the cells of `memos`.
    cells: u64,
}

impl Memos {
    #[inline]
    pub(super) fn find(&self, computation: &Computation) -> Option<u32> {
        self.indices.get(computation).copied()
    }

    #[inline]
    pub(super) fn value(&self, index: u32) -> &Value {
        &self.memos[index as usize].value
    }

    #[inline]
    pub(super) fn cells(&self) -> u64 {
        self.cells
    }

    /// Keeps a result, and returns its index.
    pub(super) fn insert(&mut self, computation: Computation, value: Value, cells: u32) -> u32 {
        let memo = Memo { value, cells };
        let index = match self.free.pop() {
            Some(index) => {
                self.memos[index as usize] = memo;
                index
            }
            None => {
                self.memos.push(memo);
                self.memos.len() as u32 - 1
            }
        };

        self.cells += u64::from(cells);
        self.indices.insert(computation, index);
        index
    }

    /// Drops a result. Its computation can be found until [`Memos::forget_computations`].
    pub(super) fn release(&mut self, index: u32) {
        let memo = std::mem::take(&mut self.memos[index as usize]);
        self.cells -= u64::from(memo.cells);
        self.free.push(index);
    }

    /// Forgets, in one pass, the computations whose results are `stale`.
    pub(super) fn forget_computations(&mut self, stale: &KeySet) {
        self.indices
            .retain(|_, index| !stale.contains(Key::memo(*index)));
    }
}
