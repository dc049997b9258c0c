use part21_analysis::glossary::{SchemaFamily, attribute_meaning, describe_entity};
use part21_schema::Builtin;

fn entity(builtin: Builtin, name: &str) -> String {
    let schema = builtin.schema();
    describe_entity(&schema, schema.entity_id(name).unwrap()).unwrap()
}

/// The meaning of `OWNER.name` in an AP242 instance of `entities`.
fn attribute(entities: &[&str], owner: &str, name: &str) -> Option<&'static str> {
    let schema = Builtin::Ap242e3.schema();
    let entities: Vec<_> = entities
        .iter()
        .map(|it| schema.entity_id(it).unwrap())
        .collect();
    let member = schema
        .member(schema.entity_id(owner).unwrap(), name)
        .unwrap();

    attribute_meaning(&schema, &entities, member.explicit().unwrap())
}

#[test]
fn each_built_in_schema_is_in_its_family() {
    for builtin in Builtin::ALL {
        let expected = match builtin {
            Builtin::Ifc2x3 | Builtin::Ifc4 | Builtin::Ifc4x3 => SchemaFamily::Ifc,
            Builtin::Ap239Arm | Builtin::ProductCategorizationArm => SchemaFamily::Arm,
            _ => SchemaFamily::Aim,
        };
        assert_eq!(SchemaFamily::of(&builtin.schema()), Some(expected));
    }
}

#[test]
fn a_schema_that_is_not_steps_gets_no_meanings() {
    let express = "SCHEMA chess; ENTITY point; END_ENTITY; END_SCHEMA;";
    let schema = &part21_schema::compile(express).unwrap()[0];

    assert_eq!(
        describe_entity(schema, schema.entity_id("POINT").unwrap()),
        None
    );
}

#[test]
fn one_name_has_a_meaning_in_each_family() {
    assert!(entity(Builtin::Pdm, "CALENDAR_DATE").contains("year, day, month"));
    assert!(entity(Builtin::Ap239Arm, "CALENDAR_DATE").contains("year, month, day"));
}

#[test]
fn an_entity_without_text_has_its_nearest_supertypes_and_says_so() {
    assert_eq!(
        entity(Builtin::Ifc4, "IFCPIPESEGMENT"),
        "It has no description of its own. \
         That of its supertype IfcFlowSegment is: A length of pipe, duct or cable."
    );
}

#[test]
fn a_subtype_sharpens_an_inherited_attribute() {
    let owner = "PRODUCT_DEFINITION_RELATIONSHIP";
    let name = "relating_product_definition";

    for (entity, start) in [
        (owner, "The side that the link starts from"),
        ("NEXT_ASSEMBLY_USAGE_OCCURRENCE", "The parent"),
        ("PROMISSORY_USAGE_OCCURRENCE", "The assembly"),
        ("MAKE_FROM_USAGE_OPTION", "The part that results"),
    ] {
        let text = attribute(&[entity], owner, name).unwrap();
        assert!(text.starts_with(start), "{entity}: {text}");
    }
}

#[test]
fn any_record_of_a_complex_instance_may_sharpen_an_attribute() {
    let records = [
        "REPRESENTATION_RELATIONSHIP",
        "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
        "SHAPE_REPRESENTATION_RELATIONSHIP",
    ];

    let text = attribute(&records, records[0], "rep_1").unwrap();
    assert!(text.starts_with("The shape that is placed"), "{text}");
}

#[test]
fn a_text_does_not_pass_to_another_attribute_of_the_same_name() {
    let records = ["CONVERSION_BASED_UNIT", "SI_UNIT"];

    assert!(attribute(&records, "CONVERSION_BASED_UNIT", "name").is_some());
    assert_eq!(attribute(&records, "SI_UNIT", "name"), None);
}
