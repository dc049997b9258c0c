//! The values of a stored instance, in far less room than they take while a rule works with them.
//!
//! Each value is a head and a payload. The head has its [`Sort`], its [`Tag`] and the length of the
//! payload, so a value can be skipped without being read. The payload of an aggregate is its
//! [`Form`], and then its elements.

use part21_schema::TypeId;

use super::Node;
use crate::value::{Aggregation, Logical, Tag};

/// The sort, the length and the tag.
const HEAD_LEN: usize = 4;
/// In place of a length that does not fit a byte. The length then follows the head.
const LONG: u8 = u8::MAX;

const AGGREGATIONS: [Aggregation; 4] = [
    Aggregation::Array,
    Aggregation::List,
    Aggregation::Set,
    Aggregation::Bag,
];
const LOGICALS: [Logical; 3] = [Logical::False, Logical::Unknown, Logical::True];

/// The values of one instance, one for each slot of its layout.
#[derive(Debug, PartialEq)]
pub(crate) struct Packed(Box<[u8]>);

/// One packed value.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    sort: u8,
    pub(crate) tag: Tag,
    payload: &'a [u8],
}

/// Packed values in a row.
#[derive(Clone)]
pub(crate) struct Cells<'a>(&'a [u8]);

/// What a cell holds.
pub(crate) enum Piece<'a> {
    Unset,
    Missing,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    /// In UTF-8.
    String(&'a [u8]),
    Binary(&'a [u8]),
    /// By its number in the population.
    Item(u32),
    Instance(Node),
    Aggregate(Form, Cells<'a>),
}

/// What an aggregate is declared as.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub(crate) aggregation: Aggregation,
    pub(crate) lower: i32,
    pub(crate) upper: Option<u32>,
}

/// The first byte of a head.
struct Sort;

impl Sort {
    const UNSET: u8 = 0;
    const MISSING: u8 = 1;
    const LOGICAL: u8 = 2;
    const INTEGER: u8 = 3;
    const REAL: u8 = 4;
    const STRING: u8 = 5;
    const BINARY: u8 = 6;
    const ITEM: u8 = 7;
    const INSTANCE: u8 = 8;
    const AGGREGATE: u8 = 9;
}

/// Packs the values of one instance after another.
#[derive(Debug, Default)]
pub(super) struct Packer(Vec<u8>);

/// An aggregate whose elements are still being packed, by where its head is.
#[must_use]
pub(super) struct OpenAggregate(usize);

impl Packer {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn packed(&self) -> Packed {
        Packed(self.0.as_slice().into())
    }

    #[inline]
    pub(super) fn push(&mut self, piece: Piece<'_>, tag: Tag) {
        match piece {
            Piece::Unset => self.push_cell(Sort::UNSET, tag, &[]),
            Piece::Missing => self.push_cell(Sort::MISSING, tag, &[]),
            Piece::Logical(value) => self.push_cell(Sort::LOGICAL, tag, &[value as u8]),
            Piece::Integer(value) => self.push_cell(Sort::INTEGER, tag, &value.to_le_bytes()),
            Piece::Real(value) => self.push_cell(Sort::REAL, tag, &value.to_le_bytes()),
            Piece::String(text) => self.push_cell(Sort::STRING, tag, text),
            Piece::Binary(bits) => self.push_cell(Sort::BINARY, tag, bits),
            Piece::Item(number) => self.push_cell(Sort::ITEM, tag, &number.to_le_bytes()),
            Piece::Instance(node) => self.push_cell(Sort::INSTANCE, tag, &node.to_le_bytes()),
            Piece::Aggregate(form, elements) => {
                let aggregate = self.open(form, tag);
                self.0.extend_from_slice(elements.0);
                self.close(aggregate);
            }
        }
    }

    /// What is pushed until [`Packer::close`] becomes the elements.
    pub(super) fn open(&mut self, form: Form, tag: Tag) -> OpenAggregate {
        let start = self.push_head(Sort::AGGREGATE, tag);
        self.0
            .extend([form.aggregation as u8, form.upper.is_some().into()]);
        self.0.extend(form.lower.to_le_bytes());
        self.0.extend(form.upper.unwrap_or(0).to_le_bytes());
        OpenAggregate(start)
    }

    pub(super) fn close(&mut self, OpenAggregate(start): OpenAggregate) {
        self.fill_in_length(start);
    }

    #[inline]
    fn push_cell(&mut self, sort: u8, tag: Tag, payload: &[u8]) {
        let start = self.push_head(sort, tag);
        self.0.extend_from_slice(payload);
        self.fill_in_length(start);
    }

    /// Returns where the head starts. Its length is still to be filled in.
    #[inline]
    fn push_head(&mut self, sort: u8, tag: Tag) -> usize {
        let start = self.0.len();
        let [low, high] = tag.number().to_le_bytes();
        self.0.extend([sort, 0, low, high]);
        start
    }

    #[inline]
    fn fill_in_length(&mut self, head: usize) {
        let payload = head + HEAD_LEN;
        let len = self.0.len() - payload;

        self.0[head + 1] = u8::try_from(len).unwrap_or(LONG);
        if len >= usize::from(LONG) {
            self.0.splice(payload..payload, len.to_le_bytes());
        }
    }
}

impl Packed {
    #[inline]
    pub(crate) fn cells(&self) -> Cells<'_> {
        Cells(&self.0)
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    #[inline]
    fn next(&mut self) -> Option<Cell<'a>> {
        let (&[sort, short_len, low, high], mut rest) = self.0.split_first_chunk::<HEAD_LEN>()?;
        let mut len = usize::from(short_len);
        if short_len == LONG {
            len = usize::from_le_bytes(take(&mut rest));
        }

        let payload;
        (payload, self.0) = rest.split_at_checked(len)?;
        let tag = Tag::of(TypeId(u16::from_le_bytes([low, high])));
        Some(Cell { sort, tag, payload })
    }
}

