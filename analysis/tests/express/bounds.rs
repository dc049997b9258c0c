//! Bounds and widths that are no plain numbers, and the types of derived values.

use expect_test::expect;

use crate::{check, check_builtin};

pub const GRIDS: &str = "
CONSTANT k : INTEGER := 9; END_CONSTANT;
ENTITY line; k : INTEGER; v : ARRAY [1:k] OF REAL; END_ENTITY;
ENTITY span; v : LIST [k:2 * k + 1] OF REAL; k : OPTIONAL INTEGER; END_ENTITY;
ENTITY grid; rows, columns : INTEGER;
  v : ARRAY [0:rows] OF ARRAY [-columns:SELF.columns] OF INTEGER; END_ENTITY;
ENTITY code; k : INTEGER; most : STRING(k); just : STRING(k + 1) FIXED; END_ENTITY;
ENTITY bits; k : INTEGER; v : OPTIONAL BINARY(k); END_ENTITY;
ENTITY base; k : INTEGER; v : LIST OF REAL; END_ENTITY;
ENTITY sub SUBTYPE OF (base); SELF\\base.v : LIST [SELF\\base.k:?] OF REAL; END_ENTITY;";

#[test]
fn sizes_and_widths_follow_other_parameters() {
    check(
        GRIDS,
        r#"#1=LINE(2,(1.,2.)); #2=SPAN((1.,2.,3.),1); #3=SPAN((),$); #4=GRID(0,1,((1,2,3)));
           #5=CODE(2,'a','abc'); #6=BITS(4,"0F"); #7=BASE(2,()); #8=SUB(1,(1.)); #9=BITS(1,$);"#,
        expect![""],
    );
    check(
        GRIDS,
        r#"#1=LINE(3,(1.)); #2=SPAN((1.,2.,3.,4.),1); #3=SPAN((1.),2); #4=GRID(1,0,((1),(1,2)));
           #5=CODE(2,'abc','ab'); #6=BITS(3,"0F"); #7=SUB(2,(1.));
           #8=LINE(9223372036854775807,(1.)); #9=SPAN((),9223372036854775807);"#,
        expect![[r#"
            `(1.)` aggregate-size: LINE.v takes exactly 3 elements when k is 3, but has 1
            `(1.,2.,3.,4.)` aggregate-size: SPAN.v takes at most 3 elements when k is 1, but has 4
            `(1.)` aggregate-size: SPAN.v takes at least 2 elements when k is 2, but has 1
            `(1,2)` aggregate-size: GRID.v takes exactly 1 element when rows is 1 and columns is 0, but has 2
            `'abc'` string-width: CODE.most takes at most 2 characters when k is 2, but has 3
            `'ab'` string-width: CODE.just takes exactly 3 characters when k is 2, but has 2
            `"0F"` string-width: BITS.v takes at most 3 bits when k is 3, but has 4
            `(1.)` aggregate-size: SUB.v takes at least 2 elements when k is 2, but has 1
            `(1.)` aggregate-size: LINE.v takes exactly 9223372036854775807 elements when k is 9223372036854775807, but has 1
            `()` aggregate-size: SPAN.v takes at least 9223372036854775807 elements when k is 9223372036854775807, but has 0
        "#]],
    );
}

#[test]
fn what_is_filled_in_has_the_size_that_the_instance_asks_for() {
    check(
        GRIDS,
        "#1=LINE(2,$); #2=GRID(1,1,$); #3=CODE(2,'',$); #4=LINE(); #5=GRID(0,1,($));",
        expect![[r#"
            `$` missing-value: LINE.v is `$`, but needs a value: an ARRAY [1:?] OF REAL
              + #1=LINE(2,(0.,0.));
            `$` missing-value: GRID.v is `$`, but needs a value: an ARRAY [0:?] OF ARRAY [?:?] OF INTEGER
              + #2=GRID(1,1,((1,1,1),(1,1,1)));
            `$` missing-value: CODE.just is `$`, but needs a value: a STRING
              + #3=CODE(2,'','000');
            `LINE` attribute-count: LINE takes 2 parameters, but has 0: k and v are missing
              + #4=LINE(1,(0.));
            `$` missing-value: GRID.v is `$`, but needs a value: an ARRAY [?:?] OF INTEGER
              + #5=GRID(0,1,((1,1,1)));
        "#]],
    );
}

#[test]
fn any_other_expression_is_evaluated_as_a_rule() {
    check(
        "TYPE triple = LIST [1:LENGTH('abc')] OF INTEGER; END_TYPE;
         ENTITY mesh; n : INTEGER; END_ENTITY;
         ENTITY field; on : mesh; v : ARRAY [1:on.n] OF REAL; END_ENTITY;
         ENTITY table; heads : LIST OF STRING; rows : LIST OF LIST [width:width] OF STRING(width);
           DERIVE width : INTEGER := SIZEOF(heads); END_ENTITY;
         ENTITY short; v : triple; END_ENTITY;
         ENTITY hub; n : INTEGER; INVERSE spokes : SET [n:n] OF spoke FOR hub; END_ENTITY;
         ENTITY spoke; hub : hub; END_ENTITY;",
        "#1=MESH(2); #2=FIELD(#1,(1.,2.)); #3=FIELD(#1,(1.));
         #4=TABLE(('a','b'),(('c','d'))); #5=TABLE(('a','b'),(('c','d'),('e')));
         #6=TABLE(('a'),(('cd'))); #7=SHORT((1,2,3)); #8=SHORT((1,2,3,4));
         #9=HUB(1); #10=SPOKE(#9); #11=HUB(2); #12=SPOKE(#11);",
        expect![[r#"
            `(1.)` aggregate-size: the v of #3 has the wrong number of elements (field.v): v has 1 member (1.), but #1 has n = 2
            `(('c','d'),('e'))` aggregate-size: the rows of #5 has the wrong number of elements (table.rows): in rows, one has 1 member ('e'), needs at least width (2)
            `(('cd'))` string-width: the rows of #6 has the wrong length (table.rows): through ('cd'): in one, the length of one = 2, needs at most width (1)
            `(1,2,3,4)` aggregate-size: the v of #8 has the wrong number of elements (triple.bounds): it has 4 members (1, 2, 3, 4), needs at most the length of 'abc' (3)
            `#11` inverse-rule: #11 is used by the wrong number of instances (hub.spokes): 1 SPOKE refers to it in hub (#12), needs at least n (2)
        "#]],
    );
}

#[test]
fn the_built_in_schemas_know_such_bounds() {
    check_builtin(
        "ap209",
        "#1=RIND(2,(1,2,3,4)); #2=RIND(2,(1,2,3)); #3=INDICES_LIST(2,((1,2),(3)));",
        expect![[r#"
            `(1,2,3)` aggregate-size: RIND.planes takes exactly 4 elements when index_count is 2, but has 3
            `(3)` aggregate-size: INDICES_LIST.indices takes exactly 2 elements when nindices is 2, but has 1
        "#]],
    );
}

#[test]
fn a_derived_value_keeps_the_rules_of_its_type() {
    check(
        "TYPE gap = REAL; WHERE wr1 : SELF > 0; END_TYPE;
         ENTITY slot; left, right : REAL;
           DERIVE width : gap := right - left; steps : LIST OF gap := [right, 1 / left]; END_ENTITY;
         ENTITY rod; size : gap; base : REAL; END_ENTITY;
         ENTITY half SUBTYPE OF (rod); DERIVE SELF\\rod.size : gap := base / 2; END_ENTITY;",
        "#1=SLOT(1.,2.); #2=SLOT(2.,1.); #3=SLOT(-2.,1.); #4=SLOT(0.,1.); #5=HALF(*,-4.); #6=HALF(*,4.);",
        expect![[r#"
            `#2` where-rule: a derived value of #2 breaks gap.wr1: in width, it is -1., needs more than 0
            `#3` where-rule: a derived value of #3 breaks gap.wr1: in steps, it is -0.5, needs more than 0
            `*` where-rule: the size of #5 breaks gap.wr1: in size, it is -2., needs more than 0
        "#]],
    );
}
