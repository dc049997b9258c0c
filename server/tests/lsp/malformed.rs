//! A faulty message never ends the session, and never leaves the server out of step in silence.

use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, codes, frame};
use crate::document::{Document, Encoding, pump};

fn is_answered(client: &mut Client, document: &Document) -> bool {
    client
        .request("textDocument/hover", document.at("'pa|rt'"))
        .is_object()
}

#[test]
fn what_is_no_request_gets_an_error_reply() {
    let mut client = Client::start();
    let document = client.open("a.stp", &pump());
    for (bytes, id, code) in [
        (frame(b"{not json"), Value::Null, -32700),
        (frame(b""), Value::Null, -32700),
        (frame("[".repeat(100_000).as_bytes()), Value::Null, -32700),
        (
            b"Content-Length: many\r\n\r\n".to_vec(),
            Value::Null,
            -32700,
        ),
        (frame(b"[1]"), Value::Null, -32600),
        (
            frame(br#"{"jsonrpc":"2.0","id":"x","method":7}"#),
            json!("x"),
            -32600,
        ),
    ] {
        client.write(&bytes);
        let reply = client.wait(|message| message.get("error").is_some());
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)));
        assert!(is_answered(&mut client, &document));
    }
}

#[test]
fn header_fields_come_in_any_case_and_order() {
    let mut client = Client::start();
    let body = r#"{"jsonrpc":"2.0","id":77,"method":"shutdown"}"#;
    let kind = "Content-Type: application/vscode-jsonrpc; charset=utf-8";
    client.write(format!("content-length:{}\r\n{kind}\r\n\r\n{body}", body.len()).as_bytes());
    assert_eq!(client.result(77), Value::Null);
}

#[test]
fn an_unreadable_edit_is_reported_and_a_full_text_mends_it() {
    type Spoil = fn(String) -> Vec<u8>;
    let ways: [(Spoil, bool); 6] = [
        (|body| frame(&body.as_bytes()[..body.len() - 1]), true),
        (
            |body| frame(body.replace(r#""text":"#, r#""txet":"#).as_bytes()),
            true,
        ),
        (
            |body| frame(body.replace(r#""line":"#, r#""line":-"#).as_bytes()),
            true,
        ),
        (
            |body| frame(body.replace(r#""uri""#, r#""url""#).as_bytes()),
            false,
        ),
        (
            |body| format!("Content-Size: 1\r\n\r\n{body}").into_bytes(),
            false,
        ),
        (
            |body| format!("Content-Length: 5\r\n\r\n{body}").into_bytes(),
            false,
        ),
    ];
    for (spoil, spares_others) in ways {
        let mut client = Client::start();
        let other = client.open("other.stp", &pump());
        let mut document = client.open("a b.stp", &pump());
        let change = document.splice(document.find("'detail'"), "'Detail'");
        client.write(&spoil(document.did_change(json!([change])).to_string()));
        assert!(!is_answered(&mut client, &document));
        assert!(
            client
                .shown_message()
                .contains("a b.stp and is out of step")
        );
        client.wait_for(PUBLISH, |params| {
            params["uri"] == document.uri && params["version"].is_null()
        });
        assert_eq!(is_answered(&mut client, &other), spares_others);

        client.replace(&mut document, "piston", "rod");
        assert!(!is_answered(&mut client, &document));
        let whole = json!([{ "text": document.text }]);
        client.change(&mut document, whole);
        assert_eq!(
            codes(&client.diagnostics(&document)),
            ["category-name-typo"]
        );
    }
}

#[test]
fn invalid_utf8_and_lone_surrogates_keep_their_width() {
    for (encoding, raw, stand_in) in [
        (Encoding::Utf8, &b"\xE9\xFF"[..], "??"),
        (Encoding::Utf16, b"\xE9\xFF", "??"),
        (Encoding::Utf16, br"\ud83d-\udd27", "?-?"),
    ] {
        let mut client = Client::counting(encoding);
        let mut document = client.open("a.stp", &pump());
        let change = document.splice(document.find("piston"), stand_in);
        let body = document.did_change(json!([change])).to_string();
        let (before, after) = body.split_once(stand_in).unwrap();
        client.write(&frame(&[before.as_bytes(), raw, after.as_bytes()].concat()));
        client.replace(&mut document, "#2));\n#20", "#9));\n#20");
        let diagnostics = client.diagnostics(&document);
        let last = diagnostics.as_array().unwrap().last().unwrap();
        assert_eq!(
            (document.slice(&last["range"]), &last["code"]),
            ("#9", &json!("undefined-reference"))
        );
    }
}
