//! What the client can take, and what the server offers.

use part21_syntax::Unit;
use tower_lsp::lsp_types::*;

use super::requests::{APPLY_EDIT, FIX_ALL, RENUMBER, token_legend};

#[derive(Clone, Debug)]
pub(super) struct Abilities {
    pub unit: Unit,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
    pub snippets: bool,
    pub label_details: bool,
    pub label_offsets: bool,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    /// Whether it takes code actions as such, and not only commands.
    pub action_literals: bool,
    /// Whether it asks for an action's edit later, and hands the action's `data` back for that.
    pub resolves_edits: bool,
    /// Whether it shows an action that cannot be taken, with the reason.
    pub disabled_actions: bool,
    /// Whether it takes `workspace/applyEdit`.
    pub applies_edits: bool,
    /// Whether a failed formatting request is shown on some paths and lost on others, as in Neovim.
    pub may_show_failures: bool,
    pub related_information: bool,
    pub prepare_rename: bool,
    pub progress: bool,
    pub configuration: bool,
    pub watchers: bool,
    pub refreshes_hints: bool,
    /// Whether it wants `part21/status` notifications.
    pub status: bool,
    /// Neovim breaks lines only at a file's usual line ending, and keeps other CRs as text.
    pub keeps_stray_crs: bool,
}

impl Abilities {
    pub fn new(params: &InitializeParams) -> Abilities {
        // The capabilities are a deep tree of options, and paths read better than its types.
        let tree = serde_json::to_value(&params.capabilities).unwrap_or_default();
        let has = |path: &str| tree.pointer(path).is_some_and(|value| value == true);
        let list = |path: &str| {
            tree.pointer(path)
                .and_then(|list| list.as_array())
                .into_iter()
                .flatten()
                .filter_map(|item| item.as_str())
        };
        let units = list("/general/positionEncodings").find_map(|name| {
            [Unit::Utf8, Unit::Utf16, Unit::Char]
                .into_iter()
                .find(|&unit| encoding(unit).as_str() == name)
        });
        let is_neovim = params
            .client_info
            .as_ref()
            .is_some_and(|client| client.name == "Neovim");
        Abilities {
            action_literals: tree
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(|support| support.is_object()),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties")
                    .any(|property| property == "edit"),
            disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            applies_edits: has("/workspace/applyEdit"),
            may_show_failures: is_neovim,
            unit: units.unwrap_or(Unit::Utf16),
            markdown_hover: list("/textDocument/hover/contentFormat").next() == Some("markdown"),
            markdown_completion: list(
                "/textDocument/completion/completionItem/documentationFormat",
            )
            .next()
                == Some("markdown"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            // Sent unless refused: a client that does not know the field ignores it.
            related_information: tree
                .pointer("/textDocument/publishDiagnostics/relatedInformation")
                .is_none_or(|value| value != false),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            status: has("/experimental/part21Status"),
            keeps_stray_crs: is_neovim,
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let characters = |characters: &str| Some(characters.chars().map(String::from).collect());
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        let tokens = SemanticTokensOptions {
            legend: token_legend(),
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let kinds = vec![
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR_REWRITE,
            FIX_ALL,
            RENUMBER,
        ];
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        ServerCapabilities {
            position_encoding: Some(encoding(self.unit)),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: characters("#'.(,="),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: characters("(,"),
                retrigger_characters: characters(")"),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(
                CodeActionOptions {
                    code_action_kinds: Some(kinds),
                    resolve_provider: Some(true),
                    ..Default::default()
                }
                .into(),
            ),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![APPLY_EDIT.to_owned()],
                ..Default::default()
            }),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepare_rename {
                OneOf::Right(rename)
            } else {
                OneOf::Left(true)
            }),
            document_link_provider: Some(DocumentLinkOptions {
                resolve_provider: None,
                work_done_progress_options: Default::default(),
            }),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            call_hierarchy_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            ..Default::default()
        }
    }
}

fn encoding(unit: Unit) -> PositionEncodingKind {
    match unit {
        Unit::Utf8 => PositionEncodingKind::UTF8,
        Unit::Utf16 => PositionEncodingKind::UTF16,
        Unit::Char => PositionEncodingKind::UTF32,
    }
}
