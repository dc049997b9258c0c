//! The rules of any schema run on any instances.
//!
//! An input is EXPRESS text, the separator, and the instances.

#![no_main]

use std::path::PathBuf;
use std::sync::Arc;

use libfuzzer_sys::fuzz_target;
use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, ReportOptions, Settings, Snapshot};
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
    let rules = RuleSession::new()
        .run(&snapshot, &Cancel::default())
        .unwrap();

    let options = ReportOptions {
        rules: Some(&rules),
        ..ReportOptions::default()
    };
    for finding in snapshot.findings(&options) {
        assert!(instances.get(finding.span.range()).is_some(), "{finding:?}");
    }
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
