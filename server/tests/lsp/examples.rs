//! The examples in the reference documents, which are read where they lie.

use part21_test_support::shared;

use crate::client::{Client, codes, list};

/// `None` where the test is to be skipped.
fn reference(name: &str) -> Option<String> {
    Some(shared()?.read(format!("reference/{name}")))
}

fn exchange_structure(text: &str) -> &str {
    const END: &str = "END-ISO-10303-21;";
    &text[text.find("ISO-10303-21;").unwrap()..text.find(END).unwrap() + END.len()]
}

#[test]
fn pdm_example_6_has_nothing_above_a_hint() {
    let Some(text) = reference("pdm-specific-part-classification.txt") else {
        return;
    };
    let mut client = Client::start();
    let document = client.open("a.stp", exchange_structure(&text));
    let diagnostics = client.diagnostics(&document);
    assert!(
        list(&diagnostics)
            .iter()
            .all(|diagnostic| diagnostic["severity"] == 4),
        "{diagnostics}"
    );
    let hover = client.request("textDocument/hover", document.at("'spare| part'"));
    assert!(
        hover.to_string().contains("part › detail › spare part"),
        "{hover}"
    );
}

#[test]
fn pdm_example_4_has_one_error_and_stays_navigable() {
    let Some(text) = reference("pdm-product-type-classification.txt") else {
        return;
    };
    let mut client = Client::start();
    let document = client.open("a.stp", exchange_structure(&text));
    let diagnostics = client.diagnostics(&document);
    let grave: Vec<_> = list(&diagnostics)
        .iter()
        .filter(|it| it["severity"].as_u64() <= Some(2))
        .collect();
    assert_eq!(grave.len(), 1, "{diagnostics}");
    assert_eq!(grave[0]["code"], "unterminated-string");
    assert!(
        document
            .slice(&grave[0]["range"])
            .starts_with("'PDM_SCHEMA")
    );
    let definition = client.request("textDocument/definition", document.at("(#1|70))"));
    assert_eq!(
        document.span(&definition[0]["range"]).start,
        document.find("#170 =").start
    );
    let hover = client.request("textDocument/hover", document.at("'stan|dard'"));
    assert!(hover.to_string().contains("part › standard"), "{hover}");
}

#[test]
fn the_ap203_example_is_a_fragment_with_valid_categories() {
    let Some(text) = reference("ap203e1-product-category.txt") else {
        return;
    };
    let instances: String = text
        .split_inclusive('\n')
        .filter(|line| line.starts_with('#'))
        .collect();
    let mut client = Client::start();
    let mut document = client.open("a.stp", &instances);
    let faults = [
        "undefined-reference",
        "missing-parameter",
        "missing-parameter",
    ];
    assert_eq!(
        codes(&client.diagnostics(&document)),
        [&["missing-header"], &faults[..]].concat()
    );
    client.replace(&mut document, "", "/* part21: schema=ap203e1 */\n");
    let diagnostics = client.diagnostics(&document);
    assert_eq!(
        (codes(&diagnostics), document.slices(&diagnostics)[0]),
        (faults.to_vec(), "#1004")
    );
}
