use expect_test::{Expect, expect};
use part21_test_support::fragment;

use crate::{check, check_with, with_schema};

const SCHEMA: &str = "
SCHEMA shop;
TYPE size = REAL; END_TYPE;
TYPE small_size = size; END_TYPE;
TYPE code = STRING(3) FIXED; END_TYPE;
TYPE sizes = LIST [2:2] OF size; END_TYPE;
TYPE bolts = SET [1:?] OF bolt; END_TYPE;
TYPE finish = ENUMERATION OF (plain, plated); END_TYPE;
TYPE amount = SELECT (size, sizes, finish); END_TYPE;
TYPE anything = SELECT (amount, code, bolts, nut); END_TYPE;
ENTITY item ABSTRACT SUPERTYPE OF (ONEOF (bolt, nut) ANDOR (marked AND traced)); name : STRING; END_ENTITY;
ENTITY bolt SUBTYPE OF (item); length : size; END_ENTITY;
ENTITY nut SUBTYPE OF (item); END_ENTITY;
ENTITY marked SUBTYPE OF (item); mark : OPTIONAL code; END_ENTITY;
ENTITY traced SUBTYPE OF (item); END_ENTITY;
ENTITY stud SUBTYPE OF (bolt); DERIVE SELF\\bolt.length : size := 1.0; END_ENTITY;
ENTITY priced; price : NUMBER; END_ENTITY;
ENTITY priced_bolt SUBTYPE OF (bolt, priced); SELF\\priced.price : INTEGER; END_ENTITY;
ENTITY box; content : anything; END_ENTITY;
ENTITY size_box SUBTYPE OF (box); SELF\\box.content : size; END_ENTITY;
ENTITY holder; held : OPTIONAL item; END_ENTITY;
ENTITY nut_holder SUBTYPE OF (holder); SELF\\holder.held : nut; END_ENTITY;
ENTITY grid; rows : LIST [1:2] OF ARRAY [0:1] OF OPTIONAL INTEGER; order : LIST OF UNIQUE STRING; END_ENTITY;
ENTITY flags; on : BOOLEAN; known : LOGICAL; bits : BINARY(4); END_ENTITY;
END_SCHEMA;";

fn shop(data: &str, expected: Expect) {
    check_with(
        with_schema(SCHEMA),
        &format!("/* part21: schema=shop */{data}"),
        expected,
    );
}

#[test]
fn right_values_are_silent() {
    shop(
        r#"
#1=BOLT('',1.); #2=NUT(''); #3=STUD('',*); #4=PRICED_BOLT('',1.,2);
#5=(BOLT(1.)ITEM('')MARKED('\X2\00E4\X0\bc')TRACED());
#6=BOX(SIZE(1.)); #7=BOX(SIZES((1.,2.))); #8=BOX(FINISH(.PLATED.)); #9=BOX(#2); #10=BOX(BOLTS((#1,#3,#5)));
#11=BOX(SMALL_SIZE(1.)); #12=HOLDER($); #13=NUT_HOLDER(#2);
#14=GRID(((1,$),(2,3)),('a','A')); #15=FLAGS(.T.,.U.,"0F"); #16=PRICED(1); #17=PRICED(1.5);
#18=!MINE(#1); #19=HOLDER(#18);"#,
        expect![""],
    );
}

