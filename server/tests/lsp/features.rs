//! Each method from end to end. What the answers say is tested with the analysis.

use expect_test::expect;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::{Client, codes, list, strings};
use crate::document::{Document, file, pump};

fn open(text: &str) -> (Client, Document) {
    let mut client = Client::start();
    let document = client.open("a.stp", text);
    (client, document)
}

fn apply(client: &mut Client, document: &mut Document, edit: &Value) {
    let edit = &edit["documentChanges"][0];
    assert_eq!(
        edit["textDocument"],
        json!({ "uri": document.uri, "version": document.version })
    );
    let changes = document.apply(&edit["edits"]);
    client.change(document, changes);
}

fn actions(client: &mut Client, mut params: Value, only: &str) -> Value {
    params["context"]["only"] = json!([only]);
    client.request("textDocument/codeAction", params)
}

#[test]
fn hover_is_markdown_on_its_token() {
    let (mut client, document) = open(&pump());
    let hover = client.request("textDocument/hover", document.at("'de|tail'"));
    assert_eq!(
        (document.slice(&hover["range"]), &hover["contents"]["kind"]),
        ("'detail'", &json!("markdown"))
    );
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .starts_with("**Product category** `'detail'`")
    );
}

#[test]
fn an_accepted_completion_mends_the_file() {
    let (mut client, mut document) = open(&pump().replace("'detail'", "'sp"));
    let items = client.request("textDocument/completion", document.at("'sp|"))["items"].take();
    assert!(strings(&items, "/sortText").is_sorted());
    let item = list(&items)
        .iter()
        .find(|item| item["label"] == "standard")
        .unwrap();
    assert_eq!(item["documentation"]["kind"], "markdown");
    document.apply(&json!([item["textEdit"]]));
    assert_eq!(document.text, pump().replace("'detail'", "'standard'"));
}

#[test]
fn entities_complete_as_snippets_and_references_with_their_instance() {
    let (mut client, document) = open(&pump().replace("#22=", "#23=PRODUCT\n#22="));
    let entity =
        client.request("textDocument/completion", document.at("#23=PRODUCT|"))["items"][0].take();
    assert_eq!(entity["insertTextFormat"], 2);
    assert!(
        entity["textEdit"]["newText"]
            .as_str()
            .unwrap()
            .starts_with("PRODUCT('$1',")
    );
    let reference =
        client.request("textDocument/completion", document.at("(#|10,"))["items"][0].take();
    assert_eq!(
        reference["labelDetails"]["description"],
        "'pump 🔧é' (P-1) · PRODUCT"
    );
}

#[test]
fn signature_help_and_inlay_hints_name_the_attributes() {
    let (mut client, document) = open(&pump());
    let help = client.request("textDocument/signatureHelp", document.at("'pis|ton'"));
    let (signature, active) = (
        &help["signatures"][0],
        help["activeParameter"].as_u64().unwrap() as usize,
    );
    let [start, end]: [usize; 2] =
        serde_json::from_value(signature["parameters"][active]["label"].clone()).unwrap();
    assert_eq!(
        &signature["label"].as_str().unwrap()[start..end],
        "name: LABEL"
    );

    let line = document.find("#10=PRODUCT('P-1','pump 🔧é',$,(#2));");
    let hints = client.request("textDocument/inlayHint", document.params(line));
    assert_eq!(
        strings(&hints, "/label"),
        ["id:", "name:", "frame_of_reference:", "'mechanical'"]
    );
    assert_eq!(
        document.offset(&hints[2]["position"]),
        document.find("(#2)").start
    );
}

#[test]
fn definition_references_and_highlights() {
    let (mut client, document) = open(&pump());
    let mut params = document.at("(#1|1)");
    let definition = client.request("textDocument/definition", params.clone());
    assert_eq!(
        definition,
        json!([{ "uri": document.uri, "range": document.range(document.find("#11")) }])
    );
    assert_eq!(
        document.slices(&client.request("textDocument/references", params.clone())),
        ["#11"; 3]
    );
    params["context"]["includeDeclaration"] = false.into();
    assert_eq!(
        document.slices(&client.request("textDocument/references", params.clone())),
        ["#11"; 2]
    );
    let highlights = client.request("textDocument/documentHighlight", params);
    assert_eq!(
        list(&highlights)
            .iter()
            .map(|it| &it["kind"])
            .collect::<Vec<_>>(),
        [3, 2, 2]
    );
}

