//! The rewrites give the verdicts of the literal rules, at linear cost.

use std::collections::BTreeSet;

use part21_rules::Budget;
use part21_test_support::check_property;

use crate::fixture::{checker, findings, literal_program, program, rule_of, run};
use crate::store::{self, STORE};

#[test]
fn optimized_and_literal_rules_agree_on_random_graphs() {
    let schema = [STORE, store::CLIMBS].concat();
    let mut violated = BTreeSet::new();
    check_property(300, store::instances(), |instances| {
        for line in findings(&schema, &instances.concat()) {
            violated.insert(rule_of(&line).to_owned());
        }
    });

    // A search that is written with no guard against a cycle is skipped on one.
    violated.retain(|line| !line.contains("recurses"));
    assert_eq!(
        violated.len(),
        program(&schema).rules().len(),
        "{violated:?}"
    );
}

/// A room with one shelf, whose boxes are nested so that 2^20 paths lead to the innermost things.
fn deep_room(room: u64) -> String {
    let pair = |level: u64| (room + 2 * level, room + 2 * level + 1);

    let (a, b) = pair(1);
    let shelf = room + 1;
    let mut data = format!("#{room}=ROOM(9);#{shelf}=SHELF((#{a},#{b}),#{room});");
    for level in 1..=20 {
        let ((a, b), (c, d)) = (pair(level), pair(level + 1));
        data += &format!("#{a}=BOX(9,(#{c},#{d}));#{b}=BOX(9,(#{c},#{d}));");
    }

    let (a, b) = pair(21);
    data + &format!("#{a}=THING(1);#{b}=THING(1);")
}

#[test]
fn no_evaluation_grows_with_the_population() {
    let data: String = (1..=1000).map(|n| deep_room(100 * n)).collect();
    let budget = Budget {
        steps: 3_000,
        depth: 100,
        cells: 1_000_000,
    };
    let optimized = run(&mut checker(&program(STORE), &data).with_budget(budget));
    let literal = run(&mut checker(&literal_program(STORE), &data).with_budget(budget));

    for rule in [
        "thing.shelved",
        "store.called",
        "store.member",
        "store.path",
    ] {
        let is_of_rule = |line: &String| line.starts_with(rule);
        assert!(!optimized.iter().any(is_of_rule), "{rule}");
        assert!(literal.iter().any(is_of_rule), "{rule}");
    }
}

#[test]
fn a_look_up_does_not_miss_an_attribute_that_a_subtype_derives() {
    let cart = "ENTITY cart SUBTYPE OF (shelf); beside : shelf;
          DERIVE SELF\\shelf.place : room := beside.place; END_ENTITY;";
    let data = "#1=ROOM(0);#2=SHELF((),#1);#3=CART((),*,#2);#4=CART((),*,#2);";
    assert_eq!(
        findings(&format!("{STORE}{cart}"), data),
        ["store.path#2", "store.path#3", "store.path#4"]
    );
}
