//! Publishes findings, and the status that editors show beside them.

use part21_analysis::{Finding, ReportOptions, Severity, Target, ide};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::*;

use super::convert::View;

/// Each keystroke sends them all again, so their number bounds its cost.
pub(super) const MAX_DIAGNOSTICS: usize = 500;

pub(super) enum StatusNotification {}

impl Notification for StatusNotification {
    type Params = Status;
    const METHOD: &'static str = "part21/status";
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Status {
    uri: Url,
    version: i32,
    schema: Option<String>,
    schema_name: Option<String>,
    approximate: bool,
    profile: Option<String>,
    /// Whether the schema's rules are loaded.
    rules: bool,
    /// Whether more diagnostics for this version are to come.
    pending: bool,
    instances: usize,
}

impl View {
    pub fn diagnostics(&self) -> PublishDiagnosticsParams {
        let findings = ide::diagnostics(
            &self.snapshot,
            &ReportOptions {
                limit: Some(MAX_DIAGNOSTICS),
                rules: self.rules.as_deref(),
                ..Default::default()
            },
        );
        PublishDiagnosticsParams::new(
            self.uri.clone(),
            findings
                .iter()
                .map(|finding| self.diagnostic(finding))
                .collect(),
            Some(self.version),
        )
    }

    pub fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let related = finding
            .related
            .iter()
            .filter(|_| self.abilities.related_information)
            .filter_map(|related| {
                Some(DiagnosticRelatedInformation {
                    location: self.target(related.target)?,
                    message: related.message.clone(),
                })
            });
        let severity = match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
            Severity::Hint | Severity::Off => DiagnosticSeverity::HINT,
        };
        Diagnostic {
            range: self.range(finding.span),
            severity: Some(severity),
            code: Some(NumberOrString::String(finding.code.name().to_owned())),
            source: Some("part21".to_owned()),
            message: finding.message.clone(),
            related_information: Some(related.collect::<Vec<_>>())
                .filter(|related| !related.is_empty()),
            data: finding
                .rule
                .as_deref()
                .map(|rule| serde_json::json!({ "rule": rule })),
            ..Default::default()
        }
    }

    fn target(&self, target: Target) -> Option<Location> {
        match target {
            Target::Span(span) => Some(self.location(span)),
            Target::SchemaLine(line) => {
                let start = Position::new(line.saturating_sub(1), 0);
                Some(Location::new(
                    Url::from_file_path(self.snapshot.dialect().known_schema()?.path.as_ref()?)
                        .ok()?,
                    Range::new(start, start),
                ))
            }
            Target::Instance(_) => None,
        }
    }

    pub fn has_rules(&self) -> bool {
        self.snapshot
            .dialect()
            .schema()
            .is_some_and(|schema| schema.has_rules())
    }

    pub fn status(&self, pending: bool) -> Status {
        let dialect = self.snapshot.dialect();
        Status {
            uri: self.uri.clone(),
            version: self.version,
            schema: dialect.known_schema().map(|known| known.title().to_owned()),
            schema_name: dialect.schema().map(|schema| schema.name().to_owned()),
            approximate: dialect.is_approximate(),
            profile: dialect.profile().map(|profile| profile.name.to_owned()),
            rules: self.has_rules(),
            pending,
            instances: self.snapshot.instance_count(),
        }
    }
}
