//! The quick fixes for the findings at the cursor, and for those that the client names.

use part21_analysis::{Code, Finding, ReportOptions, edits, ide};
use part21_schema::Published;
use part21_syntax::Span;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::{Request, whole_file};
use crate::lsp::commands::{EXPLAIN, FETCH_SCHEMA};

/// How many findings get their fixes worked out.
const MAX_FIXED: usize = 20;

/// Among how many those are chosen. A line may be the whole file.
const MAX_CONSIDERED: usize = 500;

#[derive(Default)]
pub(super) struct QuickFixes {
    pub repairs: Vec<CodeAction>,
    /// Those that silence a finding.
    pub waivers: Vec<CodeAction>,
}

pub(super) fn offer(request: &Request<'_>) -> QuickFixes {
    let kind = CodeActionKind::QUICKFIX;
    if !request.asks_for(&kind) {
        return QuickFixes::default();
    }
    let snapshot = &request.view.snapshot;

    let mut fixes = QuickFixes::default();
    let mut batches = Vec::new();
    let mut batched_codes = Vec::new();
    let mut explanations = Vec::new();
    for finding in findings(request) {
        let diagnostics = Some(vec![request.view.diagnostic(&finding)]);
        let for_finding = |action: CodeAction| CodeAction {
            diagnostics: diagnostics.clone(),
            ..action
        };
        let convert = |action| request.convert(action, &kind).map(for_finding);

        if matches!(finding.code, Code::UnknownSchema | Code::ApproximateSchema) {
            fixes.repairs.extend(download(request).map(for_finding));
        }

        let repairs = match finding.code {
            Code::NotPart21 => request.skeletons(),
            _ => edits::repairs(snapshot, &finding, &request.on_disk),
        };
        // Counting the like findings means a look at the whole file, so it is done once for a code.
        if !repairs.is_empty() && !batched_codes.contains(&finding.code) {
            batched_codes.push(finding.code);
            batches.extend(whole_file::fix_all_like(request, &finding).map(for_finding));
        }
        fixes
            .repairs
            .extend(repairs.into_iter().filter_map(convert));

        explanations.push(for_finding(explanation(finding.code)));
        let waivers = edits::waivers(snapshot, &finding);
        fixes
            .waivers
            .extend(waivers.into_iter().filter_map(convert));
    }
    fixes.repairs.extend(batches);

    // People take the first action unread, so it must not be one that hides the fault.
    if fixes.repairs.is_empty() && request.view.abilities.shows_documents {
        fixes.repairs = explanations;
    }
    fixes
}

/// It is never the preferred fix, which editors may apply without showing its title.
fn download(request: &Request<'_>) -> Option<CodeAction> {
    let name = request.view.snapshot.dialect().schema_to_fetch()?;
    let title = format!("Download the schema {}", Published::named(name)?.title());
    let arguments = Some(vec![json!({ "name": name, "announce": true })]);
    Some(CodeAction {
        command: Some(Command::new(
            title.clone(),
            FETCH_SCHEMA.to_owned(),
            arguments,
        )),
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        ..Default::default()
    })
}

fn explanation(code: Code) -> CodeAction {
    let title = format!("Explain {code}");
    let arguments = Some(vec![code.name().into()]);
    CodeAction {
        command: Some(Command::new(title.clone(), EXPLAIN.to_owned(), arguments)),
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        ..Default::default()
    }
}

/// The findings that the request is about, nearest the cursor first.
///
/// Neovim sends the cursor as the range, with the diagnostics of its line in the context.
fn findings(request: &Request<'_>) -> Vec<Finding> {
    let view = request.view;
    let selection = view.span(request.range);
    let named: Vec<(Span, &str)> = request
        .context
        .diagnostics
        .iter()
        .filter_map(|diagnostic| match &diagnostic.code {
            Some(NumberOrString::String(code)) => Some((view.span(diagnostic.range), &**code)),
            _ => None,
        })
        .collect();

    let options = ReportOptions {
        within: Some(
            named
                .iter()
                .fold(selection, |all, (span, _)| all.cover(*span)),
        ),
        limit: Some(MAX_CONSIDERED),
        rules: view.rules.as_deref(),
        ..Default::default()
    };
    let mut findings = ide::diagnostics(&view.snapshot, &options);
    if findings.is_empty() && !view.snapshot.is_part21() {
        // That one is at the very start, and an empty file may have blank lines.
        findings = ide::diagnostics(&view.snapshot, &ReportOptions::default());
    }

    findings.retain(|finding| match finding.code {
        Code::TooManyFindings => false,
        Code::NotPart21 => true,
        code => {
            let is_named =
                |&(span, name): &(Span, &str)| name == code.name() && span.meets(finding.span);
            finding.span.meets(selection) || named.iter().any(is_named)
        }
    });
    findings.sort_by_key(|finding| distance(finding.span, selection));
    findings.truncate(MAX_FIXED);
    findings
}

/// How many bytes lie between two spans.
fn distance(a: Span, b: Span) -> u32 {
    a.start.max(b.start).saturating_sub(a.end.min(b.end))
}
