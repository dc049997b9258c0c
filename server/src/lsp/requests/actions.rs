//! Code actions, renaming and formatting.

use part21_analysis::edits::{self, Action, Certainty};
use part21_analysis::{Code, ReportOptions};
use part21_syntax::Span;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;

pub const FIX_ALL: CodeActionKind = CodeActionKind::SOURCE_FIX_ALL;
pub const RENUMBER: CodeActionKind = CodeActionKind::new("source.renumber");
/// The command for clients that take no code actions as such. Its argument is a workspace edit.
pub const APPLY_EDIT: &str = "part21.applyEdit";

/// A change of more edits than this is for the command line: an editor would stall on it.
const MAX_EDITS: usize = 50_000;
/// How many findings in a selection get their fixes worked out.
const MAX_FIXED: usize = 20;

fn refusal(message: String) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: message.into(),
        data: None,
    }
}

pub fn code_actions(view: &View, range: Range, context: &CodeActionContext) -> CodeActionResponse {
    let (snapshot, span) = (&view.snapshot, view.span(range));
    let is_asked_for = |kind: &CodeActionKind| {
        let covers = |wanted: &CodeActionKind| {
            kind.as_str()
                .strip_prefix(wanted.as_str())
                .is_some_and(|rest| {
                    rest.is_empty() || rest.starts_with('.') || wanted.as_str().is_empty()
                })
        };
        context
            .only
            .as_ref()
            .is_none_or(|only| only.iter().any(covers))
    };
    let convert = |action: Action, kind: CodeActionKind| CodeAction {
        is_preferred: (kind == CodeActionKind::QUICKFIX && action.certainty != Certainty::Possible)
            .then_some(true),
        edit: Some(view.workspace_edit(action.edits)),
        title: action.title,
        kind: Some(kind),
        ..Default::default()
    };
    let is_bounded = |action: &Action| (1..=MAX_EDITS).contains(&action.edits.len());
    let mut actions = Vec::new();
    if is_asked_for(&CodeActionKind::QUICKFIX) {
        let options = ReportOptions {
            within: Some(span),
            limit: Some(MAX_FIXED),
            rules: view.rules.as_deref(),
            ..Default::default()
        };
        for finding in snapshot
            .findings(&options)
            .into_iter()
            .filter(|finding| finding.code != Code::TooManyFindings)
        {
            let diagnostics = Some(vec![view.diagnostic(&finding)]);
            let fixes = edits::quick_fixes(snapshot, &finding)
                .into_iter()
                .filter(is_bounded);
            actions.extend(fixes.map(|fix| CodeAction {
                diagnostics: diagnostics.clone(),
                ..convert(fix, CodeActionKind::QUICKFIX)
            }));
        }
    }
    if is_asked_for(&CodeActionKind::REFACTOR_REWRITE) {
        actions.extend(
            edits::refactorings(snapshot, span)
                .into_iter()
                .filter(is_bounded)
                .map(|action| convert(action, CodeActionKind::REFACTOR_REWRITE)),
        );
    }
    // Editors ask at every move of the cursor, and these look at the whole file.
    let is_deliberate =
        context.only.is_some() || context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    let whole_file = |title: &str, edits| {
        Some(Action {
            title: title.to_owned(),
            edits,
            certainty: Certainty::Safe,
        })
        .filter(is_bounded)
    };
    if is_deliberate && is_asked_for(&FIX_ALL) {
        actions.extend(
            whole_file("Apply all safe fixes", edits::safe_edits(snapshot, true))
                .map(|action| convert(action, FIX_ALL)),
        );
    }
    if is_deliberate && is_asked_for(&RENUMBER) && snapshot.instance_count() <= MAX_EDITS {
        actions.extend(
            whole_file("Renumber the instances", edits::renumber(snapshot))
                .map(|action| convert(action, RENUMBER)),
        );
    }
    actions.into_iter().map(Into::into).collect()
}

/// Completes an action whose `data.uri` names the document. Each comes with its edit already.
pub fn resolve_action(_view: &View, action: CodeAction) -> Result<CodeAction> {
    Ok(action)
}

pub fn prepare_rename(view: &View, offset: u32) -> Option<PrepareRenameResponse> {
    let (span, id) = edits::prepare_rename(&view.snapshot, offset)?;
    Some(PrepareRenameResponse::RangeWithPlaceholder {
        range: view.range(span),
        placeholder: id.to_string(),
    })
}

pub fn rename(view: &View, offset: u32, name: &str) -> Result<WorkspaceEdit> {
    let changes =
        edits::rename(&view.snapshot, offset, name).map_err(|error| refusal(error.to_string()))?;
    if changes.len() > MAX_EDITS {
        return Err(refusal(format!(
            "this id is used {} times, too often to rename in the editor",
            changes.len() - 1
        )));
    }
    Ok(view.workspace_edit(changes))
}

pub fn format(view: &View, range: Option<Range>) -> Result<Vec<TextEdit>> {
    let span = range.map_or(Span::new(0, view.snapshot.buffer().len()), |range| {
        view.span(range)
    });
    let changes = edits::format(&view.snapshot, span);
    if changes.len() > MAX_EDITS {
        return Err(refusal(
            "there is too much to format in the editor; format a selection, or run `part21 fmt` on the file".to_owned(),
        ));
    }
    Ok(view.text_edits(changes))
}
