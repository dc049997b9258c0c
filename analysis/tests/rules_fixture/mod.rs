//! Runs EXPRESS rules on a text, with schemas written in a test or published ones.

// Each test binary uses a part of this.
#![allow(dead_code)]

use std::path::PathBuf;
use std::sync::Arc;

use part21_analysis::rules::{RuleFindings, RuleSession};
use part21_analysis::{Config, Finding, ReportOptions, Severity, Snapshot};
use part21_schema::compile;
use part21_syntax::Cancel;
use part21_test_support::Shared;

#[allow(unused_imports)]
pub use part21_test_support::file;

/// A configuration with the schemas in these EXPRESS texts.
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

/// A configuration with these files from `shared/schemas`.
pub fn published_in(shared: &Shared, files: &[&str]) -> Arc<Config> {
    config(
        files
            .iter()
            .map(|file| shared.read(format!("schemas/{file}"))),
    )
}

/// `config`, with these rules or codes turned off.
pub fn with_off(config: &Config, names: &[&str]) -> Arc<Config> {
    let mut config = config.clone();
    let off = names.iter().map(|name| (name.to_string(), Severity::Off));
    config.settings.severity.extend(off);
    Arc::new(config)
}

pub fn findings_in(session: &mut RuleSession, snapshot: &Snapshot) -> Vec<Finding> {
    let rules = session.run(snapshot, &Cancel::default()).unwrap();
    snapshot.findings(&ReportOptions {
        rules: Some(&rules),
        ..ReportOptions::default()
    })
}

/// The findings before and after those that `is_shown` picks have been explained.
pub fn explained_in(
    session: &mut RuleSession,
    snapshot: &Snapshot,
    is_shown: impl FnMut(&&Finding) -> bool,
) -> [Vec<Finding>; 2] {
    let cancel = Cancel::default();
    let mut rules = session.run(snapshot, &cancel).unwrap();
    let before = all_findings(snapshot, &rules);

    session.explain(
        snapshot,
        &mut rules,
        before.iter().filter(is_shown),
        &cancel,
    );
    [before, all_findings(snapshot, &rules)]
}

pub fn all_findings(snapshot: &Snapshot, rules: &RuleFindings) -> Vec<Finding> {
    snapshot.findings(&ReportOptions {
        rules: Some(rules),
        ungrouped: true,
        ..ReportOptions::default()
    })
}

pub fn findings(text: &str, config: &Arc<Config>) -> Vec<Finding> {
    findings_in(&mut RuleSession::new(), &Snapshot::of(text, config.clone()))
}

/// The rule, or else the code, and the instance: `direction.wr1#12`.
pub fn label(finding: &Finding) -> String {
    let name = finding.rule.as_deref().unwrap_or(finding.code.name());
    match finding.instance {
        Some(id) => format!("{name}{id}"),
        None => name.to_owned(),
    }
}
