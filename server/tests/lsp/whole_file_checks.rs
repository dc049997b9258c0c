//! The checks of meaning: at once in a small file, and behind the other diagnostics in a large one.

use serde_json::json;

use crate::client::{Client, codes};
use crate::editors::{Editor, titled};

const SOLID: &str = include_str!("../../../tests/cases/meaning/sound-solid.stp");

#[test]
fn a_small_file_gets_them_with_its_other_diagnostics() {
    let mut client = Client::start();
    let mut document = client.open("a.stp", SOLID);
    assert_eq!(client.diagnostics(&document), json!([]));

    client.replace(&mut document, "#9,5.", "#9,0.");
    assert_eq!(codes(&client.diagnostics(&document)), ["size-not-positive"]);
}

#[test]
fn in_a_large_file_they_follow_the_others_and_do_not_blink() {
    let padding = format!("/* {} */\n", "-".repeat(70)).repeat(3000);
    let text = SOLID.replace("#9,5.);", &format!("#9,0.);\n{padding}"));
    let mut client = Client::start();
    let mut document = client.open("a.stp", &text);
    assert_eq!(client.diagnostics(&document), json!([]));
    assert_eq!(codes(&client.diagnostics(&document)), ["size-not-positive"]);

    client.replace(&mut document, "(0.,0.,1.)", "\n(0.,0.,1)");
    let first = client.diagnostics(&document);
    assert_eq!(document.slices(&first), ["1", "0."]);
    assert_eq!(client.diagnostics(&document), first);

    client.replace(&mut document, "#9,0.", "#9,1.");
    let last = client.last_diagnostics(&document);
    assert_eq!(codes(&last), ["integer-for-real"]);
}

#[test]
fn an_unused_instance_is_greyed_out_and_can_be_removed() {
    let points = ["#40=CARTESIAN_POINT('',(1.,2.));", "#41=POINT('');"];
    let text = SOLID.replace("#37=", &format!("{}\n#37=", points.join("\n")));

    let mut client = Client::start();
    let document = client.open("a.stp", &text);
    let diagnostics = client.diagnostics(&document);
    assert_eq!(document.slices(&diagnostics), points);
    assert_eq!(
        (&diagnostics[0]["tags"], &diagnostics[0]["severity"]),
        (&json!([1]), &json!(4))
    );

    let mut client = Editor::VsCode.start();
    let window = Editor::VsCode.open(&mut client, "a.stp", text.as_bytes());
    let actions = window.actions(&mut client, "#41");
    let one = window.after_action(&mut client, titled(&actions, "Remove #41"));
    assert_eq!(one, text.replace("#41=POINT('');\n", ""));
    let all = window.after_action(&mut client, titled(&actions, "Fix all 2"));
    assert_eq!(all, SOLID);
}

#[test]
fn a_named_file_is_looked_for_beside_a_saved_document_only() {
    let named = "#40=DOCUMENT_TYPE('');#41=DOCUMENT_FILE('pin.stp','',$,#40,'',$);\
        #42=DOCUMENT_REPRESENTATION_TYPE('digital',#41);\n#37=";
    let text = SOLID.replace("#37=", named);
    let mut client = Client::start();
    let untitled = client.open_uri("untitled:Untitled-1", &text);
    assert_eq!(client.last_diagnostics(&untitled), json!([]));

    let mut document = client.open("a.stp", &text);
    let diagnostics = client.last_diagnostics(&document);
    assert_eq!(codes(&diagnostics), ["external-file-missing"]);
    assert_eq!(document.slices(&diagnostics), ["'pin.stp'"]);

    client.write_file("pin.stp", "");
    client.replace(&mut document, "DATA;", "DATA; ");
    assert_eq!(client.last_diagnostics(&document), json!([]));
}
