//! The tower-lsp handlers. Each takes its view before its first `await`, and does its work off the
//! dispatching task.

mod definition;
mod executing;

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, async_trait};

use super::connection::{internal_error, refusal, without_links};
use super::convert::View;
use super::document::Trust;
use super::requests::{
    self, CategoryTree, CategoryTreeParams, MAX_WORKSPACE_SYMBOLS, ProductLevel, ProductTreeParams,
};
use super::server::{Server, UNSURE_OF_LINES};
use super::token_window::Tokens;
use crate::source::COMPRESSED;

pub(super) struct Backend {
    pub server: Arc<Server>,
}

/// Runs CPU work on another thread; a panic in it becomes an error reply.
async fn isolated<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.map_err(|_| internal_error())
}

impl Backend {
    pub fn new(server: Arc<Server>) -> Backend {
        Backend { server }
    }

    /// Answers from the document's text as it is now; with null if it is not open.
    async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(document) = self.server.documents.get(uri) else {
            return Ok(None);
        };
        let Ok(view) = document.view().await else {
            return Ok(None);
        };
        isolated(move || work(&view)).await
    }

    /// The same for a request about a position, which `work` gets as an offset.
    async fn answer_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        work: impl FnOnce(&View, u32) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let uri = &at.text_document.uri;
        self.note_position(uri, at.position);
        self.answer(uri, move |view| work(view, view.offset(at.position)))
            .await
    }

    /// The same for a request that asks for edits, and may be refused.
    async fn answer_with_edits<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        if self.is_unsure_of_lines(uri) {
            return Err(refusal(UNSURE_OF_LINES));
        }

        let answer = self.answer(uri, |view| {
            if view.is_read_only {
                return Some(Err(refusal(COMPRESSED)));
            }
            Some(work(view))
        });
        answer.await?.transpose().map_err(|error| Error {
            message: without_links(&error.message).into(),
            ..error
        })
    }

    fn is_unsure_of_lines(&self, uri: &Url) -> bool {
        let document = self.server.documents.get(uri);
        document.is_some_and(|document| document.trust() == Trust::UnsureOfLines)
    }

    /// A request's position shows how the client counts lines, and where tokens are needed.
    fn note_position(&self, uri: &Url, position: Position) {
        let Some(document) = self.server.documents.get(uri) else {
            return;
        };
        document.learn_from(position);

        let connection = &self.server.connection;
        if !connection.abilities().tokens_by_range && document.move_focus(position) == Tokens::Stale
        {
            connection.refresh_tokens();
        }
    }

    /// A refusal is shown as a message too, since most clients only log a failed request.
    async fn format(&self, uri: &Url, range: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
        let answer = self.answer_with_edits(uri, move |view| requests::format(view, range));
        let error = match answer.await {
            Ok(edits) => return Ok(edits),
            Err(error) => error,
        };

        let connection = &self.server.connection;
        connection.show(
            MessageType::WARNING,
            &format!("Not formatted: {}", error.message),
        );
        if connection.abilities().may_show_failures {
            // With an error for an answer, the user could see the refusal twice.
            return Ok(None);
        }
        Err(error)
    }

    /// `window/workDoneProgress/cancel`.
    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.server.connection.cancel_work(&params.token);
    }

    pub async fn product_tree(&self, params: ProductTreeParams) -> Result<Option<ProductLevel>> {
        let uri = params.text_document.uri.clone();
        self.answer(&uri, move |view| {
            Some(requests::product_tree(view, &params))
        })
        .await
    }

    /// `part21/categoryTree`.
    pub async fn category_tree(&self, params: CategoryTreeParams) -> Result<Option<CategoryTree>> {
        self.answer(&params.text_document.uri, |view| {
            Some(requests::category_tree(view))
        })
        .await
    }
}

