//! The rules of the published schemas.

use part21_rules::Program;
use part21_schema::{TABLE_SOURCES, compile};
use part21_test_support::shared;

#[test]
fn every_rule_compiles() {
    let Some(shared) = shared() else { return };

    let mut summary = String::new();
    for source in TABLE_SOURCES.iter().filter(|source| !source.is_own) {
        let text = shared.read(format!("schemas/{}", source.express));
        let program = Program::new(compile(&text).unwrap().remove(0).into()).unwrap();
        summary += &format!("{}: {} rules\n", source.express, program.rules().len());
        for problem in program.problems() {
            summary += &format!("  line {}: {}\n", problem.line, problem.message);
        }
    }

    expect_test::expect![[r#"
        ap203e1.exp: 293 rules
        ap203e2.exp: 958 rules
        ap209e2.exp: 2756 rules
        ap214e3.exp: 1727 rules
        ap239_arm.exp: 232 rules
        ap239_mim.exp: 519 rules
        ap242e1.exp: 2358 rules
        ap242e2.exp: 2634 rules
        ap242e3.exp: 2738 rules
        pdm12.exp: 133 rules
        ifc2x3.exp: 365 rules
        ifc4.exp: 679 rules
        ifc4x3.exp: 779 rules
    "#]]
    .assert_eq(&summary);
}
