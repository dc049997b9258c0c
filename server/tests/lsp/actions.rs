//! Which code actions come, in which order and in which form.

use expect_test::expect;
use part21_test_support::{file, fragment};
use serde_json::{Value, json};

use crate::client::{Client, codes, list};
use crate::editors::{Editor, titled, titles};

const DIRECTIONS: &str = "#1=DIRECTION('',(1,1));\n#2=DIRECTION($,(0.,2));";

#[test]
fn fixes_come_for_the_diagnostics_of_the_context_with_waivers_last_and_no_title_twice() {
    let mut client = Editor::Neovim.start();
    let text = file("AUTOMOTIVE_DESIGN", DIRECTIONS);
    let window = Editor::Neovim.open(&mut client, "a.stp", text.as_bytes());

    expect![[r#"
        Change to 1.
        Fix all 3 integer-for-real findings like this
        Allow integer-for-real here
        Expect integer-for-real here
        Allow integer-for-real in this file
        Apply all safe fixes"#]]
    .assert_eq(&titles(&window.actions(&mut client, "#1")).join("\n"));
    expect![[r#"
        Fill in ''
        Change to 2.
        Fix all 3 integer-for-real findings like this
        Allow missing-value here
        Expect missing-value here
        Allow missing-value in this file
        Allow integer-for-real here
        Expect integer-for-real here
        Allow integer-for-real in this file
        Apply all safe fixes"#]]
    .assert_eq(&titles(&window.actions(&mut client, "#2")).join("\n"));
}

#[test]
fn whole_file_edits_are_built_on_resolve() {
    let mut client = Editor::VsCode.start();
    let text = fragment("ap214", &DIRECTIONS.replace("#2", "#7"));
    let window = Editor::VsCode.open(&mut client, "a.stp", text.as_bytes());
    let actions = window.actions(&mut client, "1,1");

    let with_reals = text.replace("1,1", "1.,1.").replace(",2)", ",2.)");
    for (start, expected) in [
        ("Fix all", &with_reals),
        ("Apply all", &with_reals),
        ("Renumber", &text.replace("#7", "#2")),
    ] {
        let action = titled(&actions, start);
        assert_eq!(action["edit"], Value::Null);
        assert_eq!(window.after_action(&mut client, action), *expected);
    }
}

#[test]
fn a_client_without_literals_gets_commands() {
    let mut client = Client::with(json!({ "workspace": { "applyEdit": true } }));
    let mut document = client.open("a.stp", &fragment("ap214", DIRECTIONS));
    let commands = client.request("textDocument/codeAction", document.at("(|1,1"));
    assert!(
        list(&commands)
            .iter()
            .all(|it| it["command"] == "part21.applyEdit")
    );

    let edit = &titled(list(&commands), "Fix all")["arguments"][0];
    document.apply(&edit["changes"][&document.uri]);
    assert!(document.text.contains("(1.,1.)") && document.text.contains("(0.,2.)"));
}

#[test]
fn an_empty_file_is_no_error_and_its_quick_fixes_are_the_skeletons_of_its_type() {
    let mut client = Editor::VsCode.start();
    for (name, text, first) in [
        ("a.stp", "", "Insert a skeleton for AP242 edition 3"),
        ("b.step", "\n\npd", "Insert a skeleton for AP242 edition 3"),
        ("c.IFC", "\n", "Insert a skeleton for IFC4"),
    ] {
        let window = Editor::VsCode.open(&mut client, name, text.as_bytes());
        assert_eq!(window.diagnostics[0]["severity"], 3);

        let actions = window.actions_at(&mut client, text.len());
        assert_eq!(titles(&actions)[0], first);
        for action in &actions {
            assert_eq!(action["kind"], "quickfix");
            assert_eq!(
                action["title"].to_string().contains("IFC"),
                name.contains("IFC")
            );
        }

        let skeleton = window.after_action(&mut client, &actions[0]);
        let document = client.open("skeleton.stp", &skeleton);
        assert_eq!(codes(&client.diagnostics(&document)), [""; 0]);
        client.close(&document);
    }
}

#[test]
fn formatting_touches_only_white_space() {
    let mut client = Client::start();
    let data = "  #1 = DIRECTION( 'a b' ,\r\n ( 1. , 0. ) ) ;  #2=DIRECTION('',(1.,0.));";
    let mut document = client.open("a.stp", &fragment("ap214", data));
    let edits = client.request("textDocument/formatting", document.all());

    assert!(
        document
            .slices(&edits)
            .iter()
            .all(|old| old.trim().is_empty())
    );
    document.apply(&edits);
    let formatted = "#1=DIRECTION('a b',(1.,0.));\n#2=DIRECTION('',(1.,0.));\n";
    assert_eq!(document.text, fragment("ap214", formatted));
}

#[test]
fn the_active_parameter_stays_in_range() {
    let mut client = Client::start();
    let data = "#1=DIRECTION('',(1.,0.),3,4);\n#2=(LENGTH_UNIT()NAMED_UNIT(*));";
    let document = client.open("a.stp", &fragment("ap214", data));
    for (at, active) in [("3,|4", json!(1)), ("LENGTH_UNIT(|)", Value::Null)] {
        let help = client.request("textDocument/signatureHelp", document.at(at));
        assert!(help["signatures"].is_array());
        assert_eq!(help["activeParameter"], active);
    }
}

#[test]
fn where_nothing_mends_a_finding_its_explanation_comes_before_the_waivers() {
    let mut client = Editor::Neovim.start();
    let text = fragment("ap214", "#1=DIRECTION('',(1.));");
    let window = Editor::Neovim.open(&mut client, "a.stp", text.as_bytes());
    let actions = window.actions(&mut client, "#1");
    assert_eq!(titles(&actions)[0], "Explain aggregate-size");

    client.ask("workspace/executeCommand", actions[0]["command"].clone());
    let shown = client.wait_for("window/showDocument", |_| true);
    assert!(
        shown["uri"]
            .as_str()
            .unwrap()
            .ends_with("/aggregate-size.md")
    );
}
