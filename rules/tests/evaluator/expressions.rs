//! Operators and built-in functions on plain values.

use crate::fixture::{assert_all, assert_true};

const KINDS: &str = "
    FUNCTION as_set(x : SET OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION as_bag(x : BAG [1:9] OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION as_list(x : LIST OF GENERIC) : LIST OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION as_array(x : LIST OF GENERIC; low : INTEGER) : ARRAY [low : low + 9] OF GENERIC;
      RETURN (x); END_FUNCTION;";

#[test]
fn logic_has_three_values() {
    assert_true(
        "",
        &[
            "UNKNOWN OR TRUE",
            "NOT (UNKNOWN AND FALSE)",
            "TRUE XOR FALSE",
            "FALSE < UNKNOWN",
            "UNKNOWN = UNKNOWN",
            "NOT EXISTS(? + 1)",
        ],
    );
    let unknown = [
        "?",
        "NOT ?",
        "UNKNOWN AND TRUE",
        "UNKNOWN OR FALSE",
        "TRUE XOR UNKNOWN",
        "? = ?",
        "1 < ?",
        "? <> 1",
        "? IN [1]",
        "1 IN ?",
        "1 IN [2, ?]",
        "{1 < ? < 2}",
        "{? < 3 < 2}",
        "? LIKE 'a'",
        "SIZEOF(?) = 0",
        "ODD(?)",
        "ABS(?) > 0",
        "[1, ?] = [1, 2]",
    ];
    assert_all("UNKNOWN", "", "", "#1=PROBE();", &unknown);
}

#[test]
fn arithmetic() {
    assert_true(
        "",
        &[
            "1 + 2 * 3 ** 2 = 19",
            "10 - 3 - 2 = 5",
            "7 / 2 = 3.5",
            "7 DIV 2 = 3",
            "-7 MOD 2 = 1",
            "7 MOD -2 = -1",
            "(-7 DIV 2) * 2 + -7 MOD 2 = -7",
            "2 ** -1 = 0.5",
            "-2 ** 2 = 4",
            "1 = 1.0",
            "SQRT(2) ** 2 = 2",
            "1.0 <> 1.00000000000001",
            "1.E-300 <> 0",
            "9223372036854775807 + 1 > 9.2E18",
            "{1 <= 1 < 2}",
            "NOT {1 < 1 <= 2}",
            "ABS(-2) = 2",
            "SQRT(9) = 3",
            "ABS(SIN(PI / 2) + COS(0) + TAN(0) - 2) < 1.E-12",
            "ACOS(1.0000000001) = 0",
            "ASIN(1) = PI / 2",
            "ATAN(-1, 0) = -PI / 2",
            "ATAN(1, -1) = -PI / 4",
            "LOG(CONST_E) + LOG2(8) + LOG10(100) + EXP(0) = 7",
            "ODD(-3)",
            "NVL(?, 1) + NVL(2, 3) = 3",
        ],
    );
}

#[test]
fn what_cannot_be_computed_is_skipped_unless_another_operand_decides() {
    assert_all(
        "SKIPPED",
        "",
        "",
        "#1=PROBE();",
        &[
            "1 / 0 = 1",
            "SQRT(-1) > 0",
            "1 + 'a' = 2",
            "SIZEOF(1) = 1",
            "1 AND TRUE",
            "nothing",
            "ABS(1, 2) = 1",
        ],
    );
    assert_true("", &["(1 / 0 = 1) OR TRUE", "NOT ((1 / 0 = 1) AND FALSE)"]);
}

#[test]
fn strings_and_binaries() {
    assert_true(
        "CONSTANT s : STRING := 'a' + 'é''c'; END_CONSTANT;",
        &[
            "LENGTH(s) = 4",
            "s[2] = \"000000E9\"",
            "s[3:4] = '''c'",
            "NOT EXISTS(s[4:5])",
            "NOT EXISTS(s[0])",
            "'a' < 'ab'",
            "'a' <> 'A'",
            "'1' <> 1",
            "BLENGTH(%10 + %1) = 3",
            "%101[2:3] = %01",
            "VALUE('-12') = -12",
            "VALUE('1.5E1') = 15",
            "NOT EXISTS(VALUE('inf'))",
            "FORMAT(10, '+7I') = '    +10'",
            "FORMAT(10, '+07I') = '+000010'",
            "FORMAT(123.456, '8.2F') = '  123.46'",
            "FORMAT(10, '10.3E') = ' 1.000E+01'",
            "FORMAT(32.7, '6I') = '    33'",
            "FORMAT(7123.456, '###,###.##') = '  7,123.46'",
            "FORMAT(7123.456, '###.###,##') = '  7.123,46'",
            "FORMAT(-10, '(###)') = '( 10)'",
            "FORMAT(5, '') = '      5'",
        ],
    );
}

#[test]
fn like() {
    assert_true(
        "",
        &[
            "'aB1-' LIKE '@^#?'",
            "'abc' LIKE '*c'",
            "'' LIKE '*'",
            "'ab cd' LIKE '$ c&'",
            "'a*' LIKE 'a\\*'",
            "'ab' LIKE 'a!#'",
        ],
    );
    assert_all(
        "FALSE",
        "",
        "",
        "#1=PROBE();",
        &[
            "'ab' LIKE '@^'",
            "'abc' LIKE 'ab'",
            "'a b' LIKE '$'",
            "'ab' LIKE 'a\\*'",
            "'a1' LIKE 'a!#'",
            "'ab' LIKE '&b'",
        ],
    );
}

#[test]
fn aggregates() {
    assert_true(
        KINDS,
        &[
            "[1 : 2, 3] = [1, 1, 3]",
            "as_set([1, 2, 1.0]) = [2, 1]",
            "as_list([1, 2]) <> [2, 1]",
            "as_bag([1, 1, 2]) <> as_bag([1, 2, 2])",
            "SIZEOF(as_set([1]) + 1 + [1, 2]) = 2",
            "SIZEOF(as_bag([1]) + 1) = 2",
            "0 + as_list([1]) + [2] = [0, 1, 2]",
            "SIZEOF([1, 1] + as_set([2])) = 2",
            "as_bag([1, 1, 2]) - 1 = [1, 2]",
            "as_set([1, 2, 3]) - [1, 3, 4] = [2]",
            "as_bag([1, 1, 2]) * [1, 1, 1] = [1, 1]",
            "as_set([1, 2]) * [1, 1] = [1]",
            "[1] <= as_set([1, 2])",
            "NOT (as_bag([1, 1]) <= as_bag([1, 2]))",
            "as_set([1, 2]) >= [2]",
            "as_list([[1], [2]]) + [3] = [[1], [2], [3]]",
            "[1, 2] IN [[2, 1], [1, 2]]",
            "QUERY(x <* [1, ?, 2, 3] | x <> 2) = [1, 3]",
            "NOT EXISTS(QUERY(x <* ? | TRUE))",
            "NOT EXISTS([1][2])",
            "as_array([7, 8], -1)[0] = 8",
            "LOINDEX(as_array([7, 8], 4)) + HIINDEX(as_array([7, 8], 4)) = 9",
            "HIBOUND(as_array([7, 8], 0)) = 1",
            "[LOBOUND(as_bag([5])), HIBOUND(as_bag([5])), LOINDEX([5]), HIINDEX([5])]
               = [1, 9, 1, 1]",
            "NOT EXISTS(HIBOUND(as_set([5])))",
            "VALUE_IN([1, 2], 2.0)",
            "VALUE_UNIQUE([1, 2])",
            "NOT VALUE_UNIQUE([1, 2, 1])",
            "SIZEOF(as_set([1 : 50, 2.0 : 50, 2])) = 2",
            "(2 IN [1 : 50, 2.0]) AND NOT (3 IN [1 : 50])",
            "(3 IN [1 : 50, ?]) = UNKNOWN",
        ],
    );
}

#[test]
fn enumerations_and_constants() {
    let declarations = "
        CONSTANT later : INTEGER := early + 1; early : INTEGER := 2;
          names : SET OF STRING := ['a', 'a']; END_CONSTANT;
        TYPE size = ENUMERATION OF (small, large); END_TYPE;
        TYPE other = ENUMERATION OF (large, huge); END_TYPE;";
    assert_true(
        declarations,
        &[
            "later = 3",
            "SIZEOF(names) = 1",
            "small < large",
            "other.large < huge",
            "size.large = large",
            "small <> huge",
        ],
    );
}
