//! The checks on syntax, structure, references and declarations, through `Snapshot::findings`.

mod corpus;
mod explain;
mod incremental;
mod references;
mod reporting;
#[path = "../rules_fixture/mod.rs"]
mod rules_fixture;
mod schema_choice;
mod structure;
mod types;

use std::path::PathBuf;
use std::sync::Arc;

use expect_test::Expect;
use part21_analysis::{Config, Finding, ReportOptions, Snapshot};

fn with_schema(express: &str) -> Config {
    let schemas = part21_schema::compile(express)
        .unwrap()
        .into_iter()
        .map(|schema| (Arc::new(schema), PathBuf::from("test.exp")));
    Config {
        schemas: Arc::new(schemas.collect::<Vec<_>>()),
        ..Config::default()
    }
}

fn findings(text: &str, config: Config) -> Vec<Finding> {
    Snapshot::of(text, Arc::new(config)).findings(&ReportOptions::default())
}

fn render(text: &str, findings: &[Finding]) -> String {
    let line = |finding: &Finding| {
        let line = text[..finding.span.start as usize].matches('\n').count() + 1;
        format!(
            "{line} `{}` {} {}: {}\n",
            &text[finding.span.range()],
            finding.severity,
            finding.code,
            finding.message
        )
    };
    findings.iter().map(line).collect()
}

/// Each finding as its line, the text that it marks, and what it says.
fn check_with(config: Config, text: &str, expected: Expect) {
    expected.assert_eq(&render(text, &findings(text, config)));
}

fn check(text: &str, expected: Expect) {
    check_with(Config::default(), text, expected);
}

fn file(schemas: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(({schemas}));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}
