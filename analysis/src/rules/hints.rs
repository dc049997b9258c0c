//! The published rules that nearly every export breaks.
//!
//! Readers have to take what all exporters write, so to break one of these does a file no harm.

use part21_rules::Rule;

const HINTS: &[&str] = &[
    "application_protocol_definition_required",
    // The same rule, as AP242 names it from edition 2 on.
    "ap242_application_protocol_definition_required",
    "subtype_mandatory_founded_item",
];

/// Whether its findings are hints, unless the settings give them a level.
pub(super) fn is_hint(rule: &Rule) -> bool {
    HINTS.contains(&rule.owner())
}
