//! Schemas that would never end, or would take all the memory.

use std::collections::BTreeSet;

use part21_rules::{Budget, Program};
use part21_test_support::{check_property, sample};
use proptest::prelude::prop_oneof;
use proptest::sample::select;

use crate::fixture::{checker, program, run};
use crate::store::{self, STORE};

const BUDGET: Budget = Budget {
    steps: 200_000,
    depth: 2_000,
    cells: 50_000,
};

fn reason(body: &str) -> String {
    let schema = format!(
        "ENTITY link; next : link; END_ENTITY; ENTITY a; DERIVE d : INTEGER := d + 1;
           WHERE wr1 : f(SELF, 0); END_ENTITY;
         FUNCTION f(e : a; n : INTEGER) : BOOLEAN;
           LOCAL x, y : GENERIC := [0]; END_LOCAL; {body} RETURN (FALSE); END_FUNCTION;"
    );
    run(&mut checker(&program(&schema), "#1=A();").with_budget(BUDGET)).join("\n")
}

#[test]
fn each_runaway_is_skipped_with_its_reason() {
    let deep = format!(
        "RETURN ({}f(e, n + 1){});",
        "NOT (".repeat(45),
        ")".repeat(45)
    );
    for (body, resource) in [
        ("REPEAT; ; END_REPEAT;", "steps"),
        ("REPEAT i := 1 TO 2 BY 0; ; END_REPEAT;", "steps"),
        (
            "IF n < 60 THEN RETURN (f(e, n + 1) XOR f(e, n + 1)); END_IF;",
            "steps",
        ),
        (
            "REPEAT i := 1 TO 60; x := [x, x]; y := [y, y]; END_REPEAT; RETURN (x = y);",
            "steps",
        ),
        (
            "REPEAT i := 1 TO 60; x := [x, x]; y := [y, y]; END_REPEAT; RETURN (x IN [y]);",
            "steps",
        ),
        ("RETURN (f(e, n + 1));", "depth"),
        (&deep, "depth"),
        ("RETURN (e.d > 0);", "depth"),
        ("REPEAT; x := [x]; END_REPEAT;", "depth"),
        ("REPEAT; x := link(x); END_REPEAT;", "depth"),
        ("REPEAT; x[1] := x; END_REPEAT;", "depth"),
        ("x := [0 : 9000000000000000000];", "memory"),
        ("x[9000000000000000000] := 1;", "memory"),
        ("REPEAT; x := x + x; END_REPEAT;", "memory"),
        ("x := 'ab'; REPEAT; x := x + x; END_REPEAT;", "memory"),
    ] {
        let found = reason(body);
        assert!(
            found.starts_with(&format!("a.wr1#1: it exceeds the budget of {resource}")),
            "{body}: {found}"
        );
    }
}

#[test]
fn a_rule_that_keeps_running_away_is_given_up_and_taken_up_again() {
    let program = program(
        "ENTITY a; x : INTEGER; WHERE wr1 : f(x); END_ENTITY;
         FUNCTION f(x : INTEGER) : BOOLEAN; REPEAT WHILE x > 0; ; END_REPEAT;
           RETURN (FALSE); END_FUNCTION;",
    );
    let data: String = (1..=1000)
        .map(|id| format!("#{id}=A({});", 1000 - id))
        .collect();
    let mut checker = checker(&program, &data).with_budget(BUDGET);
    assert_eq!(run(&mut checker), ["a.wr1: it exceeds the budget of steps"]);
    assert!(checker.evaluations() < 20);

    for id in 2..1000 {
        checker.population().remove(id);
    }
    assert_eq!(
        run(&mut checker),
        ["a.wr1#1000", "a.wr1#1: it exceeds the budget of steps"]
    );
}

