//! The model over the protocol: the product tree, the status, hints and symbol search.

use part21_test_support::file;
use serde_json::{Value, json};

use crate::client::{Client, list, strings};
use crate::document::Document;

const PUMP: &str = "#1=PRODUCT('P-1','pump',$,());
#2=PRODUCT_DEFINITION_FORMATION('A',$,#1);
#3=PRODUCT_DEFINITION('',$,#2,$);
#4=PRODUCT('P-2','piston',$,());
#5=PRODUCT_DEFINITION_FORMATION('',$,#4);
#6=PRODUCT_DEFINITION('',$,#5,$);
#7=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#3,#6,$);
#8=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#3,#6,$);
#9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#10=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#9));";

fn open(data: &str) -> (Client, Document) {
    let mut client = Client::start();
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", data));
    (client, document)
}

fn level(client: &mut Client, document: &Document, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": document.uri });
    client.request("part21/productTree", params)
}

#[test]
fn the_product_tree_comes_a_level_at_a_time_and_follows_edits() {
    let (mut client, mut document) = open(PUMP);
    let top = level(&mut client, &document, json!({}));
    assert_eq!(strings(&top["nodes"], "/detail"), ["P-1, A"]);
    assert_eq!(top["nodes"][0]["components"], 1);

    let parent = json!({ "parent": top["nodes"][0]["id"] });
    let piston = level(&mut client, &document, parent.clone())["nodes"][0].take();
    assert_eq!(
        (&piston["name"], &piston["quantity"]),
        (&json!("piston"), &json!("2"))
    );
    assert_eq!(document.slice(&piston["range"]), "#4");
    assert_eq!(document.slice(&piston["usageRange"]), "#7");

    client.replace(&mut document, "#8=NEXT_ASSEMBLY", "#8=NO_ASSEMBLY");
    assert_eq!(
        level(&mut client, &document, parent)["nodes"][0]["quantity"],
        Value::Null
    );
    assert_eq!(
        level(&mut client, &document, json!({ "parent": "#99" }))["nodes"],
        json!([])
    );
}

#[test]
fn a_long_level_comes_in_pages() {
    let products: String = (1..=250)
        .map(|id| format!("#{id}=PRODUCT('','p{id}',$,());\n"))
        .collect();
    let (mut client, document) = open(&products);

    let first = level(&mut client, &document, json!({}));
    assert_eq!(
        (list(&first["nodes"]).len(), &first["omitted"]),
        (200, &json!(50))
    );
    let rest = level(&mut client, &document, json!({ "skip": 200 }));
    assert_eq!(
        (&rest["nodes"][0]["name"], &rest["omitted"]),
        (&json!("p201"), &json!(0))
    );
}

#[test]
fn the_status_gives_the_length_unit() {
    let (mut client, _) = open(PUMP);
    assert_eq!(
        client.wait_for("part21/status", |_| true)["lengthUnits"],
        json!(["mm"])
    );
}

#[test]
fn hints_symbols_and_the_call_hierarchy_use_labels() {
    let (mut client, document) = open(PUMP);
    let hints = client.request(
        "textDocument/inlayHint",
        document.params(document.find("#3,#6")),
    );
    assert_eq!(
        strings(&hints, "/label"),
        [
            "relating_product_definition:",
            "'pump' (P-1, A)",
            "related_product_definition:",
            "'piston' (P-2)"
        ]
    );

    let symbols = client.request("workspace/symbol", json!({ "query": "piston" }));
    assert_eq!(
        strings(&symbols, "/name")[..2],
        [
            "piston",
            "#5 PRODUCT_DEFINITION_FORMATION of 'piston' (P-2)"
        ]
    );

    let items = client.request("textDocument/prepareCallHierarchy", document.at("#|6="));
    assert_eq!(items[0]["detail"], "of 'piston' (P-2)");
}
