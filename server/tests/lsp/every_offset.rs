//! Every request at every offset of broken files gets an answer, and all its ranges are valid.

use std::ops::Range;

use serde_json::{Value, json};

use crate::client::{Client, list};
use crate::document::{Document, Encoding};

pub const AT_A_PLACE: [&str; 13] = [
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareCallHierarchy",
    "textDocument/prepareRename",
    "textDocument/selectionRange",
    "textDocument/inlayHint",
    "textDocument/semanticTokens/range",
    "textDocument/rangeFormatting",
    "textDocument/codeAction",
];

pub const ON_THE_WHOLE: [&str; 7] = [
    "textDocument/documentSymbol",
    "textDocument/documentLink",
    "textDocument/foldingRange",
    "textDocument/semanticTokens/full",
    "textDocument/formatting",
    "part21/categoryTree",
    "workspace/symbol",
];

/// The text, type and modifiers of each token.
pub fn tokens<'a>(document: &'a Document, answer: &Value) -> Vec<(&'a str, usize, usize)> {
    let data: Vec<usize> = serde_json::from_value(answer["data"].clone()).unwrap();
    let (mut line, mut column, mut done) = (0, 0, 0);
    let decode = |token: &[usize]| {
        (line, column) = (
            line + token[0],
            token[1] + if token[0] == 0 { column } else { 0 },
        );
        let [start, end] = [column, column + token[2]]
            .map(|it| document.offset(&json!({"line": line, "character": it})));
        assert!(std::mem::replace(&mut done, end) <= start && start < end);
        (&document.text[start..end], token[3], token[4])
    };
    data.chunks(5).map(decode).collect()
}

