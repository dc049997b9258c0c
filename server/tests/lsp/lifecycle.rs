use std::process::{Child, Command, Stdio};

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

/// A process that stands for an editor, and lives until its input is closed.
fn editor_process() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_part21"));
    command.arg("lsp").stdin(Stdio::piped()).spawn().unwrap()
}

#[test]
fn the_server_ends_with_the_editors_process_though_its_input_stays_open() {
    for flags in ["--clientProcessId=ID", "--clientProcessId ID", "--stdio"] {
        let mut editor = editor_process();
        let mut params = json!({ "capabilities": {} });
        if flags == "--stdio" {
            params["processId"] = editor.id().into();
        }
        let flags = flags.replace("ID", &editor.id().to_string());
        let flags: Vec<&str> = flags.split(' ').collect();
        let mut client = Client::spawn_with_flags(&flags).initialize(params);
        let document = client.open("a.stp", &pump());
        assert_eq!(client.diagnostics(&document), json!([]));

        // Waiting closes its input.
        editor.wait().unwrap();
        assert_eq!(client.exit_code(), Some(1));
    }
}

#[test]
fn a_process_that_cannot_be_seen_as_from_a_container_is_not_taken_for_gone() {
    let unseen = i32::MAX;
    for process_id in [unseen, -1] {
        let mut client = Client::spawn_with_flags(&["--clientProcessId", &unseen.to_string()])
            .initialize(json!({ "capabilities": {}, "processId": process_id }));
        let document = client.open("a.stp", &pump());
        assert_eq!(client.diagnostics(&document), json!([]));
        assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    }
}

/// How often each of the server's threads has gone to sleep.
#[cfg(target_os = "linux")]
fn sleeps(client: &Client) -> Vec<String> {
    let mut counts = Vec::new();
    for thread in client.process_folder().join("task").read_dir().unwrap() {
        let status = thread.unwrap().path().join("status");
        let status = std::fs::read_to_string(status).unwrap_or_default();
        let lines = status.lines().filter(|line| line.contains("ctxt_switches"));
        counts.extend(lines.map(str::to_owned));
    }
    assert!(!counts.is_empty());
    counts
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_server_never_wakes() {
    let mut client = Client::with(json!({}));
    client.write_file("schemas/yard.exp", crate::rules::YARD);
    client.write_file("part21.toml", "schema-paths = ['schemas']");
    for number in 0..30 {
        let document = client.open(&format!("{number}.stp"), &pump());
        client.diagnostics(&document);
    }

    // However slow the machine, the work ends at some time, and then no thread runs again.
    for _ in 0..20 {
        let before = sleeps(&client);
        std::thread::sleep(std::time::Duration::from_secs(2));
        if sleeps(&client) == before {
            return;
        }
    }
    panic!("the server keeps waking");
}
