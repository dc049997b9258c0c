//! Results that are kept for reuse.

use part21_schema::EntityId;
use rustc_hash::FxHashMap;

use super::{Key, KeySet};
use crate::ir::{FunctionId, Role};
use crate::population::Node;
use crate::value::{Aggregation, Value};

/// Ends a chain, in less room than an `Option` takes.
const END: u32 = u32::MAX;

/// A function's results are seldom reused if it has had so many kept, and that for each reuse.
const KEPT_TO_JUDGE: u64 = 1000;
const KEPT_PER_REUSE: u64 = 2;

/// A computation whose result depends only on the population.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Computation {
    /// A call on one instance.
    CallOn(FunctionId, Node),
    /// A call on two, or with 0 in both places, on nothing.
    Call(FunctionId, [Node; 2]),
    /// A call, by a 96-bit digest of arguments that are instances or short aggregates of them.
    DigestedCall(FunctionId, [u32; 3]),
    /// An attribute of an instance, with its arrays starting where this function says.
    Shifted(Node, FunctionId),
    Extent(EntityId),
    /// The users of an instance, in one role or in all.
    Users(Node, Option<Role>, Aggregation),
}

impl Computation {
    #[inline]
    fn function(&self) -> Option<FunctionId> {
        match *self {
            Computation::CallOn(function, _) | Computation::Call(function, _) => Some(function),
            _ => None,
        }
    }
}

/// What has come of keeping the results of one function.
#[derive(Debug, Default, Clone, Copy)]
struct Tally {
    kept: u64,
    reused: u64,
}

#[derive(Debug)]
struct Memo {
    value: Value,
    /// What keeping it costs.
    cells: u32,
    /// For a call on one instance: that, the function, and the next in the instance's chain.
    call: Call,
}

#[derive(Debug, Clone, Copy)]
struct Call {
    /// [`END`] for any other computation.
    node: Node,
    function: FunctionId,
    next: u32,
}

impl Call {
    const NONE: Call = Call {
        node: END,
        function: FunctionId(0),
        next: END,
    };
}

/// Each result has an index, which stays the same for as long as it is kept.
#[derive(Debug, Default)]
pub(super) struct Memos {
    /// By node, the first of the chain of the calls on it. Nearly all results are such, and those
    /// of neighbouring nodes are wanted together, which a hash map would scatter.
    chains: Vec<u32>,
    others: FxHashMap<Computation, u32>,
    memos: Vec<Memo>,
    /// The indices that hold no result.
    free: Vec<u32>,
    /// The sum of the cells of `memos`.
    cells: u64,
    /// By function.
    tallies: Vec<Tally>,
}

impl Memos {
    pub(super) fn reserve(&mut self, count: usize) {
        self.memos.reserve(count);
        self.chains.reserve(count);
    }

    #[inline]
    pub(super) fn count_reuse(&mut self, computation: &Computation) {
        if let Some(function) = computation.function() {
            self.tally(function).reused += 1;
        }
    }

    #[inline]
    pub(super) fn is_seldom_reused(&self, computation: &Computation) -> bool {
        let tally = computation
            .function()
            .and_then(|it| self.tallies.get(it.index()));
        tally.is_some_and(|it| it.kept >= KEPT_TO_JUDGE && it.kept > KEPT_PER_REUSE * it.reused)
    }

    #[inline]
    fn tally(&mut self, function: FunctionId) -> &mut Tally {
        if function.index() >= self.tallies.len() {
            self.tallies.resize(function.index() + 1, Tally::default());
        }
        &mut self.tallies[function.index()]
    }

    #[inline]
    pub(super) fn find(&self, computation: &Computation) -> Option<u32> {
        let Computation::CallOn(function, node) = *computation else {
            return self.others.get(computation).copied();
        };

        let mut index = *self.chains.get(node as usize)?;
        loop {
            let call = self.memos.get(index as usize)?.call;
            if call.function == function {
                return Some(index);
            }
            index = call.next;
        }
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
        if let Some(function) = computation.function() {
            self.tally(function).kept += 1;
        }

        let index = self.free.pop().unwrap_or(self.memos.len() as u32);
        let call = match computation {
            Computation::CallOn(function, node) => Call {
                node,
                function,
                next: std::mem::replace(self.chain(node), index),
            },
            _ => {
                self.others.insert(computation, index);
                Call::NONE
            }
        };

        let memo = Memo { value, cells, call };
        match self.memos.get_mut(index as usize) {
            Some(place) => *place = memo,
            None => self.memos.push(memo),
        }
        self.cells += u64::from(cells);
        index
    }

    fn chain(&mut self, node: Node) -> &mut u32 {
        let node = node as usize;
        if node >= self.chains.len() {
            self.chains.resize(node + 1, END);
        }
        &mut self.chains[node]
    }

    /// Drops a result. Its computation may be found until [`Memos::forget_computations`].
    pub(super) fn release(&mut self, index: u32) {
        let memo = &mut self.memos[index as usize];
        memo.value = Value::Unset;
        self.cells -= u64::from(memo.cells);
        self.free.push(index);

        let Call { node, next, .. } = memo.call;
        if node == END {
            return;
        }
        let mut previous = *self.chain(node);
        if previous == index {
            *self.chain(node) = next;
            return;
        }
        while self.memos[previous as usize].call.next != index {
            previous = self.memos[previous as usize].call.next;
        }
        self.memos[previous as usize].call.next = next;
    }

    /// Forgets, in one pass, the computations whose results are `stale`.
    pub(super) fn forget_computations(&mut self, stale: &KeySet) {
        self.others
            .retain(|_, index| !stale.contains(Key::memo(*index)));
    }
}
