//! Code actions: what is offered in which order, and in the form that the client takes.

mod asking;
mod quick_fixes;
mod whole_file;

use std::collections::HashSet;

use part21_analysis::edits::{self, Action, Certainty};

use tower_lsp::lsp_types::*;

pub use whole_file::resolve_action;

use crate::lsp::commands::APPLY_EDIT;
use crate::lsp::convert::View;
use crate::lsp::on_disk::OnDisk;

pub const FIX_ALL: CodeActionKind = CodeActionKind::SOURCE_FIX_ALL;
pub const RENUMBER: CodeActionKind = CodeActionKind::new("source.renumber");

/// A change of more edits than this is for the command line: an editor would stall on it.
pub(super) const MAX_EDITS: usize = 50_000;

/// One request for code actions.
struct Request<'a> {
    view: &'a View,
    range: Range,
    context: &'a CodeActionContext,
    on_disk: OnDisk<'a>,
}

/// What mends the file comes first, and what only silences a finding last.
pub fn code_actions(view: &View, range: Range, context: &CodeActionContext) -> CodeActionResponse {
    let request = Request {
        view,
        range,
        context,
        on_disk: OnDisk::new(view),
    };
    let fixes = quick_fixes::offer(&request);

    let mut actions = fixes.repairs;
    actions.extend(request.refactorings());
    if request.asks_for(&CodeActionKind::REFACTOR_EXTRACT) {
        actions.extend(super::extract::actions(view, range));
    }
    actions.extend(fixes.waivers);
    actions.extend(whole_file::source_actions(&request));

    if view.is_read_only {
        actions.retain(|action| !changes_text(action));
    }

    // Nobody could tell two of one title apart, and the first is the one nearest the cursor.
    let mut titles = HashSet::new();
    actions.retain(|action| titles.insert(action.title.clone()));

    if view.abilities.action_literals {
        actions.into_iter().map(Into::into).collect()
    } else {
        actions.into_iter().filter_map(as_command).collect()
    }
}

fn changes_text(action: &CodeAction) -> bool {
    action
        .command
        .as_ref()
        .is_none_or(|it| it.command == asking::ASK)
}

fn as_command(action: CodeAction) -> Option<CodeActionOrCommand> {
    if let Some(command) = action.command {
        return Some(command.into());
    }
    let edit = serde_json::to_value(action.edit?).ok()?;
    Some(Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![edit])).into())
}

impl Request<'_> {
    fn asks_for(&self, kind: &CodeActionKind) -> bool {
        let Some(only) = &self.context.only else {
            return true;
        };
        only.iter().any(|wanted| {
            let (kind, wanted) = (kind.as_str(), wanted.as_str());
            wanted.is_empty() || kind == wanted || kind.starts_with(&format!("{wanted}."))
        })
    }

    /// Whether the user asked. Editors also ask by themselves, at every move of the cursor.
    fn is_deliberate(&self) -> bool {
        self.context.only.is_some()
            || self.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
    }

    fn skeletons(&self) -> Vec<Action> {
        edits::skeleton_actions(&self.view.snapshot, self.view.file_type())
    }

    fn refactorings(&self) -> Vec<CodeAction> {
        let kind = CodeActionKind::REFACTOR_REWRITE;
        if !self.asks_for(&kind) {
            return Vec::new();
        }

        let actions = if self.view.snapshot.is_part21() {
            edits::refactorings(&self.view.snapshot, self.view.span(self.range))
        } else {
            self.skeletons()
        };

        // Where the client can ask, that takes the place of an edit with blanks to fill in.
        let asking = asking::offer(self);
        let complete = actions
            .into_iter()
            .filter(|action| asking.iter().all(|it| it.title != action.title))
            .filter_map(|action| self.convert(action, &kind));

        let mut all: Vec<CodeAction> = complete.collect();
        all.extend(asking);
        all
    }

    /// `None` if the action changes nothing, or more than an editor can take.
    fn convert(&self, action: Action, kind: &CodeActionKind) -> Option<CodeAction> {
        if !(1..=MAX_EDITS).contains(&action.edits.len()) {
            return None;
        }
        let is_preferred =
            *kind == CodeActionKind::QUICKFIX && action.certainty != Certainty::Possible;
        Some(CodeAction {
            title: action.title,
            kind: Some(kind.clone()),
            is_preferred: is_preferred.then_some(true),
            edit: Some(self.view.workspace_edit(action.edits)),
            ..Default::default()
        })
    }
}
