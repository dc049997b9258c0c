//! Gives blocks other facts. What a statement means may depend on one in another block, which an
//! [`Extract`](crate::Extract) does not see.

use std::collections::HashSet;

use super::{BlockSlot, Document, FREE, Placed, Replaced};

impl<F> Document<F> {
    /// Replaces the facts of the blocks with these indices, each of which becomes a new block.
    ///
    /// `replaced` is what the edit that made this document did to its blocks, and is kept true.
    pub fn replace_facts(&mut self, new_facts: Vec<(usize, F)>, replaced: &mut Replaced<F>) {
        let added: HashSet<BlockSlot> = replaced.added.iter().copied().collect();
        let removed: HashSet<BlockSlot> = replaced.removed.iter().map(|it| it.slot).collect();
        let unused = (0..FREE).map(BlockSlot);
        let unused = unused.filter(|slot| self.block(*slot).is_none() && !removed.contains(slot));
        let mut unused: Vec<BlockSlot> = unused.take(new_facts.len()).collect();
        unused.reverse();

        for (index, facts) in new_facts {
            let old = self.blocks[index].clone();
            let mut new = Placed::new(old.start, old.slot, old.block.with_facts(facts));

            // A slot names one block in the documents on both sides of an edit.
            if !added.contains(&old.slot)
                && let Some(slot) = unused.pop()
            {
                new.slot = slot;
                self.move_slot(old.slot, slot);
                replaced.added.push(slot);
                replaced.removed.push(old);
            }
            self.blocks[index] = new;
        }

        replaced.added.sort_by_key(|&slot| self.index_of(slot));
    }

    fn move_slot(&mut self, from: BlockSlot, to: BlockSlot) {
        let (from, to) = (from.0 as usize, to.0 as usize);
        if to >= self.index_by_slot.len() {
            self.index_by_slot.resize(to + 1, FREE);
        }
        self.index_by_slot.swap(from, to);
    }
}
