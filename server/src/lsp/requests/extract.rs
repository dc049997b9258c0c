//! `part21.extract`, which answers with the text of a new file, and the actions that lead to it.

use part21_analysis::edits::{self, ExtractOptions};
use part21_analysis::wording::count;
use part21_syntax::Id;
use part21_syntax::string::is_undecoded;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Command, Range};

use crate::lsp::connection::refusal;
use crate::lsp::convert::View;
use crate::lsp::stray_crs::STAND_IN;
use crate::lsp::uri;
use crate::source::extensions;

/// The client's own command, which sends ours and opens the result.
const EXTRACT_TO_FILE: &str = "part21.extractToFile";

/// The argument of both commands.
#[derive(Deserialize)]
pub struct Extraction {
    pub uri: String,
    #[serde(default)]
    items: Vec<String>,
    /// It counts if there are no `items`.
    range: Option<Range>,
    #[serde(default)]
    anonymize: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct NewFile {
    text: String,
    file_name: String,
    /// A sentence for the user.
    done: String,
}

pub fn extract(view: &View, asked: &Extraction) -> Result<NewFile> {
    let mut options = ExtractOptions::default();
    options.anonymize = asked.anonymize;
    let extracted = edits::extract(&view.snapshot, &items(view, asked)?, &options)
        .map_err(|reason| refusal(reason.to_string()))?;

    let mut done = format!("Extracted {}", count(extracted.instance_count, "instance"));
    if asked.anonymize {
        done += " with their texts replaced; the geometry is not hidden";
    }
    if extracted.text.contains(is_undecoded) {
        done += "; the editor could not decode some of the text, which `part21 extract` would keep";
    }

    let extension = extensions::of_text(&uri::file_name(&view.uri));
    Ok(NewFile {
        text: extracted.text.replace(STAND_IN, ""),
        file_name: format!("{}.{extension}", extracted.name),
        done,
    })
}

/// Never none, which would mean the whole file.
fn items(view: &View, asked: &Extraction) -> Result<Vec<Id>> {
    let mut items = Vec::new();
    for item in &asked.items {
        let id = edits::find_item(&view.snapshot, item);
        items.push(id.map_err(|reason| refusal(reason.to_string()))?);
    }

    if let (true, Some(range)) = (items.is_empty(), asked.range) {
        items = edits::selected_items(&view.snapshot, view.span(range));
    }
    if items.is_empty() {
        return Err(refusal(
            "put the cursor on the product or instance to extract",
        ));
    }
    Ok(items)
}

/// For a client that has the command, on any instance.
pub(super) fn actions(view: &View, range: Range) -> Vec<CodeAction> {
    if !view.abilities.opens_extracts {
        return Vec::new();
    }
    let items = edits::selected_items(&view.snapshot, view.span(range));
    if items.is_empty() {
        return Vec::new();
    }
    let items: Vec<String> = items.iter().map(ToString::to_string).collect();

    let mut actions = Vec::new();
    for (title, anonymize) in [
        ("Extract to a new file", false),
        ("Extract to a new file, anonymized", true),
    ] {
        let argument = json!({ "uri": view.uri, "items": items, "anonymize": anonymize });
        let command = EXTRACT_TO_FILE.to_owned();
        actions.push(CodeAction {
            title: title.to_owned(),
            kind: Some(CodeActionKind::REFACTOR_EXTRACT),
            command: Some(Command::new(
                title.to_owned(),
                command,
                Some(vec![argument]),
            )),
            ..Default::default()
        });
    }
    actions
}