#[test]
fn a_redeclared_attribute_keeps_the_encoding_of_its_supertype() {
    shop(
        "\n\
             #1=PRICED_BOLT('',1.,2.); #2=SIZE_BOX(SIZE(1.));\n\
             #3=PRICED_BOLT('',1.,2.5);\n\
             #4=SIZE_BOX(CODE('abc'));",
        expect![[r#"
            3 `2.5` error attribute-type: PRICED_BOLT.price expects an INTEGER, but has the real 2.5
            4 `CODE('abc')` error attribute-type: SIZE_BOX.content expects a SIZE (a REAL), but has the typed parameter CODE('abc')
        "#]],
    );
}

#[test]
fn redeclared_and_derived_attributes() {
    shop(
        "\n\
             #1=BOLT('',*);\n\
             #2=STUD('',1.);\n\
             #3=NUT_HOLDER($);\n\
             #4=NUT_HOLDER(#1);\n\
             #5=(BOLT(1.)ITEM('')STUD());",
        expect![[r#"
            2 `*` warning derived-value: BOLT.length is not derived in this instance, so it takes a value, not `*`
            3 `1.` warning derived-value: STUD.length is derived in this instance, so its place takes `*`
            4 `$` warning missing-value: NUT_HOLDER.held is `$`, but needs a value: a reference to a NUT
            5 `#1` error reference-type: NUT_HOLDER.held expects a NUT, but #1 is a BOLT
            6 `1.` warning derived-value: BOLT.length is derived in this instance, so its place takes `*`
        "#]],
    );
}

#[test]
fn selects_and_typed_parameters() {
    shop(
        "\n\
             #1=BOLT('',SIZE(1.));\n\
             #2=BOX(1.);\n\
             #3=BOX(SIZEZ(1.));\n\
             #4=BOX(SIZES((1.)));\n\
             #5=BOX(FINISH(.PLATE.));\n\
             #6=BOX(#1);\n\
             #7=BOX(BOLTS((#6)));\n\
             #8=BOX(SIZE(1.,2.));\n\
             #9=BOX(NUT(''));",
        expect![[r#"
            2 `SIZE(1.)` error attribute-type: BOLT.length expects a SIZE (a REAL), but has the typed parameter SIZE(1.); only a value in a SELECT names its type
            3 `1.` error attribute-type: BOX.content expects an ANYTHING (a SELECT), but has the real 1.; a value in a SELECT names its type, as in SIZE(1.)
            4 `SIZEZ` error attribute-type: BOX.content expects an ANYTHING, but SIZEZ is not one of its types; did you mean SIZE?
            5 `(1.)` error aggregate-size: BOX.content takes exactly 2 elements (LIST [2:2] OF SIZE), but has 1
            6 `.PLATE.` error enum-value: BOX.content expects a FINISH: .PLAIN. or .PLATED.; found .PLATE.; did you mean .PLATED.?
            7 `#1` error reference-type: BOX.content expects an ANYTHING (NUT), but #1 is a BOLT
            8 `#6` error reference-type: BOX.content expects a BOLT, but #6 is a BOX
            9 `SIZE(1.,2.)` error attribute-type: BOX.content has a typed parameter SIZE, which takes one value, but has 2
            10 `NUT` error attribute-type: BOX.content expects an ANYTHING, but NUT is an entity, which is given by reference
        "#]],
    );
}

#[test]
fn every_element_of_nested_aggregates() {
    shop(
        "\n#1=GRID(((1,2),(3,'x')),('a','\\X\\61'));\n#2=GRID(((1,2,3)),($));\n#3=GRID((),'a');",
        expect![[r#"
        2 `'x'` error attribute-type: GRID.rows expects an INTEGER, but has the string 'x'
        2 `'\X\61'` warning duplicate-member: GRID.order has UNIQUE elements, but holds '\X\61' more than once
        3 `(1,2,3)` error aggregate-size: GRID.rows takes exactly 2 elements (ARRAY [0:1] OF OPTIONAL INTEGER), but has 3
        3 `$` warning missing-value: GRID.order is `$`, but needs a value: a STRING
        4 `()` error aggregate-size: GRID.rows takes at least 1 element (LIST [1:2] OF ARRAY [0:1] OF OPTIONAL INTEGER), but has 0
        4 `'a'` error attribute-type: GRID.order expects a LIST [0:?] OF UNIQUE STRING, but has the string 'a'; even one element goes in parentheses
    "#]],
    );
}

#[test]
fn simple_types() {
    shop(
        "\n#1=FLAGS(.U.,.TRUE.,\"0FF\");\n#2=BOLT(1,2);\n#3=BOX(CODE('ab'));",
        expect![[r#"
        2 `.U.` error enum-value: FLAGS.on expects a BOOLEAN: .T. or .F.; found .U.
        2 `.TRUE.` error enum-value: FLAGS.known expects a LOGICAL: .T., .F. or .U.; found .TRUE.; did you mean .T.?
        2 `"0FF"` warning string-width: FLAGS.bits takes at most 4 bits, but has 8
        3 `1` error attribute-type: BOLT.name expects a STRING, but has the integer 1
        3 `2` warning integer-for-real: BOLT.length expects a REAL, which is written with a point: `2.`
        4 `'ab'` warning string-width: BOX.content takes exactly 3 characters, but has 2
    "#]],
    );
}

#[test]
fn combinations_of_entities() {
    shop(
        "\n\
             #1=ITEM('');\n\
             #2=(BOLT(1.)ITEM('')NUT());\n\
             #3=(BOLT(1.)STUD());\n\
             #4=(ITEM('')MARKED($));\n\
             #5=MARKED('',$);\n\
             #6=(BOX(#1)ITEM('')NUT());\n\
             #7=(NUT()ITEM(''));\n\
             #8=(ITEM('')NUT()NUT());\n\
             #9=(ITEM('')NUT(''));\n\
             #10=(ITEM('')NOT());",
        expect![[r#"
            2 `ITEM` error abstract-entity: ITEM is abstract; use a subtype: BOLT, NUT, MARKED or 3 more
            3 `NUT` error complex-instance: an ITEM cannot be both BOLT and NUT (ONEOF)
            4 `BOLT` error complex-instance: a complex instance names every supertype too, but ITEM, a supertype of BOLT, is missing
            5 `MARKED` error complex-instance: an ITEM that is a MARKED must also be a TRACED, in a complex instance
            6 `MARKED` error complex-instance: an ITEM that is a MARKED must also be a TRACED, in a complex instance
            7 `ITEM` error complex-instance: BOX and ITEM share no supertype, so one instance cannot be both
            8 `ITEM` warning complex-order: the entities of a complex instance go in alphabetical order, so ITEM comes before NUT
            9 `NUT` error complex-instance: NUT is named twice in this instance
            10 `''` error attribute-count: NUT takes 0 parameters in a complex instance, but has 1
            11 `NOT` error unknown-entity: NOT is not an entity of SHOP; did you mean NUT?
        "#]],
    );
}

#[test]
fn either_order_of_the_underscore_is_right() {
    let schema = "SCHEMA s; ENTITY a; END_ENTITY; ENTITY a_b SUBTYPE OF (a); END_ENTITY; ENTITY ab SUBTYPE OF (a); END_ENTITY; END_SCHEMA;";
    check_with(
        with_schema(schema),
        "/* part21: schema=s */ #1=(A()AB()A_B()); #2=(A()A_B()AB());",
        expect![""],
    );
}

#[test]
fn a_wrong_count_names_the_likeliest_attribute() {
    check(
        &fragment(
            "ap214",
            "#1=CARTESIAN_POINT((0.,0.));\n\
             #2=VECTOR('',1.);\n\
             #3=CARTESIAN_POINT('','',(0.));\n\
             #4=CARTESIAN_POINT('',(0.),);",
        ),
        expect![[r#"
            2 `CARTESIAN_POINT` error attribute-count: CARTESIAN_POINT takes 2 parameters, but has 1: name is missing
            3 `VECTOR` error attribute-count: VECTOR takes 3 parameters, but has 2: orientation is missing
            4 `''` error attribute-count: CARTESIAN_POINT takes 2 parameters (name and coordinates), but has 3
            5 `,)` error missing-parameter: there is no parameter here; remove the comma
        "#]],
    );
}

#[test]
fn a_decimal_comma_is_one_finding_that_names_it() {
    check(
        &fragment(
            "ap214",
            "#1=CARTESIAN_POINT('',(1,5,0.,0.));\n\
             #2=DIRECTION('',(1,0,0,0,0,0));\n\
             #3=VECTOR('',#2,2,5);\n\
             #4=VALUE_REPRESENTATION_ITEM('',LENGTH_MEASURE(2,5));",
        ),
        expect![[r#"
            2 `(1,5,0.,0.)` error aggregate-size: CARTESIAN_POINT.coordinates takes at most 3 elements, but has 4: a decimal comma splits a number in two; write `(1.5,0.,0.)`
            3 `(1,0,0,0,0,0)` error aggregate-size: DIRECTION.direction_ratios takes at most 3 elements, but has 6: a decimal comma splits a number in two; write `(1.0,0.0,0.0)`
            4 `2,5` error attribute-count: VECTOR takes 3 parameters, but has 4: a decimal comma splits a number in two; write `2.5`
            5 `2,5` error attribute-type: VALUE_REPRESENTATION_ITEM.value_component has a typed parameter LENGTH_MEASURE, which takes one value, but has 2: a decimal comma splits a number in two; write `2.5`
        "#]],
    );
}
