//! Semantic tokens in files of any size.

use serde_json::{Value, json};

use crate::client::{Client, list};
use crate::document::Document;
use crate::large::points;

const FULL: &str = "textDocument/semanticTokens/full";
const NUMBERS_PER_TOKEN: usize = 5;
/// Its id, its entity, its name and three coordinates.
const TOKENS_PER_POINT: usize = 6;

fn neovim() -> Client {
    let capabilities = json!({
        "textDocument": { "semanticTokens": { "requests": { "range": false, "full": true } } },
        "workspace": { "semanticTokens": { "refreshSupport": true } },
    });
    Client::named("Neovim", capabilities)
}

/// The line of each token.
fn lines(answer: &Value) -> Vec<u64> {
    let mut lines = Vec::new();
    let mut line = 0;
    for token in list(&answer["data"]).chunks(NUMBERS_PER_TOKEN) {
        line += token[0].as_u64().unwrap();
        lines.push(line);
    }
    lines
}

fn tokens_on_line(lines: &[u64], document: &Document, text: &str) -> usize {
    let position = document.position(document.find(text).start);
    lines
        .iter()
        .filter(|&&line| position["line"] == line)
        .count()
}

#[test]
fn a_file_of_a_megabyte_has_each_token_once() {
    const COUNT: usize = 25_000;
    let mut client = neovim();
    let [empty, large] = [0, COUNT].map(|count| {
        let document = client.open(&format!("{count}.stp"), &points(count));
        lines(&client.request(FULL, document.whole())).len()
    });
    assert_eq!(large - empty, COUNT * TOKENS_PER_POINT);
}

#[test]
fn in_a_larger_file_the_tokens_follow_the_user() {
    let mut client = neovim();
    let mut document = client.open("a.stp", &points(60_000));
    let at_first = lines(&client.request(FULL, document.whole()));
    assert_eq!(
        tokens_on_line(&at_first, &document, "#500="),
        TOKENS_PER_POINT
    );

    client.request("textDocument/hover", document.at("#5|9000="));
    client.wait_for("workspace/semanticTokens/refresh", |_| true);
    let after_hover = lines(&client.request(FULL, document.whole()));
    assert_eq!(
        tokens_on_line(&after_hover, &document, "#59500="),
        TOKENS_PER_POINT
    );

    client.replace(&mut document, "#30000=", "#30000 =");
    let after_edit = lines(&client.request(FULL, document.whole()));
    assert_eq!(
        tokens_on_line(&after_edit, &document, "#29500="),
        TOKENS_PER_POINT
    );
    assert!(after_edit.len() < 20_000);
}

#[test]
fn a_client_that_can_ask_by_range_is_offered_only_that() {
    let requests = json!({ "requests": { "range": true, "full": { "delta": true } } });
    let client = Client::with(json!({ "textDocument": { "semanticTokens": requests } }));
    let offer = &client.offer["semanticTokensProvider"];
    assert_eq!(
        (&offer["range"], &offer["full"]),
        (&json!(true), &json!(false))
    );

    assert_eq!(neovim().offer["semanticTokensProvider"]["full"], true);
}
