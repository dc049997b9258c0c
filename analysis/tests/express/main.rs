//! The finer points of declarations: redeclared attributes, bounds that are computed, and
//! constants. The checks, the rules and all that writes a value must agree on them.

mod agreement;
mod bounds;
mod constants;
mod narrowing;
#[path = "../rules_fixture/mod.rs"]
mod rules_fixture;

use std::sync::Arc;

use expect_test::Expect;
use part21_analysis::edits::Reading;
use part21_analysis::edits::repairs;
use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, Finding, Severity, Snapshot};
use part21_syntax::Edit;

/// With the schema `s`, whose declarations these are.
fn config(declarations: &str) -> Arc<Config> {
    rules_fixture::config([format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;")])
}

/// The errors and warnings, those of rules included.
fn faults(snapshot: &Snapshot) -> Vec<Finding> {
    let [_, mut findings] =
        rules_fixture::explained_in(&mut RuleSession::new(), snapshot, |_| true);
    findings.retain(|finding| finding.severity <= Severity::Warning);
    findings
}

/// The text after the best fix of a finding, if there is one.
fn mended(text: &str, snapshot: &Snapshot, finding: &Finding) -> Option<String> {
    let action = repairs(snapshot, finding, &Reading::Certain)
        .into_iter()
        .next()?;
    let mut edits = action.edits;
    edits.sort_by_key(|edit| edit.span);
    Some(Edit::apply_all(text, &edits))
}

/// Shows each fault with the text that it marks. A fix must leave one fault less.
#[track_caller]
fn check_text(config: &Arc<Config>, text: &str, expected: Expect) {
    let snapshot = Snapshot::of(text, Arc::clone(config));
    let findings = faults(&snapshot);

    let mut shown = String::new();
    for finding in &findings {
        let marked = &text[finding.span.range()];
        shown += &format!("`{marked}` {}: {}\n", finding.code, finding.message);

        if let Some(mended) = mended(text, &snapshot, finding) {
            let left = faults(&Snapshot::of(&mended, Arc::clone(config)));
            assert_eq!(left.len(), findings.len() - 1, "{mended}\n{left:#?}");
            for line in mended
                .lines()
                .filter(|&line| !text.lines().any(|old| old == line))
            {
                shown += &format!("  + {line}\n");
            }
        }
    }
    expected.assert_eq(&shown);
}

#[track_caller]
fn check(declarations: &str, data: &str, expected: Expect) {
    check_in(&config(declarations), "s", data, expected);
}

#[track_caller]
fn check_builtin(schema: &str, data: &str, expected: Expect) {
    check_in(&Arc::default(), schema, data, expected);
}

#[track_caller]
fn check_in(config: &Arc<Config>, schema: &str, data: &str, expected: Expect) {
    let lines = data.replace("; #", ";\n#");
    let lines: Vec<&str> = lines.lines().map(str::trim).collect();
    let text = part21_test_support::fragment(schema, &lines.join("\n"));
    check_text(config, &text, expected);
}
