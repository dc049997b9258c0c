//! `#NAME`, `@NAME` and `@12` in place of a value.

use std::sync::Arc;

use expect_test::{Expect, expect};
use part21_analysis::Config;
use part21_test_support::file;

use crate::{check_text, config};

const PLANS: &str = "
CONSTANT
  inch : REAL := 25.4; dozen : INTEGER := 12; origin : dot := dot(0.0); unit : len := 1.0;
  corners : LIST OF dot := [origin];
END_CONSTANT;
TYPE len = REAL; END_TYPE;
TYPE area = REAL; END_TYPE;
TYPE any = SELECT (len, dot); END_TYPE;
TYPE flat = SELECT (area); END_TYPE;
ENTITY dot; x : REAL; END_ENTITY;
ENTITY pin; at : dot; END_ENTITY;
ENTITY tie; pins : LIST OF pin; END_ENTITY;
ENTITY path; dots : LIST OF dot; END_ENTITY;
ENTITY tally; n : INTEGER; END_ENTITY;
ENTITY sheet; size : flat; END_ENTITY;
ENTITY box; held : any; END_ENTITY;
ENTITY dot_box SUBTYPE OF (box); SELF\\box.held : dot; END_ENTITY;";

#[track_caller]
fn check(config: &Arc<Config>, schema: &str, data: &str, expected: Expect) {
    let text = file(schema, &data.replace("; #", ";\n#"))
        .replace("2;1", "4;3")
        .replace("DATA;", "REFERENCE;\n@20=<b.stp#v>;\nENDSEC;\nDATA;");
    check_text(config, &text, expected);
}

#[test]
fn declared_names_of_a_fitting_type_are_right() {
    check(
        &config(PLANS),
        "S",
        "#1=DOT(@INCH); #2=DOT(@DOZEN); #3=PIN(#ORIGIN); #4=PATH(@CORNERS); #5=PATH((#ORIGIN)); \
         #6=BOX(#ORIGIN); #7=BOX(@UNIT); #8=BOX(LEN(@INCH)); #9=BOX(@20); #10=DOT(@20); \
         #11=PATH(@20); #12=DOT_BOX(#ORIGIN);",
        expect![""],
    );
}

#[test]
fn a_name_must_be_of_a_fitting_type() {
    check(
        &config(PLANS),
        "S",
        "#1=DOT(#ORIGIN); #2=PIN(@INCH); #3=TALLY(@INCH); #4=TIE((#ORIGIN)); #5=TIE(@CORNERS); \
         #6=SHEET(@UNIT); #7=DOT_BOX(@UNIT); #8=PIN(@20); #9=PATH((@20)); #10=DOT_BOX(@20); \
         #11=DOT(#INCH); #12=PIN(@ORIGIN);",
        expect![[r#"
            `#ORIGIN` attribute-type: DOT.x expects a REAL, but the constant #ORIGIN is a DOT
            `@INCH` attribute-type: PIN.at expects a reference to a DOT, but the constant @INCH is a REAL
            `@INCH` attribute-type: TALLY.n expects an INTEGER, but the constant @INCH is a REAL
            `#ORIGIN` reference-type: TIE.pins expects a reference to a PIN, but the constant #ORIGIN is a DOT
            `@CORNERS` attribute-type: TIE.pins expects a LIST [0:?] OF PIN, but the constant @CORNERS is a LIST [0:?] OF DOT
            `@UNIT` attribute-type: SHEET.size expects a FLAT (a SELECT), but the constant @UNIT is a LEN
            `@UNIT` attribute-type: DOT_BOX.held expects a reference to a DOT, but the constant @UNIT is a LEN
            `@20` attribute-type: PIN.at expects a reference to a DOT, but @20 names a value; the name of an instance starts with `#`
            `@20` attribute-type: PATH.dots expects a reference to a DOT, but @20 names a value; the name of an instance starts with `#`
            `@20` attribute-type: DOT_BOX.held expects a reference to a DOT, but @20 names a value; the name of an instance starts with `#`
            `#INCH` attribute-type: DOT.x has #INCH, but that constant is a value, not an instance: write @INCH
              + #11=DOT(@INCH);
            `@ORIGIN` attribute-type: PIN.at has @ORIGIN, but that constant is an instance: write #ORIGIN
              + #12=PIN(#ORIGIN);
        "#]],
    );
}

#[test]
fn a_constant_must_be_declared() {
    check(
        &config(PLANS),
        "S",
        "#1=PIN(#ORIGN); #2=DOT(@FOOT); #3=PIN(#IO); #4=PIN(#I7); #10=DOT(0.);",
        expect![[r#"
            `#ORIGN` undefined-reference: #ORIGN is not defined: an id has digits only, and the schema has no constant of this name; did you mean #ORIGIN?
              + #1=PIN(#ORIGIN);
            `@FOOT` undefined-reference: @FOOT is not defined: an id has digits only, and the schema has no constant of this name
            `#IO` undefined-reference: #IO is not defined: an id has digits only, and the schema has no constant of this name; did you mean #10?
              + #3=PIN(#10);
            `#I7` undefined-reference: #I7 is not defined: an id has digits only, and the schema has no constant of this name
        "#]],
    );
}

#[test]
fn a_built_in_schema_knows_its_constants() {
    check(
        &Arc::default(),
        "AUTOMOTIVE_DESIGN",
        "#1=STYLED_ITEM('',(#2),#DUMMY_GRI); #2=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.))); \
         #3=VERTEX_POINT('',#DUMMY_TRI); #10=CARTESIAN_POINT('',(0.,0.,0.)); #11=VERTEX_POINT('',#I0);",
        expect![[r#"
            `#DUMMY_TRI` reference-type: VERTEX_POINT.vertex_geometry expects a reference to a POINT, but the constant #DUMMY_TRI is a TOPOLOGICAL_REPRESENTATION_ITEM
            `#I0` undefined-reference: #I0 is not defined: an id has digits only, and the schema has no constant of this name; did you mean #10?
              + #11=VERTEX_POINT('',#10);
        "#]],
    );
}

#[test]
fn an_unknown_schema_may_have_any_constant_but_a_mistyped_id() {
    check(
        &Arc::default(),
        "OTHER",
        "#1=A(#ORIGIN); #2=A(#I0); #10=A($);",
        expect![[r#"
            `'OTHER'` unknown-schema: schema 'OTHER' is not known, so entities and their attributes are not checked; supply its .exp file with `part21 schema add` or `schema-paths`
            `#I0` undefined-reference: #I0 is not defined: an id has digits only; did you mean #10?
              + #2=A(#10);
        "#]],
    );
}
