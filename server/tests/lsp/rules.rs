//! EXPRESS rules run behind the other checks.

use serde_json::{Value, json};

use crate::client::{Client, codes};
use crate::document::{Document, file};

pub const YARD: &str = "SCHEMA yard;
ENTITY crate; mass : REAL;
DERIVE tonnes : REAL := mass / 1000;
WHERE heavy : mass > 0;
END_ENTITY;
ENTITY stack; crates : LIST [1:?] OF crate;
WHERE steady : crates[1].mass >= crates[HIINDEX(crates)].mass;
END_ENTITY;
ENTITY maze;
WHERE endless : wander(1);
END_ENTITY;
FUNCTION wander(n : INTEGER) : BOOLEAN; RETURN (wander(n + 1)); END_FUNCTION;
END_SCHEMA;";

fn open(data: &str) -> (Client, Document) {
    let mut client = Client::start();
    client.write_file("yard.exp", YARD);
    client.write_file("part21.toml", "schema-paths = ['yard.exp']");
    let document = client.open("a.stp", &file("YARD", data));
    (client, document)
}

/// The two sets of diagnostics of one version: before the rules have run, and after.
fn rounds(client: &mut Client, document: &Document) -> [Value; 2] {
    [true, false].map(|pending| {
        let status = client.wait_for("part21/status", |status| {
            status["version"] == document.version
        });
        assert_eq!(
            (&status["pending"], &status["rules"]),
            (&json!(pending), &json!(true))
        );
        client.diagnostics(document)
    })
}

#[test]
fn rule_findings_come_after_the_others_and_clear_after_an_edit() {
    let (mut client, mut document) = open("#1=CRATE(-1.);\n#2=STACK((#9));");
    let [first, second] = rounds(&mut client, &document);
    assert_eq!(codes(&first), ["undefined-reference"]);
    assert_eq!(codes(&second), ["where-rule", "undefined-reference"]);
    assert_eq!(second[0]["data"]["rule"], "crate.heavy");
    assert_eq!(
        second[0]["message"],
        "#1 breaks crate.heavy: mass = -1., needs more than 0"
    );
    let clause = &second[0]["relatedInformation"][0]["location"];
    assert_eq!(
        (&clause["uri"], &clause["range"]["start"]["line"]),
        (&json!(client.uri("yard.exp")), &json!(3))
    );

    // An edit elsewhere does not make the finding blink, and it moves with its instance.
    client.replace(&mut document, "DATA;", "DATA;\n#9=CRATE(2.);");
    let [first, second] = rounds(&mut client, &document);
    assert_eq!((document.slices(&first), &first), (vec!["#1"], &second));

    client.replace(&mut document, "-1.", "1.");
    assert_eq!(rounds(&mut client, &document)[1], json!([]));
}

#[test]
fn a_burst_of_edits_ends_with_the_rules_of_the_last_version() {
    let (mut client, mut document) = open("#1=CRATE(5.);\n#2=CRATE(0.);\n#3=STACK((#1,#2));");
    for mass in 1..100 {
        client.replace(
            &mut document,
            &format!("#2=CRATE({}.", mass - 1),
            &format!("#2=CRATE({mass}."),
        );
    }
    let [_, last] = rounds(&mut client, &document);
    assert_eq!(
        (document.slices(&last), &last[0]["data"]["rule"]),
        (vec!["#3"], &json!("stack.steady"))
    );
}

#[test]
fn a_rule_without_end_is_skipped() {
    let (mut client, document) = open("#1=MAZE();");
    assert_eq!(codes(&rounds(&mut client, &document)[1]), ["rule-skipped"]);
}

#[test]
fn hover_and_definition_use_the_users_schema() {
    let (mut client, document) = open("#1=CRATE(1500.);");
    let hover = client.request("textDocument/hover", document.at("CR|ATE"));
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("**tonnes** = `1.5`"),
        "{hover}"
    );
    let location = client.request("textDocument/definition", document.at("CR|ATE"))[0].take();
    assert_eq!(
        (&location["uri"], &location["range"]["start"]["line"]),
        (&json!(client.uri("yard.exp")), &json!(1))
    );
}
