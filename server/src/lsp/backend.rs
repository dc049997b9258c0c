//! The tower-lsp handlers. Each takes its view before its first `await`, and does its work off the dispatching task.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, async_trait};

use super::convert::View;
use super::requests::{self, APPLY_EDIT, CategoryTree, CategoryTreeParams};
use super::server::Server;

pub(super) struct Backend(pub Arc<Server>);

/// `workspace/applyEdit`, for an edit that must go back exactly as the client gave it.
enum ApplyEdit {}

impl request::Request for ApplyEdit {
    type Params = Value;
    type Result = ApplyWorkspaceEditResponse;
    const METHOD: &'static str = "workspace/applyEdit";
}

fn request_failed(message: String) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: message.into(),
        data: None,
    }
}

/// Runs CPU work on another thread; a panic in it becomes an error reply.
async fn isolated<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| Error {
        message: "part21 met an internal error; its log has the details".into(),
        ..Error::internal_error()
    })
}

impl Backend {
    /// Answers from the document's text as it is now; with null if it is not open.
    async fn try_answer<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.0.document(uri).map(|document| document.view()) else {
            return Ok(None);
        };
        let Ok(view) = view.await else {
            return Ok(None);
        };
        isolated(move || work(&view)).await?
    }

    async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.try_answer(uri, |view| Ok(work(view))).await
    }

    async fn answer_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        work: impl FnOnce(&View, u32) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.answer(&at.text_document.uri, move |view| {
            work(view, view.offset(at.position))
        })
        .await
    }

    /// A refusal is shown as a message too, since most clients only log a failed request.
    async fn format(&self, uri: &Url, range: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
        let outcome = self.answer(uri, move |view| Some(requests::format(view, range)));
        let refusal = match outcome.await?.transpose() {
            Ok(edits) => return Ok(edits),
            Err(refusal) => refusal,
        };

        self.0
            .show(MessageType::WARNING, refusal.message.to_string());
        if self.0.abilities().may_show_failures {
            // With an error for an answer, the user could see the refusal twice.
            return Ok(None);
        }
        Err(refusal)
    }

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
        let server_info = Some(ServerInfo {
            name: "part21".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        });
        Ok(InitializeResult {
            capabilities: self.0.initialize(params),
            server_info,
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.0.start();
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.shut_down();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.change(
            &params.text_document.uri,
            params.text_document.version,
            params.content_changes,
        );
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {}

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.0.settings.push(params.settings);
        self.0.reconfigure_soon();
        self.0.pull_configuration();
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.0.reconfigure_soon();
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
        self.answer_at(params.text_document_position, requests::completion)
            .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.answer_at(params.text_document_position_params, requests::definition)
            .await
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
        let pending: Vec<_> = self
            .0
            .documents()
            .iter()
            .map(|document| document.view())
            .collect();
        let views: Vec<View> = futures::future::join_all(pending)
            .await
            .into_iter()
            .flatten()
            .collect();
        isolated(move || Some(requests::workspace_symbols(&views, &params.query))).await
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
        self.answer(&params.text_document.uri, |view| {
            requests::all_tokens(view).map(Into::into)
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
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

        let resolved = self.try_answer(&uri, |view| {
            requests::resolve_action(view, action).map(Some)
        });
        resolved
            .await?
            .ok_or_else(|| request_failed("the file is no longer open".to_owned()))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let (APPLY_EDIT, [edit @ Value::Object(_)]) =
            (params.command.as_str(), &params.arguments[..])
        else {
            return Err(Error::invalid_params(format!(
                "the only command is `{APPLY_EDIT}`, with one workspace edit as its argument"
            )));
        };
        if !self.0.abilities().applies_edits {
            return Err(request_failed(
                "this editor takes no edits from a server".to_owned(),
            ));
        }

        let request = self
            .0
            .client
            .send_request::<ApplyEdit>(json!({ "edit": edit }));
        let response = request.await?;
        if !response.applied {
            let reason = response
                .failure_reason
                .unwrap_or_else(|| "the editor did not apply the edit".to_owned());
            return Err(request_failed(reason));
        }
        Ok(None)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.answer_at(params, requests::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let at = params.text_document_position;
        self.try_answer(&at.text_document.uri, move |view| {
            requests::rename(view, view.offset(at.position), &params.new_name).map(Some)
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
