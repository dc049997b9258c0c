//! Keeps a population equal to the latest snapshot, by way of the blocks that differ.

use std::sync::Arc;

use part21_rules::Population;
use part21_syntax::{Block, Cancel, Id, Placed, SyntaxKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::instances;
use crate::Snapshot;
use crate::facts::Facts;

/// Invariant: the population holds the instances of `blocks`, rightly but for those in `stale`.
#[derive(Default)]
pub(super) struct Mirror {
    /// By serial.
    blocks: FxHashMap<u64, Loaded>,
    flawed: FxHashSet<Id>,
    stale: FxHashSet<Id>,
    /// The free id under which the population holds the `strays` of all blocks.
    stray_holder: Option<Id>,
}

struct Loaded {
    block: Arc<Block<Facts>>,
    /// The references in statements that may be instances which have lost their id.
    strays: Vec<u64>,
}

impl Mirror {
    /// `None` once cancelled; a later update, to any snapshot, goes on from there.
    pub fn update(
        &mut self,
        snapshot: &Snapshot,
        population: &mut Population,
        cancel: &Cancel,
    ) -> Option<()> {
        let blocks = snapshot.document().blocks();
        self.stale.extend(self.stray_holder.take());
        let current: FxHashSet<u64> = blocks.iter().map(|placed| placed.block.serial()).collect();
        for (_, gone) in self
            .blocks
            .extract_if(|serial, _| !current.contains(serial))
        {
            self.stale.extend(
                gone.block
                    .facts
                    .instances
                    .iter()
                    .map(|instance| instance.id),
            );
        }
        let flawed: FxHashSet<Id> = blocks
            .iter()
            .flat_map(|placed| instances::flawed(snapshot, placed))
            .collect();
        self.stale.extend(flawed.symmetric_difference(&self.flawed));
        // A repeated id is loaded once, where it is first defined.
        let added = blocks
            .iter()
            .filter(|placed| !self.blocks.contains_key(&placed.block.serial()));
        self.stale
            .extend(added.flat_map(|placed| instances::flawed(snapshot, placed)));
        self.flawed = flawed;

        let mut holders = FxHashSet::default();
        self.stale.retain(|id| {
            let place = snapshot.index.ids.first(id.0);
            holders.extend(place.map(|place| place.slot));
            place.is_some() || {
                population.remove(id.0);
                false
            }
        });
        for placed in blocks {
            if holders.contains(&placed.slot) || !self.blocks.contains_key(&placed.block.serial()) {
                (!cancel.is_cancelled()).then_some(())?;
                self.load(snapshot, placed, population);
            }
        }
        self.stale = FxHashSet::default();

        let mut strays: Vec<u64> = self
            .blocks
            .values()
            .flat_map(|loaded| &loaded.strays)
            .copied()
            .collect();
        strays.sort_unstable();
        self.stray_holder = if strays.is_empty() {
            None
        } else {
            snapshot.free_ids().next()
        };
        if let Some(holder) = self.stray_holder {
            population.insert_broken(holder.0, &[], &strays);
        }
        Some(())
    }

    fn load(&mut self, snapshot: &Snapshot, placed: &Placed<Facts>, population: &mut Population) {
        let mut strays = Vec::new();
        let mut defined = placed.facts().instances.iter().peekable();
        snapshot.document().for_each_statement(placed, |statement| {
            let start = statement.name().map(|name| name.span().start);
            match defined.next_if(|instance| Some(instance.name().start) == start) {
                Some(instance) => {
                    let is_flawed = self.flawed.contains(&instance.id);
                    let is_first = || {
                        snapshot
                            .instance(instance.id)
                            .is_some_and(|it| std::ptr::eq(it.instance, instance))
                    };
                    if !is_flawed || is_first() {
                        instances::insert(snapshot, instance, statement, is_flawed, population);
                    }
                }
                None if statement.kind() == SyntaxKind::Anchor => {}
                None => strays.extend(
                    statement
                        .descendants()
                        .filter_map(|value| value.id())
                        .map(|id| id.0),
                ),
            }
        });
        self.blocks.insert(
            placed.block.serial(),
            Loaded {
                block: Arc::clone(&placed.block),
                strays,
            },
        );
    }
}
