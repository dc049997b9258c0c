//! Small numbers that stand for parts of a schema, so that the facts of a block stay small.

/// Names a [`Layout`](super::Layout) of one [`Layouts`](super::Layouts) in two bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub(super) u16);

impl Kind {
    /// Of an instance about which nothing is known, or nothing should be concluded.
    pub const OPAQUE: Kind = Kind(u16::MAX);
}

/// A set of kinds that may seem to hold more than it does.
#[derive(Clone, Copy, Default)]
pub(crate) struct KindSet([u64; 4]);

impl KindSet {
    pub fn may_share(self, other: KindSet) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .any(|(own, other)| own & other != 0)
    }
}

impl FromIterator<Kind> for KindSet {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> KindSet {
        let mut set = KindSet::default();
        for kind in kinds {
            // Kinds beyond the number of bits share those of earlier ones.
            let number = u32::from(kind.0);
            let word = (number / u64::BITS) as usize % set.0.len();
            set.0[word] |= 1 << (number % u64::BITS);
        }
        set
    }
}

/// What a reference may point at: an entity with its subtypes, or the entities of a select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Expected(pub(super) u16);

impl Expected {
    /// Of a reference whose attribute is not known.
    pub const ANY: Expected = Expected(u16::MAX);
}

/// An INVERSE attribute that has bounds to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct InverseId(pub(super) u32);

impl InverseId {
    /// Stands for a reference whose attribute is not known, and which might count for any inverse.
    pub const UNKNOWN: InverseId = InverseId(u32::MAX);
}
