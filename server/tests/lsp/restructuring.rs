//! The commands that change categories, and rename, references and symbols on their names.

use serde_json::{Value, json};

use crate::client::{Client, capable, list, strings};
use crate::document::{Document, file};

const SCATTERED: &str = "#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'');
#3=PRODUCT('a','part',$,(#2));
#4=PRODUCT('b','pin',$,(#2));
#5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
#6=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4));
#7=PRODUCT_RELATED_PRODUCT_CATEGORY('gear',$,(#3));
#8=PRODUCT_RELATED_PRODUCT_CATEGORY('gear','also a gear',(#4));";

pub fn asking_client() -> Client {
    let mut capabilities = capable();
    capabilities["workspace"]["applyEdit"] = true.into();
    capabilities["experimental"]["part21Questions"] = true.into();
    Client::with(capabilities)
}

fn start() -> (Client, Document) {
    let mut client = asking_client();
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", SCATTERED));
    (client, document)
}

fn command(name: &Value, argument: &Value) -> Value {
    json!({ "command": name, "arguments": [argument] })
}

/// Takes the action with this title at the marked place, and gives these answers as an editor
/// would. Returns the questions, and then what was done.
pub fn take(
    client: &mut Client,
    document: &mut Document,
    (marked, title): (&str, &str),
    answers: &[Value],
) -> Vec<Value> {
    let mut params = document.at(marked);
    params["range"] = json!({ "start": params["position"], "end": params["position"] });
    params["context"] = json!({ "diagnostics": [] });
    let actions = client.request("textDocument/codeAction", params);
    let action = list(&actions).iter().find(|it| it["title"] == title);
    let ask = &action.unwrap_or_else(|| panic!("no {title} in {actions}"))["command"];
    assert_eq!(ask["command"], "part21.ask");

    let (name, mut argument) = (&ask["arguments"][0], ask["arguments"][1].clone());
    let mut said = Vec::new();
    for answer in answers {
        let result = client.request("workspace/executeCommand", command(name, &argument));
        argument[result["question"]["field"].as_str().unwrap()] = answer.clone();
        said.push(result["question"].clone());
    }
    let result = client.request("workspace/executeCommand", command(name, &argument));
    said.push(result["done"].clone());

    let request = client.wait_for("workspace/applyEdit", |_| true);
    let changes = document.apply(&request["edit"]["documentChanges"][0]["edits"]);
    client.change(document, changes);
    said
}

#[test]
fn a_command_asks_until_it_has_all_and_then_edits() {
    let (mut client, mut document) = start();
    let action = ("#4=PRO|DUCT(", "Classify into a category…");
    let said = take(
        &mut client,
        &mut document,
        action,
        &["dowel".into(), "part".into()],
    );

    assert_eq!(said[0]["allowsText"], true);
    assert_eq!(
        strings(&said[0]["choices"], "/label")[..3],
        ["part", "gear", "raw material"]
    );
    assert_eq!(
        strings(&said[1]["choices"], "/label"),
        ["part", "gear", "(at the top)"]
    );
    assert_eq!(said[2], "Classified 'pin' as 'dowel'");
    assert!(
        document
            .text
            .contains("#9=PRODUCT_RELATED_PRODUCT_CATEGORY('dowel',$,(#4));")
    );
    assert!(
        document
            .text
            .contains("PRODUCT_CATEGORY_RELATIONSHIP('','',#6,#9);")
    );

    let action = ("#9=PRO|DUCT", "Move 'dowel' under…");
    let said = take(&mut client, &mut document, action, &[false.into()]);
    assert_eq!(said[1], "Moved 'dowel' to the top");
    assert!(!document.text.contains("RELATIONSHIP"));
    assert_eq!(client.diagnostics(&document), json!([]));
}

#[test]
fn a_refusal_or_a_bad_argument_changes_nothing() {
    let (mut client, document) = start();
    for (name, argument, words) in [
        (
            "part21.removeCategory",
            json!({ "uri": document.uri, "category": "part" }),
            "AP214 wants",
        ),
        (
            "part21.classify",
            json!({ "uri": document.uri, "products": ["x"] }),
            "`products`",
        ),
        (
            "part21.classify",
            json!({ "uri": "file:///closed.stp" }),
            "not open",
        ),
        (
            "part21.moveCategory",
            json!({ "uri": document.uri, "parent": 7 }),
            "takes one object",
        ),
    ] {
        let error = client.error("workspace/executeCommand", command(&name.into(), &argument));
        assert!(
            error["message"].as_str().unwrap().contains(words),
            "{error}"
        );
    }
    assert_eq!(client.received("workspace/applyEdit").count(), 0);
}

