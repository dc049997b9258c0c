//! Arrays, lists, sets and bags, with an index that makes membership in a large one cheap.

use std::sync::{Arc, OnceLock};

use part21_schema::AggregateKind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::identity::{hash, same};
use super::{Logical, Value};
use crate::meter::{Meter, Result};

/// Up to here, a scan beats hashing.
const SCAN_LIMIT: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Array,
    List,
    Set,
    Bag,
    /// `[a, b]`, which takes its kind from where it is used.
    Initializer,
}

impl From<AggregateKind> for Kind {
    fn from(kind: AggregateKind) -> Kind {
        match kind {
            AggregateKind::Array => Kind::Array,
            AggregateKind::List => Kind::List,
            AggregateKind::Set => Kind::Set,
            AggregateKind::Bag => Kind::Bag,
        }
    }
}

/// The positions of the elements, by hash.
type Index = FxHashMap<u64, SmallVec<[u32; 2]>>;

#[derive(Debug)]
pub(crate) struct Aggregate {
    pub(crate) kind: Kind,
    /// The declared bounds. For an array, `lower` is its first index.
    pub(crate) lower: i32,
    pub(crate) upper: Option<u32>,
    /// How many levels of aggregate each element is declared to have.
    pub(super) declared_nesting: u8,
    pub(super) depth: u8,
    items: Vec<Value>,
    index: OnceLock<Box<Index>>,
}

impl Clone for Aggregate {
    fn clone(&self) -> Aggregate {
        Aggregate {
            items: self.items.clone(),
            index: OnceLock::new(),
            ..*self
        }
    }
}

impl PartialEq for Aggregate {
    fn eq(&self, other: &Aggregate) -> bool {
        (self.kind, self.lower, &self.items) == (other.kind, other.lower, &other.items)
    }
}

impl Aggregate {
    pub(crate) fn empty(kind: Kind) -> Aggregate {
        let lower = i32::from(kind == Kind::Array);
        Aggregate {
            kind,
            lower,
            upper: None,
            declared_nesting: 0,
            depth: 1,
            items: Vec::new(),
            index: OnceLock::new(),
        }
    }

    /// The items of a set must be distinct already.
    pub(crate) fn new(kind: Kind, items: Vec<Value>) -> Result<Aggregate> {
        let depth = items
            .iter()
            .try_fold(1, |depth, item| item.holder_depth().map(|it| it.max(depth)))?;
        Ok(Aggregate {
            depth,
            items,
            ..Aggregate::empty(kind)
        })
    }

    /// A value of these items, counted against the budget of memory.
    pub(crate) fn value(kind: Kind, items: Vec<Value>, meter: &mut Meter) -> Result<Value> {
        meter.allocate(items.len() + 4)?;
        Ok(Aggregate::new(kind, items)?.into())
    }

    /// Copies the aggregate first if it is shared.
    pub(crate) fn own<'a>(
        shared: &'a mut Arc<Aggregate>,
        meter: &mut Meter,
    ) -> Result<&'a mut Aggregate> {
        if Arc::strong_count(shared) > 1 {
            meter.allocate(shared.len() + 4)?;
        }
        Ok(Arc::make_mut(shared))
    }

    #[inline]
    pub(crate) fn items(&self) -> &[Value] {
        &self.items
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn first_index(&self) -> i64 {
        if self.kind == Kind::Array {
            self.lower.into()
        } else {
            1
        }
    }

    pub(crate) fn last_index(&self) -> i64 {
        self.first_index() + self.len() as i64 - 1
    }

    #[inline]
    pub(crate) fn position(&self, index: i64) -> Option<usize> {
        index.checked_sub(self.first_index())?.try_into().ok()
    }

    /// For a change that may put `arriving` anywhere in the aggregate.
    pub(crate) fn edit(&mut self, arriving: &Value) -> Result<&mut Vec<Value>> {
        self.depth = self.depth.max(arriving.holder_depth()?);
        self.index.take();
        Ok(&mut self.items)
    }

    pub(crate) fn push(&mut self, item: Value, meter: &mut Meter) -> Result<()> {
        meter.allocate(1)?;
        self.depth = self.depth.max(item.holder_depth()?);
        if let Some(index) = self.index.get_mut() {
            index
                .entry(hash(&item))
                .or_default()
                .push(self.items.len() as u32);
        }
        self.items.push(item);
        Ok(())
    }

    /// The first position, of those that `free` allows, that holds the same value as `item`.
    #[inline]
    pub(crate) fn find(
        &self,
        item: &Value,
        free: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<usize>> {
        let mut search = |positions: &mut dyn Iterator<Item = usize>| {
            for position in positions {
                meter.step(1)?;
                if free(position) && same(&self.items[position], item, meter)? == Logical::True {
                    return Ok(Some(position));
                }
            }
            Ok(None)
        };
        if self.len() > SCAN_LIMIT {
            let candidates = self.index().get(&hash(item)).into_iter().flatten();
            return search(&mut candidates.map(|&position| position as usize));
        }
        if let Value::Instance(node) = item {
            let is_it = |at: &usize| {
                matches!(&self.items[*at], Value::Instance(it) if it == node) && free(*at)
            };
            return Ok((0..self.len()).find(is_it));
        }
        search(&mut (0..self.len()))
    }

    #[inline]
    pub(crate) fn holds(&self, item: &Value, meter: &mut Meter) -> Result<bool> {
        Ok(self.find(item, |_| true, meter)?.is_some())
    }

    /// `item IN self`
    pub(crate) fn contains(&self, item: &Value, meter: &mut Meter) -> Result<Logical> {
        if self.holds(item, meter)? {
            return Ok(Logical::True);
        }
        let has_gap = match self.index.get() {
            Some(index) => index.contains_key(&hash(&Value::Unset)),
            None => self.items.iter().any(Value::is_unset),
        };
        Ok(if has_gap || item.is_unset() {
            Logical::Unknown
        } else {
            Logical::False
        })
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index::with_capacity_and_hasher(self.len(), Default::default());
            for (item, position) in self.items.iter().zip(0..) {
                index.entry(hash(item)).or_default().push(position);
            }
            Box::new(index)
        })
    }
}
