use serde_json::{Value, json};

use crate::client::{Client, capable, codes};
use crate::document::{Document, file, pump};

const TYPO: &[&str] = &["category-name-typo"];
const CHANGE: &str = "workspace/didChangeConfiguration";

fn open_with_typo(client: &mut Client, name: &str) -> Document {
    client.open(name, &pump().replace("'detail'", "'Detail'"))
}

fn level(level: &str) -> Value {
    json!({ "severity": { "category-name-typo": level } })
}

fn severity_becomes(client: &mut Client, document: &Document, severity: u8) {
    while client.diagnostics_become(document, TYPO)[0]["severity"] != severity {}
}

#[test]
fn initialization_options_apply_from_the_first_diagnostics() {
    let options = json!({
        "schema": "ap203e1",
        "severity": { "missing-header": "off", "attribute-count": "hint" },
    });
    let mut client = Client::spawn()
        .initialize(json!({ "capabilities": capable(), "initializationOptions": options }));
    let document = client.open_uri("untitled:1", "#1=PRODUCT_CATEGORY_RELATIONSHIP('');");
    let diagnostics = client.diagnostics(&document);
    assert_eq!(
        (codes(&diagnostics), &diagnostics[0]["severity"]),
        (vec!["attribute-count"], &json!(4))
    );
    assert_eq!(
        client.wait_for("part21/status", |_| true)["schemaName"],
        "CONFIG_CONTROL_DESIGN"
    );
}

#[test]
fn the_section_is_asked_for_at_the_start_and_after_each_change() {
    let mut client = Client::spawn();
    client.section = level("error");
    let mut client = client
        .initialize(json!({ "capabilities": capable(), "initializationOptions": level("info") }));
    let document = open_with_typo(&mut client, "a.stp");
    assert_eq!(
        client.wait_for("workspace/configuration", |_| true)["items"],
        json!([{ "section": "part21" }])
    );
    severity_becomes(&mut client, &document, 1);
    for (section, severity) in [(level("hint"), 4), (Value::Null, 3)] {
        client.section = section;
        client.notify(CHANGE, json!({ "settings": null }));
        severity_becomes(&mut client, &document, severity);
    }
    client.wait_for("workspace/inlayHint/refresh", |_| true);
}

#[test]
fn settings_in_a_notification_apply_until_they_are_withdrawn() {
    for capabilities in [json!({}), capable()] {
        let mut client = Client::with(capabilities);
        let document = open_with_typo(&mut client, "a.stp");
        severity_becomes(&mut client, &document, 2);
        for (settings, severity) in [
            (json!({ "part21": level("error") }), 1),
            (level("hint"), 4),
            (json!({ "other": {} }), 2),
        ] {
            client.notify(CHANGE, json!({ "settings": settings }));
            severity_becomes(&mut client, &document, severity);
        }
    }
}

#[test]
fn the_project_file_is_found_upward_and_followed() {
    let mut client = Client::start();
    let registration = client.wait_for("client/registerCapability", |_| true);
    assert_eq!(
        registration["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"],
        "**/part21.toml"
    );
    client.write_file("a/part21.toml", "severity.category-name-typo = 'error'");
    let (inside, outside) = (
        open_with_typo(&mut client, "a/b/c.stp"),
        open_with_typo(&mut client, "d.stp"),
    );
    assert_eq!(client.diagnostics(&inside)[0]["severity"], 1);
    assert_eq!(client.diagnostics(&outside)[0]["severity"], 2);

    client.write_file(
        "a/part21.toml",
        "[categories.agreed.Detail]\nparent = 'part'\ndescription = 'Ours.'",
    );
    let changes = json!([{ "uri": client.uri("a/part21.toml"), "type": 2 }]);
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": changes }),
    );
    assert_eq!(client.diagnostics(&inside), json!([]));
    assert!(
        client
            .request("textDocument/hover", inside.at("'De|tail'"))
            .to_string()
            .contains("Ours.")
    );

    // No notification this time, as from a client that watches no files.
    std::fs::remove_file(client.path("a/part21.toml")).unwrap();
    assert_eq!(client.diagnostics(&inside)[0]["severity"], 2);
}

#[test]
fn a_broken_project_file_gives_one_message_and_then_the_defaults() {
    let mut client = Client::start();
    client.write_file(
        "part21.toml",
        "severity.category-name-typo = 'off'\nschema = ",
    );
    let documents = ["a.stp", "b.stp"].map(|name| open_with_typo(&mut client, name));
    assert!(client.shown_message().contains("part21.toml:2: "));
    documents
        .iter()
        .for_each(|document| assert_eq!(codes(&client.diagnostics(document)), TYPO));

    client.write_file(
        "part21.toml",
        "severity.category-name-typo = 'off'\ncolour = 1",
    );
    assert!(client.shown_message().ends_with("unknown key `colour`"));
    documents
        .iter()
        .for_each(|document| assert_eq!(client.diagnostics(document), json!([])));
    assert_eq!(client.received("window/showMessage").count(), 0);
}

#[test]
fn faulty_editor_settings_are_reported() {
    for (options, complaint) in [
        (json!({ "shema": "pdm" }), "unknown key `shema`"),
        (level("loud"), "`loud`"),
    ] {
        let mut client = Client::spawn()
            .initialize(json!({ "capabilities": {}, "initializationOptions": options }));
        assert!(client.shown_message().contains(complaint));
        let document = open_with_typo(&mut client, "a.stp");
        assert_eq!(client.diagnostics(&document)[0]["severity"], 2);
    }
}

