//! Makes values of what the population has packed.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Machine;
use crate::meter::Result;
use crate::population::{Cell, Node, Packed, Piece};
use crate::value::{Aggregate, Elements, Text, Value};

/// A value of more bytes is kept once unpacked: a loop over its elements reads it in every round.
const LARGE: usize = 200;
/// Large values that are not read again while so many bytes of others are unpacked are dropped.
const BYTES_PER_GENERATION: usize = 1 << 20;

/// Most strings are one of a few, such as `'NONE'`.
const RECENT_TEXTS: usize = 61;

/// An instance, and a position among its values.
type Place = (Node, usize);

/// What has lately been unpacked.
pub(super) struct Unpacked {
    empty_text: Arc<Text>,
    /// By their hash.
    texts: [Option<Arc<Text>>; RECENT_TEXTS],
    large: FxHashMap<Place, Value>,
    earlier_large: FxHashMap<Place, Value>,
    /// Unpacked since `large` was begun.
    new_bytes: usize,
}

impl Unpacked {
    pub(super) fn new() -> Unpacked {
        Unpacked {
            empty_text: Text::new(""),
            texts: [const { None }; RECENT_TEXTS],
            large: FxHashMap::default(),
            earlier_large: FxHashMap::default(),
            new_bytes: 0,
        }
    }

    /// Called between evaluations, so that none unpacks a large value twice.
    #[inline]
    pub(super) fn trim(&mut self) {
        if self.new_bytes > BYTES_PER_GENERATION {
            self.earlier_large = std::mem::take(&mut self.large);
            self.new_bytes = 0;
        }
    }

    #[inline]
    fn text(&mut self, bytes: &[u8]) -> Arc<Text> {
        if bytes.is_empty() {
            return Arc::clone(&self.empty_text);
        }

        let recent = &mut self.texts[FxBuildHasher.hash_one(bytes) as usize % RECENT_TEXTS];
        match recent {
            Some(known) if known.text.as_bytes() == bytes => Arc::clone(known),
            _ => Arc::clone(recent.insert(Text::new(String::from_utf8_lossy(bytes)))),
        }
    }
}

impl Machine<'_> {
    /// The value at a position of a stored instance. It does not count as a read.
    #[inline]
    pub(crate) fn stored(&mut self, node: Node, packed: &Packed, position: usize) -> Result<Value> {
        match packed.cells().nth(position) {
            Some(cell) => self.unpack_at((node, position), cell),
            None => Ok(Value::Unset),
        }
    }

    /// All the values of a stored instance.
    pub(crate) fn all_stored(&mut self, node: Node, packed: &Packed) -> Result<Vec<Value>> {
        let cells = packed.cells().enumerate();
        cells
            .map(|(position, cell)| self.unpack_at((node, position), cell))
            .collect()
    }

    #[inline]
    fn unpack_at(&mut self, place: Place, cell: Cell<'_>) -> Result<Value> {
        if cell.size() > LARGE {
            return self.unpack_large(place, cell);
        }
        self.unpack(cell)
    }

    fn unpack_large(&mut self, place: Place, cell: Cell<'_>) -> Result<Value> {
        if let Some(value) = self.unpacked.large.get(&place) {
            return Ok(value.clone());
        }

        let value = match self.unpacked.earlier_large.remove(&place) {
            Some(value) => value,
            None => {
                self.unpacked.new_bytes += cell.size();
                self.unpack(cell)?
            }
        };
        self.unpacked.large.insert(place, value.clone());
        Ok(value)
    }

    /// Its recursion is as deep as the aggregates, which the population limits.
    fn unpack(&mut self, cell: Cell<'_>) -> Result<Value> {
        let tag = cell.tag;
        Ok(match cell.piece() {
            Piece::Unset => Value::Unset,
            Piece::Missing => Value::Missing,
            Piece::Logical(value) => Value::Logical(value, tag),
            Piece::Integer(value) => Value::Integer(value, tag),
            Piece::Real(value) => Value::Real(value, tag),
            Piece::String(text) => Value::String(self.unpacked.text(text), tag),
            Piece::Binary(bits) => Value::Binary(self.unpacked.text(bits), tag),
            Piece::Item(number) => Value::Item(self.population.item(number), tag),
            Piece::Instance(node) => Value::Instance(node),
            Piece::Aggregate(form, cells) => {
                let mut elements = Elements::new();
                for cell in cells {
                    // Nearly all elements are these, which are spared a call.
                    elements.push(match cell.piece() {
                        Piece::Real(value) => Value::Real(value, cell.tag),
                        Piece::Instance(node) => Value::Instance(node),
                        _ => self.unpack(cell)?,
                    });
                }

                let mut aggregate = Aggregate::new(form.aggregation, elements)?;
                (aggregate.lower, aggregate.upper) = (form.lower, form.upper);
                Value::Aggregate(Arc::new(aggregate), tag)
            }
        })
    }
}
