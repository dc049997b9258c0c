//! The checks on syntax, structure, references and declarations, through `Snapshot::findings`.

mod causes;
mod corpus;
mod explain;
mod habits;
mod incremental;
mod levels;
mod meaning;
mod references;
mod reporting;
mod schema_choice;
mod scopes;
mod sections;
mod short_names;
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
    let mut rendered = String::new();
    for finding in findings {
        let Finding {
            span,
            severity,
            code,
            message,
            ..
        } = finding;
        let line = text[..span.start as usize].matches('\n').count() + 1;
        let marked = &text[span.range()];
        rendered += &format!("{line} `{marked}` {severity} {code}: {message}\n");
    }
    rendered
}

/// Each finding as its line, the text that it marks, and what it says.
fn check_with(config: Config, text: &str, expected: Expect) {
    expected.assert_eq(&render(text, &findings(text, config)));
}

fn check(text: &str, expected: Expect) {
    check_with(Config::default(), text, expected);
}
