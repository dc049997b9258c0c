//! Which node of the old file is which of the new.

use crate::diff::file::{File, NEW, OLD};
use crate::diff::graph::{Node, PerNode};

/// Marks a node without a partner, in less room than an `Option` takes.
const NONE: Node = Node(u32::MAX);

pub(in crate::diff) struct Pairs {
    partners: [PerNode<Node>; 2],
    count: usize,
}

impl Pairs {
    pub(super) fn new(files: &[File<'_>; 2]) -> Pairs {
        Pairs {
            partners: files.each_ref().map(|file| file.graph.per_node(NONE)),
            count: 0,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, [old, new]: [Node; 2]) {
        self.partners[OLD][old] = new;
        self.partners[NEW][new] = old;
        self.count += 1;
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn has(&self, side: usize, node: Node) -> bool {
        self.partners[side][node] != NONE
    }

    #[inline]
    pub fn partner(&self, side: usize, node: Node) -> Option<Node> {
        Some(self.partners[side][node]).filter(|&partner| partner != NONE)
    }

    /// A number that a node shares with its partner, and with no other node of either file.
    #[inline]
    pub fn common_number(&self, side: usize, node: Node) -> u64 {
        const ONLY_NEW: u64 = 1 << u32::BITS;
        if side == OLD {
            return node.0.into();
        }

        match self.partner(NEW, node) {
            Some(old) => old.0.into(),
            None => ONLY_NEW + u64::from(node.0),
        }
    }
}