impl<'a> Cell<'a> {
    /// In bytes.
    pub(crate) fn size(self) -> usize {
        self.payload.len()
    }

    #[inline]
    pub(crate) fn piece(self) -> Piece<'a> {
        let mut bytes = self.payload;
        match self.sort {
            Sort::MISSING => Piece::Missing,
            Sort::LOGICAL => Piece::Logical(LOGICALS[usize::from(bytes[0])]),
            Sort::INTEGER => Piece::Integer(i64::from_le_bytes(take(&mut bytes))),
            Sort::REAL => Piece::Real(f64::from_le_bytes(take(&mut bytes))),
            Sort::STRING => Piece::String(bytes),
            Sort::BINARY => Piece::Binary(bytes),
            Sort::ITEM => Piece::Item(u32::from_le_bytes(take(&mut bytes))),
            Sort::INSTANCE => Piece::Instance(Node::from_le_bytes(take(&mut bytes))),
            Sort::AGGREGATE => {
                let [aggregation, has_upper] = take(&mut bytes);
                let form = Form {
                    aggregation: AGGREGATIONS[usize::from(aggregation)],
                    lower: i32::from_le_bytes(take(&mut bytes)),
                    upper: Some(u32::from_le_bytes(take(&mut bytes))).filter(|_| has_upper != 0),
                };
                Piece::Aggregate(form, Cells(bytes))
            }
            _ => Piece::Unset,
        }
    }

    /// Visits the instances in it, at any depth of aggregation.
    pub(crate) fn each_instance(self, visit: &mut impl FnMut(Node)) {
        match self.piece() {
            Piece::Instance(node) => visit(node),
            Piece::Aggregate(_, elements) => elements.for_each(|it| it.each_instance(visit)),
            _ => {}
        }
    }
}

/// Takes a number off the front. The packer has written all its bytes.
#[inline]
fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
    let Some((&first, rest)) = bytes.split_first_chunk() else {
        return [0; N];
    };
    *bytes = rest;
    first
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_of_any_length_is_read_back_and_can_be_skipped() {
        for len in (0..20).chain(230..270).chain([70_000]) {
            let text = vec![b'x'; len];
            let form = Form {
                aggregation: Aggregation::Bag,
                lower: -3,
                upper: Some(u32::MAX).filter(|_| len % 2 == 0),
            };

            let mut packer = Packer::default();
            let aggregate = packer.open(form, Tag::of(TypeId(300)));
            packer.push(Piece::String(&text), Tag::NONE);
            packer.close(aggregate);
            packer.push(Piece::Instance(7), Tag::NONE);

            let packed = packer.packed();
            let [first, second] = packed.cells().collect::<Vec<_>>()[..] else {
                panic!("not two values at length {len}");
            };
            let Piece::Aggregate(read, mut elements) = first.piece() else {
                panic!("no aggregate at length {len}");
            };
            assert_eq!(
                (read.aggregation, read.lower, read.upper, first.tag.get()),
                (Aggregation::Bag, -3, form.upper, Some(TypeId(300)))
            );
            assert!(matches!(elements.next().unwrap().piece(), Piece::String(it) if it == text));
            assert!(matches!(second.piece(), Piece::Instance(7)));
        }
    }
}
