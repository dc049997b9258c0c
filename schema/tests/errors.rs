//! Faulty and hostile EXPRESS.

use expect_test::expect;
use part21_schema::{Error, compile, schema_names};
use part21_test_support::check_property;
use part21_test_support::random::{self, EXPRESS_PIECES};

fn error(body: &str) -> Error {
    compile(&format!("SCHEMA s;\r\n{body}\nEND_SCHEMA;")).unwrap_err()
}

#[test]
fn faults_give_their_line_and_cause() {
    let faults = [
        "ENTITY a\nx : INTEGER; END_ENTITY;",
        "ENTITY a;\rx : nothing; END_ENTITY;",
        "ENTITY a; END_ENTITY;\nTYPE A = REAL; END_TYPE;",
        "ENTITY a; x, X : REAL; END_ENTITY;",
        "ENTITY a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
        "TYPE a = LIST OF b; END_TYPE; TYPE b = a; END_TYPE;",
        "TYPE a = SELECT BASED_ON a; END_TYPE;",
        "TYPE t = REAL; END_TYPE; ENTITY a SUBTYPE OF (t); END_ENTITY;",
        "ENTITY a; INVERSE i : a FOR x; END_ENTITY;",
        "ENTITY a; x : REAL; END_ENTITY; ENTITY b; SELF\\a.x : REAL; END_ENTITY;",
        "USE FROM elsewhere;",
        "(* (* nested *)",
        "CONSTANT c : STRING := 'open; END_CONSTANT;",
        "ENTITY é;",
        "FUNCTION f : REAL; RETURN (1 +); END_FUNCTION;",
    ];
    let errors = faults.map(error);
    assert!(errors.iter().all(|error| !error.is_limit));
    expect![[r#"
        line 3: expected `;`, found `x`
        line 3: `nothing` is not declared
        line 3: `a` is declared twice
        line 2: `X` is declared twice
        line 2: `a` is its own supertype
        line 2: `a` rests on a type that is defined by itself
        line 2: `a` is based on itself
        line 2: `t` is not an entity
        line 2: `x` is not an attribute of A
        line 2: `a` is not a supertype of B
        line 2: `elsewhere` is not a schema of this file; add it, or use a long form
        line 2: this remark is never closed with `*)`
        line 2: this string is never closed
        line 2: unexpected character 'é'
        line 2: expected an expression, found `)`"#]]
    .assert_eq(&errors.map(|error| error.to_string()).join("\n"));
}

#[test]
fn deep_nesting_is_a_limit() {
    let deep = |text: &str| text.repeat(20_000);
    let chain = |link: fn(usize) -> String| (0..2000).map(link).collect::<String>();
    for body in [
        format!("CONSTANT c : REAL := {}", deep("(")),
        format!("CONSTANT c : REAL := {}", deep("NOT ")),
        format!("CONSTANT c : REAL := {}", deep("1 = 1 + 1 * 1 ** f(")),
        format!("CONSTANT c : REAL := {}", deep("[{QUERY(x <* a[")),
        format!("TYPE t = {}", deep("LIST OF ")),
        format!("ENTITY a SUPERTYPE OF {}", deep("(ONEOF(")),
        format!("FUNCTION f : REAL; {}", deep("IF TRUE THEN ")),
        deep("FUNCTION f : REAL; "),
        chain(|n| format!("TYPE t{n} = t{}; END_TYPE;", n + 1)) + "TYPE t2000 = REAL; END_TYPE;",
        chain(|n| format!("ENTITY e{n} SUBTYPE OF (e{}); END_ENTITY;", n + 1))
            + "ENTITY e2000; END_ENTITY;",
    ] {
        assert!(error(&body).is_limit, "{body:.60}");
    }
}

#[test]
fn long_runs_of_operators_are_not_nesting() {
    let sum = format!("1{}{}", " + 1".repeat(100_000), ".a".repeat(100_000)).replace("1.a", "x.a");
    assert!(
        compile(&format!(
            "SCHEMA s; CONSTANT c : REAL := {sum}; END_CONSTANT; END_SCHEMA;"
        ))
        .is_ok()
    );
}

#[test]
fn names_are_scanned_past_remarks_strings_and_faults() {
    let text = "(* SCHEMA no; *) schema One; -- SCHEMA no\n 'SCHEMA no' § END_SCHEMA; \
         SCHEMA (* x *) two;";
    assert_eq!(schema_names(text), ["ONE", "TWO"]);
}

#[test]
fn damaged_text_gives_a_schema_or_an_error_inside_it() {
    let text = include_str!("../express/header.exp");
    let mut error_count = 0;

    check_property(
        3000,
        random::damaged(text, EXPRESS_PIECES, 2),
        |damaged| match compile(&damaged) {
            Ok(schemas) => assert!(schemas[0].entities().len() <= 7),
            Err(error) => {
                error_count += 1;
                let line_count = damaged.lines().count() as u32;
                assert!((1..=line_count + 1).contains(&error.line), "{error}");
            }
        },
    );

    assert!(error_count > 0);
}
