//! The shell, representation and product around lone geometry in STEP.

use std::collections::BTreeMap;

use part21_schema::Builtin;
use part21_syntax::Id;

use super::{Lines, Lone, Piece, is_shape, list};
use crate::authoring::scaffold;
use crate::edits::extract::graph::Node;

const ANY_SHAPE: &str = "SHAPE_REPRESENTATION";

/// For what there is nothing to see of, and which thus gets no product.
const NO_SHAPE: &str = "REPRESENTATION";

/// What only says where other geometry goes.
const UNSEEN: &[&str] = &[
    "PLACEMENT",
    "DIRECTION",
    "VECTOR",
    "CARTESIAN_TRANSFORMATION_OPERATOR",
    "CAMERA_MODEL",
];

/// How one kind of geometry becomes an item of a representation.
struct Wrapping {
    of: &'static [&'static str],
    /// The records around it, from the inside out. A `#` stands for the one before.
    records: &'static [&'static str],
    /// The entity of a representation whose rules allow the outermost.
    representation: &'static str,
}

const OPEN_SHELL: &str = "OPEN_SHELL('',(#))";
const SURFACE_MODEL: &str = "SHELL_BASED_SURFACE_MODEL('',(#))";
const MANIFOLD: &str = "MANIFOLD_SURFACE_SHAPE_REPRESENTATION";

/// The first that fits counts.
const WRAPPINGS: &[Wrapping] = &[
    Wrapping {
        of: &["ADVANCED_FACE"],
        records: &[OPEN_SHELL, SURFACE_MODEL],
        representation: MANIFOLD,
    },
    Wrapping {
        of: &["FACE"],
        records: &[OPEN_SHELL, SURFACE_MODEL],
        representation: ANY_SHAPE,
    },
    Wrapping {
        of: &["OPEN_SHELL", "CLOSED_SHELL"],
        records: &[SURFACE_MODEL],
        representation: MANIFOLD,
    },
    Wrapping {
        of: &["EDGE"],
        records: &[
            "CONNECTED_EDGE_SET('',(#))",
            "EDGE_BASED_WIREFRAME_MODEL('',(#))",
        ],
        representation: ANY_SHAPE,
    },
    Wrapping {
        of: &["TESSELLATED_FACE"],
        records: &["TESSELLATED_SHELL('',(#),$)"],
        representation: "TESSELLATED_SHAPE_REPRESENTATION",
    },
    Wrapping {
        of: &["CARTESIAN_POINT", "BOUNDED_CURVE", "CIRCLE", "ELLIPSE"],
        records: &["GEOMETRIC_CURVE_SET('',(#))"],
        representation: "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
    },
    Wrapping {
        of: &["POINT", "CURVE", "SURFACE"],
        records: &["GEOMETRIC_SET('',(#))"],
        representation: ANY_SHAPE,
    },
];

pub(super) fn write(lone: &Lone, lines: &mut Lines<'_>) {
    for &context in &lone.contexts {
        // The schema wants a representation in each context, and an item in each of those.
        let item = lines.add("REPRESENTATION_ITEM('')");
        lines.add(format!("{NO_SHAPE}('',({item}),{})", lines.id(context)));
    }

    let mut items: BTreeMap<(Option<Node>, &str), Vec<Id>> = BTreeMap::new();
    for piece in &lone.pieces {
        let (item, representation) = wrap(piece, lines);
        let key = (piece.context, representation);
        items.entry(key).or_default().push(item);
    }

    let mut shapes: Vec<Id> = lone.shapes.iter().map(|&it| lines.id(it)).collect();
    for ((context, entity), items) in items {
        let context = match context {
            Some(context) => lines.id(context),
            None if lines.has_entities(&["GLOBAL_UNIT_ASSIGNED_CONTEXT"]) => new_context(lines),
            None => continue,
        };
        let representation = lines.add(format!("{entity}('',({}),{context})", list(&items)));
        if entity != NO_SHAPE {
            shapes.push(representation);
        }
    }

    if let Some((&first, others)) = shapes.split_first() {
        for other in others {
            lines.add(format!(
                "SHAPE_REPRESENTATION_RELATIONSHIP('','',{first},{other})"
            ));
        }
        new_product(first, lines);
    }
}

/// Gives the item to put into a representation, and the entity of that.
fn wrap<'a>(piece: &Piece, lines: &mut Lines<'a>) -> (Id, &'a str) {
    let graph = lines.graph;
    let class = graph.class(piece.node);
    let mut item = lines.id(piece.node);

    // A curve in the parameter space of a surface, for example, has no place in three dimensions.
    let is_in_no_shape = piece.home.is_some_and(|home| !is_shape(graph, home));
    if class.is_any(UNSEEN) || (is_in_no_shape && !lines.is_body(piece.node)) {
        return (item, NO_SHAPE);
    }

    let wrapping = WRAPPINGS.iter().find(|wrapping| {
        let entities = wrapping
            .records
            .iter()
            .filter_map(|it| it.split('(').next());
        class.is_any(wrapping.of) && lines.has_entities(&Vec::from_iter(entities))
    });
    let Some(wrapping) = wrapping else {
        return (item, entity_of_home(piece, lines).unwrap_or(ANY_SHAPE));
    };

    for record in wrapping.records {
        item = lines.add(record.replace('#', &item.to_string()));
    }

    let mut faces = graph.targets(piece.node, "cfs_faces");
    let fits = faces.all(|face| graph.is(face, "ADVANCED_FACE"))
        && lines.has_entities(&[wrapping.representation]);
    (
        item,
        if fits {
            wrapping.representation
        } else {
            ANY_SHAPE
        },
    )
}

/// A solid or a set of curves goes into the kind of representation that it came from.
fn entity_of_home<'a>(piece: &Piece, lines: &Lines<'a>) -> Option<&'a str> {
    const FIELDS_OF_REPRESENTATION: usize = 3;
    let (graph, home) = (lines.graph, piece.home?);
    let (layouts, layout) = graph.class(home).declared?;

    let is_own_item = graph.users(piece.node).iter().any(|it| it.node() == home);
    let is_model = lines.is_body(piece.node) || graph.is(piece.node, "GEOMETRIC_SET");
    let is_plain = !layout.is_complex && layout.fields().count() == FIELDS_OF_REPRESENTATION;
    if !is_own_item || !is_model || !is_plain || !is_shape(graph, home) {
        return None;
    }
    Some(layouts.name(layout.parts[0].entity))
}

/// For a file that says nothing of its units. Millimetres are what readers then assume.
fn new_context(lines: &mut Lines<'_>) -> Id {
    let units = [
        lines.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
        lines.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
        lines.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())"),
    ];
    lines.add(format!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({}))\
         REPRESENTATION_CONTEXT('','3D'))",
        list(&units)
    ))
}

fn new_product(shape: Id, lines: &mut Lines<'_>) {
    if !lines.has_entities(&["SHAPE_DEFINITION_REPRESENTATION", "PRODUCT_CONTEXT"]) {
        return;
    }

    // The part of AP242 has only what all protocols have.
    let known = lines.dialect.known_schema();
    let schema = known.and_then(|known| known.published());
    let free = std::iter::repeat_with(|| lines.free_id());
    let part = scaffold::part_with_shape(schema.unwrap_or(Builtin::Ap242e3.into()), shape, free);

    let part = part.unwrap_or_default();
    lines.lines.extend(part.lines().map(str::to_owned));
}