#[test]
fn long_chains_in_schemas_and_in_data_overflow_no_stack() {
    let schema = format!(
        "ENTITY link; next : OPTIONAL link; END_ENTITY;
         ENTITY a; p, q : link; WHERE long : 1{} > 0; wide : FALSE{}; deep : p = q; END_ENTITY;",
        " + SIZEOF([p])".repeat(5000),
        " OR NOT EXISTS(p)".repeat(5000)
    );
    let links: String = (2..20_000)
        .map(|id| format!("#{id}=LINK(#{});", id + 1))
        .collect();
    let found = run(&mut checker(
        &program(&schema),
        &format!("#1=A(#2,#3);{links}#20000=LINK($);"),
    ));
    assert_eq!(found.len(), 3, "{found:?}");
    assert_eq!(found[0], "a.wide#1");
    assert!(
        found[1].starts_with("a.long#1: it does not compile") && found[2].contains("depth"),
        "{found:?}"
    );
}

#[test]
fn a_rule_that_is_slow_on_every_instance_is_given_up() {
    let program = program(
        "ENTITY a; WHERE slow : f(50000); quick : f(1); END_ENTITY;
         FUNCTION f(n : INTEGER) : BOOLEAN; REPEAT i := 1 TO n; ; END_REPEAT;
           RETURN (TRUE); END_FUNCTION;",
    );
    let data: String = (1..=1000).map(|id| format!("#{id}=A();")).collect();
    let mut checker = checker(&program, &data).with_budget(BUDGET);
    assert_eq!(
        run(&mut checker),
        ["a.slow: it exceeds the budget of steps"]
    );
    assert!(checker.evaluations() < 1100);
}

#[test]
fn a_schema_that_would_compile_to_too_much_is_cut_short() {
    let rule = format!(
        "RULE r FOR (a); {} WHERE {} END_RULE;",
        "BEGIN END;".repeat(5000),
        "TRUE;".repeat(5000)
    );
    let program = program(&format!("ENTITY a; END_ENTITY; {rule}"));
    assert_eq!(program.problems().len(), 1);
    assert!(
        run(&mut checker(&program, ""))
            .iter()
            .all(|it| it.contains("the rules exceed"))
    );
}

#[test]
fn a_schema_can_become_too_large_within_a_bound() {
    let ones = vec!["1"; 5000].join(",");
    let clauses = "TRUE;".repeat(500);
    let program = program(&format!(
        "ENTITY a; END_ENTITY;
         RULE r FOR (a); LOCAL x : LIST [0 : SIZEOF([{ones}])] OF INTEGER; END_LOCAL;
         WHERE {clauses} END_RULE;"
    ));

    assert_eq!(program.problems().len(), 1);
    let found = run(&mut checker(&program, ""));
    assert!(!found.is_empty());
    assert!(found.iter().all(|line| line.contains("the rules exceed")));
}

#[test]
fn no_mutation_of_a_schema_makes_the_evaluator_panic() {
    // Each word has the punctuation that follows it, and its name is the rest.
    let schema = STORE.split_whitespace().collect::<Vec<_>>().join(" ");
    let words: Vec<&str> = schema
        .split_inclusive([' ', '(', ')', '.', ';', '[', ']', ','])
        .collect();
    let names: Vec<&str> = words
        .iter()
        .map(|it| it.trim_end_matches(|c: char| !c.is_alphanumeric()))
        .collect();
    let others = [
        "?",
        "SELF",
        "[]",
        "0",
        "'a'",
        "1.5",
        "TYPEOF(t)",
        "room(1)",
        "t\\box",
        "[t : 2]",
        "found[0]",
        "thing",
    ];
    let data = sample(store::instances()).concat();

    let index = 0..words.len();
    let replacement = prop_oneof![
        select(
            names
                .iter()
                .map(|name| name.to_string())
                .collect::<Vec<_>>()
        ),
        select(others.map(String::from).to_vec()),
    ];
    let mut reports = BTreeSet::new();
    check_property(3000, (index, replacement), |(index, replacement)| {
        let before = words[..index].concat();
        let after = words[index..].concat().split_off(names[index].len());
        let text = format!("SCHEMA s; {before}{replacement}{after} END_SCHEMA;");

        if let Ok(mut schemas) = part21_schema::compile(&text) {
            let program = Program::new(schemas.remove(0).into()).unwrap();
            let mut checker = checker(&program.into(), &data).with_budget(BUDGET);
            reports.insert(run(&mut checker));
        }
    });

    assert!(reports.len() > 50, "{}", reports.len());
}