#[test]
fn a_built_in_declaration_opens_in_a_read_only_file() {
    let (mut client, document) = open(&pump());
    for (place, start) in [
        ("=PRODUCT_CON|TEXT", "ENTITY PRODUCT_CONTEXT"),
        ("FILE_N|AME", "ENTITY FILE_NAME"),
    ] {
        let location = client.request("textDocument/definition", document.at(place))[0].take();
        let path = Url::parse(location["uri"].as_str().unwrap())
            .unwrap()
            .to_file_path()
            .unwrap();
        assert!(
            path.starts_with(client.path("")) && path.metadata().unwrap().permissions().readonly()
        );
        let (text, line) = (
            std::fs::read_to_string(path).unwrap(),
            &location["range"]["start"]["line"],
        );
        assert!(
            text.lines()
                .nth(line.as_u64().unwrap() as usize)
                .unwrap()
                .to_uppercase()
                .starts_with(start)
        );
    }
}

#[test]
fn the_call_hierarchy_is_uses_and_used_by() {
    let (mut client, mut document) = open(&pump());
    let item = client.request("textDocument/prepareCallHierarchy", document.at("#1|1="))[0].take();
    assert_eq!(
        (&item["name"], &item["detail"]),
        (&json!("#11 PRODUCT"), &json!("'piston' (P-2)"))
    );
    client.replace(&mut document, "DATA;", "DATA;\n");
    let incoming = client.request("callHierarchy/incomingCalls", json!({ "item": item }));
    assert_eq!(strings(&incoming, "/from/detail"), ["'part'", "'detail'"]);
    assert_eq!(document.slice(&incoming[0]["fromRanges"][0]), "#11");
    let outgoing = client.request("callHierarchy/outgoingCalls", json!({ "item": item }));
    assert_eq!(strings(&outgoing, "/to/name"), ["#2 PRODUCT_CONTEXT"]);
}

#[test]
fn symbols_and_the_category_tree() {
    let (mut client, document) = open(&pump());
    let symbols = client.request("textDocument/documentSymbol", document.whole());
    assert_eq!(
        strings(&symbols, "/name"),
        ["Header", "Products", "Categories"]
    );
    assert_eq!(
        document.slice(&symbols[2]["children"][0]["children"][0]["selectionRange"]),
        "#21"
    );

    let other = client.open("b.stp", &pump().replace("piston", "Piston ring"));
    let found = client.request("workspace/symbol", json!({ "query": "PISTON" }));
    assert_eq!(strings(&found, "/name"), ["piston", "Piston ring"]);
    assert_eq!(
        strings(&found, "/location/uri"),
        [&document.uri, &other.uri]
    );

    let tree = client.request("part21/categoryTree", document.whole());
    assert_eq!(
        (&tree["profile"], strings(&tree["roots"], "/name")),
        (&json!("pdm"), vec!["part"])
    );
    assert_eq!(
        document.slices(&tree["roots"][0]["children"]),
        ["#21", "#10", "#11"]
    );
    let status = client.wait_for("part21/status", |status| status["uri"] == document.uri);
    assert_eq!(
        (&status["instances"], &status["pending"]),
        (&json!(7), &json!(false))
    );
}

#[test]
fn folding_and_selection() {
    let (mut client, document) = open(&pump().replace("#10=", "/* a\nb */\n#10=\n"));
    assert_eq!(
        client.request("textDocument/foldingRange", document.whole()),
        json!([
            { "startLine": 1, "endLine": 5 },
            { "startLine": 6, "endLine": 17 },
            { "startLine": 9, "endLine": 10, "kind": "comment" },
            { "startLine": 11, "endLine": 12 },
        ])
    );
    let selection = client.request("textDocument/selectionRange", document.at("(#1|0,"))[0].take();
    let chain = std::iter::successors(Some(&selection), |inner| inner.get("parent"));
    let chain: Vec<_> = chain.map(|it| document.slice(&it["range"])).collect();
    assert_eq!(
        (&chain[..2], *chain.last().unwrap()),
        (&["#10", "(#10,#11)"][..], &*document.text)
    );
}

