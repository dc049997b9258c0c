//! The actions that change a whole file. Their edits are costly, so a client that can resolve an
//! action gets them only for the one that the user picks.

use part21_analysis::{Finding, ReportOptions, edits};
use part21_syntax::{Edit, Span};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{FIX_ALL, MAX_EDITS, RENUMBER, Request};
use crate::lsp::connection::refusal;
use crate::lsp::convert::View;
use crate::lsp::on_disk::OnDisk;

/// What an action without its edit carries to the client and back.
#[derive(Serialize, Deserialize)]
struct Deferred {
    uri: Url,
    version: i32,
    work: Work,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Work {
    SafeFixes,
    Renumber,
    SpellOut,
    /// Fix all findings like the one with this code and span.
    FixAllLike {
        code: String,
        start: u32,
        end: u32,
    },
}

/// "Apply all safe fixes" and "Renumber the instances", where they have something to do, and
/// "Spell out all short names" on an instance that has one.
pub(super) fn source_actions(request: &Request<'_>) -> Vec<CodeAction> {
    if !request.is_deliberate() {
        return Vec::new();
    }
    let snapshot = &request.view.snapshot;

    let mut actions = Vec::new();
    let rewrite = CodeActionKind::REFACTOR_REWRITE;
    let cursor = request.view.span(request.range).start;
    if request.asks_for(&rewrite) && edits::spell_out(snapshot, cursor).is_some() {
        let title = "Spell out all short names".to_owned();
        actions.extend(offer(request, title, rewrite, Work::SpellOut));
    }
    if request.asks_for(&FIX_ALL) && edits::has_safe_fixes(snapshot, &request.on_disk) {
        let title = "Apply all safe fixes".to_owned();
        actions.extend(offer(request, title, FIX_ALL, Work::SafeFixes));
    }
    if request.asks_for(&RENUMBER)
        && snapshot.instance_count() <= MAX_EDITS
        && !edits::is_numbered_in_order(snapshot)
    {
        let title = "Renumber the instances".to_owned();
        actions.extend(offer(request, title, RENUMBER, Work::Renumber));
    }
    actions
}

/// "Fix all…", if the file has more findings like this one.
pub(super) fn fix_all_like(request: &Request<'_>, finding: &Finding) -> Option<CodeAction> {
    if !request.is_deliberate() && !can_defer(request.view) {
        return None;
    }
    let title = edits::fix_all_title(&request.view.snapshot, finding, &request.on_disk)?;
    let work = Work::FixAllLike {
        code: finding.code.name().to_owned(),
        start: finding.span.start,
        end: finding.span.end,
    };
    offer(request, title, CodeActionKind::QUICKFIX, work)
}

fn can_defer(view: &View) -> bool {
    view.abilities.resolves_edits && view.abilities.action_literals
}

/// `None` if the action cannot be taken and the client has no way to say why.
fn offer(
    request: &Request<'_>,
    title: String,
    kind: CodeActionKind,
    work: Work,
) -> Option<CodeAction> {
    let view = request.view;
    let mut action = CodeAction {
        title,
        kind: Some(kind),
        ..Default::default()
    };

    // Where it is deferred, resolving it gives the reason as an error.
    if can_defer(view) && !(view.snapshot.is_signed() && view.abilities.disabled_actions) {
        let deferred = Deferred {
            uri: view.uri.clone(),
            version: view.version,
            work,
        };
        action.data = serde_json::to_value(deferred).ok();
        return Some(action);
    }

    match edits_for(view, &work, &request.on_disk) {
        Ok(edits) => action.edit = Some(view.workspace_edit(edits)),
        Err(refusal) if view.abilities.disabled_actions => {
            let reason = refusal.message.into_owned();
            action.disabled = Some(CodeActionDisabled { reason });
        }
        Err(_) => return None,
    }
    Some(action)
}

/// Gives a deferred action its edit.
pub fn resolve_action(view: &View, mut action: CodeAction) -> Result<CodeAction> {
    let Some(Ok(deferred)) = action.data.as_ref().map(Deferred::deserialize) else {
        return Ok(action);
    };
    // The other work is the same whatever was typed since.
    if deferred.version != view.version && matches!(deferred.work, Work::FixAllLike { .. }) {
        return Err(refusal("the file has changed since; ask for the fix again"));
    }

    let edits = edits_for(view, &deferred.work, &OnDisk::new(view))?;
    action.edit = Some(view.workspace_edit(edits));
    Ok(action)
}

fn edits_for(view: &View, work: &Work, on_disk: &OnDisk<'_>) -> Result<Vec<Edit>> {
    let snapshot = &view.snapshot;
    if snapshot.is_signed() {
        return Err(refusal(edits::SIGNED));
    }

    if snapshot.has_merge_conflict() && !matches!(work, Work::FixAllLike { .. }) {
        return Err(refusal(edits::CONFLICTED));
    }
    if snapshot.is_concatenated() && matches!(work, Work::Renumber) {
        return Err(refusal(edits::CONCATENATED));
    }

    let edits = match work {
        Work::SafeFixes => edits::safe_edits_from(snapshot, on_disk),
        Work::Renumber => edits::renumber(snapshot),
        Work::SpellOut => edits::spell_out_all(snapshot),
        Work::FixAllLike { code, start, end } => find(view, code, Span::new(*start, *end))
            .and_then(|finding| edits::fix_all_like(snapshot, &finding, on_disk))
            .map_or(Vec::new(), |action| action.edits),
    };
    if edits.is_empty() {
        return Err(refusal("there is nothing that can be changed safely"));
    }
    if edits.len() > MAX_EDITS {
        let command = match work {
            Work::Renumber => "part21 fmt --renumber",
            Work::SpellOut => "part21 fmt --spell-out",
            Work::SafeFixes | Work::FixAllLike { .. } => "part21 check --fix",
        };
        return Err(refusal(format!(
            "there is too much to change in the editor; run `{command}` on the file"
        )));
    }
    Ok(edits)
}

fn find(view: &View, code: &str, span: Span) -> Option<Finding> {
    let options = ReportOptions {
        within: Some(span),
        ungrouped: true,
        ..Default::default()
    };
    let mut findings = view.snapshot.findings(&options).into_iter();
    findings.find(|finding| finding.span == span && finding.code.name() == code)
}
