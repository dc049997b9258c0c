//! Functions, procedures and every statement.

use crate::fixture::assert_true;

#[test]
fn loops() {
    let functions = "
        FUNCTION steps(a, b, c : NUMBER) : LIST OF NUMBER;
          LOCAL r : LIST OF NUMBER := []; END_LOCAL;
          REPEAT i := a TO b BY c; r := r + i; END_REPEAT; RETURN (r);
        END_FUNCTION;
        FUNCTION controls(w, u : INTEGER) : LIST OF INTEGER;
          LOCAL r : LIST OF INTEGER := []; END_LOCAL;
          REPEAT i := 1 TO 9 WHILE i < w UNTIL i >= u;
            IF i = 2 THEN SKIP; END_IF; IF i = 6 THEN BEGIN ; ESCAPE; END; END_IF; r := r + i;
          END_REPEAT; RETURN (r);
        END_FUNCTION;";
    assert_true(
        functions,
        &[
            "steps(1, 5, 2) = [1, 3, 5]",
            "steps(2, 1, -0.5) = [2, 1.5, 1]",
            "steps(2, 1, 1) = []",
            "steps(1, ?, 1) = []",
            "controls(9, 9) = [1, 3, 4, 5]",
            "controls(4, 9) = [1, 3]",
            "controls(9, 2) = [1]",
            "controls(?, 9) = []",
            "controls(5, ?) = [1, 3, 4]",
        ],
    );
}

#[test]
fn branches() {
    let functions = "
        FUNCTION pick(x : GENERIC) : STRING;
          CASE x OF 1, 2 : RETURN ('low'); 'a' : RETURN ('text'); OTHERWISE : RETURN ('other');
          END_CASE;
        END_FUNCTION;
        FUNCTION branch(c : LOGICAL) : INTEGER; IF c THEN RETURN (1); ELSE RETURN (2); END_IF;
        END_FUNCTION;
        FUNCTION silent : INTEGER; ; END_FUNCTION;
        FUNCTION factorial(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (1); END_IF;
          RETURN (n * factorial(n - 1)); END_FUNCTION;";
    assert_true(
        functions,
        &[
            "[pick(2), pick('a'), pick(3), pick(?)] = ['low', 'text', 'other', 'other']",
            "branch(UNKNOWN) = 2",
            "branch(TRUE) = 1",
            "NOT EXISTS(silent)",
            "factorial(10) = 3628800",
        ],
    );
}

#[test]
fn procedures_aliases_and_nested_algorithms() {
    let algorithms = "
        PROCEDURE swap(VAR a, b : GENERIC; untouched : INTEGER);
          LOCAL t : GENERIC := a; END_LOCAL; a := b; b := t; untouched := 0; END_PROCEDURE;
        FUNCTION edit(l : LIST OF INTEGER) : LIST OF INTEGER; LOCAL n : INTEGER := 7; END_LOCAL;
          swap(l[1], l[3], n); INSERT(l, n, 0); REMOVE(l, 3);
          ALIAS last FOR l[SIZEOF(l)]; last := last * 10; END_ALIAS;
          RETURN (l);
        END_FUNCTION;
        FUNCTION outer(n : INTEGER) : INTEGER;
          FUNCTION scaled : INTEGER; RETURN (n * factor); END_FUNCTION;
          PROCEDURE bump; total := total + scaled; END_PROCEDURE;
          CONSTANT factor : INTEGER := 10; END_CONSTANT;
          LOCAL total : INTEGER := 0; END_LOCAL;
          IF n > 1 THEN total := outer(n - 1); END_IF; bump; RETURN (total);
        END_FUNCTION;";
    assert_true(
        algorithms,
        &["edit([1, 2, 3]) = [7, 3, 10]", "outer(3) = 60"],
    );
}

#[test]
fn assignment_copies_and_gives_the_declared_kind() {
    let declarations = "
        ENTITY box; sizes : LIST OF INTEGER; END_ENTITY;
        FUNCTION copies : LIST OF INTEGER; LOCAL a, b : box := box([1, 2]); END_LOCAL;
          b := a; b.sizes[2] := 5; RETURN (a.sizes + b\\box.sizes);
        END_FUNCTION;
        FUNCTION uninitialized : box; LOCAL b : box; END_LOCAL; b.sizes[1] := 1; b.sizes[2] := 2;
          RETURN (b); END_FUNCTION;
        FUNCTION shifted(low : INTEGER) : INTEGER;
          LOCAL a : ARRAY [low : low + 1] OF INTEGER; END_LOCAL;
          a := [0 : 2]; a[low + 1] := 3; RETURN (a[low] + a[HIINDEX(a)] + LOINDEX(a));
        END_FUNCTION;
        FUNCTION rows : INTEGER;
          LOCAL r : LIST OF LIST OF INTEGER := []; row : LIST OF INTEGER := [1, 2, 3]; END_LOCAL;
          r := r + row; r := r + row; RETURN (SIZEOF(r));
        END_FUNCTION;";
    assert_true(
        declarations,
        &[
            "copies = [1, 2, 1, 5]",
            "uninitialized = box([1, 2])",
            "shifted(10) = 13",
            "rows = 2",
        ],
    );
}
