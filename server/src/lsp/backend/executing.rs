//! `workspace/executeCommand`.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::MessageType;

use super::Backend;
use crate::lsp::commands::{
    self, APPLY_EDIT, CHECK_WORKSPACE, CLEAR_WORKSPACE, EXPLAIN, EXTRACT, FETCH_SCHEMA,
};
use crate::lsp::connection::{refusal, without_links};
use crate::lsp::requests::{self, Argument, Change, Extraction, Outcome};
use crate::lsp::{fetching, jobs, uri};

const NOT_OPEN: &str = "the file is not open";

#[derive(Deserialize)]
struct FetchSchema {
    name: String,
    /// Whether the server is to show the outcome, since the client knows nothing of the command.
    #[serde(default)]
    announce: bool,
}

#[derive(Default, Deserialize)]
struct CheckWorkspace {
    #[serde(default)]
    folders: Vec<String>,
}

/// The one object that a command takes. `needs` says what must be in it.
fn argument<T: DeserializeOwned>(command: &str, needs: &str, arguments: &[Value]) -> Result<T> {
    T::deserialize(arguments.first().unwrap_or(&Value::Null)).map_err(|error| {
        Error::invalid_params(format!(
            "`{command}` takes one object with {needs}: {error}"
        ))
    })
}

impl Backend {
    pub(super) async fn execute(&self, command: &str, arguments: &[Value]) -> Result<Value> {
        if let Some(change) = Change::named(command) {
            return self.change(change, arguments).await;
        }

        let connection = &self.server.connection;
        match (command, arguments) {
            (EXTRACT, _) => return self.extract(arguments).await,
            (FETCH_SCHEMA, _) => return self.fetch_schema(arguments).await,
            (CHECK_WORKSPACE, _) => return self.check_workspace(arguments).await,
            (CLEAR_WORKSPACE, _) => self.server.workspace.clear(),
            (APPLY_EDIT, [edit @ Value::Object(_)]) => {
                commands::apply_edit(connection, edit).await?
            }
            (EXPLAIN, [Value::String(code)]) => commands::explain(connection, code).await?,
            _ => {
                return Err(Error::invalid_params(format!(
                    "the commands are `{APPLY_EDIT}` with a workspace edit, `{EXPLAIN}` with a \
                     code, and the others that `initialize` lists, each with an object"
                )));
            }
        }
        Ok(Value::Null)
    }

    /// Has the client make a command's edit, or answers with what it must ask first.
    async fn change(&self, change: Change, arguments: &[Value]) -> Result<Value> {
        let argument: Argument = argument(change.name(), "a `uri`", arguments)?;

        let uri = argument.document().ok_or_else(|| refusal(NOT_OPEN))?;
        let outcome = self.answer_with_edits(&uri, move |view| change.prepare(view, &argument));
        match outcome.await?.ok_or_else(|| refusal(NOT_OPEN))? {
            Outcome::Question(question) => Ok(json!({ "question": question })),
            Outcome::Ready { edit, summary } => {
                if let Some(edit) = edit {
                    commands::apply_edit(&self.server.connection, &json!(edit)).await?;
                }
                Ok(json!({ "done": without_links(&summary) }))
            }
        }
    }

    async fn extract(&self, arguments: &[Value]) -> Result<Value> {
        let asked: Extraction = argument(EXTRACT, "a `uri`", arguments)?;
        let uri = uri::wrapped(&asked.uri).ok_or_else(|| refusal(NOT_OPEN))?;

        let answer = self.answer(&uri, move |view| Some(requests::extract(view, &asked)));
        let new_file = answer.await?.ok_or_else(|| refusal(NOT_OPEN))?;
        Ok(json!(new_file?))
    }

    async fn fetch_schema(&self, arguments: &[Value]) -> Result<Value> {
        let FetchSchema { name, announce } = argument(FETCH_SCHEMA, "a `name`", arguments)?;
        let connection = &self.server.connection;
        let fetched = fetching::fetch(connection, name).await?;
        self.server.configuration.reload_soon();

        match (fetched, announce) {
            (Ok(done), false) => return Ok(json!({ "done": without_links(&done) })),
            (Err(reason), false) => return Err(refusal(reason)),
            (Ok(done), true) => connection.show(MessageType::INFO, &format!("part21 {done}")),
            (Err(reason), true) => {
                connection.show(MessageType::ERROR, &format!("part21: {reason}"))
            }
        }
        Ok(Value::Null)
    }

    async fn check_workspace(&self, arguments: &[Value]) -> Result<Value> {
        let mut asked = CheckWorkspace::default();
        if !arguments.is_empty() {
            asked = argument(CHECK_WORKSPACE, "a list of `folders`", arguments)?;
        }
        let folders = self.folders_to_check(&asked.folders)?;
        self.server.configuration.editor_has_answered().await;

        let workspace = Arc::clone(&self.server.workspace);
        let report = jobs::run(&self.server.connection, "Checking files", move |steps| {
            workspace.check(&folders, steps)
        });
        Ok(json!(report.await?))
    }

    /// Those that are named, or else the workspace's, or else those of the open files.
    fn folders_to_check(&self, named: &[String]) -> Result<Vec<PathBuf>> {
        let mut folders = Vec::new();
        for spelling in named {
            let path = uri::wrapped(spelling).as_ref().and_then(uri::local_path);
            let path = path.filter(|path| path.is_dir());
            folders.push(path.ok_or_else(|| refusal("only a folder on disk can be checked"))?);
        }

        if folders.is_empty() {
            folders = self.server.configuration.editor.folders();
        }
        if folders.is_empty() {
            for document in self.server.documents.all() {
                folders.extend(document.path().and_then(|it| it.parent()).map(Into::into));
            }
        }
        if folders.is_empty() {
            return Err(refusal("there is no folder to check; open one first"));
        }

        folders.sort();
        folders.dedup();
        Ok(folders)
    }
}
