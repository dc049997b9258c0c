//! `--format sarif`: SARIF 2.1.0, as code scanning tools read it.

use std::path::Path;

use part21_analysis::explain::explanation;
use part21_analysis::{Code, Finding, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::json::{Place, related};
use super::{Checked, to_json};

pub(super) const CLOSING: &str = "]}]}";

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    }
}

/// All up to the first result.
pub(super) fn opening() -> String {
    let rules = Code::ALL.iter().map(|&code| {
        let text = explanation(code).text.replace('\n', " ");
        json!({
            "id": code.name(),
            "shortDescription": message(text.split_inclusive(". ").next().unwrap_or_default().trim_end()),
            "fullDescription": message(&text),
            "help": message(&format!("`part21 explain {code}` gives an example.")),
            "defaultConfiguration": { "level": level(code.severity()) },
        })
    });
    let rules: Vec<Value> = rules.collect();
    let tool = json!({ "driver": { "name": "part21", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    format!(
        r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"tool":{},"columnKind":"unicodeCodePoints","newlineSequences":["\r\n","\n","\r"],"results":["#,
        to_json(&tool)
    )
}

/// In a SARIF message, brackets make a link and braces a placeholder.
fn message(text: &str) -> Value {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '[' | ']' => {
                // The text's own backslashes must not use up the one that escapes the bracket.
                let own = escaped.len() - escaped.trim_end_matches('\\').len();
                escaped.push_str(&"\\".repeat(own + 1));
            }
            '{' | '}' => escaped.push(character),
            _ => {}
        }
        escaped.push(character);
    }
    json!({ "text": escaped })
}

fn location(Place { path, region }: &Place<'_>) -> Value {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~');
    let forward = path.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(
        forward.trim_start_matches("./").trim_start_matches('/'),
        RESERVED,
    );
    let uri = if Path::new(&**path).is_absolute() {
        format!("file:///{encoded}")
    } else {
        encoded.to_string()
    };
    json!({
        "artifactLocation": { "uri": uri },
        "region": { "startLine": region.line, "startColumn": region.column, "endLine": region.end_line, "endColumn": region.end_column },
    })
}

pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    let place = Place {
        path: checked.path.to_string_lossy(),
        region: checked.region(finding.span),
    };
    let related = related(checked, finding).into_iter().enumerate().map(|(id, related)| {
        json!({ "id": id, "physicalLocation": location(&related.place), "message": message(related.message) })
    });
    to_json(&json!({
        "ruleId": finding.code.name(),
        "ruleIndex": finding.code as usize,
        "level": level(finding.severity),
        "message": message(&finding.message),
        "locations": [{ "physicalLocation": location(&place) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    }))
}
