//! Findings as diagnostics, and the status that editors show beside them.

use part21_analysis::rules::{RuleFindings, RuleSession};
use part21_analysis::{Code, Finding, Folding, ReportOptions, Severity, Target, ide};
use part21_syntax::Cancel;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::convert::{self, View};
use super::explanations;

/// Each keystroke sends them all again, so their number bounds its cost.
const MAX_DIAGNOSTICS: usize = 500;

/// Whether more diagnostics are to come for a version.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Completeness {
    Complete,
    Pending,
}

/// `part21/status`, which follows the diagnostics for a client that wants it.
pub(super) enum StatusNotification {}

impl Notification for StatusNotification {
    type Params = Status;
    const METHOD: &'static str = "part21/status";
}

/// What a version of a document was checked against.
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
    /// The name of the schema to download, for its rules or because the file's own is not known.
    fetch: Option<String>,
    /// Whether more diagnostics for this version are to come.
    pending: bool,
    instances: usize,
    /// The symbols of the length units of the first shapes.
    length_units: Vec<String>,
}

impl View {
    /// The findings of this version that are listed so far, with these of the rules.
    pub fn listed_findings(&self, rules: Option<&RuleFindings>) -> Vec<Finding> {
        let options = ReportOptions {
            limit: Some(MAX_DIAGNOSTICS),
            rules,
            ..Default::default()
        };
        ide::folded_diagnostics(&self.snapshot, &options)
    }

    /// The findings of the rules, with reasons for those that are listed; `None` once cancelled.
    pub fn evaluate_rules(
        &self,
        session: &mut RuleSession,
        cancel: &Cancel,
    ) -> Option<RuleFindings> {
        let mut findings = session.run(&self.snapshot, cancel)?;
        let listed = self.listed_findings(Some(&findings));
        session.explain(&self.snapshot, &mut findings, &listed, cancel);

        if cancel.is_cancelled() {
            return None;
        }
        Some(findings)
    }

    /// How many findings have each severity, whether or not they are listed.
    pub fn count<const N: usize>(&self, severities: [Severity; N]) -> [usize; N] {
        let options = ReportOptions {
            limit: Some(0),
            rules: self.rules.as_deref(),
            ..Default::default()
        };
        let counts = self.snapshot.digest(&options, Folding::None).counts;
        severities.map(|wanted| {
            let own = counts
                .iter()
                .filter(|((_, severity), _)| *severity == wanted);
            own.map(|(_, count)| count).sum()
        })
    }

    /// The diagnostics of this version so far, up to [`MAX_DIAGNOSTICS`].
    pub fn diagnostics(&self) -> PublishDiagnosticsParams {
        let findings = self.listed_findings(self.rules.as_deref());
        let diagnostics = findings.iter().map(|it| self.diagnostic(it)).collect();
        PublishDiagnosticsParams::new(self.uri.clone(), diagnostics, Some(self.version))
    }

    pub fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        Diagnostic {
            range: self.range(finding.span),
            related_information: self.related_information(finding),
            ..without_places(finding, &self.abilities)
        }
    }

    fn related_information(&self, finding: &Finding) -> Option<Vec<DiagnosticRelatedInformation>> {
        if !self.abilities.related_information {
            return None;
        }

        let mut all = Vec::new();
        for related in &finding.related {
            if let Some(location) = self.locate(related.target) {
                let message = related.message.clone();
                all.push(DiagnosticRelatedInformation { location, message });
            }
        }
        if all.is_empty() { None } else { Some(all) }
    }

    fn locate(&self, target: Target) -> Option<Location> {
        match target {
            Target::Span(span) => Some(self.location(span)),
            Target::SchemaLine(line) => {
                let schema = self.snapshot.dialect().known_schema()?;
                let (path, line) = schema.place_of_line(line)?;
                convert::line_of_file(path, line)
            }
            Target::Instance(_) => None,
        }
    }

    /// Whether the schema comes with EXPRESS rules to evaluate.
    pub fn has_rules(&self) -> bool {
        self.snapshot.dialect().has_rules()
    }

    pub fn status(&self, completeness: Completeness) -> Status {
        let dialect = self.snapshot.dialect();
        Status {
            uri: self.uri.clone(),
            version: self.version,
            schema: dialect.known_schema().map(|known| known.title().to_owned()),
            schema_name: dialect.schema().map(|schema| schema.name().to_owned()),
            approximate: dialect.is_approximate(),
            profile: dialect.profile().map(|profile| profile.name.to_owned()),
            rules: self.has_rules(),
            fetch: dialect.schema_to_fetch().map(str::to_owned),
            pending: completeness == Completeness::Pending,
            instances: self.snapshot.instance_count(),
            length_units: self.snapshot.length_units(),
        }
    }
}

/// The one diagnostic of a document that is too large to analyse.
pub(super) fn too_large(abilities: &Abilities) -> Diagnostic {
    without_places(&crate::source::too_large(), abilities)
}

/// A finding on a file as a whole.
pub(super) fn without_places(finding: &Finding, abilities: &Abilities) -> Diagnostic {
    let severity = match finding.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint | Severity::Off => DiagnosticSeverity::HINT,
    };
    let code_description = if abilities.code_links {
        explanations::description(finding.code)
    } else {
        None
    };
    let tags = match finding.code {
        Code::UnusedInstance => Some(vec![DiagnosticTag::UNNECESSARY]),
        _ => None,
    };

    Diagnostic {
        tags,
        severity: Some(severity),
        code: Some(NumberOrString::String(finding.code.name().to_owned())),
        code_description,
        source: Some("part21".to_owned()),
        message: finding.message.clone(),
        data: finding.rule.as_deref().map(|rule| json!({ "rule": rule })),
        ..Default::default()
    }
}
