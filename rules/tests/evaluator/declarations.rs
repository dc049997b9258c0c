//! Arrays that start anywhere, sets of sets, and what an algorithm declares for itself.

use crate::fixture::{assert_all, assert_true, checker, findings, insert, program, run};

#[test]
fn an_array_starts_where_its_instance_says() {
    assert_all(
        "TRUE",
        "FUNCTION first(a : ARRAY OF INTEGER) : INTEGER; RETURN (a[LOINDEX(a)]); END_FUNCTION;",
        "k : INTEGER; v : ARRAY [k:k + 2] OF INTEGER; w : LIST OF ARRAY [-k:0] OF INTEGER;
         z : ARRAY [0:1] OF ARRAY [low:low] OF INTEGER; DERIVE low : INTEGER := 10 * k;",
        "#1=PROBE(2,(7,8,9),((4,5,6)),((1),(2)));",
        &[
            "v[2] = 7",
            "SELF.v[4] = 9",
            "NOT EXISTS(v[1])",
            "[LOINDEX(v), HIINDEX(v), LOBOUND(v), HIBOUND(v)] = [2, 4, 2, 4]",
            "first(v) = 7",
            "w[1][-2] = 4",
            "z[1][20] = 2",
        ],
    );
}

#[test]
fn the_first_index_follows_an_edit_to_what_it_is_computed_from() {
    let program = program(
        "ENTITY base; k : INTEGER; END_ENTITY;
         ENTITY e; b : base; v : ARRAY [b.k:b.k + 1] OF INTEGER; WHERE wr1 : v[2] = 7; END_ENTITY;",
    );
    let mut checker = checker(&program, "#1=BASE(2); #2=E(#1,(7,8));");
    assert_eq!(run(&mut checker), [""; 0]);

    insert(checker.population(), "#1=BASE(1);");
    assert_eq!(run(&mut checker), ["e.wr1#2"]);
    insert(checker.population(), "#2=E(#1,(8,7));");
    assert_eq!(run(&mut checker), [""; 0]);
}

#[test]
fn an_array_variable_starts_where_it_is_declared_to() {
    assert_true(
        "TYPE axis = ENUMERATION OF (x, y); END_TYPE;
         TYPE pair = ARRAY [place(x):place(y)] OF INTEGER; END_TYPE;
         FUNCTION place(a : axis) : INTEGER;
           CASE a OF x : RETURN (5); y : RETURN (6); END_CASE; END_FUNCTION;
         FUNCTION named : INTEGER; LOCAL p : pair := [1, 2]; END_LOCAL; RETURN (p[6]); END_FUNCTION;
         FUNCTION filled(n : INTEGER) : INTEGER;
           LOCAL a : ARRAY [0:1] OF ARRAY [n:n + 1] OF INTEGER; END_LOCAL;
           a[0][n] := 3; a[0][n + 1] := 4; a[1][n] := 5;
           RETURN (100 * a[0][n] + 10 * a[1][n] + SIZEOF(a[0])); END_FUNCTION;
         FUNCTION nested(n : INTEGER) : INTEGER;
           LOCAL a : LIST OF ARRAY [n:n + 1] OF INTEGER := [[1, 2]]; END_LOCAL;
           RETURN (a[1][n]); END_FUNCTION;",
        &["named = 2", "filled(-3) = 352", "nested(4) = 1"],
    );
}

#[test]
fn an_array_starts_where_its_defined_type_says() {
    assert_all(
        "TRUE",
        "CONSTANT word : STRING := 'abc'; END_CONSTANT;
         TYPE pair = ARRAY [LENGTH(word):LENGTH(word) + 1] OF INTEGER; END_TYPE;
         TYPE pairs = LIST OF pair; END_TYPE;
         FUNCTION global(word : STRING) : INTEGER;
           LOCAL p : pair := [1, 2]; END_LOCAL; RETURN (p[3]); END_FUNCTION;
         FUNCTION inner(n : INTEGER) : INTEGER;
           TYPE row = ARRAY [n:n + 1] OF INTEGER; END_TYPE;
           LOCAL r : row := [1, 2]; END_LOCAL; RETURN (r[n]); END_FUNCTION;",
        "word : STRING; v : pair; w : pairs;",
        "#1=PROBE('',(7,8),((5,6)));",
        &["v[3] = 7", "w[1][4] = 6", "global('') = 1", "inner(-4) = 1"],
    );
}

