//! Schemas that take declarations from other files.

use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Document, file};

const PORT: &str = "-- The schema of the document.
SCHEMA port;
USE FROM yard;
USE FROM iso13584_expressions_schema (int_literal);
ENTITY quay; END_ENTITY;
END_SCHEMA;";

const YARD: &str = "SCHEMA unused; USE FROM nowhere; END_SCHEMA;
SCHEMA yard;
ENTITY crate; mass : REAL;
WHERE heavy : mass > 0;
END_ENTITY;
END_SCHEMA;";

fn open(yard: &str) -> (Client, Document) {
    let mut client = Client::start();
    client.write_file("s/port.exp", PORT);
    client.write_file("s/yard.exp", yard);
    client.write_file("part21.toml", "schema-paths = ['s']");

    let data = "#1=CRATE(-1.);\n#2=QUAY();\n#3=INT_LITERAL(1);";
    let document = client.open("a.stp", &file("PORT", data));
    (client, document)
}

fn file_and_line(location: &Value) -> Value {
    json!([location["uri"], location["range"]["start"]["line"]])
}

#[test]
fn declarations_and_rules_are_found_in_their_own_files() {
    let (mut client, document) = open(YARD);
    let [port, yard] = ["s/port.exp", "s/yard.exp"].map(|name| client.uri(name));

    let diagnostics = client.diagnostics_become(&document, &["where-rule"]);
    let rule = &diagnostics[0]["relatedInformation"][0]["location"];
    assert_eq!(file_and_line(rule), json!([yard, 3]));

    let mut definition = |place| {
        let locations = client.request("textDocument/definition", document.at(place));
        file_and_line(&locations[0])
    };
    assert_eq!(definition("CRA|TE"), json!([yard, 2]));
    assert_eq!(definition("QU|AY"), json!([port, 4]));

    let rendering = definition("INT_|LITERAL");
    assert!(rendering[0].as_str().unwrap().ends_with("/PORT.exp"));
}

#[test]
fn a_change_to_any_module_is_taken_up() {
    let (mut client, document) = open("SCHEMA yard;\nUSE FROM dock;\nEND_SCHEMA;");
    let message = client.shown_message();
    assert!(message.contains("yard.exp:2: YARD needs the schema DOCK"));
    client.diagnostics_become(&document, &["unknown-schema"]);

    let dock = YARD.replace("yard", "dock");
    client.write_file("s/dock.exp", &dock);
    client.diagnostics_become(&document, &["where-rule"]);

    client.write_file("s/dock.exp", &dock.replace("> 0", "> -5"));
    client.diagnostics_become(&document, &[]);
}
