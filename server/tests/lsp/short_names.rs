//! Short entity names.

use part21_test_support::file;

use crate::editors::{Editor, titled, titles};

const DATA: &str = "#1=CRTPNT('',(0.,0.));\n#2=DRCTN('',(1.,0.));\n#3=VECTOR('',#2,1.);";

#[test]
fn short_names_are_spelt_out_in_one_instance_or_in_all() {
    let mut client = Editor::VsCode.start();
    let text = file("AUTOMOTIVE_DESIGN", DATA);
    let window = Editor::VsCode.open(&mut client, "a.stp", text.as_bytes());
    assert!(window.diagnostics.is_empty());

    let actions = window.actions(&mut client, "CRTPNT");
    let one = text.replace("CRTPNT", "CARTESIAN_POINT");
    for (title, expected) in [
        ("Spell out CARTESIAN_POINT", &one),
        ("Spell out all", &one.replace("DRCTN", "DIRECTION")),
    ] {
        let action = titled(&actions, title);
        assert_eq!(window.after_action(&mut client, action), *expected);
    }

    let elsewhere = window.actions(&mut client, "VECTOR");
    assert!(!titles(&elsewhere).concat().contains("Spell out"));
}
