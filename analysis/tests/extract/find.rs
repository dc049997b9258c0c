//! From what a user types to an instance.

use expect_test::expect;
use part21_analysis::edits::find_item;

use crate::fixture::*;

fn answers(text: &str, questions: &[&str]) -> String {
    let snapshot = open(text);
    let answers = questions
        .iter()
        .map(|what| match find_item(&snapshot, what) {
            Ok(id) => format!("{what}: {id}\n"),
            Err(refusal) => format!("{what}: {refusal}\n"),
        });
    answers.collect()
}

#[test]
fn a_product_is_found_by_id_or_name_and_a_miss_gets_advice() {
    let questions = [
        "#210", "P-2", "piston", "PISTON", "#99", "210", "pistn", "p", "valve",
    ];
    expect![[r#"
        #210: #210
        P-2: #200
        piston: #200
        PISTON: #200
        #99: #99 is not defined
        210: no product has the id or name '210'; for the instance, write '#210'
        pistn: no product has the id or name 'pistn'; did you mean 'piston'?
        p: no product has the id or name 'p'; did you mean 'pump' or 'piston'?
        valve: no product has the id or name 'valve'; the file has 'pump', 'piston', 'seal', 'bronze' and 'manual'
    "#]].assert_eq(&answers(PUMP, &questions));
}

#[test]
fn an_id_counts_before_a_name_and_namesakes_are_listed() {
    let text = PUMP.replace("'P-3','seal'", "'P-3','piston'");
    let text = text.replace("'M-1','bronze'", "'M-1','P-1'");
    expect![[r#"
        P-1: #100
        piston: 'piston' fits 2 instances; choose one by its number, as in '#200': #200 PRODUCT 'piston' (P-2) or #300 PRODUCT 'piston' (P-3)
    "#]].assert_eq(&answers(&text, &["P-1", "piston"]));
}

#[test]
fn a_global_id_is_found_in_its_own_case_only() {
    let questions = ["0House0000000000000040", "0house0000000000000040", "Front"];
    expect![[r#"
        0House0000000000000040: #40
        0house0000000000000040: nothing has the name or GlobalId '0house0000000000000040'; the file has 'house', 'plot', 'ground', 'attic', 'front', 'back' and 2 more
        Front: #40
    "#]].assert_eq(&answers(HOUSE, &questions));
}