#[async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let server_info = ServerInfo {
            name: "part21".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(InitializeResult {
            capabilities: self.server.initialize(params),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let workspace = Arc::clone(&self.server.workspace);
        let configuration = &self.server.configuration;
        configuration.start(move || workspace.refresh_soon());
    }

    async fn shutdown(&self) -> Result<()> {
        self.server.shut_down();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.server.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.server.change(&uri, version, params.content_changes);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        // Some file systems report no changes, and then this is the user's way to reload.
        self.server.configuration.reload_soon();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.server.close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let configuration = &self.server.configuration;
        configuration.editor.push(params.settings);
        configuration.reload_soon();
        configuration.pull();
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let configuration = &self.server.configuration;
        configuration.editor.change_folders(params.event);
        configuration.reload_soon();
        configuration.pull();
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.server.configuration.reload_soon();
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.answer_at(params.text_document_position_params, requests::hover)
            .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.answer_at(
            params.text_document_position_params,
            requests::signature_help,
        )
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.answer(&params.text_document.uri, move |view| {
            requests::inlay_hints(view, params.range)
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let at = params.text_document_position;
        self.note_position(&at.text_document.uri, at.position);
        if self.is_unsure_of_lines(&at.text_document.uri) {
            return Ok(None);
        }
        self.answer_at(at, requests::completion).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.definition(params.text_document_position_params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.answer_at(params.text_document_position, move |view, offset| {
            requests::references(view, offset, params.context.include_declaration)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.answer_at(params.text_document_position_params, requests::highlights)
            .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.answer_at(
            params.text_document_position_params,
            requests::prepare_call_hierarchy,
        )
        .await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.answer(&params.item.uri.clone(), move |view| {
            requests::incoming_calls(view, &params.item)
        })
        .await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.answer(&params.item.uri.clone(), move |view| {
            requests::outgoing_calls(view, &params.item)
        })
        .await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        let at = params.text_document_position_params;
        self.answer_at(at, requests::prepare_type_hierarchy).await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        let Some(uri) = requests::document_of_item(&params.item) else {
            return Ok(None);
        };
        self.answer(&uri, move |view| requests::supertypes(view, &params.item))
            .await
    }

    async fn subtypes(
        &self,
        params: TypeHierarchySubtypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        let Some(uri) = requests::document_of_item(&params.item) else {
            return Ok(None);
        };
        self.answer(&uri, move |view| requests::subtypes(view, &params.item))
            .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.answer(&params.text_document.uri, requests::links)
            .await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(&params.text_document.uri, requests::document_symbols)
            .await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let documents = self.server.documents.all();
        let pending = documents.iter().map(|document| document.view());
        let finished = futures::future::join_all(pending).await;

        let views: Vec<View> = finished.into_iter().filter_map(|view| view.ok()).collect();
        let workspace = Arc::clone(&self.server.workspace);
        isolated(move || {
            let mut symbols = requests::workspace_symbols(&views, &params.query);
            symbols.extend(workspace.symbols(&params.query, MAX_WORKSPACE_SYMBOLS));
            Some(symbols)
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(&params.text_document.uri, requests::folding_ranges)
            .await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.answer(&params.text_document.uri, move |view| {
            requests::selection_ranges(view, &params.positions)
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.answer(&params.text_document.uri, move |view| {
            Some(requests::tokens_in(view, view.span(params.range)).into())
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let Some(document) = self.server.documents.get(&params.text_document.uri) else {
            return Ok(None);
        };

        let window = document.place_token_window();
        self.answer(&document.uri, move |view| {
            Some(requests::all_tokens_in(view, window).into())
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.note_position(&params.text_document.uri, params.range.start);
        if self.is_unsure_of_lines(&params.text_document.uri) {
            return Ok(Some(Vec::new()));
        }
        self.answer(&params.text_document.uri, move |view| {
            Some(requests::code_actions(view, params.range, &params.context))
        })
        .await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let named = action.data.as_ref().and_then(|data| data.get("uri"));
        let Some(uri) = named.and_then(|uri| Url::deserialize(uri).ok()) else {
            // Some clients ask about every action, also those that are complete.
            return Ok(action);
        };

        let answer = self.answer_with_edits(&uri, |view| requests::resolve_action(view, action));
        answer
            .await?
            .ok_or_else(|| refusal("the file is no longer open"))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(&params.command, &params.arguments)
            .await
            .map(Some)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.answer_at(params, requests::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let at = params.text_document_position;
        self.note_position(&at.text_document.uri, at.position);
        self.answer_with_edits(&at.text_document.uri, move |view| {
            requests::rename(view, view.offset(at.position), &params.new_name)
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.format(&params.text_document.uri, None).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.format(&params.text_document.uri, Some(params.range))
            .await
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::ErrorCode;

    use super::isolated;

    #[tokio::test]
    async fn a_panic_in_one_request_is_an_error_reply_and_the_next_is_answered() {
        let failed = isolated(|| -> u8 { panic!("on purpose") }).await;
        assert_eq!(failed.unwrap_err().code, ErrorCode::InternalError);
        assert_eq!(isolated(|| 7).await, Ok(7));
    }
}