#[test]
fn a_set_holds_two_sets_of_the_same_members_once() {
    assert_all(
        "TRUE",
        "FUNCTION sets : SET OF SET OF INTEGER; RETURN ([[1, 2], [2, 1], [3]]); END_FUNCTION;
         FUNCTION lists : SET OF LIST OF INTEGER; RETURN ([[1, 2], [2, 1]]); END_FUNCTION;",
        "a, b : SET OF BAG OF INTEGER;",
        "#1=PROBE(((1,2,2),(3)),((3),(2,1,2)));",
        &[
            "SIZEOF(sets) = 2",
            "SIZEOF(lists) = 2",
            "a = b",
            "a[1] IN b",
            "SIZEOF(a + b) = 2",
        ],
    );
}

#[test]
fn nothing_uses_what_is_not_there() {
    assert_all(
        "TRUE",
        "",
        "next : OPTIONAL probe;",
        "#1=PROBE($);",
        &[
            "SIZEOF(USEDIN(?, '')) = 0",
            "SIZEOF(USEDIN(next, 'S.PROBE.NEXT')) = 0",
            "SIZEOF(USEDIN(next, 'S.NO.ROLE')) = 0",
            "SIZEOF(USEDIN(SELF, ?)) = 0",
            "'BAG' IN TYPEOF(USEDIN(next, ''))",
        ],
    );
}

#[test]
fn an_algorithm_has_types_of_its_own() {
    assert_true(
        "TYPE level = ENUMERATION OF (high, low); END_TYPE;
         FUNCTION ordered : LOGICAL;
           TYPE level = ENUMERATION OF (low, high); END_TYPE;
           LOCAL v : level := low; END_LOCAL;
           RETURN ((v < high) AND (level.low < level.high)); END_FUNCTION;
         FUNCTION bounded : INTEGER;
           TYPE row = ARRAY [start:start + 1] OF cells; END_TYPE;
           TYPE cells = SET OF INTEGER; END_TYPE;
           FUNCTION width(r : row) : INTEGER; RETURN (SIZEOF(r[4])); END_FUNCTION;
           CONSTANT start : INTEGER := 4; END_CONSTANT;
           RETURN (width([[1, 1, 2], [3]])); END_FUNCTION;",
        &["ordered", "high < low", "bounded = 2"],
    );
}

#[test]
fn an_algorithm_has_entities_of_its_own() {
    assert_true(
        "ENTITY dot; x : INTEGER; END_ENTITY;
         FUNCTION hidden : INTEGER;
           ENTITY dot; y, x : INTEGER; END_ENTITY;
           LOCAL d : dot := dot(1, 2); END_LOCAL;
           d.y := 5; RETURN (10 * d.y + d.x); END_FUNCTION;
         FUNCTION scaled(factor, x : INTEGER) : INTEGER;
           ENTITY tall SUBTYPE OF (wide); DERIVE size : INTEGER := factor * (x + w); END_ENTITY;
           ENTITY wide SUBTYPE OF (dot); w : INTEGER; END_ENTITY;
           LOCAL t : dot := dot(1) || wide(2) || tall(); END_LOCAL;
           IF 'S.DOT' IN TYPEOF(t) THEN RETURN (t\\tall.size); END_IF; END_FUNCTION;
         PROCEDURE fill(VAR n : INTEGER);
           ENTITY cell; v : INTEGER; END_ENTITY;
           LOCAL c : cell := cell(7); END_LOCAL; n := c.v; END_PROCEDURE;
         FUNCTION filled : INTEGER; LOCAL n : INTEGER; END_LOCAL; fill(n); RETURN (n); END_FUNCTION;",
        &[
            "hidden = 52",
            "scaled(2, 100) = 6",
            "scaled(3, 100) = 9",
            "filled = 7",
        ],
    );
}

#[test]
fn a_global_rule_has_declarations_of_its_own() {
    let schema = "ENTITY a; x : INTEGER; END_ENTITY;
        RULE r FOR (a);
          ENTITY range; top : INTEGER; END_ENTITY;
          FUNCTION exceeds(n : INTEGER; r : range) : LOGICAL; RETURN (n > r.top); END_FUNCTION;
          CONSTANT allowed : range := range(3); END_CONSTANT;
          WHERE wr1 : SIZEOF(QUERY(i <* a | exceeds(i.x, allowed))) = 0; END_RULE;";
    assert_eq!(findings(schema, "#1=A(3); #2=A(4);"), ["r.wr1#2"]);
}

#[test]
fn a_faulty_local_declaration_skips_the_rule_that_needs_it() {
    let schema = "ENTITY a; WHERE wr1 : f; wr2 : FALSE; END_ENTITY;
        FUNCTION f : LOGICAL; ENTITY e SUBTYPE OF (e); END_ENTITY; RETURN (EXISTS(e())); END_FUNCTION;";
    let skipped = "a.wr1#1: it does not compile: \
        `e` is not a function or an entity on line 3 of the schema";
    assert_eq!(findings(schema, "#1=A();"), ["a.wr2#1", skipped]);
}
