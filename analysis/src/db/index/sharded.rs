//! A hash map in copy-on-write shards, so that a snapshot shares all but what an edit changed.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use part21_syntax::Id;
use rustc_hash::FxHashMap;

use crate::facts::filter::SCATTER;
use crate::layout::layouts::InverseId;

const SHARDS: usize = 1024;

/// So many ids in a row share a shard.
const NEIGHBOURS: u64 = 256;

/// A key, with the number that decides its shard.
pub(super) trait Key: Copy + Eq + Hash {
    fn number(self) -> u64;
}

impl Key for u64 {
    fn number(self) -> u64 {
        self
    }
}

impl Key for (Id, InverseId) {
    fn number(self) -> u64 {
        self.0.0
    }
}

/// Neighbouring ids share a shard: they are written together and mostly refer to each other.
#[inline]
fn shard_of(key: impl Key) -> usize {
    let neighbourhood = key.number() / NEIGHBOURS;
    let hash = neighbourhood.wrapping_mul(SCATTER);
    (hash >> (u64::BITS - SHARDS.ilog2())) as usize
}

/// Fills a [`Sharded`] without the cost of checking who else holds a shard.
pub(super) struct Builder<K, V>(Vec<FxHashMap<K, V>>);

impl<K, V> Default for Builder<K, V> {
    fn default() -> Self {
        Builder((0..SHARDS).map(|_| FxHashMap::default()).collect())
    }
}

impl<K: Key, V> Builder<K, V> {
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        self.0[shard_of(key)].entry(key)
    }

    pub fn finish(self) -> Sharded<K, V> {
        let mut shards = Vec::with_capacity(SHARDS);
        for map in self.0 {
            if map.is_empty() {
                shards.push(None);
            } else {
                shards.push(Some(Arc::new(map)));
            }
        }
        Sharded(shards)
    }
}

/// The map. A shard that never held anything is `None`.
#[derive(Clone)]
pub(super) struct Sharded<K, V>(Vec<Option<Arc<FxHashMap<K, V>>>>);

impl<K: Key, V: Clone> Sharded<K, V> {
    #[inline]
    pub fn get(&self, key: K) -> Option<&V> {
        self.0[shard_of(key)].as_ref()?.get(&key)
    }

    /// `None` removes the key.
    pub fn set(&mut self, key: K, value: Option<V>) {
        if value.is_none() && self.get(key).is_none() {
            return;
        }
        let shard = Arc::make_mut(self.0[shard_of(key)].get_or_insert_default());
        match value {
            Some(value) => shard.insert(key, value),
            None => shard.remove(&key),
        };
    }
}
