//! Arrays, lists, sets and bags, with an index that makes membership in a large one cheap.

use std::sync::{Arc, OnceLock};

use part21_schema::AggregateKind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::identity::{hash, same};
use super::{Logical, Value, depth_to_hold};
use crate::meter::{AGGREGATE_CELLS, Meter, Result};

/// Up to this many elements, a scan beats hashing.
const SCAN_LIMIT: usize = 24;

/// How an aggregate holds its elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Aggregation {
    Array,
    List,
    Set,
    Bag,
    /// `[a, b]`, which becomes one of the others where it is used.
    Initializer,
}

impl Aggregation {
    #[inline]
    pub(crate) fn is_ordered(self) -> bool {
        !matches!(self, Aggregation::Set | Aggregation::Bag)
    }
}

impl From<AggregateKind> for Aggregation {
    fn from(kind: AggregateKind) -> Aggregation {
        match kind {
            AggregateKind::Array => Aggregation::Array,
            AggregateKind::List => Aggregation::List,
            AggregateKind::Set => Aggregation::Set,
            AggregateKind::Bag => Aggregation::Bag,
        }
    }
}

/// Most aggregates are a point, a direction, or the one or two users of an instance.
pub(crate) type Elements = SmallVec<[Value; 3]>;

/// The positions of the elements, by hash.
type HashIndex = FxHashMap<u64, SmallVec<[u32; 2]>>;

/// An *index* is what EXPRESS writes in brackets. A *position* counts the elements from 0.
#[derive(Debug)]
pub(crate) struct Aggregate {
    pub(crate) aggregation: Aggregation,
    /// The declared lower bound. For an array, that is its first index.
    pub(crate) lower: i32,
    /// The declared upper bound.
    pub(crate) upper: Option<u32>,
    /// How many levels of aggregate each element is declared to have.
    pub(super) declared_nesting: u8,
    /// An upper bound on how many levels of values it has, its own included.
    pub(super) depth: u8,
    elements: Elements,
    /// Made by the first search of a large aggregate.
    by_hash: OnceLock<Box<HashIndex>>,
}

impl Clone for Aggregate {
    fn clone(&self) -> Aggregate {
        Aggregate {
            elements: self.elements.clone(),
            by_hash: OnceLock::new(),
            ..*self
        }
    }
}

impl PartialEq for Aggregate {
    fn eq(&self, other: &Aggregate) -> bool {
        self.aggregation == other.aggregation
            && self.lower == other.lower
            && self.elements == other.elements
    }
}

impl Aggregate {
    pub(crate) fn empty(aggregation: Aggregation) -> Aggregate {
        let lower = match aggregation {
            Aggregation::Array => 1,
            _ => 0,
        };
        Aggregate {
            aggregation,
            lower,
            upper: None,
            declared_nesting: 0,
            depth: 1,
            elements: Elements::new(),
            by_hash: OnceLock::new(),
        }
    }

    /// The elements of a set must be distinct already.
    #[inline]
    pub(crate) fn new(
        aggregation: Aggregation,
        elements: impl Into<Elements>,
    ) -> Result<Aggregate> {
        let elements = elements.into();
        Ok(Aggregate {
            depth: depth_to_hold(&elements)?,
            elements,
            ..Aggregate::empty(aggregation)
        })
    }

    /// A value of these elements, counted against the budget of memory.
    pub(crate) fn value(
        aggregation: Aggregation,
        elements: impl Into<Elements>,
        meter: &mut Meter,
    ) -> Result<Value> {
        let elements = elements.into();
        meter.allocate(elements.len() + AGGREGATE_CELLS)?;
        Ok(Aggregate::new(aggregation, elements)?.into())
    }

    /// Gives it declared bounds. One that is out of range counts as not given.
    pub(crate) fn bounded(mut self, lower: Option<i64>, upper: Option<i64>) -> Aggregate {
        if let Some(lower) = lower.and_then(|lower| lower.try_into().ok()) {
            self.lower = lower;
        }
        self.upper = upper.and_then(|upper| upper.try_into().ok());
        self
    }

