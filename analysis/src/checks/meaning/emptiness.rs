//! `shape-empty`.

use rustc_hash::FxHashSet;

use super::File;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::Db;
use crate::db::landmarks::landmarks;
use crate::db::node::Node;
use crate::facts::Instance;
use crate::facts::notes::Item;

/// What tells a reader to take a shape from another file.
const EXTERNAL: [&str; 4] = [
    "DOCUMENT_FILE",
    "EXTERNAL_IDENTIFICATION_ASSIGNMENT",
    "EXTERNALLY_DEFINED_REPRESENTATION",
    "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
];

/// The geometry that only says where other geometry goes.
const SCAFFOLDING: [&str; 5] = [
    "PLACEMENT",
    "POINT",
    "DIRECTION",
    "VECTOR",
    "CARTESIAN_TRANSFORMATION_OPERATOR",
];

pub(super) fn check(file: &File<'_>) -> Option<Finding> {
    let db = file.db;
    if !file.census.bodies.is_empty() {
        return None;
    }

    let mut shapes = file.census.representations.clone();
    shapes.retain(|it| {
        db.is_a(it.instance, "SHAPE_REPRESENTATION")
            && !db.is_a(it.instance, "SHAPE_DIMENSION_REPRESENTATION")
    });
    let first = *shapes.first()?;
    if !shapes.iter().all(|&shape| is_bare(db, shape)) || may_have_geometry(db) {
        return None;
    }

    let mut attached = file.shapes.attached.iter();
    let owner = attached.find(|(shape, _)| Some(*shape) == file.shapes.of(first.id()));
    let subject = match owner {
        Some(&(_, Some(item))) => format!("the shape of {}", file.name_of(item)),
        _ => "this shape".to_owned(),
    };
    let message = format!(
        "{subject} holds no geometry, nor does any other in the file, and no other file is named \
         to take it from; readers open an empty model"
    );
    Some(first.finding(Code::ShapeEmpty, message))
}

/// Whether all of a shape's items are known, and none is a point that stands for itself.
fn is_bare(db: &Db, shape: Node<'_>) -> bool {
    let mut items = shape.targets("items").map(|id| db.node(id));
    db.can_judge(shape)
        && items.all(|item| {
            item.is_some_and(|item| {
                db.is_a(item.instance, "REPRESENTATION_ITEM") && !db.is_a(item.instance, "POINT")
            })
        })
}

fn may_have_geometry(db: &Db) -> bool {
    let is_elsewhere_or_lost = |item: Item| matches!(item, Item::References | Item::Doubt);
    if landmarks(db).iter().any(|it| is_elsewhere_or_lost(it.item)) {
        return true;
    }

    let mut seen = FxHashSet::default();
    db.instances().any(|located| {
        let instance = located.instance;
        !instance.is_trusted() || (seen.insert(instance.kind) && gives_geometry(db, instance))
    })
}

fn gives_geometry(db: &Db, instance: &Instance) -> bool {
    let is_any = |entities: &[&str]| entities.iter().any(|entity| db.is_a(instance, entity));
    let items = [
        "GEOMETRIC_REPRESENTATION_ITEM",
        "TOPOLOGICAL_REPRESENTATION_ITEM",
    ];
    is_any(&EXTERNAL) || (is_any(&items) && !is_any(&SCAFFOLDING))
}
