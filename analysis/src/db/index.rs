//! What is known across blocks: where each id is defined, who holds each unique key, and inverse counts.

mod places;
mod sharded;

use std::sync::Arc;

use part21_syntax::{Document, Id, Placed, Slot};

use places::Places;
use sharded::Sharded;

use crate::facts::Facts;
use crate::layout::layouts::{InverseId, Kind};

/// Where an instance is, and what references to it may assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub slot: Slot,
    /// Index into the block's instances. A block's size keeps it small.
    pub index: u16,
    /// Opaque unless the instance is trusted.
    pub kind: Kind,
}

/// Maps keys that should each have one holder to all that hold them.
#[derive(Clone)]
pub(crate) struct Holders {
    /// The earliest in the file.
    first: Places,
    later: Sharded<u64, Arc<Vec<Place>>>,
}

type Keys = fn(&Placed<Facts>, &mut dyn FnMut(u64, Place));

fn id_keys(placed: &Placed<Facts>, visit: &mut dyn FnMut(u64, Place)) {
    for (instance, index) in placed.facts().instances.iter().zip(0..=u16::MAX) {
        let kind = if instance.is_trusted() {
            instance.kind
        } else {
            Kind::OPAQUE
        };
        visit(
            instance.id.0,
            Place {
                slot: placed.slot,
                index,
                kind,
            },
        );
    }
}

fn unique_keys(placed: &Placed<Facts>, visit: &mut dyn FnMut(u64, Place)) {
    for key in &placed.facts().uniques {
        visit(
            key.hash,
            Place {
                slot: placed.slot,
                index: key.instance,
                kind: Kind::OPAQUE,
            },
        );
    }
}

impl Holders {
    /// Keys below `direct` are looked up without hashing.
    fn new(blocks: &[Placed<Facts>], keys: Keys, direct: u64) -> Holders {
        let mut first = places::Builder::new(direct);
        let mut later = sharded::Builder::<u64, Arc<Vec<Place>>>::default();
        for placed in blocks {
            keys(placed, &mut |key, place| {
                if !first.claim(key, place) {
                    Arc::make_mut(later.entry(key).or_default()).push(place);
                }
            });
        }
        Holders {
            first: first.finish(),
            later: later.finish(),
        }
    }

    #[inline]
    pub fn first(&self, key: u64) -> Option<Place> {
        self.first.get(key)
    }

    /// The holders after the first, in file order.
    #[inline]
    pub fn later(&self, key: u64) -> &[Place] {
        self.later.get(key).map_or(&[], |places| places)
    }

    pub fn all(&self, key: u64) -> impl Iterator<Item = Place> {
        self.first(key)
            .into_iter()
            .chain(self.later(key).iter().copied())
    }

    /// Brings the map in line with `document`, and returns the keys that the replaced blocks hold or held.
    fn update(
        &mut self,
        document: &Document<Facts>,
        removed: &[Placed<Facts>],
        added: &[&Placed<Facts>],
        keys: Keys,
    ) -> Vec<u64> {
        let mut touched: Vec<(u64, Option<Place>)> = Vec::new();
        removed
            .iter()
            .for_each(|placed| keys(placed, &mut |key, _| touched.push((key, None))));
        added
            .iter()
            .for_each(|placed| keys(placed, &mut |key, place| touched.push((key, Some(place)))));
        touched.sort_by_key(|&(key, _)| key);
        let mut holders = Vec::new();
        let update = |group: &[(u64, Option<Place>)]| {
            let key = group[0].0;
            holders.clear();
            // An edit never reuses a slot that it frees, so a holder in a free slot is gone.
            holders.extend(
                self.all(key)
                    .filter(|place| document.block(place.slot).is_some()),
            );
            holders.extend(group.iter().filter_map(|&(_, place)| place));
            holders.sort_by_key(|place| (document.index_of(place.slot), place.index));
            self.first.set(key, holders.first().copied());
            self.later.set(
                key,
                (holders.len() > 1).then(|| Arc::new(holders[1..].to_vec())),
            );
            key
        };
        touched.chunk_by(|a, b| a.0 == b.0).map(update).collect()
    }
}

