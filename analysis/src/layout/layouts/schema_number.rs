//! Keeps apart the handles of the several schemas that one file may have.

use std::ops::Range;

use super::{InverseId, Kind};

/// Which of a file's schemas something belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SchemaNumber(u8);

/// The kinds are dealt out evenly, and each share is several times the largest schema.
const KINDS_PER_SCHEMA: u16 = u16::MAX / SchemaNumber::COUNT as u16;

/// No schema has so many inverse attributes.
const INVERSES_PER_SCHEMA: u32 = 1 << 24;

impl SchemaNumber {
    /// The schema that speaks for the file. Nearly all files have no other.
    pub const MAIN: SchemaNumber = SchemaNumber(0);

    /// The most schemas in one file.
    pub const COUNT: u8 = 8;

    /// The numbers from that of the main schema on.
    pub fn all() -> impl Iterator<Item = SchemaNumber> {
        (0..SchemaNumber::COUNT).map(SchemaNumber)
    }

    /// In a file with several schemas, the one that has this kind.
    pub fn of(kind: Kind) -> SchemaNumber {
        SchemaNumber((kind.0 / KINDS_PER_SCHEMA) as u8)
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    pub(super) fn kinds(self) -> Range<u16> {
        let start = u16::from(self.0) * KINDS_PER_SCHEMA;
        start..start + KINDS_PER_SCHEMA
    }

    /// What the references are counted under that feed one of this schema's inverse attributes.
    #[inline]
    pub fn counter(self, inverse: InverseId) -> InverseId {
        if inverse == InverseId::UNKNOWN {
            return inverse;
        }
        InverseId(inverse.0 + u32::from(self.0) * INVERSES_PER_SCHEMA)
    }

    /// What all the references of this schema's instances are counted under, if a file has several.
    pub fn counter_of_all(self) -> InverseId {
        InverseId(InverseId::UNKNOWN.0 - 1 - u32::from(self.0))
    }
}
