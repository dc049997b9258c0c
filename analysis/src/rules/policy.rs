//! Which rules run, given the settings and the native category checks.

use part21_rules::{Rule, RuleKind};

use crate::{Code, Severity, Snapshot};

pub(super) fn code(rule: &Rule) -> Code {
    match rule.kind {
        RuleKind::Where => Code::WhereRule,
        RuleKind::Global => Code::GlobalRule,
        RuleKind::Unique => Code::UniqueRule,
    }
}

/// The codes under which native checks report what breaks `rule`, each with whether it is on.
pub(super) fn native_codes(snapshot: &Snapshot, rule: &Rule) -> impl Iterator<Item = (Code, bool)> {
    let covered = snapshot
        .dialect()
        .profile()
        .into_iter()
        .flat_map(|profile| profile.native_rules);
    let codes = covered.filter(|(name, _)| **name == *rule.name);
    codes.map(|&(_, code)| (code, snapshot.configured(code) != Some(Severity::Off)))
}

pub(super) fn runs(snapshot: &Snapshot, rule: &Rule) -> bool {
    let settings = &snapshot.config().settings;
    let level = settings
        .rule_severity(&rule.name)
        .or_else(|| settings.code_severity(code(rule)));
    let mut native = native_codes(snapshot, rule).peekable();
    let is_covered = native.peek().is_some() && native.all(|(_, is_on)| is_on);
    level != Some(Severity::Off) && !is_covered
}
