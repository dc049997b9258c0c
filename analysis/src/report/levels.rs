//! Gives each finding the level that the settings ask for.

use super::Entry;
use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::base::settings::Settings;
use crate::snapshot::Snapshot;

impl Snapshot {
    /// The level that the settings give a code, or else an EXPRESS rule that the code stands for.
    pub(crate) fn configured(&self, code: Code) -> Option<Severity> {
        let settings = &self.db.config.settings;
        if let Some(level) = settings.code_severity(code) {
            return Some(level);
        }

        let native_rules = self.db.dialect.profile()?.native_rules;
        native_rules
            .iter()
            .filter(|(_, checked)| *checked == code)
            .find_map(|(rule, _)| settings.rule_severity(rule))
    }

    /// Sets the levels, and drops what is turned off.
    pub(super) fn apply_levels(&self, entries: &mut Vec<Entry<'_>>) {
        let settings = &self.db.config.settings;
        if settings.severity.is_empty() {
            return;
        }

        let by_code: Vec<_> = Code::ALL
            .iter()
            .map(|&code| self.configured(code))
            .collect();
        let known = self.db.dialect.known_schema();
        let has_rules = known.is_some_and(|schema| schema.path.is_some());

        for entry in entries.iter_mut() {
            let finding = entry.finding;
            entry.severity = level_of_rule(settings, finding)
                .or(by_code[finding.code as usize])
                .or_else(|| by_code[finding.former_code? as usize])
                .or_else(|| level_of_same_rules(settings, finding, has_rules))
                .unwrap_or(entry.severity);
        }
        entries.retain(|entry| entry.severity != Severity::Off);
    }
}

/// The level that was set for the rules which a finding of meaning is shown in place of. Whoever
/// set one for all rules did not mean a file that is checked without any.
fn level_of_same_rules(
    settings: &Settings,
    finding: &Finding,
    has_rules: bool,
) -> Option<Severity> {
    let same = finding.same_rules?;
    let mut names = same.names.iter();
    let of_all = settings.code_severity(same.code).filter(|_| has_rules);
    names
        .find_map(|rule| settings.rule_severity(rule))
        .or(of_all)
}

fn level_of_rule(settings: &Settings, finding: &Finding) -> Option<Severity> {
    let level = settings.rule_severity(finding.rule.as_deref()?)?;

    // Making a rule an error says nothing of the note that it was skipped.
    if finding.code == Code::RuleSkipped && level != Severity::Off {
        return None;
    }
    Some(level)
}