fn encloses(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Checks what the protocol asks of each sort of object in an answer about `cursor`.
fn validate(document: &Document, cursor: usize, value: &Value) {
    let span = |pointer: &str| value.pointer(pointer).map(|range| document.span(range));
    match value {
        Value::Array(items) => {
            if items
                .first()
                .is_some_and(|item| item.get("newText").is_some())
            {
                document.clone().apply(value);
            }
            items
                .iter()
                .for_each(|item| validate(document, cursor, item));
        }
        Value::Object(_) if value.get("uri").is_some_and(|uri| *uri != document.uri) => {}
        Value::Object(fields) => {
            if fields.contains_key("character") {
                document.offset(value);
            }
            if let Some(edit) = span("/textEdit/range") {
                assert!(
                    encloses(&edit, &(cursor..cursor))
                        && !document.text[edit].contains(['\n', '\r']),
                    "{value}"
                );
            }
            if let Some(additional) = value["additionalTextEdits"].as_array() {
                document.clone().apply(
                    &additional
                        .iter()
                        .chain([&value["textEdit"]])
                        .cloned()
                        .collect(),
                );
            }
            if let Some((range, name)) = span("/range").zip(span("/selectionRange")) {
                assert!(
                    encloses(&range, &name) && !value["name"].as_str().unwrap().trim().is_empty(),
                    "{value}"
                );
            }
            if let Some((inner, outer)) = span("/range").zip(span("/parent/range")) {
                assert!(
                    encloses(&inner, &(cursor..cursor)) && encloses(&outer, &inner),
                    "{value}"
                );
            }
            if value["data"].is_array() {
                tokens(document, value);
            }
            fields
                .values()
                .for_each(|field| validate(document, cursor, field));
        }
        _ => {}
    }
}

/// Sends the requests all at once, then checks their answers.
fn ask_all(client: &mut Client, document: &Document, methods: &[&str], span: Range<usize>) {
    let params = document.params(span.clone());
    let asked: Vec<_> = methods
        .iter()
        .map(|method| (*method, client.ask(method, params.clone())))
        .collect();
    for (method, id) in asked {
        if method.to_lowercase().ends_with("formatting") && document.text.contains("SIGNATURE") {
            assert_eq!(client.reply(id)["error"]["code"], -32803);
            continue;
        }

        let answer = client.result(id);
        let outcome = std::panic::catch_unwind(|| validate(document, span.start, &answer));
        assert!(
            outcome.is_ok(),
            "{method} at {:?}",
            document.text.split_at(span.start)
        );
        let is_on_id = answer["placeholder"]
            .as_str()
            .is_some_and(|it| it.starts_with('#'));
        match method {
            // A profile may not allow a category the new name.
            "textDocument/prepareRename" if !answer.is_null() && !is_on_id => {
                let id = client.ask("textDocument/rename", params.clone());
                let reply = client.reply(id);
                if reply["error"]["code"] != -32803 {
                    assert!(reply["result"].is_object(), "{reply}");
                    validate(document, span.start, &reply["result"]);
                }
            }
            "textDocument/prepareRename"
                if !answer.is_null() && !document.text.contains("987654") =>
            {
                ask_all(client, document, &["textDocument/rename"], span.clone());
            }
            "textDocument/prepareCallHierarchy" if !answer.is_null() => {
                for method in ["callHierarchy/incomingCalls", "callHierarchy/outgoingCalls"] {
                    validate(
                        document,
                        span.start,
                        &client.request(method, json!({ "item": answer[0] })),
                    );
                }
            }
            "textDocument/selectionRange" => assert_eq!(list(&answer).len(), 1),
            _ => {}
        }
    }
}

fn check(encoding: Encoding, text: &str) {
    let mut client = Client::counting(encoding);
    let document = client.open("a.stp", text);
    validate(&document, 0, &client.diagnostics(&document));
    ask_all(&mut client, &document, &ON_THE_WHOLE, 0..0);
    let places: Vec<usize> = (0..=text.len())
        .filter(|&offset| document.is_place(offset))
        .collect();
    for (index, &start) in places.iter().enumerate() {
        ask_all(
            &mut client,
            &document,
            &AT_A_PLACE,
            start..places[(index + index % 3 * 7).min(places.len() - 1)],
        );
    }
}

#[test]
fn half_typed_instances() {
    check(
        Encoding::Utf16,
        "/* part21: schema=ap203e1 */\r\n#1=PRODUCT('🔧,'é\r\nb',,(#9,#));\r\n\
         /* part21: allow(dup */#1=product(\r\n\
         #2=PRODUCT_RELATED_PRODUCT_CATEGORY('de\r\n\
         #3=(NAMED_UNIT(*)SI_UNIT(.MI,)LEN\r\n#\r\n#4=;PRO\r\n\
         #5=PRODUCT_CATEGORY_RELATIONSHIP('',$,#2,#2)\r\n\
         #6=MEASURE_WITH_UNIT(LENGTH_MEASURE(1,5e),'",
    );
}

#[test]
fn a_broken_header_and_the_sections_of_edition_3() {
    check(
        Encoding::Utf8,
        "\u{feff}ISO-10303-21;\rHEADER\rFILE_NAME(“é”,('\\X2\\00\\'));\
         FILE_SCHEMA(('PDM_SCHEMA));ENDSEC;\r\
         ANCHOR;<é>=#1{a:@2};<b=;ENDSEC;\
         REFERENCE;#1=<a.stp#é>;@2=<>;#3=<é\nENDSEC;DATA('',(''));\r\r\n\
         #4=&SCOPE #5=A(@2,#N,\"0é);ENDSCOPE/#5/B(#1\n2);\
         #99999999999999999999=!X();/* 🔧\nENDSEC;SIGNATURE é",
    );
}

#[test]
fn texts_that_are_hardly_part_21() {
    for text in [
        "",
        "\r\n",
        "'",
        "#",
        "/*",
        "/*/",
        "<?xml é?>",
        "#1=A((((((\u{0}🔧",
        "#1=PRODUCT_CATEGORY('é",
    ] {
        check(Encoding::Utf32, text);
    }
}
