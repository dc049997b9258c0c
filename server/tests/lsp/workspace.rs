//! The check of the whole workspace.

use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, codes, strings};
use crate::document::{file, pump};

fn faulty() -> String {
    file("AUTOMOTIVE_DESIGN", "#1=VECTOR('',#9,1.);")
}

fn command(name: &str, arguments: Value) -> Value {
    json!({ "command": name, "arguments": arguments })
}

fn check(client: &mut Client) -> Value {
    let params = command("part21.checkWorkspace", json!([]));
    client.request("workspace/executeCommand", params)
}

/// The codes in the next findings for a file that is not open.
fn published(client: &mut Client, name: &str) -> Vec<String> {
    let uri = client.uri(name);
    let params = client.wait_for(PUBLISH, |it| it["uri"] == uri && it["version"].is_null());
    codes(&params["diagnostics"])
        .into_iter()
        .map(Into::into)
        .collect()
}

fn search(client: &mut Client, query: &str) -> Value {
    client.request("workspace/symbol", json!({ "query": query }))
}

fn files_changed(client: &mut Client) {
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
}

fn workspace() -> Client {
    let client = Client::start();
    client.write_file("pump.stp", &pump());
    client.write_file("sub/faulty.STEP", &faulty());
    client.write_file("house.ifc", include_str!("../../../editors/demo/house.ifc"));
    client.write_file("picture.stp", "%PDF-1.4");
    client.write_file(".hidden/faulty.stp", &faulty());
    client
}

#[test]
fn nothing_is_read_until_the_user_asks() {
    let mut client = workspace();
    let document = client.open("open.stp", &faulty());
    client.diagnostics(&document);
    files_changed(&mut client);
    assert_eq!(search(&mut client, "piston"), json!([]));
    assert_eq!(client.received(PUBLISH).count(), 0);

    let report = check(&mut client);
    assert_eq!(report["done"], "Checked 4 files: 2 errors and 0 warnings");
    assert_eq!(client.received(PUBLISH).count(), 2);
    assert_eq!(published(&mut client, "picture.stp"), ["not-part21"]);
    assert_eq!(
        published(&mut client, "sub/faulty.STEP"),
        ["undefined-reference"]
    );
}

#[test]
fn symbol_search_covers_the_checked_files_once() {
    let mut client = workspace();
    check(&mut client);
    for (query, name) in [
        ("PISTON", "piston"),
        ("p-2", "piston"),
        ("detail", "detail"),
    ] {
        let found = search(&mut client, query);
        assert_eq!(strings(&found, "/name"), [name]);
        assert_eq!(found[0]["location"]["uri"], client.uri("pump.stp"));
    }
    let walls = search(&mut client, "ifcwall");
    assert_eq!(walls[0]["location"]["uri"], client.uri("house.ifc"));

    client.open("pump.stp", &pump().replace("piston", "plunger"));
    assert_eq!(search(&mut client, "piston"), json!([]));
}

#[test]
fn an_open_file_has_its_own_findings_until_it_is_closed() {
    let mut client = workspace();
    check(&mut client);
    let name = "sub/faulty.STEP";
    assert_eq!(published(&mut client, name).len(), 1);

    let document = client.open(name, &pump());
    assert_eq!(published(&mut client, name).len(), 0);
    assert_eq!(client.diagnostics(&document), json!([]));
    check(&mut client);
    assert!(client.received(PUBLISH).all(|it| it["uri"] != document.uri));

    client.notify("textDocument/didClose", document.whole());
    assert_eq!(published(&mut client, name).len(), 0);
    assert_eq!(published(&mut client, name), ["undefined-reference"]);
}

