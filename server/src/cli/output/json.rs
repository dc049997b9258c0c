//! `--format json`. The fields are a public contract.

use std::borrow::Cow;

use part21_analysis::{Finding, Severity, Target};
use serde::Serialize;

use super::{Checked, Region, to_json};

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
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
pub(super) struct Place<'a> {
    pub path: Cow<'a, str>,
    #[serde(flatten)]
    pub region: Region,
}

#[derive(Serialize)]
pub(super) struct Related<'a> {
    #[serde(flatten)]
    pub place: Place<'a>,
    pub message: &'a str,
}

pub(super) fn related<'a>(checked: &Checked<'a>, finding: &'a Finding) -> Vec<Related<'a>> {
    let place = |target| match target {
        Target::Span(span) => Some(Place {
            path: checked.path.to_string_lossy(),
            region: checked.region(span),
        }),
        Target::SchemaLine(line) => Some(Place {
            path: checked.schema?.to_string_lossy(),
            region: Region {
                line,
                column: 1,
                end_line: line,
                end_column: 1,
            },
        }),
        Target::Instance(_) => None,
    };
    finding
        .related
        .iter()
        .filter_map(|related| {
            Some(Related {
                place: place(related.target)?,
                message: &related.message,
            })
        })
        .collect()
}

pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    to_json(&Entry {
        place: Place {
            path: checked.path.to_string_lossy(),
            region: checked.region(finding.span),
        },
        severity: finding.severity,
        code: finding.code.name(),
        message: &finding.message,
        instance: finding.instance.map(|id| id.0),
        rule: finding.rule.as_deref(),
        related: related(checked, finding),
    })
}