    /// Like [`Arc::make_mut`], but a copy counts against the budget of memory.
    pub(crate) fn make_mut<'a>(
        shared: &'a mut Arc<Aggregate>,
        meter: &mut Meter,
    ) -> Result<&'a mut Aggregate> {
        if Arc::strong_count(shared) > 1 {
            meter.allocate(shared.len() + AGGREGATE_CELLS)?;
        }
        Ok(Arc::make_mut(shared))
    }

    #[inline]
    pub(crate) fn elements(&self) -> &[Value] {
        &self.elements
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.elements.len()
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    #[inline]
    pub(crate) fn is_set(&self) -> bool {
        self.aggregation == Aggregation::Set
    }

    #[inline]
    pub(crate) fn first_index(&self) -> i64 {
        match self.aggregation {
            Aggregation::Array => self.lower.into(),
            _ => 1,
        }
    }

    pub(crate) fn last_index(&self) -> i64 {
        self.first_index() + self.len() as i64 - 1
    }

    /// The position of an index, which may be past the end. `None` before the start.
    #[inline]
    pub(crate) fn position(&self, index: i64) -> Option<usize> {
        index.checked_sub(self.first_index())?.try_into().ok()
    }

    /// The elements, for a change that may put `arriving` anywhere among them.
    pub(crate) fn edit(&mut self, arriving: &Value) -> Result<&mut Elements> {
        self.depth = self.depth.max(arriving.holder_depth()?);
        self.by_hash.take();
        Ok(&mut self.elements)
    }

    pub(crate) fn push(&mut self, element: Value, meter: &mut Meter) -> Result<()> {
        meter.allocate(1)?;
        self.depth = self.depth.max(element.holder_depth()?);

        if let Some(by_hash) = self.by_hash.get_mut() {
            let position = self.elements.len() as u32;
            by_hash.entry(hash(&element)).or_default().push(position);
        }
        self.elements.push(element);
        Ok(())
    }

    /// The first position, of those that `is_free` allows, that holds the same value as `wanted`.
    #[inline]
    pub(crate) fn find(
        &self,
        wanted: &Value,
        is_free: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<usize>> {
        if self.len() > SCAN_LIMIT {
            let candidates = self.by_hash().get(&hash(wanted)).into_iter().flatten();
            let positions = candidates.map(|&position| position as usize);
            return self.find_among(positions, wanted, is_free, meter);
        }

        // Comparing a few nodes is too quick to be worth counting.
        if let Value::Instance(wanted) = wanted {
            for (position, element) in self.elements.iter().enumerate() {
                if matches!(element, Value::Instance(node) if node == wanted) && is_free(position) {
                    return Ok(Some(position));
                }
            }
            return Ok(None);
        }

        self.find_among(0..self.len(), wanted, is_free, meter)
    }

    fn find_among(
        &self,
        positions: impl Iterator<Item = usize>,
        wanted: &Value,
        is_free: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<usize>> {
        for position in positions {
            meter.step(1)?;
            let element = &self.elements[position];
            if is_free(position) && same(element, wanted, meter)? == Logical::True {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// Whether an element is certainly the same as `wanted`.
    #[inline]
    pub(crate) fn holds(&self, wanted: &Value, meter: &mut Meter) -> Result<bool> {
        Ok(self.find(wanted, |_| true, meter)?.is_some())
    }

    /// `wanted IN self`, which is UNKNOWN where a `?` could be the match.
    pub(crate) fn contains(&self, wanted: &Value, meter: &mut Meter) -> Result<Logical> {
        if self.holds(wanted, meter)? {
            return Ok(Logical::True);
        }

        let has_gap = match self.by_hash.get() {
            Some(by_hash) => by_hash.contains_key(&hash(&Value::Unset)),
            None => self.elements.iter().any(Value::is_unset),
        };
        if has_gap || wanted.is_unset() {
            Ok(Logical::Unknown)
        } else {
            Ok(Logical::False)
        }
    }

    fn by_hash(&self) -> &HashIndex {
        self.by_hash.get_or_init(|| {
            let mut by_hash = HashIndex::with_capacity_and_hasher(self.len(), Default::default());
            for (element, position) in self.elements.iter().zip(0..) {
                by_hash.entry(hash(element)).or_default().push(position);
            }
            Box::new(by_hash)
        })
    }
}
