//! Pairs nodes that have the same key, wherever they are in their files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matcher;
use crate::diff::file::{NEW, OLD};
use crate::diff::graph::Node;

/// What is done where several nodes of one file have the same key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    None,
    /// A choice may settle others on its [island](super::colours::Islands), so only one is made
    /// there.
    OnePerIsland,
    Any,
}

/// The nodes that have one key.
#[derive(Clone, Copy)]
struct Class {
    counts: [u32; 2],
    /// One of those in the new file, if there are any.
    new: Node,
}

type Classes = FxHashMap<u64, Class>;

impl Matcher<'_> {
    /// Pairs the `candidates` whose key is unique, in their order. Only if there are none does it
    /// choose among the others.
    pub(super) fn pair_classes(
        &mut self,
        candidates: [Vec<Node>; 2],
        key: impl Fn(usize, Node) -> u64,
        choice: Choice,
    ) {
        let mut classes = Classes::default();
        for side in [OLD, NEW] {
            for &node in &candidates[side] {
                let class = classes.entry(key(side, node)).or_insert(Class {
                    counts: [0, 0],
                    new: node,
                });
                class.counts[side] += 1;
                class.new = node;
            }
        }

        let count = self.pairs.count();
        if classes.values().any(|class| class.counts == [1, 1]) {
            for &old in &candidates[OLD] {
                let class = classes[&key(OLD, old)];
                if class.counts == [1, 1] && self.try_pair([old, class.new]) {
                    self.spread_to_equal();
                }
            }
        }

        match choice {
            Choice::OnePerIsland if self.pairs.count() == count => {
                self.choose_per_island(&candidates, &key, &classes);
            }
            Choice::Any => self.choose(candidates[OLD].clone(), &candidates[NEW], &key, |_| true),
            _ => {}
        }
    }

    fn choose_per_island(
        &mut self,
        candidates: &[Vec<Node>; 2],
        key: &impl Fn(usize, Node) -> u64,
        classes: &Classes,
    ) {
        if classes.values().all(|class| class.counts.contains(&0)) {
            return;
        }
        let [old_islands, new_islands] = self.islands();

        // The rarer a key is, the less room there is for a wrong choice.
        let mut rarest: FxHashMap<Node, (u32, Node)> = FxHashMap::default();
        for &node in &candidates[OLD] {
            let [old_count, new_count] = classes[&key(OLD, node)].counts;
            if new_count > 0 {
                let best = rarest.entry(old_islands.of(node));
                let best = best.or_insert((old_count, node));
                *best = (old_count, node).min(*best);
            }
        }

        let chosen = rarest.into_values().map(|(_, node)| node).collect();
        let mut taken = FxHashSet::default();
        self.choose(chosen, &candidates[NEW], key, |new| {
            taken.insert(new_islands.of(new))
        });
    }

    /// Pairs each of `chosen` with the next of its key that `may_take`. Both go in file order,
    /// which an exporter is likely to keep.
    fn choose(
        &mut self,
        mut chosen: Vec<Node>,
        new_candidates: &[Node],
        key: &impl Fn(usize, Node) -> u64,
        mut may_take: impl FnMut(Node) -> bool,
    ) {
        let keys = chosen.iter().map(|&old| (key(OLD, old), Vec::new()));
        let mut offers: FxHashMap<u64, Vec<Node>> = keys.collect();
        for &new in new_candidates {
            if let Some(offers) = offers.get_mut(&key(NEW, new)) {
                offers.push(new);
            }
        }
        for offers in offers.values_mut() {
            offers.sort_unstable_by(|a, b| b.cmp(a));
        }

        chosen.sort_unstable();
        for old in chosen {
            let Some(offers) = offers.get_mut(&key(OLD, old)) else {
                continue;
            };

            while !self.pairs.has(OLD, old)
                && let Some(new) = offers.pop()
            {
                if !self.pairs.has(NEW, new) && may_take(new) {
                    self.try_pair([old, new]);
                    self.spread_to_equal();
                    break;
                }
            }
        }
    }
}
