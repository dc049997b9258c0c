//! `--format sarif`: SARIF 2.1.0, as code scanning tools read it.
//!
//! The log is printed in pieces, so that the results of a long run need not be held in memory.

use std::path::{MAIN_SEPARATOR, Path};

use part21_analysis::explain::explanation;
use part21_analysis::{Code, Finding, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::checked::{Checked, Place, RelatedPlace};
use super::json::to_json;
use crate::cli::console::Failure;

/// The characters that a path in a URI must have encoded.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~');

/// All that comes before the first result.
pub(super) fn opening() -> String {
    let rules: Vec<Value> = Code::ALL.iter().copied().map(rule).collect();
    let driver = json!({ "name": "part21", "version": env!("CARGO_PKG_VERSION"), "rules": rules });

    [
        r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","#,
        r#""runs":[{"tool":"#,
        &to_json(&json!({ "driver": driver })),
        r#","columnKind":"unicodeCodePoints","newlineSequences":["\r\n","\n","\r"],"results":["#,
    ]
    .concat()
}

/// One result.
pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    let related_places = checked.related_places(finding);

    let mut related_locations = Vec::new();
    for (id, related) in related_places.iter().enumerate() {
        related_locations.push(json!({
            "id": id,
            "physicalLocation": physical_location(&related.place),
            "message": message(related.message),
        }));
    }

    to_json(&json!({
        "ruleId": finding.code.name(),
        "ruleIndex": finding.code as usize,
        "level": level(finding.severity),
        "message": message_with_links(&finding.message, &related_places),
        "locations": [{ "physicalLocation": physical_location(&checked.place(finding.span)) }],
        "relatedLocations": related_locations,
    }))
}

/// All that comes after the last result. Without the failures, a file that could not be read would
/// look like a file with nothing wrong.
pub(super) fn closing(failures: &[Failure]) -> String {
    let notifications: Vec<Value> = failures.iter().map(notification).collect();
    let invocations = json!([{
        "executionSuccessful": failures.is_empty(),
        "toolExecutionNotifications": notifications,
    }]);

    [r#"],"invocations":"#, &to_json(&invocations), "}]}"].concat()
}

fn rule(code: Code) -> Value {
    let text = explanation(code).text.replace('\n', " ");
    let first_sentence = text.split_inclusive(". ").next().unwrap_or_default();

    json!({
        "id": code.name(),
        "shortDescription": message(first_sentence.trim_end()),
        "fullDescription": message(&text),
        "help": message(&format!("`part21 explain {code}` gives an example.")),
        "defaultConfiguration": { "level": level(code.severity()) },
    })
}

fn notification(failure: &Failure) -> Value {
    let mut notification = json!({ "level": "error", "message": message(&failure.message) });

    if let Some(path) = &failure.path {
        let location = json!({ "artifactLocation": { "uri": uri(&path.to_string_lossy()) } });
        notification["locations"] = json!([{ "physicalLocation": location }]);
    }
    notification
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    }
}

fn physical_location(place: &Place<'_>) -> Value {
    json!({
        "artifactLocation": { "uri": uri(&place.path) },
        "region": {
            "startLine": place.region.line,
            "startColumn": place.region.column,
            "endLine": place.region.end_line,
            "endColumn": place.region.end_column,
        },
    })
}

fn uri(path: &str) -> String {
    let with_slashes = path.replace(MAIN_SEPARATOR, "/");
    let trimmed = with_slashes
        .trim_start_matches("./")
        .trim_start_matches('/');
    let encoded = utf8_percent_encode(trimmed, RESERVED);

    if Path::new(path).is_absolute() {
        format!("file:///{encoded}")
    } else {
        encoded.to_string()
    }
}

fn message(text: &str) -> Value {
    json!({ "text": escape_text(text) })
}

/// GitHub shows a related location only if the message links to it, as `[words](id)`.
fn message_with_links(text: &str, related_places: &[RelatedPlace<'_>]) -> Value {
    if related_places.is_empty() {
        return message(text);
    }

    let mut links = Vec::new();
    for (id, related) in related_places.iter().enumerate() {
        links.push(format!("[{}]({id})", escape_link_text(related.message)));
    }

    json!({ "text": format!("{} ({})", escape_text(text), links.join("; ")) })
}

/// In a message, brackets would make a link and braces a placeholder.
fn escape_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if matches!(character, '[' | ']') {
            // Backslashes just before it are doubled, or the last would cancel the one added here.
            let backslashes = escaped.len() - escaped.trim_end_matches('\\').len();
            escaped += &"\\".repeat(backslashes + 1);
        }
        escaped.push(character);
    }

    escape_braces(&escaped)
}

/// Between the brackets of a link, every backslash must be escaped too.
fn escape_link_text(text: &str) -> String {
    let escaped = text
        .replace('\\', r"\\")
        .replace('[', r"\[")
        .replace(']', r"\]");
    escape_braces(&escaped)
}

fn escape_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::output::checked::Region;

    fn related(message: &str) -> RelatedPlace<'_> {
        let path = "a.stp".into();
        let region = Region {
            line: 1,
            column: 1,
            end_line: 1,
            end_column: 2,
        };
        let place = Place { path, region };
        RelatedPlace { place, message }
    }

    #[test]
    fn text_from_the_file_can_neither_make_a_link_nor_end_one() {
        let places = [related(r"b](7) {0}"), related(r"c\")];

        let message = message_with_links("[a](9)", &places);

        assert_eq!(message["text"], r"\[a\](9) ([b\](7) {{0}}](0); [c\\](1))");
    }
}
