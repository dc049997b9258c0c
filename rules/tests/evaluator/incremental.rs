//! Edits and cancellation.

use std::sync::atomic::{AtomicUsize, Ordering};

use part21_test_support::check_property;
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};

use crate::fixture::{checker, insert, program, run};
use crate::store::{self, CLIMBS, IDS, STORE};

#[derive(Clone, Debug)]
enum Fault {
    None,
    Removed,
    UnknownEntity,
    ExtraParameter,
}

/// An id and its new text. One edit in eight leaves the instance broken or absent.
fn edit() -> impl Strategy<Value = (u64, String)> {
    let fault = prop_oneof![
        21 => Just(Fault::None),
        1 => Just(Fault::Removed),
        1 => Just(Fault::UnknownEntity),
        1 => Just(Fault::ExtraParameter),
    ];

    (IDS, store::values(), fault).prop_map(|(id, values, fault)| {
        let sound = values.instance(id);
        let text = match fault {
            Fault::None => sound,
            Fault::Removed => String::new(),
            Fault::UnknownEntity => sound.replace('=', "=UNKNOWN_"),
            Fault::ExtraParameter => sound.replace(");", ",0);"),
        };
        (id, text)
    })
}

#[test]
fn after_any_edits_the_report_is_that_of_a_fresh_start() {
    let program = program(&[STORE, CLIMBS].concat());
    let round = (vec(edit(), 1..4), weighted(0.25));
    let histories = (store::instances(), vec(round, 1..100));

    check_property(30, histories, |(mut instances, rounds)| {
        let mut edited = checker(&program, &instances.concat());
        for (edits, is_cancelled) in rounds {
            for (id, text) in edits {
                edited.population().remove(id);
                insert(edited.population(), &text);
                instances[(id - IDS.start) as usize] = text;
            }

            if is_cancelled {
                assert_eq!(edited.run(&|| true), None);
            } else {
                let mut fresh = checker(&program, &instances.concat());
                assert_eq!(run(&mut edited), run(&mut fresh));
            }
        }
    });
}

const PAIRS: &str = "
    ENTITY point; x : INTEGER; WHERE small : x < 100; END_ENTITY;
    ENTITY line; a, b : point; WHERE starts : a.x >= 0; ends : b.x >= 0; END_ENTITY;";

fn pairs(count: u64) -> String {
    let mut data = String::new();
    for n in 0..count {
        let [a, b, line] = [3 * n + 1, 3 * n + 2, 3 * n + 3];
        let x = n % 101;
        data += &format!("#{a}=POINT({x});#{b}=POINT(1);#{line}=LINE(#{a},#{b});");
    }
    data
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
    // The point's own rule, and the two of its line, which share a record.
    assert_eq!(checker.evaluations(), 403);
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
        "ENTITY term; x : INTEGER; END_ENTITY; ENTITY sum; terms : LIST OF term; total : INTEGER;
           WHERE right : slow(terms) = total; END_ENTITY;
         FUNCTION slow(terms : LIST OF term) : INTEGER; REPEAT i := 1 TO 5000; ; END_REPEAT;
           RETURN (terms[1].x - terms[2].x); END_FUNCTION;",
    );
    let mut checker = checker(
        &program,
        "#1=TERM(5);#2=TERM(3);#3=SUM((#1,#2),2);#4=SUM((#2,#1),-2);#5=SUM((#1,#2),1);",
    );
    assert_eq!(run(&mut checker), ["sum.right#5"]);
    insert(checker.population(), "#2=TERM(4);");
    assert_eq!(run(&mut checker), ["sum.right#3", "sum.right#4"]);
}

#[test]
fn a_verdict_that_stood_for_many_falls_when_one_of_them_gets_a_user() {
    let program = program(
        "ENTITY item; WHERE free : SIZEOF(USEDIN(SELF, 'S.LOCK.HELD')) = 0; END_ENTITY;
         ENTITY lock; held : item; END_ENTITY;",
    );
    let mut checker = checker(
        &program,
        "#1=ITEM();#2=ITEM();#3=ITEM();#4=ITEM();#5=LOCK(#4);",
    );
    assert_eq!(run(&mut checker), ["item.free#4"]);

    insert(checker.population(), "#5=LOCK(#3);");
    assert_eq!(run(&mut checker), ["item.free#3"]);
}
