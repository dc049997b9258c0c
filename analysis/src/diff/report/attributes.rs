//! Compares two statements attribute by attribute.

use std::collections::VecDeque;

use part21_syntax::{OwnedStatement, Span, Statement};
use rustc_hash::FxHashMap;

use super::Comparison;
use super::values::{Differences, Operand};
use crate::diff::canonical::Typing;
use crate::diff::changes::{AttributeChange, Written};
use crate::diff::file::{NEW, OLD};
use crate::diff::graph::{Form, Node};
use crate::diff::reading::{Attribute, Reading};

/// What finds an attribute's counterpart in the other statement.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Name(String),
    Position { record: usize, index: usize },
}

/// What differs in a pair that is not plainly equal. That may be nothing, as when only one of the
/// two schemas takes a list for a set.
pub(super) fn compare(comparison: Comparison<'_>, pair: [Node; 2]) -> Vec<AttributeChange> {
    let files = comparison.files;
    let [Some(old), Some(new)] = [OLD, NEW].map(|side| files[side].statement(pair[side])) else {
        unreachable!("each node is a statement of its file");
    };
    let owned = [old, new];

    let entries = [OLD, NEW].map(|side| files[side].graph.entry(pair[side]));
    let is_readable = entries.iter().all(|entry| entry.form != Form::Unreadable);
    if !is_readable || owned[OLD].get().kind() != owned[NEW].get().kind() {
        return vec![pseudo_attribute("(text)", owned.each_ref().map(whole_text))];
    }

    let readings = [OLD, NEW].map(|side| {
        let reader = files[side].reader;
        reader.read(owned[side].get(), entries[side].instance)
    });
    let bases = owned.each_ref().map(|owned| owned.base);

    let mut changes = Vec::new();
    if readings[OLD].name() != readings[NEW].name() {
        let names = [OLD, NEW].map(|side| {
            let span = readings[side].statement.span().shifted(bases[side]);
            plain(readings[side].name().into_owned(), span)
        });
        changes.push(pseudo_attribute("(entity)", names));
    }
    changes.extend(container_change(comparison, pair));

    let mut differences = Differences::new(comparison, bases, changes);
    for attributes in align(&readings) {
        let operands = [OLD, NEW].map(|side| {
            attributes[side].map(|attribute| Operand {
                value: attribute.value,
                typing: Typing {
                    layouts: readings[side].layouts,
                    ty: attribute.ty(),
                },
            })
        });
        differences.attribute(name_of(attributes, &readings), operands);
    }
    differences.finish()
}

/// The name that a schema gives it, if either does.
fn name_of(attributes: [Option<Attribute<'_>>; 2], readings: &[Reading<'_>; 2]) -> String {
    let sides = [OLD, NEW].into_iter();
    let present = sides.filter_map(|side| Some((side, attributes[side]?)));
    match present.max_by_key(|(_, attribute)| attribute.field.is_some()) {
        Some((side, attribute)) => readings[side].name_of(attribute),
        None => String::new(),
    }
}

/// Each attribute with its counterpart, if it has one.
fn align<'a>(readings: &[Reading<'a>; 2]) -> Vec<[Option<Attribute<'a>>; 2]> {
    let [old, new] = readings.each_ref().map(|reading| {
        let mut attributes = Vec::new();
        reading.for_each_attribute(|attribute| attributes.push(attribute));
        attributes
    });

    // Another entity, or another edition of one, may have its attributes elsewhere.
    let is_alike = old.len() == new.len() && readings[OLD].name() == readings[NEW].name();
    let key = |attribute: &Attribute<'_>| match attribute.field {
        Some(field) if !is_alike && readings.iter().all(Reading::is_declared) => {
            Key::Name(field.slot.name.to_ascii_lowercase())
        }
        _ => Key::Position {
            record: attribute.record,
            index: attribute.index,
        },
    };

    let mut aligned = Vec::new();
    let mut rows: FxHashMap<Key, VecDeque<usize>> = FxHashMap::default();
    for attribute in new {
        let rows = rows.entry(key(&attribute)).or_default();
        rows.push_back(aligned.len());
        aligned.push([None, Some(attribute)]);
    }

    for attribute in old {
        match rows.get_mut(&key(&attribute)).and_then(VecDeque::pop_front) {
            Some(row) => aligned[row][OLD] = Some(attribute),
            None => aligned.push([Some(attribute), None]),
        }
    }
    aligned
}

/// The move of an instance to another data section or scope.
fn container_change(comparison: Comparison<'_>, pair: [Node; 2]) -> Option<AttributeChange> {
    let Comparison { files, pairs } = comparison;
    let containers = [OLD, NEW].map(|side| files[side].graph.container(pair[side]));
    let numbers = [OLD, NEW].map(|side| Some(pairs.common_number(side, containers[side]?)));
    if numbers[OLD] == numbers[NEW] {
        return None;
    }

    let statements = [OLD, NEW].map(|side| files[side].statement(containers[side]?));

    // The first section of several is, as a rule, the one that the other file has alone.
    let is_in_sole_section = statements.iter().any(Option::is_none);
    let present = (0..statements.len()).find(|&side| statements[side].is_some())?;
    let is_section = statements[present].as_ref()?.get().marker().is_some();
    if is_in_sole_section && is_section && pairs.has(present, containers[present]?) {
        return None;
    }

    let written = statements.map(|statement| whole_text(&statement?));
    Some(pseudo_attribute("(section)", written))
}

fn pseudo_attribute(name: &str, [old, new]: [Option<Written>; 2]) -> AttributeChange {
    AttributeChange {
        name: name.to_owned(),
        position: Vec::new(),
        old,
        new,
        is_relinked: false,
        is_slight: false,
        moved_from: None,
    }
}

fn whole_text(owned: &OwnedStatement) -> Option<Written> {
    let statement: Statement<'_> = owned.get();
    let text = statement.text(statement.span()).trim_end();
    plain(text.to_owned(), statement.span().shifted(owned.base))
}

fn plain(text: String, span: Span) -> Option<Written> {
    Some(Written {
        text,
        span,
        target: None,
    })
}
