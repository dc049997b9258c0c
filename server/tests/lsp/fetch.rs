//! Fetching a schema from the editor, against a mirror on loopback.

use std::sync::mpsc;

use part21_test_support::shared;
use serde_json::{Value, json};

use crate::client::{Client, capable};
use crate::document::{file, pump};
use crate::mirror::{Mirror, response};

const EXECUTE: &str = "workspace/executeCommand";

fn client_of(mirror: &Mirror) -> Client {
    Client::spawn_with(&[], &mirror.address).initialize(json!({ "capabilities": capable() }))
}

fn fetch(name: &str) -> Value {
    json!({ "command": "part21.fetchSchema", "arguments": [{ "name": name }] })
}

#[test]
fn the_status_names_the_schema_whose_rules_one_command_loads() {
    let Some(shared) = shared() else { return };
    let mirror = Mirror::of(shared);
    let mut client = client_of(&mirror);
    client.open("a.stp", &pump());
    let status = client.wait_for("part21/status", |_| true);
    assert_eq!(
        (&status["rules"], &status["fetch"]),
        (&json!(false), &json!("pdm"))
    );
    assert_eq!(mirror.requests().len(), 0);

    let done = client.request(EXECUTE, fetch("pdm"))["done"].to_string();
    assert!(done.contains("fetched PDM Schema 1.2"), "{done}");
    let status = client.wait_for("part21/status", |it| it["rules"] == true);
    assert_eq!(status["fetch"], json!(null));
}

#[test]
fn an_unknown_schema_offers_its_download_and_says_how_that_went() {
    let mirror = Mirror::start(|_| response("404 Not Found", 0, b""));
    let mut client = client_of(&mirror);
    let document = client.open("a.stp", &file("INTEGRATED_CNC_SCHEMA", ""));
    let actions = client.request("textDocument/codeAction", document.at("INTEG|RATED"));
    assert_eq!(actions[0]["title"], "Download the schema AP238");
    assert_eq!(
        (&actions[0]["isPreferred"], mirror.requests().len()),
        (&json!(null), 0)
    );

    client.request(EXECUTE, actions[0]["command"].clone());
    let shown = client.shown_message();
    assert!(
        shown.contains("404") && shown.contains("nothing was kept"),
        "{shown}"
    );
}

#[test]
fn a_download_that_stalls_can_be_cancelled() {
    let (_hold, held) = mpsc::channel::<()>();
    let mirror = Mirror::start(move |_| {
        let _ = held.recv();
        Vec::new()
    });
    let mut client = client_of(&mirror);

    let id = client.ask(EXECUTE, fetch("pdm"));
    let begin = client.wait_for("$/progress", |it| it["value"]["kind"] == "begin");
    client.notify(
        "window/workDoneProgress/cancel",
        json!({ "token": begin["token"] }),
    );
    let error = client.reply(id)["error"].to_string();
    assert!(error.contains("cancelled"), "{error}");
}