#[test]
fn semantic_tokens_never_cross_a_line() {
    let (mut client, document) = open("/* a\r\n\r\nb */ #1=A('🔧\nx',B(1.),.T.,$,#1);\nENDSEC;");
    let legend = client.offer["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let whole = client.request("textDocument/semanticTokens/full", document.whole());
    assert_eq!(
        whole,
        client.request("textDocument/semanticTokens/range", document.all())
    );
    let tokens = crate::every_offset::tokens(&document, &whole);
    let show = |(text, kind, modifiers): &(&str, usize, usize)| {
        format!("{text} {} {modifiers}\n", legend[kind].as_str().unwrap())
    };
    expect![[r#"
        /* a comment 0
        b */ comment 0
        #1 variable 1
        A class 0
        '🔧 string 0
        x' string 0
        B type 0
        1. number 0
        .T. enumMember 0
        $ operator 0
        #1 variable 0
        ENDSEC keyword 0
    "#]]
    .assert_eq(&tokens.iter().map(show).collect::<String>());
}

#[test]
fn links_lead_only_to_local_files_that_exist() {
    let names = [
        "sub\\\\my part.stp",
        "gone.stp",
        "https://example.invalid/a.stp",
        "sub",
    ];
    let files = names
        .iter()
        .zip(2..)
        .map(|(name, id)| format!("#{id}=DOCUMENT_FILE('{name}','',$,#1,'',$);\n"));
    let text = file(
        "PDM_SCHEMA",
        &format!("#1=DOCUMENT_TYPE('');\n{}", files.collect::<String>()),
    );
    let (mut client, document) = open(&text.replace(
        "DATA;",
        "REFERENCE;\n#9=<sub/my%20part.stp#a>;\nENDSEC;\nDATA;",
    ));
    client.write_file("sub/my part.stp", "");
    let links = client.request("textDocument/documentLink", document.whole());
    assert_eq!(document.slices(&links), ["sub/my%20part.stp#a", names[0]]);
    assert_eq!(
        strings(&links, "/target"),
        [&client.uri("sub/my part.stp"); 2]
    );
}

#[test]
fn a_quick_fix_clears_its_diagnostic() {
    let (mut client, mut document) = open(&pump().replace("'detail'", "'Detail'"));
    let diagnostics = client.diagnostics(&document);
    assert_eq!(
        actions(&mut client, document.at("'pis|ton'"), "quickfix"),
        json!([])
    );
    let fixes = actions(&mut client, document.at("'De|tail'"), "quickfix");
    assert_eq!(
        (&fixes[0]["diagnostics"], &fixes[0]["isPreferred"]),
        (&diagnostics, &json!(true))
    );
    apply(&mut client, &mut document, &fixes[0]["edit"]);
    assert_eq!(
        (client.diagnostics(&document), document.text),
        (json!([]), pump())
    );
}

#[test]
fn source_actions_wait_to_be_asked_for() {
    let (mut client, mut document) = open(&pump().replace("=PRODUCT(", "=product("));
    let mut automatic = document.at("#1|0=");
    automatic["context"]["triggerKind"] = 2.into();
    let offered = client.request("textDocument/codeAction", automatic);
    assert!(strings(&offered, "/kind").contains(&"refactor.rewrite"));
    assert!(
        strings(&offered, "/kind")
            .iter()
            .all(|kind| !kind.starts_with("source"))
    );

    let source = actions(&mut client, document.all(), "source");
    assert_eq!(
        strings(&source, "/kind"),
        ["source.fixAll", "source.renumber"]
    );
    apply(&mut client, &mut document, &source[0]["edit"]);
    assert_eq!(document.text, pump());
    let renumber = actions(&mut client, document.all(), "source.renumber");
    apply(&mut client, &mut document, &renumber[0]["edit"]);
    assert!(
        document
            .text
            .contains("#7=PRODUCT_CATEGORY_RELATIONSHIP('',$,#5,#6);")
    );
}

#[test]
fn an_empty_file_takes_a_skeleton() {
    let (mut client, mut document) = open("");
    let skeletons = actions(&mut client, document.all(), "refactor");
    apply(&mut client, &mut document, &skeletons[0]["edit"]);
    assert!(document.text.starts_with("ISO-10303-21;"));
    assert_eq!(codes(&client.diagnostics(&document)), [""; 0]);
}

#[test]
fn rename_refuses_a_taken_id() {
    let (mut client, mut document) = open(&pump());
    let mut params = document.at("(#1|1)");
    let prepared = client.request("textDocument/prepareRename", params.clone());
    assert_eq!(
        (document.slice(&prepared["range"]), &prepared["placeholder"]),
        ("#11", &json!("#11"))
    );
    assert_eq!(
        client.request("textDocument/prepareRename", document.at("'pis|ton'")),
        Value::Null
    );
    params["newName"] = "#10".into();
    let refusal = client.error("textDocument/rename", params.clone());
    assert!(
        refusal["code"] == -32803 && refusal["message"].as_str().unwrap().contains("#10"),
        "{refusal}"
    );
    params["newName"] = "12".into();
    let edit = client.request("textDocument/rename", params);
    apply(&mut client, &mut document, &edit);
    assert_eq!(document.text, pump().replace("#11", "#12"));
}

#[test]
fn a_range_or_the_document_is_formatted() {
    let (mut client, mut document) = open(&pump().replace("=PRODUCT(", "  =PRODUCT  (  "));
    let edits = client.request(
        "textDocument/rangeFormatting",
        document.params(document.find("'P-1'")),
    );
    let changes = document.apply(&edits);
    client.change(&mut document, changes);
    assert_eq!(document.text.matches("PRODUCT  (").count(), 1);
    let changes = document.apply(&client.request("textDocument/formatting", document.all()));
    client.change(&mut document, changes);
    assert_eq!(document.text.matches("PRODUCT  (").count(), 0);
    assert_eq!(
        client.request("textDocument/formatting", document.all()),
        json!([])
    );
}
