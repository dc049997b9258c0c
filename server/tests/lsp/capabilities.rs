//! The server keeps to what the client says it can take, and bears with what it does not know.

use part21_analysis::Code;
use part21_analysis::explain::explanation;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::{Client, list};
use crate::document::{file, pump};

fn folds(abilities: Value) -> Value {
    let mut client = Client::with(json!({ "textDocument": { "foldingRange": abilities } }));
    let document = client.open("a.stp", &file("PDM_SCHEMA", "/* a\nb */\n#1=A(\n);"));
    client.request("textDocument/foldingRange", document.whole())
}

#[test]
fn folds_keep_to_the_limit_with_the_sections_first() {
    let all = folds(json!({}));
    assert_eq!(list(&all).len(), 4);
    assert_eq!(
        folds(json!({ "rangeLimit": 2 })),
        json!([{ "startLine": 1, "endLine": 5 }, { "startLine": 6, "endLine": 11 }])
    );
}

#[test]
fn a_fold_has_a_kind_only_if_the_client_knows_it() {
    for (kinds, expected) in [
        (json!(["comment", "docstring"]), json!("comment")),
        (json!(["region"]), Value::Null),
    ] {
        let folds = folds(json!({ "foldingRangeKind": { "valueSet": kinds } }));
        assert_eq!(list(&folds).len(), 4);
        assert_eq!(folds[2]["kind"], expected);
    }
}

#[test]
fn unknown_values_cost_no_other_capability() {
    let capabilities = json!({
        "textDocument": {
            "hover": { "contentFormat": ["markdown", "asciidoc"] },
            "completion": [],
            "rename": { "prepareSupport": "yes" },
        },
        "workspace": {
            "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "retry" },
        },
    });
    let params = json!({ "capabilities": capabilities, "trace": "compact" });
    let mut client = Client::spawn().initialize(params);

    let document = client.open("a.stp", &pump());
    let hover = client.request("textDocument/hover", document.at("'pa|rt'"));
    assert_eq!(hover["contents"]["kind"], "markdown");
}

#[test]
fn a_code_leads_to_its_explanation_on_disk() {
    let support = json!({ "publishDiagnostics": { "codeDescriptionSupport": true } });
    for mut client in [
        Client::with(json!({ "textDocument": support })),
        Client::named("Neovim", json!({})),
    ] {
        let document = client.open("a.stp", &pump().replace("(#2));", "(#99));"));
        let diagnostic = client.diagnostics(&document)[0].take();
        let href = diagnostic["codeDescription"]["href"].as_str().unwrap();
        let path = Url::parse(href).unwrap().to_file_path().unwrap();

        assert!(path.ends_with("undefined-reference.md"));
        assert!(path.metadata().unwrap().permissions().readonly());
        let page = std::fs::read_to_string(path).unwrap();
        let explanation = explanation(Code::UndefinedReference);
        assert!(page.starts_with("# undefined-reference (error)\n"));
        assert!(page.contains(explanation.text) && page.contains(explanation.example));
    }
}

#[test]
fn other_clients_get_no_link_with_a_code() {
    let mut client = Client::with(json!({}));
    let document = client.open("a.stp", &pump().replace("(#2));", "(#99));"));
    let diagnostic = client.diagnostics(&document)[0].take();
    assert_eq!(diagnostic["code"], "undefined-reference");
    assert_eq!(diagnostic.get("codeDescription"), None);
}
