//! A Bloom filter of the ids that a block refers to, which takes the place of a reverse index.

use part21_syntax::Id;

/// Gives each id 16 bits of room.
const IDS_PER_WORD: usize = 4;

/// Multiplying by 2^64 over the golden ratio scatters numbers that follow each other.
pub(crate) const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A set of ids that may seem to hold more than it does, but never fewer.
#[derive(Default)]
pub(crate) struct Filter {
    /// The least and the greatest id. Most blocks refer only to ids near their own, so these alone
    /// rule most blocks out.
    bounds: Option<(Id, Id)>,
    words: Box<[u64]>,
}

impl Filter {
    pub fn new(ids: impl ExactSizeIterator<Item = Id>) -> Filter {
        let mut filter = Filter {
            bounds: None,
            words: vec![0; ids.len().div_ceil(IDS_PER_WORD)].into(),
        };

        for id in ids {
            let (least, greatest) = filter.bounds.unwrap_or((id, id));
            filter.bounds = Some((least.min(id), greatest.max(id)));

            let (word, bits) = filter.probe(id);
            filter.words[word] |= bits;
        }
        filter
    }

    /// Whether the block may refer to one of `ids`, which are sorted.
    pub fn may_hold_any(&self, ids: &[Id]) -> bool {
        let Some((least, greatest)) = self.bounds else {
            return false;
        };

        let first = ids.partition_point(|&id| id < least);
        let mut within_bounds = ids[first..].iter().take_while(|&&id| id <= greatest);
        within_bounds.any(|&id| self.may_hold(id))
    }

    #[inline]
    fn may_hold(&self, id: Id) -> bool {
        let (word, bits) = self.probe(id);
        self.words[word] & bits == bits
    }

    /// The index of the word that stands for `id`, and the three bits of it that do.
    #[inline]
    fn probe(&self, id: Id) -> (usize, u64) {
        let hash = id.0.wrapping_mul(SCATTER);

        // The upper half, read as a fraction of one, picks the word without a division.
        let word = ((hash >> 32) * self.words.len() as u64) >> 32;
        // The next three groups of six bits pick one bit each.
        let bits = bit(hash >> 26) | bit(hash >> 20) | bit(hash >> 14);
        (word as usize, bits)
    }
}

#[inline]
fn bit(number: u64) -> u64 {
    1 << (number % u64::from(u64::BITS))
}
