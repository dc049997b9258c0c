//! The representation, element and building around lone geometry in IFC.

use std::collections::BTreeMap;

use part21_syntax::Id;

use super::{Lines, Lone, list};
use crate::edits::extract::anonymize::global_id;
use crate::edits::extract::graph::Node;

const SURFACE_MODEL: &str = "IFCSHELLBASEDSURFACEMODEL((#))";
const SET: &str = "IFCGEOMETRICSET((#))";

/// The first digit of the new GlobalIds, which keeps them apart from anonymized ones.
const SERIES: char = '3';

/// For each entity: the records around it from the inside out, in which a `#` stands for the one
/// before, and the type of a representation of that. The first that fits counts.
#[rustfmt::skip]
const WRAPPINGS: &[(&str, &[&str], &str)] = &[
    ("IFCFACE", &["IFCOPENSHELL((#))", SURFACE_MODEL], "SurfaceModel"),
    ("IFCOPENSHELL", &[SURFACE_MODEL], "SurfaceModel"),
    ("IFCCLOSEDSHELL", &[SURFACE_MODEL], "SurfaceModel"),
    ("IFCCONNECTEDFACESET", &["IFCFACEBASEDSURFACEMODEL((#))"], "SurfaceModel"),
    ("IFCSHELLBASEDSURFACEMODEL", &[], "SurfaceModel"),
    ("IFCFACEBASEDSURFACEMODEL", &[], "SurfaceModel"),
    ("IFCTESSELLATEDFACESET", &[], "Tessellation"),
    ("IFCADVANCEDBREP", &[], "AdvancedBrep"),
    ("IFCMANIFOLDSOLIDBREP", &[], "Brep"),
    ("IFCEXTRUDEDAREASOLIDTAPERED", &[], "AdvancedSweptSolid"),
    ("IFCREVOLVEDAREASOLIDTAPERED", &[], "AdvancedSweptSolid"),
    ("IFCEXTRUDEDAREASOLID", &[], "SweptSolid"),
    ("IFCREVOLVEDAREASOLID", &[], "SweptSolid"),
    ("IFCSOLIDMODEL", &[], "SolidModel"),
    ("IFCBOOLEANCLIPPINGRESULT", &[], "Clipping"),
    ("IFCBOOLEANRESULT", &[], "CSG"),
    ("IFCCSGPRIMITIVE3D", &["IFCCSGSOLID(#)"], "SolidModel"),
    ("IFCMAPPEDITEM", &[], "MappedRepresentation"),
    ("IFCGEOMETRICSET", &[], "GeometricSet"),
    ("IFCPOINT", &[SET], "GeometricSet"),
    ("IFCCURVE", &[SET], "GeometricSet"),
    ("IFCSURFACE", &[SET], "GeometricSet"),
];

pub(super) fn write(lone: &Lone, lines: &mut Lines<'_>) {
    let mut items: BTreeMap<(Node, &str), Vec<Id>> = BTreeMap::new();
    for piece in &lone.pieces {
        let class = lines.graph.class(piece.node);
        let wrapping = WRAPPINGS.iter().find(|(entity, ..)| class.is(entity));
        let (Some(&(_, records, kind)), Some(context)) = (wrapping, piece.context) else {
            continue;
        };

        let mut item = lines.id(piece.node);
        for record in records {
            item = lines.add(record.replace('#', &item.to_string()));
        }
        items.entry((context, kind)).or_default().push(item);
    }

    let mut shapes: Vec<Id> = lone.shapes.iter().map(|&it| lines.id(it)).collect();
    for ((context, kind), items) in items {
        let (context, items) = (lines.id(context), list(&items));
        shapes.push(lines.add(format!(
            "IFCSHAPEREPRESENTATION({context},'Body','{kind}',({items}))"
        )));
    }

    // Readers show one body for an element, so each shape gets its own.
    let history = lone
        .project
        .and_then(|it| lines.graph.target(it, "OwnerHistory"));
    let history = history.map_or("$".to_owned(), |it| lines.id(it).to_string());
    let mut elements = Vec::new();
    for shape in shapes {
        elements.push(new_element(shape, &history, lines));
    }

    if let Some(project) = lone.project
        && !elements.is_empty()
    {
        new_building(lines.id(project), &elements, &history, lines);
    }
}

fn new_element(shape: Id, history: &str, lines: &mut Lines<'_>) -> Id {
    let origin = lines.add("IFCCARTESIANPOINT((0.,0.,0.))");
    let axes = lines.add(format!("IFCAXIS2PLACEMENT3D({origin},$,$)"));
    let placement = lines.add(format!("IFCLOCALPLACEMENT($,{axes})"));
    let shape = lines.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))"));

    let rest = format!("'new element',$,$,{placement},{shape},$,$");
    add_rooted("IFCBUILDINGELEMENTPROXY", history, &rest, lines)
}

fn new_building(project: Id, elements: &[Id], history: &str, lines: &mut Lines<'_>) {
    let rest = "'new building',$,$,$,$,$,.ELEMENT.,$,$,$";
    let building = add_rooted("IFCBUILDING", history, rest, lines);

    let rest = format!("$,$,{project},({building})");
    add_rooted("IFCRELAGGREGATES", history, &rest, lines);

    let rest = format!("$,$,({}),{building}", list(elements));
    add_rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", history, &rest, lines);
}

/// `rest` has the parameters after the GlobalId and the owner's history.
fn add_rooted(entity: &str, history: &str, rest: &str, lines: &mut Lines<'_>) -> Id {
    let global_id = global_id(SERIES, *lines.last_id);
    lines.add(format!("{entity}('{global_id}',{history},{rest})"))
}
