//! Which rules run, given the settings and the native category checks.
//!
//! A native check is written in Rust and needs no `.exp` file. Some report, in plainer words,
//! what a rule of the schema would, and one fault must not give two findings.

use part21_rules::{Limit, Rule, RuleKind};

use crate::base::code::{Code, Severity};
use crate::snapshot::Snapshot;

/// The code under which a violation of `rule` is reported.
pub(super) fn code(rule: &Rule) -> Code {
    match (rule.limit(), rule.kind) {
        (Some(Limit::Size), _) => Code::AggregateSize,
        (Some(Limit::Width), _) => Code::StringWidth,
        (Some(Limit::Users), _) => Code::InverseRule,
        (_, RuleKind::Where) => Code::WhereRule,
        (_, RuleKind::Global) => Code::GlobalRule,
        (_, RuleKind::Unique) => Code::UniqueRule,
    }
}

/// The codes under which native checks report what breaks `rule`.
pub(super) fn native_codes(snapshot: &Snapshot, rule: &Rule) -> impl Iterator<Item = Code> {
    snapshot
        .dialect()
        .profile()
        .into_iter()
        .flat_map(|profile| profile.native_rules)
        .filter(|(name, _)| **name == *rule.name)
        .map(|&(_, code)| code)
}

/// Whether the settings let findings of `code` through.
pub(super) fn is_on(snapshot: &Snapshot, code: Code) -> bool {
    snapshot.configured(code) != Some(Severity::Off)
}

/// Whether the evaluator must run `rule`.
pub(super) fn runs(snapshot: &Snapshot, rule: &Rule) -> bool {
    let settings = &snapshot.config().settings;
    let severity = settings
        .rule_severity(&rule.name)
        .or_else(|| settings.code_severity(code(rule)));

    severity != Some(Severity::Off) && !is_checked_natively(snapshot, rule)
}

/// Whether native checks stand in for `rule`, and all of them are on.
fn is_checked_natively(snapshot: &Snapshot, rule: &Rule) -> bool {
    let mut codes = native_codes(snapshot, rule).peekable();
    codes.peek().is_some() && codes.all(|code| is_on(snapshot, code))
}