/// Cheap to clone: a clone shares every shard until one is written to.
#[derive(Clone)]
pub(crate) struct Index {
    pub ids: Holders,
    pub uniques: Holders,
    counts: Sharded<(Id, InverseId), u32>,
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
        /// Where ids are sparser than one in so many, pages would take more memory than hashing.
        const SPARSEST: u64 = 8;
        let counts = || {
            let mut counts = sharded::Builder::default();
            blocks
                .iter()
                .flat_map(|placed| &placed.facts().feeds)
                .for_each(|&key| *counts.entry(key).or_insert(0) += 1);
            counts.finish()
        };
        let instances: u64 = blocks
            .iter()
            .map(|placed| placed.facts().instances.len() as u64)
            .sum();
        let others = || (Holders::new(blocks, unique_keys, 0), counts());
        let ids = || Holders::new(blocks, id_keys, instances * SPARSEST);
        let (ids, (uniques, counts)) = if blocks.len() < 64 {
            (ids(), others())
        } else {
            rayon::join(ids, others)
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
        self.counts.get((id, inverse)).copied().unwrap_or(0)
    }

    /// What a reference to `id` may assume: `None` if undefined, and nothing if it is defined twice.
    #[inline]
    pub fn kind(&self, id: Id) -> Option<Kind> {
        self.ids.first(id.0).map(|place| {
            if self.ids.later(id.0).is_empty() {
                place.kind
            } else {
                Kind::OPAQUE
            }
        })
    }

    pub fn updated(
        &self,
        document: &Document<Facts>,
        removed: &[Placed<Facts>],
        added: &[&Placed<Facts>],
    ) -> (Index, Effects) {
        let mut index = self.clone();
        let mut effects = Effects::default();
        let id_at = |place: Place| {
            let placed = document
                .block(place.slot)
                .or_else(|| removed.iter().find(|placed| placed.slot == place.slot))?;
            Some(placed.facts().instances.get(usize::from(place.index))?.id)
        };
        let mut note_rivals = |old: &Holders, new: &Holders, key: u64| {
            if old.later(key).is_empty() && new.later(key).is_empty() {
                return;
            }
            // The later holders' findings speak only of the first one's id.
            let (was_first, is_first) = (old.first(key), new.first(key));
            effects.slots.extend(
                was_first
                    .into_iter()
                    .chain(is_first)
                    .map(|place| place.slot)
                    .filter(|&slot| document.block(slot).is_some()),
            );
            if was_first.and_then(id_at) != is_first.and_then(id_at) {
                effects
                    .slots
                    .extend(new.later(key).iter().map(|place| place.slot));
            }
        };
        let ids = index.ids.update(document, removed, added, id_keys);
        ids.iter()
            .for_each(|&key| note_rivals(&self.ids, &index.ids, key));
        let keys = index.uniques.update(document, removed, added, unique_keys);
        keys.iter()
            .for_each(|&key| note_rivals(&self.uniques, &index.uniques, key));
        effects.redefined = ids
            .into_iter()
            .map(Id)
            .filter(|&id| self.kind(id) != index.kind(id))
            .collect();

        let gone = removed
            .iter()
            .flat_map(|placed| &placed.facts().feeds)
            .map(|&key| (key, -1));
        let mut deltas: Vec<_> = gone
            .chain(
                added
                    .iter()
                    .flat_map(|placed| &placed.facts().feeds)
                    .map(|&key| (key, 1)),
            )
            .collect();
        deltas.sort_unstable();
        for group in deltas.chunk_by(|a, b| a.0 == b.0) {
            let (key @ (id, inverse), delta) =
                (group[0].0, group.iter().map(|&(_, delta)| delta).sum());
            if delta != 0 {
                index.counts.set(
                    key,
                    Some(self.count(id, inverse).saturating_add_signed(delta))
                        .filter(|&count| count > 0),
                );
                effects
                    .slots
                    .extend(index.ids.first(id.0).map(|place| place.slot));
            }
        }
        (index, effects)
    }
}
