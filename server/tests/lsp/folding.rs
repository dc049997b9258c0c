//! One habit of an exporter never hides another finding.

use part21_test_support::file;

use crate::client::{Client, codes, list, strings};
use crate::editors::{Editor, titled};
use crate::rules::YARD;

/// 600 integers in place of reals, and then another warning.
fn habit() -> String {
    let mut data: String = (1..=600)
        .map(|id| format!("#{id}=CRATE({id});\n"))
        .collect();
    data += "#601=CRATE($);";
    file("YARD", &data)
}

fn with_yard(client: Client) -> Client {
    client.write_file("yard.exp", YARD);
    client.write_file("part21.toml", "schema-paths = ['yard.exp']");
    client
}

#[test]
fn twenty_of_a_kind_are_listed_and_the_last_counts_the_rest() {
    let mut client = with_yard(Client::start());
    let document = client.open("a.stp", &habit());
    let diagnostics = client.last_diagnostics(&document);

    let expected = [["integer-for-real"; 20].as_slice(), &["missing-value"]].concat();
    assert_eq!(codes(&diagnostics), expected);

    let messages = strings(&diagnostics, "/message");
    assert!(messages[18].ends_with("`19.`"));
    assert!(messages[19].ends_with("`20.` (580 more like this are not shown)"));
    let next = &list(&diagnostics)[19]["relatedInformation"][0]["location"];
    assert_eq!(next["range"]["start"]["line"], 27);
}

#[test]
fn the_fixes_reach_those_that_are_not_listed() {
    let mut client = with_yard(Editor::VsCode.start());
    let window = Editor::VsCode.open(&mut client, "a.stp", habit().as_bytes());

    let unlisted = window.actions(&mut client, "500);");
    let mended = window.after_action(&mut client, titled(&unlisted, "Change to 500."));
    assert_eq!(mended, habit().replace("(500)", "(500.)"));

    let counting = window.actions(&mut client, "20);");
    let mended = window.after_action(&mut client, titled(&counting, "Fix all 600"));
    assert_eq!(mended.matches(".);").count(), 600);
}

#[test]
fn the_listed_rules_have_reasons_and_none_blinks_while_typing() {
    let mut data: String = (1..=3000)
        .map(|id| format!("#{id}=CRATE(-{id}.);\n"))
        .collect();
    data += "#4000=STACK((#2,#1));";
    let mut client = with_yard(Client::start());
    let mut document = client.open("a.stp", &file("YARD", &data));

    let settled = client.last_diagnostics(&document);
    let messages = strings(&settled, "/message");
    assert_eq!(messages.len(), 21);
    assert_eq!(
        messages[19],
        "#20 breaks crate.heavy: mass = -20., needs more than 0 (2980 more like this are not shown)"
    );

    client.replace(
        &mut document,
        "#4000=STACK((#2,#1));",
        "#4000=STACK((#2,#1)); ",
    );
    let meanwhile = client.diagnostics(&document);
    assert_eq!(document.slices(&meanwhile), document.slices(&settled));
    assert_eq!(meanwhile[20], settled[20]);
}