#[test]
fn findings_follow_the_files_and_their_settings() {
    let mut client = Client::start();
    let naming = "#1=DOCUMENT_TYPE('');#2=DOCUMENT_FILE('b.stp','',$,#1,'',$);\
        #3=DOCUMENT_REPRESENTATION_TYPE('digital',#2);";
    client.write_file("a.stp", &file("AUTOMOTIVE_DESIGN", naming));
    check(&mut client);
    assert_eq!(published(&mut client, "a.stp"), ["external-file-missing"]);

    client.write_file("b.stp", &faulty());
    files_changed(&mut client);
    assert_eq!(published(&mut client, "a.stp").len(), 0);
    assert_eq!(published(&mut client, "b.stp"), ["undefined-reference"]);

    client.write_file("b.stp", &faulty().replace("1.)", "1)"));
    files_changed(&mut client);
    assert_eq!(published(&mut client, "b.stp").len(), 2);

    client.write_file("part21.toml", "[severity]\nundefined-reference = \"off\"");
    files_changed(&mut client);
    assert_eq!(published(&mut client, "b.stp"), ["integer-for-real"]);

    std::fs::remove_file(client.path("b.stp")).unwrap();
    files_changed(&mut client);
    assert_eq!(published(&mut client, "b.stp").len(), 0);
    assert_eq!(published(&mut client, "a.stp"), ["external-file-missing"]);
}

#[test]
fn rules_and_the_editors_settings_apply() {
    let mut client = Client::start();
    let schema = "SCHEMA yard; ENTITY crate; mass : REAL; WHERE heavy : mass > 0; END_ENTITY; \
        END_SCHEMA;";
    client.section = json!({ "schema-paths": ["yard.exp"] });
    client.write_file("yard.exp", schema);
    client.write_file("a.stp", &file("YARD", "#1=CRATE(0.);"));
    assert_eq!(check(&mut client)["warnings"], 1);
    assert_eq!(published(&mut client, "a.stp"), ["where-rule"]);
}

#[test]
fn one_folder_can_be_checked_and_the_result_cleared() {
    let mut client = workspace();
    let only = |uri: String| command("part21.checkWorkspace", json!([{ "folders": [uri] }]));
    let report = client.request("workspace/executeCommand", only(client.uri("sub")));
    assert_eq!(report["files"], 1);
    assert_eq!(published(&mut client, "sub/faulty.STEP").len(), 1);

    let error = client.error("workspace/executeCommand", only("git:/sub".into()));
    assert_eq!(error["code"], -32803);

    check(&mut client);
    client.backlog.clear();
    let clear = command("part21.clearWorkspace", json!([]));
    client.request("workspace/executeCommand", clear);
    assert_eq!(published(&mut client, "sub/faulty.STEP").len(), 0);
    assert_eq!(search(&mut client, "piston"), json!([]));
}

/// The check waits at the second file for its settings, which are a pipe that the test holds.
#[test]
#[cfg(unix)]
fn it_shows_progress_and_stops_when_cancelled() {
    let mut client = Client::start();
    client.write_file("a.stp", &faulty());
    client.write_file("b/b.stp", &faulty());
    client.write_file("b/part21.toml", "schema-paths = [\"pipe.exp\"]");
    let pipe = client.path("b/pipe.exp");
    assert!(
        std::process::Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );

    let params = command("part21.checkWorkspace", json!([]));
    let id = client.ask("workspace/executeCommand", params);
    let begin = client.wait_for("$/progress", |it| it["value"]["kind"] == "begin");
    assert_eq!(begin["value"]["cancellable"], true);
    let report = client.wait_for("$/progress", |it| it["value"]["message"] == "2/2 b.stp");
    assert_eq!(report["value"]["percentage"], 50);

    client.notify(
        "window/workDoneProgress/cancel",
        json!({ "token": begin["token"] }),
    );
    // An answer shows that the message before it was taken.
    search(&mut client, "");
    let schema = "SCHEMA empty; END_SCHEMA;";
    std::fs::write(&pipe, schema).unwrap();

    let report = client.result(id);
    assert_eq!(
        report["done"],
        "Stopped after 1 file, with 1 error and 0 warnings"
    );
    client.wait_for("$/progress", |it| it["value"]["kind"] == "end");
}
