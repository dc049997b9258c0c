//! What a client can have done through `workspace/executeCommand`.

use part21_analysis::Code;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::Request;
use tower_lsp::lsp_types::{ApplyWorkspaceEditResponse, ShowDocumentParams};

use super::connection::{Connection, refusal};
use super::explanations;

/// For clients that take no code actions as such. Its argument is a workspace edit.
pub(super) const APPLY_EDIT: &str = "part21.applyEdit";

/// Opens the page on the diagnostic code that is its argument.
pub(super) const EXPLAIN: &str = "part21.explainCode";

/// Answers with the text of a file that has only some products or instances.
pub(super) const EXTRACT: &str = "part21.extract";

/// Downloads a published schema.
pub(super) const FETCH_SCHEMA: &str = "part21.fetchSchema";

/// Checks the files of the workspace, open or not.
pub(super) const CHECK_WORKSPACE: &str = "part21.checkWorkspace";

/// Takes back what that has found.
pub(super) const CLEAR_WORKSPACE: &str = "part21.clearWorkspace";

/// `workspace/applyEdit`, for an edit that must go back exactly as the client gave it.
enum ApplyEdit {}

impl Request for ApplyEdit {
    type Params = Value;
    type Result = ApplyWorkspaceEditResponse;
    const METHOD: &'static str = "workspace/applyEdit";
}

pub(super) async fn apply_edit(connection: &Connection, edit: &Value) -> Result<()> {
    if !connection.abilities().applies_edits {
        return Err(refusal("this editor takes no edits from a server"));
    }

    let params = json!({ "edit": edit });
    let response = connection.client.send_request::<ApplyEdit>(params).await?;
    if response.applied {
        return Ok(());
    }
    let reason = response.failure_reason.as_deref();
    Err(refusal(
        reason.unwrap_or("the editor did not apply the edit"),
    ))
}

pub(super) async fn explain(connection: &Connection, code: &str) -> Result<()> {
    let Some(page) = Code::from_name(code).and_then(explanations::description) else {
        return Err(refusal("there is no page on that code"));
    };

    let params = ShowDocumentParams {
        uri: page.href,
        external: None,
        take_focus: Some(true),
        selection: None,
    };
    connection.client.show_document(params).await?;
    Ok(())
}