#[test]
fn a_client_that_cannot_ask_is_offered_no_such_action() {
    let mut client = Client::start();
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", SCATTERED));
    let actions = client.request(
        "textDocument/codeAction",
        document.params(document.find("#4=")),
    );

    assert!(strings(&actions, "/title").contains(&"Classify as 'tool'"));
    assert!(list(&actions).iter().all(|it| it["command"].is_null()));
}

#[test]
fn a_name_is_renamed_found_and_searched_in_all_its_instances() {
    let (mut client, mut document) = start();
    let mut params = document.at("'ge|ar',$");

    let prepared = client.request("textDocument/prepareRename", params.clone());
    assert_eq!(
        (document.slice(&prepared["range"]), &prepared["placeholder"]),
        ("gear", &json!("gear"))
    );

    params["context"] = json!({ "includeDeclaration": true });
    let found = client.request("textDocument/references", params.clone());
    assert_eq!(document.slices(&found), ["'gear'", "'gear'", "#3", "#4"]);

    let symbols = client.request("workspace/symbol", json!({ "query": "gear" }));
    assert_eq!(
        (&symbols[0]["name"], &symbols[0]["kind"]),
        (&json!("gear"), &json!(5))
    );

    params["newName"] = "'cog'".into();
    let edit = client.request("textDocument/rename", params);
    let expected = document.text.replace("('gear'", "('cog'");
    document.apply(&edit["documentChanges"][0]["edits"]);
    assert_eq!(document.text, expected);
}

#[test]
fn the_tree_has_one_node_for_the_instances_of_a_name() {
    let (mut client, document) = start();
    let tree = client.request("part21/categoryTree", document.whole());

    assert_eq!(tree["editable"], true);
    assert_eq!(strings(&tree["roots"], "/key"), ["part", "gear"]);
    assert_eq!(tree["roots"][0]["instances"], json!(["#5", "#6"]));
    assert_eq!(strings(&tree["roots"][0]["children"], "/id"), ["#3", "#4"]);
}

#[test]
fn a_plcs_part_is_asked_for_its_identifier_and_its_class() {
    let mut client = asking_client();
    let agreed = "[classes.Oil_filter]\nlibrary = 'urn:example'\ndescription = 'It cleans oil.'";
    client.write_file("part21.toml", agreed);
    let data = "#1=PART('/IGNORE','/IGNORE',$);
#2=PRODUCT_CATEGORY($,'part',$);
#3=PRODUCT_CATEGORY_ASSIGNMENT(#2,(#1));";
    let mut document = client.open(
        "a.stp",
        &file("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", data),
    );
    client.diagnostics_become(&document, &["plcs-id-missing"]);

    let answers = ["OF-100".into(), "Part_type_code".into(), "Example".into()];
    let said = take(
        &mut client,
        &mut document,
        ("#1=PA|RT", "Add identifier…"),
        &answers,
    );
    assert_eq!(
        strings(&said[1]["choices"], "/label")[..2],
        ["Part_type_code", "Name"]
    );
    client.diagnostics_become(&document, &[]);

    let action = ("#1=PA|RT", "Classify by external class…");
    let said = take(&mut client, &mut document, action, &["Oil_filter".into()]);
    assert_eq!(said[0]["choices"][0]["detail"], "It cleans oil.");

    let tree = client.request("part21/categoryTree", document.whole());
    let class = &tree["roots"][0]["children"][0];
    assert_eq!(
        (&class["kind"], &class["library"]),
        (&json!("class"), &json!("urn:example"))
    );
    assert_eq!(class["children"][0]["name"], "OF-100");
}

#[test]
fn a_file_with_a_merge_conflict_is_neither_restructured_nor_formatted() {
    let mut client = asking_client();
    let data = format!("{SCATTERED}\n<<<<<<< a\n#9 = APPLICATION_CONTEXT('');\n=======\n>>>>>>> b");
    let document = client.open("a.stp", &file("AUTOMOTIVE_DESIGN", &data));

    let argument = json!({ "uri": document.uri, "category": "gear" });
    for (method, params) in [
        (
            "workspace/executeCommand",
            command(&"part21.removeCategory".into(), &argument),
        ),
        ("textDocument/formatting", document.all()),
    ] {
        let error = client.error(method, params);
        assert!(
            error["message"]
                .as_str()
                .unwrap()
                .contains("merge conflict"),
            "{error}"
        );
    }
}
