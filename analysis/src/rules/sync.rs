//! Keeps a population equal to the latest snapshot, by way of the blocks that differ.

use std::sync::Arc;

use part21_rules::Population;
use part21_syntax::{Block, Cancel, Id, Placed, SyntaxKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::instances;
use crate::facts::Facts;
use crate::layout::layouts::SchemaNumber;
use crate::snapshot::Snapshot;

/// What a population has been given so far.
///
/// The population holds the instances of `blocks`. All of them are up to date, except those in
/// `stale`. That holds between any two blocks of an update too, so an update can be cancelled.
#[derive(Default)]
pub(super) struct Mirror {
    /// That of the population.
    schema: SchemaNumber,
    /// By the block's serial number, which changes when its text does.
    blocks: FxHashMap<u64, LoadedBlock>,
    /// The ids with an error that only other blocks reveal, such as an undefined reference.
    flawed: FxHashSet<Id>,
    /// The ids that must be loaded again or removed.
    stale: FxHashSet<Id>,
    /// An unused id, under which the population holds the stray references of all blocks.
    stray_holder: Option<Id>,
}

struct LoadedBlock {
    block: Arc<Block<Facts>>,
    /// The references in statements that may be instances which have lost their id.
    stray_references: Vec<u64>,
}

/// How an update ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub(super) enum Update {
    Done,
    /// A later update, to any snapshot, goes on from where this one stopped.
    Cancelled,
}

impl Mirror {
    pub(super) fn new(schema: SchemaNumber) -> Mirror {
        Mirror {
            schema,
            ..Mirror::default()
        }
    }

    /// Gives `population` the instances of `snapshot`, reading only the blocks that need it.
    pub(super) fn update(
        &mut self,
        snapshot: &Snapshot,
        population: &mut Population,
        cancel: &Cancel,
    ) -> Update {
        population.reserve(snapshot.instance_count());
        self.stale.extend(self.stray_holder.take());
        self.forget_removed_blocks(snapshot);
        self.refresh_flawed(snapshot);

        // A stale id is loaded again with the block that defines it, or removed if none does.
        let mut stale_blocks = FxHashSet::default();
        for id in &self.stale {
            match snapshot.db.index.ids.first(id.0) {
                Some(place) => {
                    stale_blocks.insert(place.slot);
                }
                None => population.remove(id.0),
            }
        }

        for placed in snapshot.document().blocks() {
            if self.has_loaded(placed) && !stale_blocks.contains(&placed.slot) {
                continue;
            }
            if cancel.is_cancelled() {
                return Update::Cancelled;
            }
            self.load(snapshot, placed, population);
        }
        self.stale = FxHashSet::default();

        self.insert_stray_references(snapshot, population);
        Update::Done
    }

    fn has_loaded(&self, placed: &Placed<Facts>) -> bool {
        self.blocks.contains_key(&placed.block.serial())
    }

    /// The instances of a block that the snapshot no longer has become stale.
    fn forget_removed_blocks(&mut self, snapshot: &Snapshot) {
        let blocks = snapshot.document().blocks();
        let current: FxHashSet<u64> = blocks.iter().map(|placed| placed.block.serial()).collect();

        let removed = self
            .blocks
            .extract_if(|serial, _| !current.contains(serial));
        for (_, loaded) in removed {
            let instances = loaded.block.facts.instances.iter();
            self.stale.extend(instances.map(|instance| instance.id));
        }
    }

    /// An edit elsewhere can give an instance an error or take one away, which makes it stale.
    fn refresh_flawed(&mut self, snapshot: &Snapshot) {
        let mut flawed = FxHashSet::default();
        for placed in snapshot.document().blocks() {
            flawed.extend(instances::flawed(snapshot, placed));

            // A new block may repeat an id. A repeated id is loaded with its first definition,
            // which may be in an old block.
            if !self.has_loaded(placed) {
                self.stale.extend(instances::flawed(snapshot, placed));
            }
        }

        self.stale.extend(flawed.symmetric_difference(&self.flawed));
        self.flawed = flawed;
    }

    fn load(&mut self, snapshot: &Snapshot, placed: &Placed<Facts>, population: &mut Population) {
        let mut stray_references = Vec::new();
        let mut defined = placed.facts().instances.iter().peekable();

        snapshot.document().for_each_statement(placed, |statement| {
            let start = statement.name().map(|name| name.span().start);
            let instance = defined.next_if(|instance| Some(instance.name().start) == start);
            let Some(instance) = instance else {
                if statement.kind() != SyntaxKind::Anchor {
                    let ids = statement.descendants().filter_map(|value| value.id());
                    stray_references.extend(ids.map(|id| id.0));
                }
                return;
            };

            // Only a flawed id can be a repeated one, so the others need no look-up.
            let is_flawed = self.flawed.contains(&instance.id);
            if !is_flawed || instances::is_first_definition(snapshot, instance) {
                instances::insert(
                    snapshot,
                    self.schema,
                    instance,
                    statement,
                    is_flawed,
                    population,
                );
            }
        });

        let loaded = LoadedBlock {
            block: Arc::clone(&placed.block),
            stray_references,
        };
        self.blocks.insert(placed.block.serial(), loaded);
    }

    /// Makes one broken instance of all stray references, so that no rule takes their targets
    /// for unused.
    fn insert_stray_references(&mut self, snapshot: &Snapshot, population: &mut Population) {
        let mut references = Vec::new();
        for loaded in self.blocks.values() {
            references.extend_from_slice(&loaded.stray_references);
        }
        if references.is_empty() {
            return;
        }

        references.sort_unstable();
        self.stray_holder = snapshot.free_ids().next();
        if let Some(holder) = self.stray_holder {
            population.insert_broken(holder.0, &[], &references);
        }
    }
}
