//! Renaming and formatting.

use part21_analysis::edits::{self, Restructuring};
use part21_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::actions::MAX_EDITS;
use crate::lsp::connection::refusal;
use crate::lsp::convert::View;

pub fn prepare_rename(view: &View, offset: u32) -> Option<PrepareRenameResponse> {
    if let Some((span, category)) = edits::category_name_at(&view.snapshot, offset) {
        return Some(PrepareRenameResponse::RangeWithPlaceholder {
            range: view.range(span),
            placeholder: category.name().to_owned(),
        });
    }

    let (span, id) = edits::prepare_rename(&view.snapshot, offset)?;
    Some(PrepareRenameResponse::RangeWithPlaceholder {
        range: view.range(span),
        placeholder: id.to_string(),
    })
}

pub fn rename(view: &View, offset: u32, name: &str) -> Result<WorkspaceEdit> {
    if let Some((_, category)) = edits::category_name_at(&view.snapshot, offset) {
        return rename_category(view, category.name(), name);
    }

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

fn rename_category(view: &View, category: &str, typed: &str) -> Result<WorkspaceEdit> {
    // Someone who sees the name between apostrophes may well type them too.
    let bare = typed
        .strip_prefix('\'')
        .and_then(|it| it.strip_suffix('\''));
    let change = Restructuring::Rename {
        category: category.to_owned(),
        name: bare.unwrap_or(typed.trim()).to_owned(),
    };

    match edits::restructure(&view.snapshot, &change) {
        Ok(changed) => Ok(view.workspace_edit(changed.edits)),
        Err(reason) => Err(refusal(reason.to_string())),
    }
}

pub fn format(view: &View, range: Option<Range>) -> Result<Vec<TextEdit>> {
    let snapshot = &view.snapshot;
    if snapshot.is_signed() {
        return Err(refusal(edits::SIGNED));
    }
    if snapshot.has_merge_conflict() {
        return Err(refusal(edits::CONFLICTED));
    }
    let whole = Span::new(0, snapshot.buffer().len());

    let by_statement = edits::format(snapshot, range.map_or(whole, |range| view.span(range)));
    if by_statement.len() > MAX_EDITS {
        return Err(refusal(
            "there is too much to format in the editor; \
             format a selection, or run `part21 fmt` on the file",
        ));
    }

    let by_gap = edits::split_into_gaps(snapshot, &by_statement);
    if by_gap.len() > MAX_EDITS {
        return Ok(view.text_edits(by_statement));
    }
    Ok(view.text_edits(by_gap))
}
