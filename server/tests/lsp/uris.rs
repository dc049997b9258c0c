//! URIs are opaque. The shares here are made up, and are only ever text.

use serde_json::{Value, json};

use crate::client::{Client, capable, codes};
use crate::document::pump;

/// Spellings that a URL parser refuses or changes.
const SPELLINGS: &[&str] = &[
    #[cfg(not(windows))]
    "file://%5c%5cnas%5ccad%5ca.stp",
    #[cfg(not(windows))]
    "file://host@ssl/DavWWWRoot/a.stp",
    #[cfg(not(windows))]
    "file:////nas/a.stp",
    "file:/no/such/a.stp",
    "file:///no/such/pièce \"1\".stp",
    "FILE:///no/such/./b/../a.stp",
    "no scheme",
];

fn with_typo() -> String {
    pump().replace("'detail'", "'Detail'")
}

#[test]
fn every_answer_has_the_spelling_of_the_client() {
    let mut client = Client::start();
    for &uri in SPELLINGS {
        let document = client.open_uri(uri, &with_typo());
        assert_eq!(
            codes(&client.diagnostics(&document)),
            ["category-name-typo"]
        );

        let at = document.at("(#1|0,");
        assert_eq!(
            client.request("textDocument/definition", at.clone())[0]["uri"],
            uri
        );
        let edit = client.request("textDocument/rename", at.clone());
        assert_eq!(edit["documentChanges"][0]["textDocument"]["uri"], uri);

        let item = client.request("textDocument/prepareCallHierarchy", at)[0].take();
        let calls = client.request("callHierarchy/incomingCalls", json!({ "item": item }));
        assert_eq!(calls[0]["from"]["uri"], uri);
        client.close(&document);
    }
}

#[test]
fn any_spelling_serves_as_a_folder_or_a_watched_file() {
    for &uri in SPELLINGS {
        let mut client = Client::spawn();
        let folders = json!([{ "uri": uri, "name": "cad" }]);
        let params =
            json!({ "capabilities": capable(), "rootUri": uri, "workspaceFolders": folders });
        client.request("initialize", params);
        client.notify("initialized", json!({}));
        let changes = json!({ "changes": [{ "uri": uri, "type": 2 }] });
        client.notify("workspace/didChangeWatchedFiles", changes);

        let document = client.open_uri("untitled:1", &pump());
        assert_eq!(client.diagnostics(&document), json!([]));
    }
}

#[test]
fn two_spellings_are_two_documents() {
    let mut client = Client::start();
    let first = client.open_uri("file:///no/such/a.stp", &with_typo());
    let second = client.open_uri("file:///no/such/./a.stp", &pump());
    assert_eq!(client.diagnostics(&second), json!([]));
    client.close(&second);

    let hover = client.request("textDocument/hover", first.at("'De|tail'"));
    assert_eq!(first.slice(&hover["range"]), "'Detail'");
}

#[test]
fn an_edit_comes_back_unchanged_from_a_resolve_and_from_the_command() {
    let mut client = Client::with(json!({ "workspace": { "applyEdit": true } }));
    for &uri in SPELLINGS {
        let document = client.open_uri(uri, &pump());
        let edit = client.request("textDocument/rename", document.at("#1|0="));
        assert!(edit["changes"][uri].is_array());

        let action = json!({ "title": "Rename", "edit": edit });
        assert_eq!(client.request("codeAction/resolve", action.clone()), action);

        let command = json!({ "command": "part21.applyEdit", "arguments": [edit] });
        assert_eq!(
            client.request("workspace/executeCommand", command),
            Value::Null
        );
        assert_eq!(
            client.wait_for("workspace/applyEdit", |_| true)["edit"],
            edit
        );
    }

    let unknown = json!({ "command": "part21.other", "arguments": [] });
    assert_eq!(
        client.error("workspace/executeCommand", unknown)["code"],
        -32602
    );
    let closed = json!({ "title": "Fix", "data": { "uri": "untitled:closed" } });
    assert_eq!(client.error("codeAction/resolve", closed)["code"], -32803);
}
