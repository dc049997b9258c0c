//! The rules of any schema run on any instances. An input is EXPRESS text, the separator, and the instances.

#![no_main]

use std::path::PathBuf;
use std::sync::Arc;

use libfuzzer_sys::fuzz_target;
use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, ReportOptions, Settings, Snapshot};
use part21_fuzz::SEPARATOR;
use part21_syntax::Cancel;

fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let Some((express, instances)) = input.split_once(SEPARATOR) else {
        return;
    };
    let Some(schema) = part21_schema::compile(express)
        .ok()
        .and_then(|mut schemas| schemas.pop())
    else {
        return;
    };
    let config = Config {
        settings: Settings {
            forced_schema: Some(schema.name().to_owned()),
            ..Settings::default()
        },
        schemas: Arc::new(vec![(Arc::new(schema), PathBuf::from("fuzz.exp"))]),
        ..Config::default()
    };
    let snapshot = Snapshot::of(instances, Arc::new(config));
    let rules = RuleSession::new()
        .run(&snapshot, &Cancel::default())
        .unwrap();
    for finding in snapshot.findings(&ReportOptions {
        rules: Some(&rules),
        ..ReportOptions::default()
    }) {
        assert!(instances.get(finding.span.range()).is_some(), "{finding:?}");
    }
});
