//! A redeclared attribute is written as its supertype has it, and must fit every narrowing.

use expect_test::expect;

use crate::{check, check_builtin};

pub const SHELVES: &str = "
TYPE len = REAL; END_TYPE;
TYPE area = REAL; END_TYPE;
TYPE note = STRING; END_TYPE;
TYPE gap = len; WHERE wr1 : SELF > 0; END_TYPE;
TYPE things = LIST [1:?] OF thing; END_TYPE;
TYPE heap = SET OF thing; END_TYPE;
TYPE pair = LIST [2:2] OF round; END_TYPE;
TYPE any = SELECT (len, area, note, things, heap, thing); END_TYPE;
TYPE measure = SELECT (len, area); END_TYPE;
TYPE legend = SELECT (len, note); END_TYPE;
TYPE spacing = SELECT (gap, note); END_TYPE;
ENTITY thing; END_ENTITY;
ENTITY round SUBTYPE OF (thing); END_ENTITY;
ENTITY red SUBTYPE OF (thing); END_ENTITY;
ENTITY ball SUBTYPE OF (round, red); END_ENTITY;

ENTITY box; held : any; END_ENTITY;
ENTITY len_box SUBTYPE OF (box); SELF\\box.held : len; END_ENTITY;
ENTITY gap_box SUBTYPE OF (box); SELF\\box.held : gap; END_ENTITY;
ENTITY pair_box SUBTYPE OF (box); SELF\\box.held : pair; END_ENTITY;
ENTITY measure_box SUBTYPE OF (box); SELF\\box.held : measure; END_ENTITY;
ENTITY legend_box SUBTYPE OF (box); SELF\\box.held : legend; END_ENTITY;
ENTITY spacing_box SUBTYPE OF (box); SELF\\box.held : spacing; END_ENTITY;
ENTITY round_box SUBTYPE OF (box); SELF\\box.held : round; END_ENTITY;
ENTITY red_box SUBTYPE OF (box); SELF\\box.held : red; END_ENTITY;
ENTITY ball_box SUBTYPE OF (round_box, red_box); END_ENTITY;

ENTITY row; cells : LIST [1:3] OF any; END_ENTITY;
ENTITY len_row SUBTYPE OF (row); SELF\\row.cells : LIST OF len; END_ENTITY;
ENTITY long_row SUBTYPE OF (row); SELF\\row.cells : LIST [2:3] OF UNIQUE any; END_ENTITY;

ENTITY count; n : NUMBER; END_ENTITY;
ENTITY whole SUBTYPE OF (count); SELF\\count.n : INTEGER; WHERE wr1 : ODD(n); END_ENTITY;
ENTITY open ABSTRACT; held : GENERIC_ENTITY; END_ENTITY;
ENTITY shut SUBTYPE OF (open); SELF\\open.held : red; END_ENTITY;";

#[test]
fn values_in_the_supertypes_encoding_are_right() {
    check(
        SHELVES,
        "#1=ROUND(); #2=RED(); #3=BALL();
         #10=LEN_BOX(LEN(1.)); #11=LEN_BOX(GAP(1.)); #12=GAP_BOX(LEN(1.)); #13=GAP_BOX(GAP(1.));
         #14=PAIR_BOX(THINGS((#1,#3))); #15=MEASURE_BOX(AREA(1.)); #16=SPACING_BOX(LEN(1.));
         #17=(BOX(LEN(1.))LEGEND_BOX()MEASURE_BOX()); #18=(BOX(#3)RED_BOX()ROUND_BOX());
         #19=BALL_BOX(#3); #20=LEN_ROW((LEN(1.),LEN(1.))); #21=WHOLE(3.); #22=SHUT(#2);",
        expect![""],
    );
}

