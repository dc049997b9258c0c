//! Where a component stands in its assembly, and an IFC object in what holds it.

use part21_syntax::{Id, Value};
use rustc_hash::FxHashSet;

use super::Comparison;
use crate::db::Db;
use crate::db::parsed::Parsed;
use crate::diff::canonical::round;
use crate::diff::file::{File, NEW, OLD};
use crate::diff::graph::{Direction, Node};
use crate::layout::shape::ShapeRole;

const ORIGIN: &str = "(0, 0, 0)";

/// The word for each axis, its attributes in STEP and in IFC, and what it is if left out.
const AXES: [(&str, [&str; 2], &str); 2] = [
    ("z", ["axis", "Axis"], "(0, 0, 1)"),
    ("x", ["ref_direction", "RefDirection"], "(1, 0, 0)"),
];

/// The old and the new placement of an IFC object, if they differ.
pub(super) fn of_objects(files: &[File<'_>; 2], objects: [Option<Id>; 2]) -> Option<[String; 2]> {
    let placements = [OLD, NEW].map(|side| {
        let db = &files[side].snapshot.db;
        let local = db.any_node(db.any_node(objects[side]?)?.target("ObjectPlacement")?)?;
        local.target("RelativePlacement")
    });
    differing(files, placements.map(Vec::from_iter)).pop()
}

/// The old and the new placement of those usages of one product that stand elsewhere.
pub(super) fn of_usages(comparison: Comparison<'_>, usages: [&[Id]; 2]) -> Vec<[String; 2]> {
    let Comparison { files, pairs } = comparison;
    let placements = [OLD, NEW].map(|side| {
        let file = &files[side];
        let mut usages = Vec::from_iter(usages[side].iter().filter_map(|&id| file.graph.node(id)));

        // Partners are to meet when the two lists are laid side by side.
        usages.sort_by_key(|&usage| (!pairs.has(side, usage), pairs.common_number(side, usage)));
        Vec::from_iter(usages.into_iter().filter_map(|it| transformation(file, it)))
    });
    differing(files, placements)
}

/// The way is back to the usage's shape, back to what places that, and on to the transformation.
fn transformation(file: &File<'_>, usage: Node) -> Option<Id> {
    let (db, graph) = (&file.snapshot.db, &file.graph);
    let shapes = graph.neighbours(usage, Direction::Up);
    let users = shapes.flat_map(|shape| graph.neighbours(shape, Direction::Up));

    let mut users = users.filter_map(|user| db.any_node(file.id(user)?));
    let placer = users.find(|user| user.role() == Some(ShapeRole::Placement))?;
    let relation = db.any_node(placer.target("representation_relation")?)?;
    relation.target("transformation_operator")
}

/// Pairs off the placements that only one of the files has.
fn differing(files: &[File<'_>; 2], placements: [Vec<Id>; 2]) -> Vec<[String; 2]> {
    let [old, new] = [OLD, NEW].map(|side| {
        let file = &files[side];
        let nodes = placements[side]
            .iter()
            .filter_map(|&id| file.graph.node(id));
        nodes.fold(0, |sum, node| file.hashes.deep[node].wrapping_add(sum))
    });
    if old == new {
        return Vec::new();
    }

    let [old, new] = [OLD, NEW].map(|side| {
        let db = &files[side].snapshot.db;
        Vec::from_iter(placements[side].iter().filter_map(|&id| describe(db, id)))
    });
    let [in_old, in_new] = [&old, &new].map(FxHashSet::from_iter);
    let left = old.iter().filter(|it| !in_new.contains(it));
    let taken = new.iter().filter(|it| !in_old.contains(it));
    left.zip(taken)
        .map(|(old, new)| [old.clone(), new.clone()])
        .collect()
}

/// A placement, or a transformation that takes one placement to another.
fn describe(db: &Db, id: Id) -> Option<String> {
    let instance = db.parse(id)?;
    let Some(own) = instance.follow("transform_item_1") else {
        return describe_placement(&instance);
    };

    let own = describe_placement(&own)?;
    let target = describe_placement(&instance.follow("transform_item_2")?)?;
    if own == ORIGIN {
        return Some(target);
    }
    Some(format!("{target} for its own {own}"))
}

/// `(0, 0, 5)` or `(0, 0, 5) with z along (0, 1, 0)`
fn describe_placement(placement: &Parsed<'_>) -> Option<String> {
    let location = vector(&placement.follow("location")?)?;

    let mut axes = Vec::new();
    for (name, attributes, usual) in AXES {
        let direction = attributes.iter().find_map(|it| placement.follow(it));
        if let Some(direction) = direction.as_ref().and_then(vector)
            && direction != usual
        {
            axes.push(format!("{name} along {direction}"));
        }
    }

    if axes.is_empty() {
        return Some(location);
    }
    Some(format!("{location} with {}", axes.join(" and ")))
}

/// The numbers of a point or a direction, in three dimensions. They are rounded, so that an
/// exporter's noise moves nothing.
fn vector(instance: &Parsed<'_>) -> Option<String> {
    let attributes = ["coordinates", "direction_ratios", "DirectionRatios"];
    let list = attributes.iter().find_map(|it| instance.value(it))?;

    let mut numbers = list.items().map(Value::number);
    let [x, y, z] = [(); 3].map(|()| round(numbers.next().flatten().unwrap_or(0.0)));
    Some(format!("({x}, {y}, {z})"))
}
