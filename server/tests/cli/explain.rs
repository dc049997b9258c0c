//! `explain` with the name of an entity or of a category.

use expect_test::expect;

use crate::sandbox::Sandbox;

/// The lines that start a page.
fn headings(arguments: &str) -> Vec<String> {
    let run = Sandbox::new().run(arguments);
    assert_eq!(run.status, 0, "{run:?}");

    let lines = run.out.lines();
    let headings = lines.filter(|it| it.contains("entity, as in") || it.ends_with("name)"));
    headings.map(str::to_owned).collect()
}

#[test]
fn an_entity_has_its_meaning_supertypes_attributes_and_schemas() {
    expect![[r#"
        ORIENTED_EDGE (entity, as in AP242 edition 3)

        One use of an edge in a loop, forwards or backwards. In a sound solid each edge
        is used twice, once each way.

        Subtype of EDGE, TOPOLOGICAL_REPRESENTATION_ITEM and REPRESENTATION_ITEM.

        Attributes:

            name: LABEL
                A label. On geometry it is mostly empty or 'NONE'.
            edge_start: derived VERTEX
                Written as *, since it follows from the edge and the orientation.
            edge_end: derived VERTEX
                Written as *, like the start.
            edge_element: EDGE
                The edge that is used.
            orientation: BOOLEAN
                .T. to run from the edge's start to its end, .F. to run backwards.

        Found in AP203 edition 1, AP203 edition 2, AP209 edition 2, AP214 edition 3,
        AP242 edition 1, AP242 edition 2, AP242 edition 3 and AP242 edition 4.
    "#]]
    .assert_eq(&Sandbox::new().run("explain Oriented_Edge").out);
}

#[test]
fn a_schema_whose_attributes_differ_is_pointed_out() {
    let page = Sandbox::new().run("explain dated_effectivity").out;
    let page = page.split_whitespace().collect::<Vec<_>>().join(" ");

    let difference = "In AP203 edition 1, its attributes are \
                      (id, effectivity_start_date, effectivity_end_date).";
    assert!(page.contains(difference), "{page}");
}

#[test]
fn a_category_name_has_its_standing_in_each_profile() {
    expect![[r#"
        'tool' (category name)

        Equipment used to make, handle or check other products, such as a die, a jig or
        a gauge.

        - Not allowed in AP203 edition 1 on a category that lists products.
        - Allowed in AP242, AP203 edition 2 and AP209, which leave the names open; this
          one is in common use.
        - Allowed in AP214, where each product is in exactly one category named 'part',
          'raw material', 'tool', 'document', 'functionality', 'conceptual product',
          'alternative solution', 'requirement' or 'physically realized product'.
        - Allowed in PLCS (AP239 ARM), where each Part has exactly one of 'part', 'raw
          material' or 'tool'.
        - Allowed in PLCS (AP239 MIM), where each product is in exactly one category
          named 'part', 'detail', 'assembly', 'standard', 'document', 'tool', 'raw
          material', 'spare part', 'prototype part' or 20 more.
        - Allowed, and recommended for the PDM Schema on level 1 of the category tree.
        - Allowed in ISO/TS 10303-1016, which takes any name.
    "#]]
    .assert_eq(&Sandbox::new().run("explain TOOL").out);
}

#[test]
fn a_name_gets_a_page_for_each_thing_that_it_is() {
    assert_eq!(
        headings("explain document"),
        [
            "DOCUMENT (entity, as in AP242 edition 3)",
            "DOCUMENT (entity, as in AP239 ARM)",
            "'document' (category name)"
        ]
    );
    assert_eq!(
        headings("explain IFCWALL"),
        ["IfcWall (entity, as in IFC4)"]
    );
    assert_eq!(
        headings("explain file_name"),
        ["FILE_NAME (entity, as in the header of any file)"]
    );
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    let sandbox = Sandbox::new();

    for (slip, meant) in [
        ("advanced_fase", "ADVANCED_FACE"),
        ("ifcwalll", "IfcWall"),
        ("spare_part", "'spare part'"),
    ] {
        let run = sandbox.run(&format!("explain {slip}"));
        run.assert_failed(&format!("did you mean {meant}?"));
    }
}
