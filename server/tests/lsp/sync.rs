//! The server's text follows the client's.

use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, codes, list};
use crate::document::{Encoding, pump};

#[test]
fn the_first_known_encoding_on_offer_is_taken() {
    for (offered, taken) in [
        (json!(["utf-8", "utf-16"]), "utf-8"),
        (json!(["utf-7", "utf-32", "utf-8"]), "utf-32"),
        (json!(["utf-7"]), "utf-16"),
        (Value::Null, "utf-16"),
    ] {
        let client = Client::with(json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(client.offer["positionEncoding"], taken);
    }
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    for (encoding, column) in Encoding::ALL.into_iter().zip([35, 32, 31]) {
        let mut client = Client::counting(encoding);
        let mut document = client.open("a.stp", &pump());
        client.replace(&mut document, "#2));", "#9));");
        let diagnostics = client.diagnostics(&document);
        assert_eq!(codes(&diagnostics), ["undefined-reference"]);
        assert_eq!(
            diagnostics[0]["range"]["start"],
            json!({ "line": 9, "character": column })
        );
    }
}

#[test]
fn diagnostics_appear_and_clear_with_their_version() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", &pump());
    assert_eq!(client.diagnostics(&document), json!([]));
    client.replace(&mut document, "#22=", "#11=");
    let diagnostics = client.diagnostics(&document);
    assert_eq!(codes(&diagnostics), ["duplicate-id"]);
    assert_eq!(
        (&diagnostics[0]["severity"], &diagnostics[0]["source"]),
        (&json!(1), &json!("part21"))
    );
    let first = &diagnostics[0]["relatedInformation"][0]["location"];
    assert_eq!(document.span(&first["range"]), document.find("#11"));
    document.version += 40;
    client.replace(&mut document, "#11=PRODUCT_CAT", "#22=PRODUCT_CAT");
    assert_eq!(client.diagnostics(&document), json!([]));
    client.change(&mut document, json!([]));
    assert_eq!(client.diagnostics(&document), json!([]));
}

#[test]
fn a_burst_of_edits_ends_with_the_last_version_and_never_goes_back() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", &pump());
    for character in "#30=PRODUCT_DEFINITION_FORMATION('A',$,#99);\n"
        .repeat(10)
        .chars()
    {
        client.replace(
            &mut document,
            "ENDSEC;\nEND",
            &format!("{character}ENDSEC;\nEND"),
        );
    }
    let diagnostics = client.diagnostics(&document);
    assert!(
        client
            .received(PUBLISH)
            .map(|params| params["version"].as_i64())
            .is_sorted()
    );
    assert!(codes(&diagnostics).contains(&"duplicate-id"));
    assert_eq!(diagnostics, client.fresh_diagnostics(&document));
}

#[test]
fn a_request_between_two_edits_is_answered_from_its_own_version() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", &pump().replace("piston", "piston 0"));
    let mut asked = Vec::new();
    for round in 1..100 {
        client.replace(
            &mut document,
            &format!("piston {}", round - 1),
            &format!("piston {round}"),
        );
        client.replace(&mut document, "DATA;", "DATA;\n");
        asked.push((
            round,
            client.ask("textDocument/hover", document.at("(#1|1));")),
            document.clone(),
        ));
    }
    client.close(&document);
    for (round, id, document) in asked {
        let hover = client.result(id);
        assert!(
            hover["contents"]["value"]
                .as_str()
                .unwrap()
                .contains(&format!("'piston {round}'")),
            "{hover}"
        );
        assert_eq!(document.slice(&hover["range"]), "#11");
    }
}

#[test]
fn a_full_text_may_come_among_ranged_changes() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", "#1=A(#2);");
    let first = document.splice(0..2, "#7");
    document.text = pump();
    let last = document.splice(document.find("'detail'"), "'Detail'");
    client.change(&mut document, json!([first, { "text": pump() }, last]));
    assert_eq!(
        document.slices(&client.diagnostics(&document)),
        ["'Detail'"]
    );
}

#[test]
fn positions_past_an_end_or_inside_a_surrogate_pair_are_clamped() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", &pump().replace('\n', "\r\n"));
    let insert = |line: u32, character: u32, text: &str| {
        let position = json!({ "line": line, "character": character });
        json!({ "range": { "start": position, "end": position }, "text": text })
    };
    client.change(
        &mut document,
        json!([
            insert(9, 25, "x"),
            insert(10, 999, "#5=A();"),
            insert(999, 7, "?")
        ]),
    );
    document.text = document
        .text
        .replace('🔧', "x🔧")
        .replace("\r\n#20", "#5=A();\r\n#20")
        + "?";
    let diagnostics = client.diagnostics(&document);
    assert_eq!(document.slices(&diagnostics), ["A", "?"]);
    let hover = client.request("textDocument/hover", document.at("#1|0="));
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("pump x🔧é")
    );

    let mut beyond = document.whole();
    beyond["position"] = json!({ "line": u32::MAX, "character": u32::MAX });
    assert_eq!(client.request("textDocument/hover", beyond), Value::Null);
}

