//! What the server offers to a client.

use tower_lsp::lsp_types::*;

use super::capabilities::{Abilities, encoding};
use super::commands::{
    APPLY_EDIT, CHECK_WORKSPACE, CLEAR_WORKSPACE, EXPLAIN, EXTRACT, FETCH_SCHEMA,
};
use super::requests::{Change, FIX_ALL, RENUMBER, token_legend};

pub(super) fn capabilities(abilities: &Abilities) -> ServerCapabilities {
    ServerCapabilities {
        position_encoding: Some(encoding(abilities.unit)),
        text_document_sync: Some(document_sync().into()),
        workspace: Some(workspace()),

        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(characters("#'.(,=")),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(characters("(,")),
            retrigger_characters: Some(characters(")")),
            ..Default::default()
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(semantic_tokens(abilities).into()),

        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options: Default::default(),
        }),

        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),

        code_action_provider: Some(code_actions().into()),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands(),
            ..Default::default()
        }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        rename_provider: Some(rename(abilities)),
        ..Default::default()
    }
}

fn commands() -> Vec<String> {
    let others = [
        APPLY_EDIT,
        EXPLAIN,
        EXTRACT,
        FETCH_SCHEMA,
        CHECK_WORKSPACE,
        CLEAR_WORKSPACE,
    ];
    let all = others.into_iter().chain(Change::ALL.map(Change::name));
    all.map(str::to_owned).collect()
}

fn characters(characters: &str) -> Vec<String> {
    characters.chars().map(String::from).collect()
}

fn document_sync() -> TextDocumentSyncOptions {
    TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    }
}

fn workspace() -> WorkspaceServerCapabilities {
    WorkspaceServerCapabilities {
        workspace_folders: Some(WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        }),
        file_operations: None,
    }
}

/// Tokens by range cost the same in a file of any size. VS Code stops asking for ranges once it has
/// any answer for the whole file, so a client that can ask for ranges is offered nothing else.
fn semantic_tokens(abilities: &Abilities) -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: token_legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(!abilities.tokens_by_range)),
        ..Default::default()
    }
}

fn code_actions() -> CodeActionOptions {
    CodeActionOptions {
        code_action_kinds: Some(vec![
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR_EXTRACT,
            CodeActionKind::REFACTOR_REWRITE,
            FIX_ALL,
            RENUMBER,
        ]),
        resolve_provider: Some(true),
        ..Default::default()
    }
}

fn rename(abilities: &Abilities) -> OneOf<bool, RenameOptions> {
    if !abilities.prepare_rename {
        return OneOf::Left(true);
    }
    OneOf::Right(RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    })
}