#[test]
fn a_broken_schema_is_reported_and_taken_up_once_mended() {
    for path in ["schemas/yard.exp", "schemas"] {
        let mut client = Client::start();
        client.write_file(
            "schemas/yard.exp",
            "SCHEMA yard;\nENTITY crate; mass REAL; END_ENTITY;\nEND_SCHEMA;",
        );
        client.write_file("part21.toml", &format!("schema-paths = ['{path}']"));
        let document = client.open("a.stp", &file("YARD", "#1=CRATE('heavy');"));
        assert!(client.shown_message().contains("yard.exp:2: "));
        assert_eq!(codes(&client.diagnostics(&document)), ["unknown-schema"]);
        client.write_file(
            "schemas/yard.exp",
            "SCHEMA yard;\nENTITY crate; mass : REAL; END_ENTITY;\nEND_SCHEMA;",
        );
        client.diagnostics_become(&document, &["attribute-type"]);
    }
}

fn folder(uri: &str) -> Value {
    json!({ "uri": uri, "name": "folder" })
}

fn with_folders(client: Client, uris: &[&str]) -> Client {
    let folders: Value = uris.iter().map(|uri| folder(uri)).collect();
    client.initialize(json!({ "capabilities": capable(), "workspaceFolders": folders }))
}

#[test]
fn each_workspace_folder_has_its_own_settings() {
    let mut client = Client::spawn();
    let (outer, inner) = (client.uri("a b"), client.uri("a b/inner"));
    let remote = "remote://host@ssl/cad";
    client.section = level("info");
    client.scoped_sections.extend([
        (outer.clone(), level("error")),
        (inner.clone(), level("hint")),
        (remote.to_owned(), level("error")),
    ]);
    let mut client = with_folders(client, &[&inner, &outer, remote]);

    for (uri, severity) in [
        (format!("{outer}/1.stp"), 1),
        (format!("{outer}/%69nner/2.stp"), 4),
        (format!("{outer}/inner2/3.stp"), 1),
        (format!("{remote}/4.stp"), 1),
        (client.uri("5.stp"), 3),
    ] {
        let document = client.open_uri(&uri, &pump().replace("'detail'", "'Detail'"));
        severity_becomes(&mut client, &document, severity);
    }
}

#[test]
fn relative_paths_start_in_the_documents_own_workspace_folder() {
    let mut client = Client::spawn();
    client.section = json!({ "schemaPaths": ["schemas"] });
    client.write_file("a/schemas/yard.exp", &yard("REAL"));
    client.write_file("b/schemas/yard.exp", &yard("BOOLEAN"));
    let (a, b) = (client.uri("a"), client.uri("b"));
    let mut client = with_folders(client, &[&a, &b]);

    for (name, data) in [("a/1.stp", "#1=CRATE(1.);"), ("b/2.stp", "#1=CRATE(.T.);")] {
        let document = client.open(name, &file("YARD", data));
        client.diagnostics_become(&document, &[]);
    }
}

#[test]
fn workspace_folders_may_come_and_go() {
    let mut client = Client::start();
    let offer = &client.offer["workspace"]["workspaceFolders"];
    assert_eq!(offer["changeNotifications"], true);
    let added = client.uri("added");
    client.scoped_sections.insert(added.clone(), level("error"));
    let document = open_with_typo(&mut client, "added/a.stp");
    severity_becomes(&mut client, &document, 2);

    for (event, severity) in [
        (json!({ "added": [folder(&added)], "removed": [] }), 1),
        (json!({ "added": [], "removed": [folder(&added)] }), 2),
    ] {
        client.notify(
            "workspace/didChangeWorkspaceFolders",
            json!({ "event": event }),
        );
        severity_becomes(&mut client, &document, severity);
    }
}

fn yard(mass_type: &str) -> String {
    format!("SCHEMA yard;\nENTITY crate; mass : {mass_type}; END_ENTITY;\nEND_SCHEMA;")
}

#[test]
fn settings_above_the_workspace_are_followed_without_the_clients_help() {
    let client = Client::spawn();
    let folders = json!([folder(&client.uri("work"))]);
    let mut client = client.initialize(json!({ "capabilities": {}, "workspaceFolders": folders }));
    let document = client.open("work/a.stp", &file("YARD", "#1=CRATE(1.);"));
    client.diagnostics_become(&document, &["unknown-schema"]);

    // Neither the project file nor the folders that it names were there at the start.
    client.write_file("part21.toml", "schema-paths = ['new/schemas']");
    assert!(
        client
            .shown_message()
            .contains("cannot read the schema path")
    );
    client.write_file("new/schemas/1/yard.exp", &yard("REAL"));
    client.diagnostics_become(&document, &[]);

    std::fs::remove_dir_all(client.path("new/schemas/1")).unwrap();
    client.diagnostics_become(&document, &["unknown-schema"]);
    client.write_file("new/schemas/2/3/yard.exp", &yard("BOOLEAN"));
    client.diagnostics_become(&document, &["attribute-type"]);
}

#[test]
#[cfg(unix)]
fn a_project_file_that_is_a_link_is_followed_at_its_target() {
    let mut client = Client::with(json!({}));
    client.write_file("team/rules.toml", "severity.category-name-typo = 'error'");
    std::os::unix::fs::symlink("team/rules.toml", client.path("part21.toml")).unwrap();
    let document = open_with_typo(&mut client, "a.stp");
    severity_becomes(&mut client, &document, 1);

    for (level, severity) in [("hint", 4), ("info", 3)] {
        let text = format!("severity.category-name-typo = '{level}'");
        std::fs::write(client.path("team/rules.toml"), text).unwrap();
        severity_becomes(&mut client, &document, severity);
    }
}
