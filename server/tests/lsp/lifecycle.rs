use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, list};
use crate::document::pump;

#[test]
fn exit_after_shutdown_succeeds_while_the_input_stays_open() {
    let mut client = Client::start();
    let document = client.open("a.stp", &pump());
    let waiting = client.ask("textDocument/hover", document.at("'pa|rt'"));
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert!(client.result(waiting).is_object());
    assert_eq!(
        client.error("textDocument/hover", document.at("'pa|rt'"))["code"],
        -32600
    );
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn exit_without_shutdown_fails() {
    for mut client in [Client::spawn(), Client::start()] {
        client.send(&json!({ "jsonrpc": "2.0", "method": "exit" }));
        assert_eq!(client.exit_code(), Some(1));
    }
}

#[test]
fn the_server_ends_when_its_input_closes() {
    for unfinished in ["", "Content-Len", "Content-Length: 99999999999\r\n\r\n{"] {
        let mut client = Client::start();
        client.open("a.stp", &pump());
        client.write(unfinished.as_bytes());
        client.close_input();
        assert_eq!(client.exit_code(), Some(1));
    }
    let mut client = Client::start();
    client.request("shutdown", json!({}));
    client.close_input();
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn nothing_is_done_before_initialize_and_it_is_done_once() {
    let mut client = Client::spawn();
    let document = client.open("a.stp", &pump());
    assert_eq!(
        client.error("textDocument/hover", document.at("'pa|rt'"))["code"],
        -32002
    );
    let mut client = client.initialize(json!({ "capabilities": {} }));
    assert_eq!(
        client.request("textDocument/hover", document.at("'pa|rt'")),
        Value::Null
    );
    assert_eq!(
        client.error("initialize", json!({ "capabilities": {} }))["code"],
        -32600
    );
}

#[test]
fn unknown_requests_are_refused_and_unknown_notifications_ignored() {
    let mut client = Client::start();
    client.notify("$/setTrace", json!({ "value": "off" }));
    client.notify("no/such", json!({}));
    client.notify("$/cancelRequest", json!({ "id": 999 }));
    client.send(&json!({ "jsonrpc": "2.0", "id": 999, "result": null }));
    assert_eq!(client.error("no/such", json!({}))["code"], -32601);
    assert_eq!(client.error("$/noSuch", json!({}))["code"], -32601);
    assert_eq!(
        client.error("textDocument/hover", json!({}))["code"],
        -32602
    );
    assert!(
        client
            .backlog
            .iter()
            .all(|message| message.get("error").is_none())
    );
}

#[test]
fn a_minimal_client_gets_nothing_that_it_did_not_ask_for() {
    let mut client = Client::with(json!({}));
    assert_eq!(client.offer["renameProvider"], true);
    let mut document = client.open("a.stp", &pump());
    let hover = client.request("textDocument/hover", document.at("'pa|rt'"))["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    assert!(
        hover["value"]
            .as_str()
            .unwrap()
            .starts_with("Product category 'part'\n")
    );
    let signature = client.request("textDocument/signatureHelp", document.at("'pa|rt'"));
    assert_eq!(
        signature["signatures"][0]["parameters"][0]["label"],
        "name: LABEL"
    );
    assert!(
        client.request("textDocument/documentSymbol", document.whole())[0]["location"].is_object()
    );
    assert!(
        client.request("textDocument/rename", document.at("#1|0="))["changes"][&document.uri]
            .is_array()
    );

    client.replace(&mut document, "#22=", "#23=PRODU\n#22=");
    for place in ["#23=PRODU|", "'pa|rt'", "(#1|0,"] {
        let items = client.request("textDocument/completion", document.at(place))["items"].take();
        assert!(!list(&items).is_empty());
        for item in list(&items) {
            assert!(
                item.get("insertTextFormat").is_none() && item.get("labelDetails").is_none(),
                "{item}"
            );
            assert!(
                !item["documentation"].is_object() && !item["textEdit"].to_string().contains('$'),
                "{item}"
            );
        }
    }

    let large = client.open("large.stp", &crate::large::points(40_000));
    client.diagnostics(&large);
    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
    assert!(
        client
            .backlog
            .iter()
            .all(|message| message["method"] == PUBLISH),
        "{:?}",
        client.backlog
    );
}
