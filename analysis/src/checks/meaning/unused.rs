//! `unused-instance`.

use std::sync::atomic::{AtomicBool, Ordering};

use part21_syntax::{Cancel, Placed, Span};
use rustc_hash::FxHashSet;

use super::doubts::{Doubts, is_whole_file};
use super::map_all;
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::Facts;
use crate::layout::layouts::{Kind, Layout, Layouts};
use crate::model::label::entity_name;

/// An editor shows a few and counts the rest, which is not worth a finding each beyond this.
const MAX_FINDINGS: usize = 1000;

/// While a file has such a fault, an unused instance of this entity may be just what is missing.
const MAY_MEND: [(Code, &str); 3] = [
    (Code::LoopOpen, "TOPOLOGICAL_REPRESENTATION_ITEM"),
    (Code::ShellOpen, "TOPOLOGICAL_REPRESENTATION_ITEM"),
    (Code::UnitMissing, "NAMED_UNIT"),
];

/// What means nothing unless something uses it. A solid has a check of its own.
const MEANT_TO_BE_USED: &[&str] = &[
    "POINT",
    "DIRECTION",
    "VECTOR",
    "PLACEMENT",
    "CARTESIAN_TRANSFORMATION_OPERATOR",
    "CURVE",
    "SURFACE",
    "GEOMETRIC_SET",
    "TOPOLOGICAL_REPRESENTATION_ITEM",
    "NAMED_UNIT",
    "DERIVED_UNIT",
    "IFCGEOMETRICREPRESENTATIONITEM",
    "IFCTOPOLOGICALREPRESENTATIONITEM",
    "IFCNAMEDUNIT",
    "IFCDERIVEDUNIT",
];

/// The first of the instances that nothing refers to; `None` once cancelled. `faults` are the
/// file's other findings of meaning.
pub(crate) fn check(db: &Db, faults: &[Finding], cancel: &Cancel) -> Option<Vec<Finding>> {
    // Until a file has a shape, all its geometry waits to be used.
    let mut shapes = db.instances_of(&["SHAPE_REPRESENTATION", "IFCSHAPEMODEL"]);
    let has_shape = shapes.next().is_some();
    if !has_shape || !is_whole_file(db) {
        return Some(Vec::new());
    }

    let mut unused = unreferenced(db, cancel);
    for (code, entity) in MAY_MEND {
        if faults.iter().any(|fault| fault.code == code) {
            unused.retain(|node| !db.is_a(node.instance, entity));
        }
    }
    if !unused.is_empty() {
        let doubts = Doubts::new(db, cancel);
        unused.retain(|&node| !doubts.touch(node));
    }

    if cancel.is_cancelled() {
        return None;
    }
    let first = unused.into_iter().take(MAX_FINDINGS);
    Some(first.filter_map(|node| finding(db, node)).collect())
}

fn unreferenced<'a>(db: &'a Db, cancel: &Cancel) -> Vec<Node<'a>> {
    let Some(layouts) = db.layouts() else {
        return Vec::new();
    };
    let blocks = db.document.blocks();
    let (starts, len) = db.instance_numbers();
    let is_used: Vec<AtomicBool> = (0..len).map(|_| AtomicBool::new(false)).collect();

    map_all(db, cancel, blocks, |placed| {
        let references = placed.facts().references.iter();
        for place in references.filter_map(|it| db.index.ids.first(it.target.0)) {
            let number = starts[place.slot.0 as usize] + usize::from(place.index);
            is_used[number].store(true, Ordering::Relaxed);
        }
    });

    let kinds: FxHashSet<Kind> = layouts
        .all()
        .filter(|layout| is_meant_to_be_used(layouts, layout))
        .map(|layout| layout.kind)
        .collect();
    let in_block = |placed: &'a Placed<Facts>| -> Vec<Node<'a>> {
        let is_used = &is_used[starts[placed.slot.0 as usize]..];
        let instances = placed.facts().instances.iter().enumerate();
        instances
            .filter(|(index, _)| !is_used[*index].load(Ordering::Relaxed))
            .filter(|(_, instance)| kinds.contains(&instance.kind))
            .filter_map(|(index, _)| db.node_in(placed, index))
            .collect()
    };
    map_all(db, cancel, blocks, in_block).concat()
}

/// A style or an annotation may be geometry too, but it points at what it is about.
fn is_meant_to_be_used(layouts: &Layouts, layout: &Layout) -> bool {
    let mut entities = MEANT_TO_BE_USED.iter();
    entities.any(|entity| layouts.is_a(layout, entity)) && !layouts.is_a(layout, "STYLED_ITEM")
}

/// It spans the whole statement, which an editor greys out.
fn finding(db: &Db, node: Node<'_>) -> Option<Finding> {
    let statement = db.statement_span(node.instance.name().shifted(node.placed.start));
    let message = format!(
        "nothing uses this {}, so readers pass over it",
        entity_name(db, node.id())?
    );
    let finding = Finding::new(Code::UnusedInstance, Span::new(0, statement.len()), message);
    Some(
        finding
            .inside(Some(node.id()))
            .repaired_by(Repair::Standalone),
    )
}
