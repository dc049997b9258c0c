//! From keys to places. Small keys, as nearly all ids are, index copy-on-write pages directly; the
//! rest are hashed.

use std::sync::Arc;

use part21_syntax::Slot;

use super::Place;
use super::sharded::Sharded;
use crate::layout::layouts::Kind;

const PAGE: usize = 1024;

/// Marks a key with no place, in less room than an `Option` takes.
const VACANT: Place = Place {
    slot: Slot(u32::MAX),
    index: 0,
    kind: Kind::OPAQUE,
};

#[derive(Clone)]
pub(super) struct Places {
    pages: Vec<Option<Arc<[Place; PAGE]>>>,
    others: Sharded<u64, Place>,
}

/// The page and the position in it, if the key is below `pages` pages.
#[inline]
fn locate(key: u64, pages: usize) -> Option<(usize, usize)> {
    let page = usize::try_from(key / PAGE as u64).ok()?;
    if page >= pages {
        return None;
    }
    Some((page, (key % PAGE as u64) as usize))
}

impl Places {
    #[inline]
    pub fn get(&self, key: u64) -> Option<Place> {
        match locate(key, self.pages.len()) {
            Some((page, at)) => {
                Some(self.pages[page].as_ref()?[at]).filter(|place| place.slot != VACANT.slot)
            }
            None => self.others.get(key).copied(),
        }
    }

    pub fn set(&mut self, key: u64, place: Option<Place>) {
        match locate(key, self.pages.len()) {
            Some((page, at)) => {
                let page = self.pages[page].get_or_insert_with(|| Arc::new([VACANT; PAGE]));
                Arc::make_mut(page)[at] = place.unwrap_or(VACANT);
            }
            None => self.others.set(key, place),
        }
    }
}

/// Fills [`Places`] without the cost of checking who else holds a page.
pub(super) struct Builder {
    pages: Vec<Option<Box<[Place; PAGE]>>>,
    others: super::sharded::Builder<u64, Place>,
}

impl Builder {
    /// Keys below `direct` need no hashing.
    pub fn new(direct: u64) -> Builder {
        Builder {
            pages: vec![None; direct.div_ceil(PAGE as u64) as usize],
            others: Default::default(),
        }
    }

    /// Tells whether the key was free; if not, its place stays as it is.
    #[inline]
    pub fn claim(&mut self, key: u64, place: Place) -> bool {
        let held = match locate(key, self.pages.len()) {
            Some((page, at)) => {
                &mut self.pages[page].get_or_insert_with(|| Box::new([VACANT; PAGE]))[at]
            }
            None => self.others.entry(key).or_insert(VACANT),
        };
        let is_free = held.slot == VACANT.slot;
        if is_free {
            *held = place;
        }
        is_free
    }

    pub fn finish(self) -> Places {
        Places {
            pages: self
                .pages
                .into_iter()
                .map(|page| page.map(Arc::from))
                .collect(),
            others: self.others.finish(),
        }
    }
}
