//! Gives a solid or a surface model that no product has to a product.

use part21_syntax::{Edit, Id, string};

use super::draft::unused_number;
use super::recipes;
use crate::authoring::place::Place;
use crate::authoring::plan::Plan;
use crate::authoring::scaffold;
use crate::authoring::template::{Ids, fill};
use crate::layout::layouts::Layout;
use crate::snapshot::Snapshot;

/// How many of the nearest contexts are tried for a new representation.
const MAX_CONTEXTS: usize = 100;

const REPRESENTATION: &str = "#shape=SHAPE_REPRESENTATION('',(#body),#shape_context);";
pub(crate) const PROPERTY: &str = "#property=PRODUCT_DEFINITION_SHAPE('','',#definition);";
pub(crate) const ATTACHMENT: &str =
    "#attachment=SHAPE_DEFINITION_REPRESENTATION(#property,#shape);";
const JOIN: &str = "#join=SHAPE_REPRESENTATION_RELATIONSHIP('','',#own_shape,#shape);";

/// The product that gets the shape.
#[derive(Clone, Copy)]
pub(crate) enum Holder {
    NewPart,
    /// The one with this PRODUCT_DEFINITION_SHAPE.
    Property(Id),
    /// The one with this definition, which has no such property.
    Definition(Id),
    /// The one that has this representation, with nothing in it but axes.
    Shape(Id),
}

/// Where `body` is in no representation, one is written for it.
pub(crate) fn give_shape(
    snapshot: &Snapshot,
    body: Id,
    representation: Option<Id>,
    holder: Holder,
) -> Option<Vec<Edit>> {
    let builtin = snapshot.db.dialect.known_schema()?.builtin?;
    recipes::of(builtin)?;
    let (shared, part) = scaffold::templates::of(builtin);
    let offset = snapshot.instance(body)?.name.start;

    let mut ids = Ids::default();
    let mut lines = Vec::new();
    match holder {
        Holder::Property(property) => ids.extend([("property", property)]),
        Holder::Definition(definition) => {
            ids.insert("definition", definition);
            lines.push(PROPERTY);
        }
        Holder::Shape(shape) => ids.extend([("own_shape", shape)]),
        Holder::NewPart => {
            // The plan writes the category, so that the part joins the file's own.
            ids.insert("category", body);
            lines.extend(missing_protocol(snapshot, shared));
            lines.extend([part.trim_end(), PROPERTY]);
        }
    }
    match representation {
        Some(shape) => ids.extend([("shape", shape)]),
        None => {
            ids.extend([
                ("body", body),
                ("shape_context", context(snapshot, offset)?),
            ]);
            lines.push(REPRESENTATION);
        }
    }
    lines.push(match holder {
        Holder::Shape(_) => JOIN,
        _ => ATTACHMENT,
    });

    let mut plan = Plan::after(snapshot, representation.unwrap_or(body))?;
    let shared: Vec<&str> = shared.lines().filter(|it| !lines.contains(it)).collect();
    let own = lines.join("\n");
    let free = std::iter::from_fn(|| plan.author.free_id());
    let template = fill(snapshot, offset, &shared, &own, &mut ids, free)?;
    let mut template = template.spaced(plan.author.equals, plan.author.separator);

    if let Some(&product) = ids.get("product") {
        plan.classify(product, plan.default_name(product))?;
        let products = &snapshot.category_graph().products;
        let is_taken = |number: &str| products.iter().any(|it| &*it.label == number);
        template.suggest("P-1", &unused_number("P-", product, is_taken));
    }

    // A name may have the characters that mark a template's placeholders, so it goes in last.
    let mut text = template.text();
    if let Some(name) = snapshot.db.parse(body).and_then(|body| body.text("name")) {
        text = text.replacen("'new part'", &string::encode(&name), 1);
    }
    plan.author.write_lines(Place::Anchor, text);
    plan.finish()
}

/// The line that names the application protocol, for a file that has no context of products yet.
fn missing_protocol(snapshot: &Snapshot, shared: &'static str) -> Option<&'static str> {
    let mut contexts = snapshot.db.instances_of(&["APPLICATION_CONTEXT"]);
    if contexts.next().is_some() {
        return None;
    }
    shared.lines().find(|line| line.starts_with("#protocol="))
}

/// The nearest context that has three dimensions, and units.
fn context(snapshot: &Snapshot, offset: u32) -> Option<Id> {
    let (db, layouts) = (&snapshot.db, snapshot.layouts()?);
    let has_units = |layout: &Layout| layouts.is_a(layout, "GLOBAL_UNIT_ASSIGNED_CONTEXT");

    let nearest = db.nearest(offset, Some(&has_units)).take(MAX_CONTEXTS);
    let mut contexts = nearest.filter_map(|it| db.parse(db.node(it.instance.id)?.id()));
    let context = contexts.find(|it| it.number("coordinate_space_dimension") == Some(3.0))?;
    Some(context.id)
}
