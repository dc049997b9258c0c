//! Runs EXPRESS rules on a text, with schemas written in a test or published ones.

// Each test binary uses a part of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::rules::RuleSession;
use part21_analysis::{Config, Finding, ReportOptions, Severity, Snapshot};
use part21_schema::compile;
use part21_syntax::Cancel;

/// `None`, with a note, where the folder is absent.
pub fn shared() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    let is_present = folder.join("schemas").is_dir();
    if !is_present {
        assert!(
            !std::env::var("CI").is_ok_and(|ci| ci == "true"),
            "../shared is missing"
        );
        // The test harness would swallow `eprintln!`.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: ../shared is absent\n")
            .unwrap();
    }
    is_present.then_some(folder)
}

pub fn config(express: impl IntoIterator<Item = impl AsRef<str>>) -> Arc<Config> {
    let schemas = express
        .into_iter()
        .flat_map(|text| compile(text.as_ref()).unwrap());
    let schemas: Vec<_> = schemas
        .map(|schema| (Arc::new(schema), PathBuf::from("test.exp")))
        .collect();
    Arc::new(Config {
        schemas: Arc::new(schemas),
        ..Config::default()
    })
}

pub fn published(shared: &Path, files: &[&str]) -> Arc<Config> {
    config(
        files
            .iter()
            .map(|file| std::fs::read_to_string(shared.join("schemas").join(file)).unwrap()),
    )
}

pub fn with_off(config: &Config, names: &[&str]) -> Arc<Config> {
    let mut config = config.clone();
    config
        .settings
        .severity
        .extend(names.iter().map(|name| (name.to_string(), Severity::Off)));
    Arc::new(config)
}

pub fn file(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn findings_in(session: &mut RuleSession, snapshot: &Snapshot) -> Vec<Finding> {
    let rules = session.run(snapshot, &Cancel::default()).unwrap();
    snapshot.findings(&ReportOptions {
        rules: Some(&rules),
        ..ReportOptions::default()
    })
}

pub fn findings(text: &str, config: &Arc<Config>) -> Vec<Finding> {
    findings_in(&mut RuleSession::new(), &Snapshot::of(text, config.clone()))
}

/// The rule, or else the code, and the instance: `direction.wr1#12`.
pub fn label(finding: &Finding) -> String {
    let name = finding.rule.as_deref().unwrap_or(finding.code.name());
    finding
        .instance
        .map_or(name.to_owned(), |id| format!("{name}{id}"))
}
