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
    let options = json!({ "schema": "ap203e1", "severity": { "missing-header": "off", "attribute-count": "hint" } });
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