#[test]
fn a_value_in_a_narrowed_select_still_names_its_type() {
    check(
        SHELVES,
        "#1=ROUND(); #2=LEN_BOX(1.); #3=PAIR_BOX((#1,#1)); #4=PAIR_BOX(PAIR((#1,#1)));
         #5=LEN_ROW((LEN(1.),2.)); #6=GAP_BOX(2.);",
        expect![[r#"
            `1.` attribute-type: LEN_BOX.held expects a LEN (a REAL), but has the real 1.; a value in a SELECT names its type, as in LEN(1.)
              + #2=LEN_BOX(LEN(1.));
            `(#1,#1)` attribute-type: PAIR_BOX.held expects a PAIR (a LIST [2:2] OF ROUND), but has the list (#1,#1); a value in a SELECT names its type, as in THINGS((#1,#1))
              + #3=PAIR_BOX(THINGS((#1,#1)));
            `PAIR((#1,#1))` attribute-type: PAIR_BOX.held expects a PAIR (a LIST [2:2] OF ROUND), but has the typed parameter PAIR((#1,#1)); here it is written THINGS((#1,#1))
              + #4=PAIR_BOX(THINGS((#1,#1)));
            `2.` attribute-type: LEN_ROW.cells expects a LEN (a REAL), but has the real 2.; a value in a SELECT names its type, as in LEN(2.)
              + #5=LEN_ROW((LEN(1.),LEN(2.)));
            `2.` attribute-type: GAP_BOX.held expects a GAP (a REAL), but has the real 2.; a value in a SELECT names its type, as in LEN(2.)
              + #6=GAP_BOX(LEN(2.));
        "#]],
    );
}

#[test]
fn a_value_must_be_of_the_narrower_type() {
    check(
        SHELVES,
        "#1=ROUND(); #2=RED();
         #3=LEN_BOX(AREA(1.)); #4=LEN_BOX(#1); #5=MEASURE_BOX(NOTE('')); #6=PAIR_BOX(HEAP((#1,#1)));
         #7=PAIR_BOX(THINGS((#1,#2))); #8=PAIR_BOX(THINGS((#1))); #9=WHOLE(2.5); #10=SHUT(#1);
         #11=ROUND_BOX(LEN(1.)); #12=LEN_BOX(LEN('a'));",
        expect![[r#"
            `AREA(1.)` attribute-type: LEN_BOX.held expects a LEN (a REAL), but has the typed parameter AREA(1.); here it is written LEN(1.)
              + #3=LEN_BOX(LEN(1.));
            `#1` attribute-type: LEN_BOX.held expects a LEN (a REAL), but has the reference #1
            `NOTE('')` attribute-type: MEASURE_BOX.held expects a MEASURE (a SELECT), but has the typed parameter NOTE('')
            `HEAP((#1,#1))` attribute-type: PAIR_BOX.held expects a PAIR (a LIST [2:2] OF ROUND), but has the typed parameter HEAP((#1,#1)); here it is written THINGS((#1,#1))
              + #6=PAIR_BOX(THINGS((#1,#1)));
            `#2` reference-type: PAIR_BOX.held expects a ROUND, but #2 is a RED
            `(#1)` aggregate-size: PAIR_BOX.held takes exactly 2 elements (LIST [2:2] OF ROUND), but has 1
            `2.5` attribute-type: WHOLE.n expects an INTEGER, but has the real 2.5
            `#1` reference-type: SHUT.held expects a RED, but #1 is a ROUND
            `LEN(1.)` attribute-type: ROUND_BOX.held expects a reference to a ROUND, but has the typed parameter LEN(1.)
            `'a'` attribute-type: LEN_BOX.held expects a LEN (a REAL), but has the string 'a'
        "#]],
    );
}

#[test]
fn every_part_of_an_instance_narrows_it() {
    check(
        SHELVES,
        "#1=ROUND(); #2=RED(); #3=THING();
         #4=(BOX(#1)RED_BOX()ROUND_BOX()); #5=(BOX(#2)RED_BOX()ROUND_BOX());
         #6=(BOX(#3)RED_BOX()ROUND_BOX()); #7=BALL_BOX(#1); #8=BALL_BOX(#2);
         #9=(BOX(AREA(1.))LEGEND_BOX()MEASURE_BOX()); #10=(BOX(NOTE(''))LEGEND_BOX()MEASURE_BOX());
         #11=(LEN_ROW()LONG_ROW()ROW((LEN(1.))));
         #12=(LEN_ROW()LONG_ROW()ROW((LEN(1.),LEN(2.),LEN(1.))));
         #13=LEN_ROW((LEN(1.),LEN(2.),LEN(3.),LEN(4.)));",
        expect![[r#"
            `#1` reference-type: BOX.held expects a RED, but #1 is a ROUND
            `#2` reference-type: BOX.held expects a ROUND, but #2 is a RED
            `#3` reference-type: BOX.held expects a RED, but #3 is a THING
            `#1` reference-type: BALL_BOX.held expects a RED, but #1 is a ROUND
            `#2` reference-type: BALL_BOX.held expects a ROUND, but #2 is a RED
            `AREA(1.)` attribute-type: BOX.held expects a LEGEND (a SELECT), but has the typed parameter AREA(1.); here it is written LEN(1.)
              + #9=(BOX(LEN(1.))LEGEND_BOX()MEASURE_BOX());
            `NOTE('')` attribute-type: BOX.held expects a MEASURE (a SELECT), but has the typed parameter NOTE('')
            `(LEN(1.))` aggregate-size: ROW.cells takes at least 2 elements (LIST [2:3] OF UNIQUE ANY), but has 1
            `LEN(1.)` duplicate-member: ROW.cells has UNIQUE elements, but holds LEN(1.) more than once
              + #12=(LEN_ROW()LONG_ROW()ROW((LEN(1.),LEN(2.))));
            `(LEN(1.),LEN(2.),LEN(3.),LEN(4.))` aggregate-size: LEN_ROW.cells takes at most 3 elements (LIST [1:3] OF LEN), but has 4
        "#]],
    );
}

#[test]
fn the_rules_of_the_narrower_type_and_of_the_entity_run() {
    check(
        SHELVES,
        "#1=GAP_BOX(LEN(-1.)); #2=SPACING_BOX(LEN(-2.)); #3=BOX(GAP(-3.)); #4=BOX(LEN(-4.));
         #5=WHOLE(2.);",
        expect![[r#"
            `LEN(-1.)` where-rule: the held of #1 breaks gap.wr1: it is -1., needs more than 0
            `LEN(-2.)` where-rule: the held of #2 breaks gap.wr1: it is -2., needs more than 0
            `GAP(-3.)` where-rule: the held of #3 breaks gap.wr1: it is -3., needs more than 0
            `#5` where-rule: #5 breaks whole.wr1: n = 2, which is even
        "#]],
    );
}

#[test]
fn what_is_filled_in_fits_every_narrowing() {
    check(
        SHELVES,
        "#1=ROUND(); #2=RED();
         #3=LEN_BOX($); #4=PAIR_BOX($); #5=BALL_BOX($); #6=WHOLE($); #7=PAIR_BOX(THINGS((#1,$)));
         #8=(BOX($)LEGEND_BOX()MEASURE_BOX()); #9=(BOX(#90)RED_BOX()ROUND_BOX());",
        expect![[r#"
            `$` missing-value: LEN_BOX.held is `$`, but needs a value: a LEN (a REAL)
              + #3=LEN_BOX(LEN(1.));
            `$` missing-value: PAIR_BOX.held is `$`, but needs a value: a PAIR (a LIST [2:2] OF ROUND)
              + #10=ROUND();
              + #4=PAIR_BOX(THINGS((#1,#10)));
            `$` missing-value: BALL_BOX.held is `$`, but needs a value: a reference to a RED
              + #5=BALL_BOX(#10);
              + #10=BALL();
            `$` missing-value: WHOLE.n is `$`, but needs a value: an INTEGER
              + #6=WHOLE(1.);
            `$` missing-value: PAIR_BOX.held is `$`, but needs a value: a reference to a ROUND
              + #10=ROUND();
              + #7=PAIR_BOX(THINGS((#1,#10)));
            `$` missing-value: BOX.held is `$`, but needs a value: a LEGEND (a SELECT)
              + #8=(BOX(LEN(1.))LEGEND_BOX()MEASURE_BOX());
            `#90` undefined-reference: #90 is not defined
              + #90=BALL();
        "#]],
    );
}

#[test]
fn the_built_in_schemas_narrow_too() {
    check_builtin(
        "ap242",
        "#1=CARTESIAN_POINT('',(0.,0.,0.)); #2=DIRECTION('',(1.,0.,0.)); #3=VECTOR('',#2,1.);
         #4=POINT_AND_VECTOR('',LIST_REPRESENTATION_ITEM((#1,#2)));
         #5=POINT_AND_VECTOR('',(#1,#2));
         #6=POINT_AND_VECTOR('',LIST_REPRESENTATION_ITEM((#1,#3)));
         #7=POINT_AND_VECTOR('',SET_REPRESENTATION_ITEM((#1,#2)));
         #8=INTEGER_REPRESENTATION_ITEM('',1.);",
        expect![[r#"
            `(#1,#2)` attribute-type: POINT_AND_VECTOR.item_element expects a POINT_AND_VECTOR_MEMBERS (a LIST [2:3] OF POINT_AND_VECTOR_MEMBER), but has the list (#1,#2); a value in a SELECT names its type, as in LIST_REPRESENTATION_ITEM((#1,#2))
              + #5=POINT_AND_VECTOR('',LIST_REPRESENTATION_ITEM((#1,#2)));
            `#3` reference-type: POINT_AND_VECTOR.item_element expects a POINT_AND_VECTOR_MEMBER (DIRECTION or POINT), but #3 is a VECTOR
            `SET_REPRESENTATION_ITEM((#1,#2))` attribute-type: POINT_AND_VECTOR.item_element expects a POINT_AND_VECTOR_MEMBERS (a LIST [2:3] OF POINT_AND_VECTOR_MEMBER), but has the typed parameter SET_REPRESENTATION_ITEM((#1,#2)); here it is written LIST_REPRESENTATION_ITEM((#1,#2))
              + #7=POINT_AND_VECTOR('',LIST_REPRESENTATION_ITEM((#1,#2)));
        "#]],
    );
}

#[test]
fn sets_and_bags_are_the_same_in_any_order() {
    check(
        "TYPE ids = SET OF INTEGER; END_TYPE; TYPE some = SELECT (ids); END_TYPE;
         ENTITY sets; v : SET OF SET OF INTEGER; END_ENTITY;
         ENTITY bags; v : LIST OF UNIQUE BAG OF INTEGER; END_ENTITY;
         ENTITY lists; v : SET OF LIST OF INTEGER; END_ENTITY;
         ENTITY deep; v : SET OF LIST OF some; END_ENTITY;
         ENTITY keyed; v : ids; UNIQUE ur1 : v; END_ENTITY;",
        "#1=SETS(((1,2),(2,1),(1,3))); #2=BAGS(((1,1,2),(1,2,2),(2,1,1))); #3=LISTS(((1,2),(2,1)));
         #4=DEEP(((IDS((1,2)),IDS((3))),(IDS((3)),IDS((1,2))),(IDS((2,1)),IDS((3)))));
         #5=KEYED((1,2)); #6=KEYED((2,1));",
        expect![[r#"
            `(2,1)` duplicate-member: SETS.v is a SET, but holds (2,1) more than once
              + #1=SETS(((1,2),(1,3)));
            `(2,1,1)` duplicate-member: BAGS.v has UNIQUE elements, but holds (2,1,1) more than once
              + #2=BAGS(((1,1,2),(1,2,2)));
            `(IDS((2,1)),IDS((3)))` duplicate-member: DEEP.v is a SET, but holds (IDS((2,1)),IDS((3))) more than once
              + #4=DEEP(((IDS((1,2)),IDS((3))),(IDS((3)),IDS((1,2)))));
            `#6` unique-rule: #6 has the same v as #5, which no two KEYED instances may (UNIQUE ur1)
        "#]],
    );
}
