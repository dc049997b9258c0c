//! Renaming and renumbering.

use part21_analysis::edits::{RenameError, rename, renumber};
use part21_syntax::Id;
use part21_test_support::check_property;

use crate::fixture::*;

#[test]
fn an_id_is_renamed_wherever_it_is_meant() {
    let text = "#1=A('#1',#01,#12); /* #1 */ #12=B((#1),#7);";
    let renamed = |at: &str, name: &str| {
        let snapshot = open(text);
        let edits = rename(&snapshot, text.find(at).unwrap() as u32 + 1, name)?;
        Ok(apply(&snapshot, &edits).buffer().text().into_owned())
    };
    for (at, name) in [("#1=", "#5"), ("#01", "5"), ("#1)", " #05 ")] {
        assert_eq!(
            renamed(at, name),
            Ok("#5=A('#1',#5,#12); /* #1 */ #12=B((#5),#7);".to_owned())
        );
    }
    assert_eq!(renamed("#1=", "#12"), Err(RenameError::Taken(Id(12))));
    assert_eq!(renamed("#1=", "#7"), Err(RenameError::Mentioned(Id(7))));
    assert_eq!(renamed("'#1'", "#5"), Err(RenameError::NotAnId));
    for name in [
        "",
        "#",
        "#0",
        "@5",
        "pin",
        "#5x",
        "-5",
        "99999999999999999999",
    ] {
        assert_eq!(
            renamed("#1=", name),
            Err(RenameError::InvalidName),
            "{name}"
        );
    }
}

#[test]
fn instances_are_renumbered_in_file_order() {
    for (text, expected) in [
        (
            "#30=A(#010,'#30');#10=B((#30,#10));",
            "#1=A(#2,'#30');#2=B((#1,#2));",
        ),
        (
            "#30=A();\n5=B(#30);\n#10=C(#5);",
            "#30=A();\n5=B(#30);\n#1=C(#5);",
        ),
        ("#30=A(#1);#10=B(#30);", "#2=A(#1);#3=B(#2);"),
        ("#30=A();#30=B();#10=C(#30);", "#1=A();#1=B();#2=C(#1);"),
        (
            "#30=A();\n#20=B(#30 'x);\n#10=C(#20);",
            "#30=A();\n#20=B(#30 'x);\n#1=C(#20);",
        ),
        (
            "ISO-10303-21;ANCHOR;<a>=#9;ENDSEC;REFERENCE;@1=<b#c>;#7=<b#d>;ENDSEC;\
             DATA;#9=A(@1,#7);ENDSEC;",
            "ISO-10303-21;ANCHOR;<a>=#3;ENDSEC;REFERENCE;@1=<b#c>;#2=<b#d>;ENDSEC;\
             DATA;#3=A(@1,#2);ENDSEC;",
        ),
    ] {
        let snapshot = open(text);
        let once = apply(&snapshot, &renumber(&snapshot));
        assert_eq!(once.buffer().text(), expected);
        assert_eq!(renumber(&once), []);
    }
}

#[test]
fn renumbering_any_text_keeps_its_graph() {
    check_property(300, damaged_sample(4), |text| {
        // The samples are in order already.
        let text = text.replace('#', "#7");
        let snapshot = open(&text);

        let once = apply(&snapshot, &renumber(&snapshot));
        assert_eq!(content(&once.buffer().text()), content(&text));
        assert_eq!(renumber(&once), []);
    });
}
