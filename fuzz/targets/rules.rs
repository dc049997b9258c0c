//! The rules of any schema run on any instances.
//!
//! An input is EXPRESS text, the separator, and the instances.

#![no_main]

use std::path::PathBuf;
use std::sync::Arc;

use libfuzzer_sys::fuzz_target;
use part21_analysis::rules::{RuleFindings, RuleSession};
use part21_analysis::{Config, Finding, ReportOptions, Settings, Snapshot};
use part21_fuzz::SEPARATOR;
use part21_schema::Schema;
use part21_syntax::Cancel;

fuzz_target!(|bytes: &[u8]| check(&String::from_utf8_lossy(bytes)));

fn check(input: &str) {
    let Some((express, instances)) = input.split_once(SEPARATOR) else {
        return;
    };
    let Some(schema) = last_schema(express) else {
        return;
    };

    let snapshot = Snapshot::of(instances, Arc::new(config_with(schema)));
    let mut session = RuleSession::new();
    let mut rules = session.run(&snapshot, &Cancel::default()).unwrap();

    let unexplained = findings(&snapshot, &rules);
    session.explain(&snapshot, &mut rules, &unexplained, &Cancel::default());
    let explained = findings(&snapshot, &rules);

    assert_eq!(explained.len(), unexplained.len());
    for finding in explained {
        assert!(instances.get(finding.span.range()).is_some(), "{finding:?}");
    }
}

fn findings(snapshot: &Snapshot, rules: &RuleFindings) -> Vec<Finding> {
    snapshot.findings(&ReportOptions {
        rules: Some(rules),
        ..ReportOptions::default()
    })
}

fn last_schema(express: &str) -> Option<Schema> {
    part21_schema::compile(express).ok()?.pop()
}

fn config_with(schema: Schema) -> Config {
    Config {
        settings: Settings {
            forced_schema: Some(schema.name().to_owned()),
            ..Settings::default()
        },
        schemas: Arc::new(vec![(Arc::new(schema), PathBuf::from("fuzz.exp"))]),
        ..Config::default()
    }
}
