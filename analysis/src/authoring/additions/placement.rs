//! Places a component's shape in its assembly's shape, at first with their origins together.

use part21_syntax::{Id, Value};

use super::{Draft, Subject, recipes};
use crate::authoring::place::Place;
use crate::authoring::text;
use crate::db::Db;
use crate::db::parsed::Parsed;
use crate::layout::layouts::attribute;

/// How many of a shape's axes are looked at in the search for its origin.
const MAX_AXES: usize = 32;

/// A product's representation in three dimensions.
pub(super) struct Shape {
    representation: Id,
    context: Id,
}

impl Shape {
    /// Of several representations, a plain one is taken, since that is where exporters put axes.
    pub fn of(subject: &Subject<'_>) -> Option<Shape> {
        let db = &subject.snapshot.db;

        let mut shapes = Vec::new();
        for property in subject.users(subject.definition?, &["PRODUCT_DEFINITION_SHAPE"]) {
            for link in subject.users(property, &["SHAPE_DEFINITION_REPRESENTATION"]) {
                let used = db.targets(link, "used_representation");
                shapes.extend(used.filter_map(|id| Shape::read(db, id)));
            }
        }
        shapes.into_iter().min_by_key(|shape| !shape.is_plain(db))
    }

    fn read(db: &Db, representation: Id) -> Option<Shape> {
        let instance = db.instance(representation)?.instance;
        if !instance.is_trusted() || !db.is_a(instance, "SHAPE_REPRESENTATION") {
            return None;
        }

        let context = db.targets(representation, "context_of_items").next()?;
        if db.parse(context)?.number("coordinate_space_dimension")? != 3.0 {
            return None;
        }
        Some(Shape {
            representation,
            context,
        })
    }

    fn is_plain(&self, db: &Db) -> bool {
        let located = db.instance(self.representation);
        match (db.layouts(), located.and_then(|it| db.layout(it.instance))) {
            (Some(layouts), Some(layout)) => layouts.describe(layout) == "SHAPE_REPRESENTATION",
            _ => false,
        }
    }

    /// An item that is at the origin and is not turned. Any other would move the component.
    fn origin(&self, db: &Db) -> Option<Id> {
        db.targets(self.representation, "items")
            .filter(|&id| {
                db.instance(id)
                    .is_some_and(|it| db.is_a(it.instance, "AXIS2_PLACEMENT_3D"))
            })
            .take(MAX_AXES)
            .find(|&id| db.parse(id).is_some_and(|axes| is_origin(&axes)))
    }

    /// Adds the draft's instance `name` to the shape's items.
    fn add_item(&self, draft: &mut Draft<'_>, name: &str) -> Option<()> {
        let db = &draft.plan.snapshot.db;
        let statement = db.statement_of(self.representation)?;
        let (layouts, layout) = db.layout_in_tree(&statement)?;
        let items = attribute(&layouts.schema, "REPRESENTATION", "items")?;
        let parameter = layout.parameter(&statement, items)?;
        let list = parameter.list().filter(|list| list.is_closed())?;

        let members = [draft.id(name)?.to_string()];
        let edit = text::append_members(list, &members, text::separator(&statement));
        draft.plan.edits.push(edit);
        Some(())
    }
}

/// Writes the placement of the draft's `#usage`.
pub(super) fn write(
    draft: &mut Draft<'_>,
    place: Place,
    parent: &Shape,
    child: &Shape,
) -> Option<()> {
    // Shapes of one context are in one space already, and the schemas forbid a transformation.
    if parent.context == child.context {
        return Some(());
    }
    draft.ids.insert("parent_shape", parent.representation);
    draft.ids.insert("child_shape", child.representation);

    if let Some(origin) = child.origin(&draft.plan.snapshot.db) {
        draft.ids.insert("child_axes", origin);
    } else {
        draft.write(place, recipes::CHILD_AXES)?;
        child.add_item(draft, "child_axes")?;
    }

    draft.write(place, recipes::PLACEMENT)?;
    parent.add_item(draft, "parent_axes")
}

fn is_origin(axes: &Parsed<'_>) -> bool {
    let has_direction = |name: &str, expected: [f64; 3]| {
        axes.targets(name).is_empty() || numbers(axes, name, "direction_ratios") == expected
    };

    numbers(axes, "location", "coordinates") == [0.0; 3]
        && has_direction("axis", [0.0, 0.0, 1.0])
        && has_direction("ref_direction", [1.0, 0.0, 0.0])
}

/// The numbers in the attribute `list` of the instance that `name` refers to.
fn numbers(axes: &Parsed<'_>, name: &str, list: &str) -> Vec<f64> {
    let Some(target) = axes.follow(name) else {
        return Vec::new();
    };
    let values = target.value(list).into_iter().flat_map(Value::descendants);
    values.filter_map(Value::number).collect()
}
