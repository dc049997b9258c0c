//! A set of small numbers, with one bit for each.

const WORD_BITS: usize = u64::BITS as usize;

#[derive(Debug, Clone, Default)]
pub(crate) struct BitSet {
    /// Only as many as the greatest number needs.
    words: Vec<u64>,
}

impl BitSet {
    /// An empty set that takes any number below `limit` without growing.
    pub(crate) fn with_limit(limit: usize) -> BitSet {
        let words = Vec::with_capacity(limit.div_ceil(WORD_BITS));
        BitSet { words }
    }

    pub(crate) fn insert(&mut self, number: usize) {
        let word = number / WORD_BITS;
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (number % WORD_BITS);
    }

    #[inline]
    pub(crate) fn contains(&self, number: usize) -> bool {
        self.words
            .get(number / WORD_BITS)
            .is_some_and(|word| (word >> (number % WORD_BITS)) & 1 == 1)
    }

    /// In ascending order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        let filled = self
            .words
            .iter()
            .enumerate()
            .filter(|&(_, &word)| word != 0);
        filled.flat_map(|(index, &word)| {
            let bits = (0..WORD_BITS).filter(move |bit| (word >> bit) & 1 == 1);
            bits.map(move |bit| index * WORD_BITS + bit)
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }
}
