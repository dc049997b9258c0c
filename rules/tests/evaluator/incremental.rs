//! Edits and cancellation.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::fixture::{checker, insert, program, run};
use crate::optimizer::{STORE, random_instance};

#[test]
fn after_any_edits_the_report_is_that_of_a_fresh_start() {
    let program = program(STORE);
    let mut rng = fastrand::Rng::with_seed(3);
    let mut lines: BTreeMap<u64, String> = (1..18)
        .map(|id| (id, random_instance(&mut rng, id)))
        .collect();
    let text = |lines: &BTreeMap<u64, String>| lines.values().cloned().collect::<String>();
    let mut edited = checker(&program, &text(&lines));
    for _ in 0..1500 {
        for _ in 0..rng.usize(1..4) {
            let id = rng.u64(1..18);
            let line = random_instance(&mut rng, id);
            let line = match rng.u8(..24) {
                0 => String::new(),
                1 => line.replace('=', "=UNKNOWN_"),
                2 => line.replace(");", ",0);"),
                _ => line,
            };
            edited.population().remove(id);
            insert(edited.population(), &line);
            lines.insert(id, line);
        }
        if rng.u8(..4) == 0 {
            assert_eq!(edited.run(&|| true), None);
        } else {
            assert_eq!(
                run(&mut edited),
                run(&mut checker(&program, &text(&lines))),
                "{}",
                text(&lines)
            );
        }
    }
}

const PAIRS: &str = "
    ENTITY point; x : INTEGER; WHERE small : x < 100; END_ENTITY;
    ENTITY line; a, b : point; WHERE starts : a.x >= 0; ends : b.x >= 0; END_ENTITY;";

fn pairs(count: u64) -> String {
    (0..count)
        .map(|n| {
            format!(
                "#{}=POINT({});#{}=POINT(1);#{}=LINE(#{0},#{2});",
                3 * n + 1,
                n % 101,
                3 * n + 2,
                3 * n + 3
            )
        })
        .collect()
}

#[test]
fn only_the_rules_that_read_a_change_run_again() {
    let mut checker = checker(&program(PAIRS), &pairs(100));
    assert!(run(&mut checker).is_empty());
    assert_eq!(checker.evaluations(), 400);
    insert(checker.population(), &pairs(100));
    run(&mut checker);
    assert_eq!(checker.evaluations(), 400);
    insert(checker.population(), "#2=POINT(-1);");
    assert_eq!(run(&mut checker), ["line.ends#3"]);
    assert_eq!(checker.evaluations(), 402);
}

#[test]
fn cancelled_runs_add_up_to_one_whole_run() {
    let (program, data) = (program(PAIRS), pairs(20_000));
    let mut whole = checker(&program, &data);
    let expected = whole.run(&|| false);
    let mut interrupted = checker(&program, &data);
    let mut cancellations = 0;
    let report = loop {
        let polls = AtomicUsize::new(0);
        match interrupted.run(&|| polls.fetch_add(1, Ordering::Relaxed) > 5) {
            None => cancellations += 1,
            report => break report,
        }
    };
    assert!(cancellations > 2);
    assert_eq!(
        (report, interrupted.evaluations()),
        (expected, whole.evaluations())
    );
}

#[test]
fn a_costly_result_is_kept_for_the_same_aggregate_only_and_until_it_changes() {
    let program = program(
        "ENTITY term; x : INTEGER; END_ENTITY; ENTITY sum; terms : LIST OF term; total : INTEGER; WHERE right : slow(terms) = total; END_ENTITY;
         FUNCTION slow(terms : LIST OF term) : INTEGER; REPEAT i := 1 TO 5000; ; END_REPEAT; RETURN (terms[1].x - terms[2].x); END_FUNCTION;",
    );
    let mut checker = checker(
        &program,
        "#1=TERM(5);#2=TERM(3);#3=SUM((#1,#2),2);#4=SUM((#2,#1),-2);#5=SUM((#1,#2),1);",
    );
    assert_eq!(run(&mut checker), ["sum.right#5"]);
    insert(checker.population(), "#2=TERM(4);");
    assert_eq!(run(&mut checker), ["sum.right#3", "sum.right#4"]);
}
