//! `--format json`. The fields are a public contract.

use part21_analysis::wording::is_unsafe;
use part21_analysis::{Finding, Severity};
use serde::Serialize;

use super::checked::{Checked, Place, RelatedPlace};

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    severity: Severity,
    code: &'static str,
    message: &'a str,
    instance: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<RelatedPlace<'a>>,
}

/// One element of the array.
pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    to_json(&Entry {
        place: checked.place(finding.span),
        severity: finding.severity,
        code: finding.code.name(),
        message: &finding.message,
        instance: finding.instance.map(|id| id.0),
        rule: finding.rule.as_deref(),
        related: checked.related_places(finding),
    })
}

/// JSON in which no control character is left raw, not even those that JSON allows.
pub fn to_json(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).unwrap_or_default();
    if !text.contains(is_unsafe) {
        return text;
    }

    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}
