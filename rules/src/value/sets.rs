//! Union, difference, intersection and subset.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Aggregate, Kind, Tag, Value};
use crate::meter::{Meter, Result};

/// `left + right`. Works in place when `left` is not shared.
pub(crate) fn union(mut left: Arc<Aggregate>, right: &Value, meter: &mut Meter) -> Result<Value> {
    let mut added = std::slice::from_ref(right);
    if let Value::Aggregate(other, _) = right
        && !is_element_of(other, &left)
    {
        if left.kind == Kind::Initializer && other.kind != Kind::Initializer {
            left = Arc::new(converted(&left, other.kind, meter)?);
        }
        if left.kind == other.kind
            && left.declared_nesting == 0
            && (left.len() == 0 || left.kind == Kind::Set && Arc::ptr_eq(&left, other))
        {
            return Ok(Value::Aggregate(other.clone(), Tag::NONE));
        }
        added = other.items();
    }
    for item in added {
        meter.step(1)?;
        if left.kind != Kind::Set || !left.holds(item, meter)? {
            Aggregate::own(&mut left, meter)?.push(item.clone(), meter)?;
        }
    }
    Ok(Value::Aggregate(left, Tag::NONE))
}

/// Whether an operand is one element of an aggregate of aggregates, not more elements for it.
fn is_element_of(operand: &Aggregate, aggregate: &Aggregate) -> bool {
    let nesting = |aggregate: &Aggregate| {
        let mut levels = 0;
        let mut first = aggregate.items().first();
        while let Some(value @ Value::Aggregate(..)) = first {
            levels += 1;
            first = value.elements().first();
        }
        levels.max(aggregate.declared_nesting)
    };
    operand.len() > 0 && nesting(aggregate) > nesting(operand)
}

/// `item + aggregate`
pub(crate) fn prepend(
    item: Value,
    mut aggregate: Arc<Aggregate>,
    meter: &mut Meter,
) -> Result<Value> {
    if matches!(aggregate.kind, Kind::Set | Kind::Bag) {
        return union(aggregate, &item, meter);
    }
    meter.allocate(1)?;
    meter.step(aggregate.len() / 8)?;
    Aggregate::own(&mut aggregate, meter)?
        .edit(&item)?
        .insert(0, item);
    Ok(Value::Aggregate(aggregate, Tag::NONE))
}

/// The same elements in another kind of aggregate; a set drops repeats.
pub(crate) fn converted(source: &Aggregate, kind: Kind, meter: &mut Meter) -> Result<Aggregate> {
    meter.allocate(4)?;
    if kind != Kind::Set {
        meter.allocate(source.len())?;
        return Aggregate::new(kind, source.items().to_vec());
    }
    let mut set = Aggregate::new(kind, Vec::with_capacity(source.len()))?;
    for item in source.items() {
        if !set.holds(item, meter)? {
            set.push(item.clone(), meter)?;
        }
    }
    Ok(set)
}

/// Pairs each of `items` with a different position of `within` that holds the same value.
/// Only distinct items can do without a record of the positions taken.
fn pair(
    items: &[Value],
    distinct: bool,
    within: &Aggregate,
    meter: &mut Meter,
    mut visit: impl FnMut(&Value, Option<usize>),
) -> Result<()> {
    let mut taken = FxHashSet::default();
    for item in items {
        meter.step(1)?;
        let position = within.find(item, |position| !taken.contains(&position), meter)?;
        if !distinct {
            taken.extend(position);
        }
        visit(item, position);
    }
    Ok(())
}

pub(crate) fn difference(left: &Aggregate, right: &Value, meter: &mut Meter) -> Result<Value> {
    let removed = match right {
        Value::Aggregate(other, _) if !is_element_of(other, left) => other.items(),
        single => std::slice::from_ref(single),
    };
    let mut kept = vec![true; left.len()];
    pair(
        removed,
        left.kind == Kind::Set,
        left,
        meter,
        |_, position| {
            if let Some(position) = position {
                kept[position] = false;
            }
        },
    )?;
    let items = left
        .items()
        .iter()
        .zip(kept)
        .filter(|(_, kept)| *kept)
        .map(|(item, _)| item.clone());
    Aggregate::value(left.kind, items.collect(), meter)
}

pub(crate) fn intersection(
    left: &Aggregate,
    right: &Aggregate,
    meter: &mut Meter,
) -> Result<Value> {
    let kind = if left.kind == Kind::Set || right.kind == Kind::Set {
        Kind::Set
    } else {
        Kind::Bag
    };
    let (small, large) = if left.len() <= right.len() {
        (left, right)
    } else {
        (right, left)
    };
    let mut items = Vec::new();
    pair(
        small.items(),
        small.kind == Kind::Set,
        large,
        meter,
        |item, position| {
            items.extend(position.map(|_| item.clone()));
        },
    )?;
    Aggregate::value(kind, items, meter)
}

pub(crate) fn is_subset(left: &Aggregate, right: &Aggregate, meter: &mut Meter) -> Result<bool> {
    // An initializer that meets a set is a set, so its repeats do not count.
    let distinct =
        left.kind == Kind::Set || (left.kind, right.kind) == (Kind::Initializer, Kind::Set);
    let mut all = true;
    pair(left.items(), distinct, right, meter, |_, position| {
        all &= position.is_some()
    })?;
    Ok(all)
}
