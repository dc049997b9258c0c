//! `/* part21: … */` comments.

use crate::sandbox::{CLEAN, FAULTY, Run, Sandbox, file};

fn check(text: &str) -> Run {
    Sandbox::with(text).check("a.stp")
}

#[test]
fn a_schema_directive_marks_a_fragment() {
    assert_eq!(check(CLEAN).codes(), ["missing-header"]);
    assert_eq!(
        check(&format!("/* part21: schema=ap214 */\n{CLEAN}")).out,
        "[]\n"
    );
    assert_eq!(
        check(&format!("/* part21: schema=ifc4 */\n{CLEAN}")).codes(),
        ["unknown-entity"]
    );
    assert_eq!(
        check(&format!("/* part21: schema=nope */\n{CLEAN}")).codes(),
        ["unknown-schema"]
    );
}

#[test]
fn allow_covers_its_codes_in_the_next_statement_only() {
    let run = check(&file(
        "/* part21: allow(undefined-reference, enum-value) */\n\
         #1=VECTOR('',#9,1);\n\
         #2=VECTOR('',#8,1.);",
    ));

    assert_eq!(run.codes(), ["integer-for-real", "undefined-reference"]);
    assert_eq!(run.each("instance"), ["1", "2"]);
}

#[test]
fn expect_fails_once_the_finding_is_gone() {
    let directive = "/* part21: expect(undefined-reference) */";

    let broken = check(&file(&format!("{directive}\n{FAULTY}")));
    assert_eq!((broken.status, &*broken.out), (0, "[]\n"));

    let mended = check(&file(&format!("{directive}\n{CLEAN}")));
    assert_eq!(mended.status, 1);
    assert_eq!(mended.codes(), ["unmet-expectation"]);
}

#[test]
fn a_mistyped_directive_is_reported() {
    let run = check(&file(&format!(
        "/* part21: allow(undefined-referense) */\n{FAULTY}"
    )));
    assert_eq!(run.codes(), ["invalid-directive", "undefined-reference"]);
    assert!(run.each("message")[0].ends_with("did you mean undefined-reference?"));
}
