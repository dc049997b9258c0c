//! Numbers for the things that an evaluation can read.

use part21_schema::EntityId;

use crate::bits::BitSet;
use crate::population::Node;

/// The low bits of a key say what sort of thing it is. The others say which one.
const SORT_BITS: u32 = 2;
const SORT_MASK: u32 = (1 << SORT_BITS) - 1;

const CONTENT: u32 = 0;
const ENTITIES: u32 = 1;
const USERS: u32 = 2;
const EXTENT_OR_MEMO: u32 = 3;

/// Extents are numbered by their entity's 16-bit id, and memos come after them.
const FIRST_MEMO: u32 = 1 << u16::BITS;

/// Something that an evaluation can read. Keys are small and dense, so they can index an array.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u32);

impl Key {
    #[inline]
    fn new(sort: u32, number: u32) -> Key {
        Key((number << SORT_BITS) | sort)
    }

    /// The attribute values of an instance.
    #[inline]
    pub(crate) fn content(node: Node) -> Key {
        Key::new(CONTENT, node)
    }

    /// The entities of an instance, and whether it is sound.
    #[inline]
    pub(crate) fn entities(node: Node) -> Key {
        Key::new(ENTITIES, node)
    }

    /// Which instances refer to an instance, and which entities these have.
    #[inline]
    pub(crate) fn users(node: Node) -> Key {
        Key::new(USERS, node)
    }

    /// Which instances an entity has.
    #[inline]
    pub(crate) fn extent(entity: EntityId) -> Key {
        Key::new(EXTENT_OR_MEMO, u32::from(entity.0))
    }

    /// A result that the journal keeps.
    #[inline]
    pub(super) fn memo(index: u32) -> Key {
        Key::new(EXTENT_OR_MEMO, FIRST_MEMO + index)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn is_extent(self) -> bool {
        self.0 & SORT_MASK == EXTENT_OR_MEMO && self.0 >> SORT_BITS < FIRST_MEMO
    }

    /// The instance whose content, entities or users it stands for.
    pub(crate) fn instance(self) -> Option<Node> {
        match self.0 & SORT_MASK {
            EXTENT_OR_MEMO => None,
            _ => Some(self.0 >> SORT_BITS),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct KeySet(BitSet);

impl KeySet {
    pub(crate) fn insert(&mut self, key: Key) {
        self.0.insert(key.index());
    }

    #[inline]
    pub(crate) fn contains(&self, key: Key) -> bool {
        self.0.contains(key.index())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
