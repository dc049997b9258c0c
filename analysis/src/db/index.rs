//! What is known across blocks: where each id is defined, who holds each unique key, and inverse
//! counts.

mod holders;
mod places;
mod sharded;

use part21_syntax::{Document, Id, Placed, Slot};
use rustc_hash::FxHashSet;

use holders::{Holders, id_keys, unique_keys};
use sharded::Sharded;

use crate::facts::Facts;
use crate::layout::layouts::{InverseId, Kind};

/// Below this many blocks, threads cost more than they save.
pub(crate) const PARALLEL_BLOCKS: usize = 64;

/// Where ids are sparser than one in so many, pages would take more memory than hashing.
const SPARSEST: u64 = 8;

/// Where an instance is, and what references to it may assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub slot: Slot,
    /// Index into the block's instances. A block's size keeps it small.
    pub index: u16,
    /// Opaque unless the instance is trusted.
    pub kind: Kind,
}

/// Cheap to clone: a clone shares every shard until one is written to.
#[derive(Clone)]
pub(crate) struct Index {
    pub ids: Holders,
    pub uniques: Holders,
    counts: Counts,
}

/// How many references count for each inverse attribute of each instance.
#[derive(Clone)]
struct Counts {
    each: Sharded<(Id, InverseId), u32>,
    /// The inverse attributes that some instance has, or has had, more than once.
    repeated: FxHashSet<InverseId>,
}

/// What an edit changed for the blocks that it left alone.
#[derive(Default)]
pub(crate) struct Effects {
    /// The ids that came, went, or changed kind: references to them need another look.
    pub redefined: Vec<Id>,
    /// The blocks whose instances need another look.
    pub slots: Vec<Slot>,
}

impl Index {
    pub fn new(blocks: &[Placed<Facts>]) -> Index {
        let instances: usize = blocks
            .iter()
            .map(|placed| placed.facts().instances.len())
            .sum();
        let build_ids = || Holders::new(blocks, id_keys, instances as u64 * SPARSEST);
        let build_others = || (Holders::new(blocks, unique_keys, 0), count_feeds(blocks));

        let (ids, (uniques, counts)) = if blocks.len() < PARALLEL_BLOCKS {
            (build_ids(), build_others())
        } else {
            rayon::join(build_ids, build_others)
        };
        Index {
            ids,
            uniques,
            counts,
        }
    }

    /// How many references count for this inverse attribute of `id`.
    #[inline]
    pub fn count(&self, id: Id, inverse: InverseId) -> u32 {
        self.counts.each.get((id, inverse)).copied().unwrap_or(0)
    }

    /// Whether any instance may have a count above one. This is far quicker to ask than a count.
    #[inline]
    pub fn may_repeat(&self, inverse: InverseId) -> bool {
        self.counts.repeated.contains(&inverse)
    }

    /// What a reference to `id` may assume: `None` if undefined, and nothing if it is defined
    /// twice.
    #[inline]
    pub fn kind(&self, id: Id) -> Option<Kind> {
        let first = self.ids.first(id.0)?;
        if self.ids.later(id.0).is_empty() {
            Some(first.kind)
        } else {
            Some(Kind::OPAQUE)
        }
    }

    /// The index of `document`, in which the blocks `added` have taken the place of `removed`.
    pub fn updated(
        &self,
        document: &Document<Facts>,
        removed: &[Placed<Facts>],
        added: &[&Placed<Facts>],
    ) -> (Index, Effects) {
        let mut index = self.clone();
        let mut effects = Effects::default();
        let blocks = Blocks { document, removed };

        for key in index.ids.update(document, removed, added, id_keys) {
            effects.note_rivals(&blocks, &self.ids, &index.ids, key);
            if self.kind(Id(key)) != index.kind(Id(key)) {
                effects.redefined.push(Id(key));
            }
        }
        for key in index.uniques.update(document, removed, added, unique_keys) {
            effects.note_rivals(&blocks, &self.uniques, &index.uniques, key);
        }

        index.update_counts(removed, added, &mut effects);
        (index, effects)
    }

    fn update_counts(
        &mut self,
        removed: &[Placed<Facts>],
        added: &[&Placed<Facts>],
        effects: &mut Effects,
    ) {
        let mut changes = Vec::new();
        for placed in removed {
            changes.extend(placed.facts().feeds.iter().map(|&feed| (feed, -1)));
        }
        for placed in added {
            changes.extend(placed.facts().feeds.iter().map(|&feed| (feed, 1)));
        }
        changes.sort_unstable();

        for group in changes.chunk_by(|a, b| a.0 == b.0) {
            let (id, inverse) = group[0].0;
            let change = group.iter().map(|&(_, change)| change).sum();
            if change == 0 {
                continue;
            }

            let count = self.count(id, inverse).saturating_add_signed(change);
            let Counts { each, repeated } = &mut self.counts;
            each.set((id, inverse), Some(count).filter(|&count| count > 0));
            if count > 1 {
                repeated.insert(inverse);
            }

            if let Some(place) = self.ids.first(id.0) {
                effects.slots.push(place.slot);
            }
        }
    }
}

fn count_feeds(blocks: &[Placed<Facts>]) -> Counts {
    let mut each = sharded::Builder::default();
    let mut repeated = FxHashSet::default();

    for &(id, inverse) in blocks.iter().flat_map(|placed| &placed.facts().feeds) {
        let count = each.entry((id, inverse)).or_insert(0);
        *count += 1;
        if *count == 2 {
            repeated.insert(inverse);
        }
    }
    Counts {
        each: each.finish(),
        repeated,
    }
}

/// The blocks from before and after an edit.
struct Blocks<'a> {
    document: &'a Document<Facts>,
    removed: &'a [Placed<Facts>],
}

impl Blocks<'_> {
    fn id_at(&self, place: Place) -> Option<Id> {
        let placed = match self.document.block(place.slot) {
            Some(placed) => placed,
            None => self
                .removed
                .iter()
                .find(|placed| placed.slot == place.slot)?,
        };
        Some(placed.facts().instances.get(usize::from(place.index))?.id)
    }
}

impl Effects {
    /// Notes the blocks whose findings may change because `key` has or had several holders.
    fn note_rivals(&mut self, blocks: &Blocks<'_>, old: &Holders, new: &Holders, key: u64) {
        if old.later(key).is_empty() && new.later(key).is_empty() {
            return;
        }

        for first in [old.first(key), new.first(key)].into_iter().flatten() {
            if blocks.document.block(first.slot).is_some() {
                self.slots.push(first.slot);
            }
        }

        // The later holders' findings speak only of the first one's id.
        let old_id = old.first(key).and_then(|place| blocks.id_at(place));
        let new_id = new.first(key).and_then(|place| blocks.id_at(place));
        if old_id != new_id {
            self.slots
                .extend(new.later(key).iter().map(|place| place.slot));
        }
    }
}
