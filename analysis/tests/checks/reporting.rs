use std::sync::Arc;

use expect_test::expect;
use part21_analysis::{Config, ReportOptions, Settings, Severity, Snapshot};
use part21_test_support::fragment;

use crate::{check, check_with, render};

#[test]
fn allow_and_expect_cover_the_next_statement_only() {
    check(
        "/* part21: schema=ap214 */
/* part21: allow(undefined-reference, missing-value) */
#1=VERTEX_POINT($,#90);
#2=VERTEX_POINT('',#91);
/* part21: expect(undefined-reference) - on purpose */
#3=VERTEX_POINT($,#92);
/* part21: expect(aggregate-size) */ /* part21: allow(enum-value) */
#4=CARTESIAN_POINT('',(0.));
/* part21: allow(undefined_reference) */ /* part21: deny(all) */
#5=CARTESIAN_POINT('',(0.));
/* part21: allow(application_context.context_elements) */
#6=APPLICATION_CONTEXT('');
/* part21: schema=pdm */ /* part21: allow(unknownentity) */",
        expect![[r#"
            4 `#91` error undefined-reference: #91 is not defined
            6 `$` warning missing-value: VERTEX_POINT.name is `$`, but needs a value: a LABEL (a STRING)
            7 `aggregate-size` error unmet-expectation: the next statement is expected to give `aggregate-size`, but does not
            9 `undefined_reference` warning invalid-directive: `undefined_reference` is no diagnostic code; did you mean undefined-reference?
            9 `deny(all)` warning invalid-directive: expected `schema=NAME`, `allow(code)` or `expect(code)`, found `deny(all)`
            13 `pdm` warning invalid-directive: only a `schema=` before the first instance counts, and only the first
            13 `unknownentity` warning invalid-directive: `unknownentity` is no diagnostic code; did you mean unknown-entity?
        "#]],
    );
}

#[test]
fn settings_change_a_code_or_a_rule() {
    let severity = [
        ("undefined-reference", Severity::Hint),
        ("missing-value", Severity::Off),
        ("application_context", Severity::Error),
    ];
    let settings = Settings {
        severity: severity
            .map(|(name, level)| (name.to_owned(), level))
            .into(),
        ..Settings::default()
    };
    check_with(
        Config {
            settings,
            ..Config::default()
        },
        &fragment(
            "ap214",
            "#1=VERTEX_POINT($,#90);\n#2=APPLICATION_CONTEXT('');",
        ),
        expect![[r#"
            2 `#90` hint undefined-reference: #90 is not defined
            3 `#2` error inverse-rule: #2 must be used by at least 1 APPLICATION_CONTEXT_ELEMENT.frame_of_reference, but is used by none (INVERSE APPLICATION_CONTEXT.context_elements)
        "#]],
    );
}

#[test]
fn the_cap_keeps_errors_first() {
    let text = &fragment(
        "ap214",
        "#1=VERTEX_POINT($,#90);\n\
             #2=VERTEX_POINT($,#91);\n\
             #3=VERTEX_POINT($,#92);",
    );
    let findings = Snapshot::of(text, Arc::default()).findings(&ReportOptions {
        limit: Some(2),
        ..ReportOptions::default()
    });
    expect![[r#"
        2 `#90` error undefined-reference: #90 is not defined
        3 `#91` error undefined-reference: #91 is not defined
        4 `#92` info too-many-findings: 4 more findings are left out (1 error)
    "#]]
    .assert_eq(&render(text, &findings));
}
