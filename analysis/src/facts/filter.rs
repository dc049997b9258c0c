//! A Bloom filter of the ids that a block refers to, which takes the place of a reverse index.

use part21_syntax::Id;

#[derive(Default)]
pub(crate) struct Filter {
    /// The least and greatest id. Most blocks refer only to ids near their own, so this alone rules most out.
    bounds: Option<(Id, Id)>,
    words: Box<[u64]>,
}

impl Filter {
    pub fn new(ids: impl ExactSizeIterator<Item = Id>) -> Filter {
        let mut filter = Filter {
            bounds: None,
            words: vec![0; ids.len().div_ceil(4)].into(),
        };
        for id in ids {
            filter.bounds = Some(filter.bounds.map_or((id, id), |(least, greatest)| {
                (least.min(id), greatest.max(id))
            }));
            let (word, bits) = filter.probe(id);
            filter.words[word] |= bits;
        }
        filter
    }

    #[inline]
    fn probe(&self, id: Id) -> (usize, u64) {
        let hash = id.0.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let word = ((hash >> 32) * self.words.len() as u64) >> 32;
        (
            word as usize,
            1 << (hash >> 26 & 63) | 1 << (hash >> 20 & 63) | 1 << (hash >> 14 & 63),
        )
    }

    /// Whether the block may refer to one of `ids`, which are sorted.
    pub fn may_hold_any(&self, ids: &[Id]) -> bool {
        let Some((least, greatest)) = self.bounds else {
            return false;
        };
        ids[ids.partition_point(|&id| id < least)..]
            .iter()
            .take_while(|&&id| id <= greatest)
            .any(|&id| {
                let (word, bits) = self.probe(id);
                self.words[word] & bits == bits
            })
    }
}
