//! Union, difference, intersection and subset.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Aggregate, Aggregation, Elements, Tag, Value};
use crate::meter::{AGGREGATE_CELLS, Meter, Result};

/// Moving elements up to make room is quick, so this many count as one step.
const MOVES_PER_STEP: usize = 8;

/// `left + right`. Works in place when `left` is not shared.
pub(crate) fn union(mut left: Arc<Aggregate>, right: &Value, meter: &mut Meter) -> Result<Value> {
    let mut added = std::slice::from_ref(right);
    if let Value::Aggregate(right, _) = right
        && !is_element_for(right, &left)
    {
        if left.aggregation == Aggregation::Initializer
            && right.aggregation != Aggregation::Initializer
        {
            left = Arc::new(converted(&left, right.aggregation, meter)?);
        }
        if adds_nothing_to(&left, right) {
            return Ok(Value::Aggregate(right.clone(), Tag::NONE));
        }
        added = right.elements();
    }

    for element in added {
        meter.step(1)?;
        if left.is_set() && left.holds(element, meter)? {
            continue;
        }
        Aggregate::make_mut(&mut left, meter)?.push(element.clone(), meter)?;
    }
    Ok(Value::Aggregate(left, Tag::NONE))
}

/// Whether `left + right` is plainly `right`, which can then be shared and need not be copied.
fn adds_nothing_to(left: &Arc<Aggregate>, right: &Arc<Aggregate>) -> bool {
    let is_alike = left.aggregation == right.aggregation && left.declared_nesting == 0;
    let is_same_set = left.is_set() && Arc::ptr_eq(left, right);
    is_alike && (left.is_empty() || is_same_set)
}

/// Whether an operand is one element of an aggregate of aggregates, not more elements for it.
fn is_element_for(operand: &Aggregate, aggregate: &Aggregate) -> bool {
    !operand.is_empty() && nesting(aggregate) > nesting(operand)
}

/// How many levels of aggregate each element has, by its declaration or by the first of them.
fn nesting(aggregate: &Aggregate) -> u8 {
    let mut levels = 0;
    let mut first = aggregate.elements().first();
    while let Some(Value::Aggregate(inner, _)) = first {
        levels += 1;
        first = inner.elements().first();
    }
    levels.max(aggregate.declared_nesting)
}

/// `element + aggregate`
pub(crate) fn prepend(
    element: Value,
    mut aggregate: Arc<Aggregate>,
    meter: &mut Meter,
) -> Result<Value> {
    if !aggregate.aggregation.is_ordered() {
        return union(aggregate, &element, meter);
    }

    meter.allocate(1)?;
    meter.step(aggregate.len() / MOVES_PER_STEP)?;
    let elements = Aggregate::make_mut(&mut aggregate, meter)?.edit(&element)?;
    elements.insert(0, element);
    Ok(Value::Aggregate(aggregate, Tag::NONE))
}

/// The same elements in another aggregation. A set drops repeats.
pub(crate) fn converted(
    source: &Aggregate,
    aggregation: Aggregation,
    meter: &mut Meter,
) -> Result<Aggregate> {
    meter.allocate(AGGREGATE_CELLS)?;
    if aggregation != Aggregation::Set {
        meter.allocate(source.len())?;
        return Aggregate::new(aggregation, source.elements());
    }

    let mut set = Aggregate::new(aggregation, Elements::with_capacity(source.len()))?;
    for element in source.elements() {
        if !set.holds(element, meter)? {
            set.push(element.clone(), meter)?;
        }
    }
    Ok(set)
}

/// Pairs values with the elements of an aggregate that are the same as them.
struct Pairing<'a> {
    aggregate: &'a Aggregate,
    /// Whether an element can be the partner of only one value, as in a bag.
    counts_repeats: bool,
    taken: FxHashSet<usize>,
}

impl Pairing<'_> {
    fn new(aggregate: &Aggregate, counts_repeats: bool) -> Pairing<'_> {
        Pairing {
            aggregate,
            counts_repeats,
            taken: FxHashSet::default(),
        }
    }

    /// The position of the partner for `value`, if there is one left.
    #[inline]
    fn partner(&mut self, value: &Value, meter: &mut Meter) -> Result<Option<usize>> {
        meter.step(1)?;
        let is_free = |position| !self.taken.contains(&position);
        let partner = self.aggregate.find(value, is_free, meter)?;

        if self.counts_repeats
            && let Some(position) = partner
        {
            self.taken.insert(position);
        }
        Ok(partner)
    }
}

/// `left - right`
pub(crate) fn difference(left: &Aggregate, right: &Value, meter: &mut Meter) -> Result<Value> {
    let removed = match right {
        Value::Aggregate(right, _) if !is_element_for(right, left) => right.elements(),
        single => std::slice::from_ref(single),
    };

    let mut is_kept = vec![true; left.len()];
    let mut pairing = Pairing::new(left, !left.is_set());
    for element in removed {
        if let Some(position) = pairing.partner(element, meter)? {
            is_kept[position] = false;
        }
    }

    let mut kept = Elements::new();
    for (element, is_kept) in left.elements().iter().zip(is_kept) {
        if is_kept {
            kept.push(element.clone());
        }
    }
    Aggregate::value(left.aggregation, kept, meter)
}

/// `left * right`
pub(crate) fn intersection(
    left: &Aggregate,
    right: &Aggregate,
    meter: &mut Meter,
) -> Result<Value> {
    let (small, large) = if left.len() <= right.len() {
        (left, right)
    } else {
        (right, left)
    };

    let mut common = Elements::new();
    let mut pairing = Pairing::new(large, !small.is_set());
    for element in small.elements() {
        if pairing.partner(element, meter)?.is_some() {
            common.push(element.clone());
        }
    }

    let aggregation = if left.is_set() || right.is_set() {
        Aggregation::Set
    } else {
        Aggregation::Bag
    };
    Aggregate::value(aggregation, common, meter)
}

/// `part <= whole`
pub(crate) fn is_subset(part: &Aggregate, whole: &Aggregate, meter: &mut Meter) -> Result<bool> {
    // An initializer that meets a set is a set, so its repeats do not count.
    let is_set = part.is_set() || (part.aggregation == Aggregation::Initializer && whole.is_set());

    let mut is_subset = true;
    let mut pairing = Pairing::new(whole, !is_set);
    for element in part.elements() {
        if pairing.partner(element, meter)?.is_none() {
            is_subset = false;
        }
    }
    Ok(is_subset)
}