#[test]
fn only_lf_crlf_and_cr_break_lines() {
    let mut client = Client::start();
    let data = "#1=A();\r#2=A();\r\r\n/* \u{85}\u{2028}\u{2029}\u{b}\u{c} */#3=A(#9);";
    let document = client.open("a.stp", &format!("/* part21: schema=pdm */\n{data}"));
    let diagnostics = client.diagnostics(&document);
    assert_eq!(
        list(&diagnostics).last().unwrap()["range"],
        document.range(document.find("#9"))
    );
}

#[test]
fn neovim_counts_no_line_at_a_stray_cr() {
    let mut client = Client::spawn()
        .initialize(json!({ "capabilities": {}, "clientInfo": { "name": "Neovim" } }));
    for (name, text) in [
        ("dos.stp", pump().replace('\n', "\r\r\n")),
        ("mixed.stp", pump().replacen('\n', "\r", 1)),
    ] {
        let line = text[..text.find("'detail'").unwrap()].matches('\n').count();
        let mut document = client.open(name, &text);
        let range = json!({
            "start": { "line": line, "character": 38 },
            "end": { "line": line, "character": 39 },
        });
        client.change(&mut document, json!([{ "range": range, "text": "D" }]));
        let diagnostics = client.diagnostics(&document);
        assert_eq!(codes(&diagnostics), ["category-name-typo"]);
        assert_eq!(
            diagnostics[0]["range"]["start"],
            json!({ "line": line, "character": 37 })
        );
    }
}

#[test]
fn a_document_that_is_not_open_has_no_answers_and_takes_no_changes() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", &pump().replace("'detail'", "'Detail'"));
    assert_eq!(
        codes(&client.diagnostics(&document)),
        ["category-name-typo"]
    );
    client.close(&document);
    client.replace(&mut document, "'Detail'", "'x'");
    client.notify("textDocument/didClose", document.whole());
    assert_eq!(
        client.request("textDocument/hover", document.at("'pa|rt'")),
        Value::Null
    );
    let reopened = client.open("a.stp", &pump());
    assert_eq!(client.diagnostics(&reopened), json!([]));
    assert_eq!(client.received(PUBLISH).count(), 0);
}

#[test]
fn no_diagnostics_follow_a_close() {
    let mut client = Client::start();
    for round in 0..50 {
        let mut document = client.open(&format!("{round}.stp"), &pump());
        client.replace(&mut document, "'detail'", "'Detail'");
        client.close(&document);
    }
    let other = client.open("b.stp", &pump());
    client.diagnostics(&other);
    assert_eq!(client.received(PUBLISH).count(), 0);
}

#[test]
fn a_second_open_replaces_the_text() {
    let mut client = Client::start();
    client.open("a.stp", &pump());
    let document = client.open("a.stp", &pump().replace("'detail'", "'Detail'"));
    client.diagnostics_become(&document, &["category-name-typo"]);
    assert_eq!(
        document.slice(&client.request("textDocument/hover", document.at("'De|tail'"))["range"]),
        "'Detail'"
    );
}

#[test]
fn uris_come_back_as_they_were_sent() {
    let mut client = Client::start();
    client.write_file(
        "pièces jointes/part21.toml",
        "severity.category-name-typo = 'hint'",
    );
    let folder = client.uri("");
    for (uri, severity) in [
        ("untitled:Untitled-1".to_owned(), 2),
        ("git:/a.stp?%7B%22ref%22%3A%22~%22%7D".to_owned(), 2),
        (format!("{folder}/pi%C3%A8ces%20jointes/a%23b.STP"), 4),
        (format!("{folder}/pi%c3%a8ces%20jointes/c%3ad.stp"), 4),
    ] {
        let document = client.open_uri(&uri, &pump().replace("'detail'", "'Detail'"));
        assert_eq!(client.diagnostics(&document)[0]["severity"], severity);
        assert_eq!(
            client.request("textDocument/definition", document.at("(#1|0,"))[0]["uri"],
            uri
        );
        assert_eq!(
            client.request("textDocument/documentLink", document.whole()),
            json!([])
        );
    }
}
