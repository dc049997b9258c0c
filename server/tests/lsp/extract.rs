//! Extracting to a new file.

use serde_json::{Value, json};

use crate::client::{Client, capable, codes, strings};
use crate::document::pump;

const EXECUTE: &str = "workspace/executeCommand";

fn extract(argument: Value) -> Value {
    json!({ "command": "part21.extract", "arguments": [argument] })
}

#[test]
fn the_actions_lead_to_a_sound_file_with_only_that_product() {
    let mut capabilities = capable();
    capabilities["experimental"]["part21Extract"] = true.into();
    let mut client = Client::with(capabilities);
    let document = client.open("a.STEP.gz", &pump());

    let mut params = document.at("'pis|ton'");
    params["context"]["only"] = json!(["refactor.extract"]);
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(
        strings(&actions, "/command/command"),
        ["part21.extractToFile"; 2]
    );

    for (index, name, has_name) in [(0, "piston.step", true), (1, "anonymized.step", false)] {
        let argument = actions[index]["command"]["arguments"][0].clone();
        let answer = client.request(EXECUTE, extract(argument));
        let text = answer["text"].as_str().unwrap();
        assert_eq!(answer["fileName"], name);
        assert_eq!(
            (text.contains("piston"), text.contains("pump")),
            (has_name, false)
        );

        let new = client.open(name, text);
        assert_eq!(codes(&client.diagnostics(&new)), [""; 0]);
    }
}

#[test]
fn a_range_stands_for_what_is_in_it_and_never_for_the_whole_file() {
    let mut client = Client::start();
    let document = client.open("a.stp", &pump());
    let at = |marked: &str| {
        extract(json!({ "uri": document.uri, "range": document.at(marked)["range"] }))
    };

    assert_eq!(
        client.request(EXECUTE, at("'pis|ton'"))["fileName"],
        "piston.stp"
    );
    assert_eq!(client.error(EXECUTE, at("HEA|DER"))["code"], -32803);

    let actions = client.request("textDocument/codeAction", document.at("'pis|ton'"));
    assert!(!actions.to_string().contains("Extract"));
}
