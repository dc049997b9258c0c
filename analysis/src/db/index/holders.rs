//! Who holds each id or unique key, of which a faulty file may have several holders.

use std::sync::Arc;

use part21_syntax::{Document, Placed};

use super::Place;
use super::places::{self, Places};
use super::sharded::{self, Sharded};
use crate::facts::Facts;
use crate::layout::layouts::Kind;

/// Maps keys that should each have one holder to all that hold them.
#[derive(Clone)]
pub(crate) struct Holders {
    /// The earliest in the file.
    first: Places,
    later: Sharded<u64, Arc<Vec<Place>>>,
}

/// Visits the keys that a block holds, each with its holder.
type Keys = fn(&Placed<Facts>, &mut dyn FnMut(u64, Place));

pub(super) fn id_keys(placed: &Placed<Facts>, visit: &mut dyn FnMut(u64, Place)) {
    for (instance, index) in placed.facts().instances.iter().zip(0..=u16::MAX) {
        let kind = if instance.is_trusted() {
            instance.kind
        } else {
            Kind::OPAQUE
        };
        let slot = placed.slot;
        visit(instance.id.0, Place { slot, index, kind });
    }
}

pub(super) fn unique_keys(placed: &Placed<Facts>, visit: &mut dyn FnMut(u64, Place)) {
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
    pub(super) fn new(blocks: &[Placed<Facts>], keys: Keys, direct: u64) -> Holders {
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

    /// Brings the map in line with `document`, and returns the keys that the replaced blocks hold
    /// or held.
    pub(super) fn update(
        &mut self,
        document: &Document<Facts>,
        removed: &[Placed<Facts>],
        added: &[&Placed<Facts>],
        keys: Keys,
    ) -> Vec<u64> {
        let mut touched: Vec<(u64, Option<Place>)> = Vec::new();
        for placed in removed {
            keys(placed, &mut |key, _| touched.push((key, None)));
        }
        for placed in added {
            keys(placed, &mut |key, place| touched.push((key, Some(place))));
        }
        touched.sort_by_key(|&(key, _)| key);

        let mut touched_keys = Vec::new();
        let mut holders = Vec::new();
        for group in touched.chunk_by(|a, b| a.0 == b.0) {
            let key = group[0].0;
            touched_keys.push(key);

            // An edit never reuses a slot that it frees, so a holder in a free slot is gone.
            let kept = self
                .all(key)
                .filter(|place| document.block(place.slot).is_some());
            holders.clear();
            holders.extend(kept);
            holders.extend(group.iter().filter_map(|&(_, place)| place));
            holders.sort_by_key(|place| (document.index_of(place.slot), place.index));
            self.set(key, &holders);
        }
        touched_keys
    }

    fn set(&mut self, key: u64, holders: &[Place]) {
        self.first.set(key, holders.first().copied());
        match holders {
            [] | [_] => self.later.set(key, None),
            [_, later @ ..] => self.later.set(key, Some(Arc::new(later.to_vec()))),
        }
    }
}
