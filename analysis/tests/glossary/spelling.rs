use std::collections::BTreeSet;

use part21_analysis::glossary::{display_name, display_type, display_type_name};
use part21_schema::{Builtin, Schema};
use part21_test_support::shared;

const IFC: [Builtin; 3] = [Builtin::Ifc2x3, Builtin::Ifc4, Builtin::Ifc4x3];

fn displayed_names(schema: &Schema) -> BTreeSet<&str> {
    let entities = schema.entities().map(|(id, _)| display_name(schema, id));
    let types = schema.types().map(|(id, _)| display_type_name(schema, id));
    entities.chain(types).collect()
}

#[test]
fn only_ifc_names_have_lower_case() {
    for builtin in Builtin::ALL {
        for name in displayed_names(&builtin.schema()) {
            if IFC.contains(&builtin) {
                assert!(name.starts_with("Ifc"), "{name}");
            } else {
                assert_eq!(name, name.to_ascii_uppercase());
            }
        }
    }
}

#[test]
fn the_element_of_an_aggregate_has_its_usual_case() {
    let schema = Builtin::Ifc4.schema();
    let polyline = schema.entity_id("IFCPOLYLINE").unwrap();
    let points = &schema.slots(polyline)[0].ty;

    assert_eq!(
        display_type(&schema, points),
        "LIST [2:?] OF IfcCartesianPoint"
    );
}

#[test]
fn ifc_names_are_spelt_as_published() {
    let Some(shared) = shared() else { return };

    for builtin in IFC {
        let express = shared.read(format!("schemas/{}.exp", builtin.short_name()));
        let mut published = BTreeSet::new();
        for line in express.lines() {
            let mut words = line.split([' ', ';']);
            if let Some("ENTITY" | "TYPE") = words.next() {
                published.insert(words.next().unwrap());
            }
        }

        assert_eq!(displayed_names(&builtin.schema()), published);
    }
}
