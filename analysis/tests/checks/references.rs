use expect_test::expect;
use part21_test_support::{file, fragment};

use crate::{check, check_with, with_schema};

#[test]
fn duplicates_and_undefined() {
    check(
        &fragment(
            "ap214",
            "#7=CARTESIAN_POINT('',(0.));\n\
             #007=DIRECTION('',(0.,1.));\n\
             #8=VERTEX_POINT('',#7);\n\
             #9=VERTEX_POINT('',#18446744073709551615);",
        ),
        expect![[r#"
            3 `#007` error duplicate-id: #7 is already defined
            5 `#18446744073709551615` error undefined-reference: #18446744073709551615 is not defined
        "#]],
    );
}

#[test]
fn a_reference_to_a_broken_or_unknown_instance_is_not_reported_again() {
    check(
        &fragment(
            "ap214",
            "#1=DIRECTION('',(0.,1.);\n\
             #2=POINTLESS();\n\
             #3=\n\
             #4=POLYLINE('',(#1,#2,#3));\n\
             #5=APPLICATION_CONTEXT('');\n\
             #6=PRODUCT_CONTEXT('',#5);",
        ),
        expect![[r#"
            2 `)` error syntax-error: a `)` is missing
            3 `POINTLESS` error unknown-entity: POINTLESS is not an entity of AP214 edition 3
            4 `=` error syntax-error: the statement stops short: expected an entity name
            7 `PRODUCT_CONTEXT` error attribute-count: PRODUCT_CONTEXT takes 3 parameters, but has 2: discipline_type is missing
        "#]],
    );
}

#[test]
fn a_comment_that_swallows_instances_is_one_finding() {
    let data = "/* the points\n\
             #1=CARTESIAN_POINT('',(0.));\n\
             #2=CARTESIAN_POINT('',(1.));\n/* the line */\n";
    check(
        &file(
            "AUTOMOTIVE_DESIGN",
            &format!("{data}#3=POLYLINE('',(#1,#2));"),
        ),
        expect![[r#"
            8 `/*` error unterminated-comment: this comment lacks its closing `*/`: it runs on to the end of a later one, and hides #1
        "#]],
    );
    check(
        &file("AUTOMOTIVE_DESIGN", data),
        expect![[r#"
        8 `/*` hint unterminated-comment: this comment may lack its closing `*/`: it runs on to the end of a later one, and hides #1
    "#]],
    );
    check(
        &file(
            "AUTOMOTIVE_DESIGN",
            "/* #1=POLYLINE(); /* old */ #2=CARTESIAN_POINT(/* a /* b */'',(0.));",
        ),
        expect![""],
    );
    check(
        &file(
            "AUTOMOTIVE_DESIGN",
            "#1=CARTESIAN_POINT(/* name '',\n/* coordinates */ (0.));",
        ),
        expect![[r#"
        8 `/*` error unterminated-comment: this comment lacks its closing `*/`: it runs on to the end of a later one, and hides the text between
    "#]],
    );
    check(
        &file("AUTOMOTIVE_DESIGN", "/* data */").replace("FILE_SCHEMA", "/* schema\nFILE_SCHEMA"),
        expect![[r#"
        5 `/*` error unterminated-comment: this comment lacks its closing `*/`: it runs on to the end of a later one, and hides the text between
    "#]],
    );
}

#[test]
fn a_value_name_outside_any_instance_belongs_to_none() {
    let found = crate::findings(
        "/* part21: schema=ap214 */ #1=DIRECTION('',(@2,0.));\n<a>=@3;",
        Default::default(),
    );
    let undefined = found
        .iter()
        .filter(|finding| finding.code.name() == "undefined-reference");
    assert_eq!(
        undefined
            .map(|finding| finding.instance.map(|id| id.0))
            .collect::<Vec<_>>(),
        [Some(1), None]
    );
}

#[test]
fn names_of_edition_3() {
    let sections = "ANCHOR;\n<a>=#1;\n<a>=#5;\nENDSEC;\nREFERENCE;\n\
             #2=<b.stp#p>;\n@3=<b.stp#v>;\nENDSEC;\nDATA;";
    check(
        &file(
            "AUTOMOTIVE_DESIGN",
            "#1=VERTEX_POINT('',#2);\n#6=CARTESIAN_POINT('',(@3,@4,#PI));",
        )
        .replace("DATA;", sections)
        .replace("2;1", "4;3"),
        expect![[r#"
            9 `<a>` error duplicate-id: <a> is already defined
            9 `#5` error undefined-reference: #5 is not defined
            17 `@4` error undefined-reference: @4 is not defined in the REFERENCE section
            17 `#PI` error undefined-reference: #PI is not defined: an id has digits only, and the schema has no constant of this name
        "#]],
    );
}

#[test]
fn instances_in_a_scope_are_checked() {
    check(
        &file(
            "AUTOMOTIVE_DESIGN",
            "#1=&SCOPE\n\
             #2=DIRECTION('',(0.,1.));\nENDSCOPE /#2,#9/ VERTEX_POINT('',#2);\n\
             #3=VERTEX_LOOP('',#1);",
        ),
        expect![[r#"
            10 `#9` error undefined-reference: #9 is not defined
            10 `#2` error reference-type: VERTEX_POINT.vertex_geometry expects a POINT, but #2 is a DIRECTION (0, 1)
        "#]],
    );
}

const SCHEMA: &str = "SCHEMA s;
ENTITY seat; row : INTEGER; letter : OPTIONAL STRING; INVERSE taken : SET [1:2] OF ticket FOR seats; UNIQUE place : row, letter; END_ENTITY;
ENTITY box_seat SUBTYPE OF (seat); END_ENTITY;
ENTITY ticket; seats : LIST OF seat; view : OPTIONAL seat; END_ENTITY;
END_SCHEMA;";

#[test]
fn unique_compares_values_across_subtypes_and_passes_unset_ones() {
    let data = "\n\
             #1=SEAT(1,'a');\n\
             #2=BOX_SEAT(+01,'\\X\\61');\n\
             #3=SEAT(1,'A');\n\
             #4=SEAT(1,$);\n\
             #5=SEAT(1,$);\n\
             #6=TICKET((#1,#2,#3,#4,#5),$);";
    check_with(
        with_schema(SCHEMA),
        &format!("/* part21: schema=s */{data}"),
        expect![[r#"
            3 `#2` warning unique-rule: #2 ['a'] has the same row and letter as #1 ['a'], which no two SEAT instances may (UNIQUE place)
        "#]],
    );
}

#[test]
fn inverse_counts_instances_that_refer_through_its_attribute() {
    let data = "\n\
             #1=SEAT(1,$);\n\
             #2=SEAT(2,$);\n\
             #3=SEAT(3,$);\n\
             #4=TICKET((#1,#1,#1,#2),#3);\n\
             #5=TICKET((#2),$);\n\
             #6=TICKET((#2),$);";
    check_with(
        with_schema(SCHEMA),
        &format!("/* part21: schema=s */{data}"),
        expect![[r#"
        3 `#2` warning inverse-rule: #2 must be used by at most 2 TICKET.seats, but is used by 3 instances (INVERSE SEAT.taken)
        4 `#3` warning inverse-rule: #3 must be used by at least 1 TICKET.seats, but is used by none (INVERSE SEAT.taken)
    "#]],
    );
}

#[test]
fn a_letter_in_an_id_is_no_constant_before_edition_3() {
    check(
        &file("AUTOMOTIVE_DESIGN", "#1=VERTEX_POINT('',#O5);"),
        expect![[r#"
            8 `#O5` error undefined-reference: #O5 is not defined: an id has digits only, and named constants need implementation level '4;3'
        "#]],
    );
}

#[test]
fn a_broken_statement_still_uses_what_it_mentions() {
    for broken in [
        "#2=PRODUCT_CONTEXT'',#1,'');",
        "#2=PRODUCT CONTEXT('',#1,'');",
        "#2=PRODUCT_CONTEXT('';#1,'');",
        "=PRODUCT_CONTEXT('',#1,'');",
    ] {
        let found = crate::findings(
            &file(
                "AUTOMOTIVE_DESIGN",
                &format!("#1=APPLICATION_CONTEXT('');\n{broken}"),
            ),
            Default::default(),
        );
        assert_eq!(
            found
                .iter()
                .map(|finding| finding.code.name())
                .collect::<Vec<_>>(),
            ["syntax-error"],
            "{broken}"
        );
    }
}

#[test]
fn a_copied_line_is_only_a_duplicate_id() {
    let data = "\n\
             #1=SEAT(1,'a');\n\
             #1=SEAT(1,'a');\n\
             #2=SEAT(2,$);\n\
             #3=TICKET((#1,#2),$);\n\
             #4=TICKET((#2),$);\n\
             #4=TICKET((#2),$);";
    check_with(
        with_schema(SCHEMA),
        &format!("/* part21: schema=s */{data}"),
        expect![[r#"
        3 `#1` error duplicate-id: #1 is already defined
        7 `#4` error duplicate-id: #4 is already defined
    "#]],
    );
}
