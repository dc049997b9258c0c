//! One cause gives one finding: a cut, a conflict, a second file, a web page, a mistyped reference.

mod conflicts;
mod cuts;
mod strays;

use std::path::Path;
use std::sync::Arc;

use expect_test::expect;
use part21_analysis::edits::{Action, Reading, renumber, repairs};
use part21_analysis::{Config, Finding, ReportOptions, Severity, Snapshot};
use part21_syntax::Edit;
use part21_test_support::file;

use crate::{check, findings, meaning};

/// One of the files in `tests/cases/causes`.
pub fn case(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/causes");
    std::fs::read_to_string(folder.join(format!("{name}.stp"))).unwrap()
}

fn open(text: &str) -> Snapshot {
    Snapshot::of(text, Arc::default())
}

fn names(findings: &[Finding]) -> String {
    let names: Vec<&str> = findings.iter().map(|it| it.code.name()).collect();
    names.join(" ")
}

fn codes(text: &str) -> String {
    names(&findings(text, Config::default()))
}

/// The fixes of the first finding, each with the text that it leaves.
fn fixes(text: &str) -> Vec<(String, String)> {
    let snapshot = open(text);
    let finding = &snapshot.findings(&ReportOptions::default())[0];
    let apply = |action: Action| (action.title, Edit::apply_all(text, &action.edits));
    let actions = repairs(&snapshot, finding, &Reading::Certain);
    actions.into_iter().map(apply).collect()
}

#[test]
fn a_second_file_is_one_error_and_the_first_is_checked_alone() {
    let (solid, sheet) = (meaning::case("sound-solid"), meaning::case("sound-sheet"));
    check(
        &format!("{solid}{sheet}\u{FEFF}{solid}"),
        expect![[r#"
        38 `ISO-10303-21` error concatenated: a second file starts here (there are 3 in all): readers load only the first, or refuse both; save each as a file of its own, and join them in a CAD system. Nothing from here on is checked
    "#]],
    );
    assert_eq!(
        codes(&format!("{}{sheet}", solid.trim_end())),
        "concatenated"
    );
    assert_eq!(
        codes(&format!("{solid}{}", case("truncated"))),
        "concatenated"
    );
    assert_eq!(
        codes(&format!("{}\n{solid}", case("truncated"))),
        "syntax-error concatenated"
    );

    for (right, wrong, code) in [
        (
            "VERTEX_POINT('',#30)",
            "VERTEX_POINT('',#7)",
            "reference-type",
        ),
        ("#30=", "#300=", "undefined-reference"),
        ("#9,5.", "#9,-5.", "size-not-positive"),
    ] {
        let text = solid.replace(right, wrong) + &solid;
        assert_eq!(codes(&text), format!("{code} concatenated"));
    }
}

#[test]
fn only_an_exact_copy_is_removed_and_nothing_is_renumbered() {
    let (solid, sheet) = (meaning::case("sound-solid"), meaning::case("sound-sheet"));
    let removed = ("Remove the second copy".to_owned(), solid.clone());
    assert_eq!(fixes(&solid.repeat(2)), [removed]);

    let both = solid + &sheet;
    assert_eq!(fixes(&both), []);
    assert_eq!(renumber(&open(&both)), []);
}

#[test]
fn a_text_that_quotes_a_step_file_is_not_one() {
    let solid = meaning::case("sound-solid");
    let quoted = format!("{solid:?}");
    for (text, what) in [
        (case("web-page"), "a web page"),
        (format!("<pre class=\"code\">\n{solid}</pre>"), "a web page"),
        (
            format!("<?xml version=\"1.0\"?>\n<a>\n{solid}</a>"),
            "XML that quotes",
        ),
        (format!("{{\n \"content\": {quoted}}}"), "JSON that quotes"),
        (format!("[{quoted}]"), "JSON that quotes"),
        (quoted.clone(), "JSON that quotes"),
    ] {
        let found = findings(&text, Config::default());
        assert_eq!(names(&found), "not-part21", "{text}");
        assert!(found[0].message.contains(what), "{}", found[0].message);
    }

    for start in ["{", "[", "<", "<body>=#1;\n"] {
        assert!(open(&format!("{start}{solid}")).is_part21(), "{start}");
    }
}

#[test]
fn an_unknown_schema_names_the_one_that_fits() {
    let solid = meaning::case("sound-solid");
    let name = "'AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'";
    let text = solid.replace(name, "'ISO-10303-042'");
    check(
        &text,
        expect![[r#"
        5 `'ISO-10303-042'` warning unknown-schema: schema 'ISO-10303-042' is not known, so entities and their attributes are not checked; the entities fit AP214 edition 3: select it with `--schema ap214`; or, if the name is right, supply its .exp file with `part21 schema add` or `schema-paths`
    "#]],
    );
    assert_eq!(
        fixes(&text)[0].1,
        solid.replace(name, "'AUTOMOTIVE_DESIGN'")
    );

    for (data, flag) in [
        ("#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.)));", Some("ifc4`")),
        ("#1=COORDINATES_LIST('',1,((0.,0.,0.)));", Some("ap242`")),
        ("#1=DIRECTION('',(1.));\n#2=HULL('');", None),
        ("", None),
    ] {
        let found = findings(&file("OTHER", data), Config::default());
        let advised = found[0].message.split_once("--schema ");
        assert_eq!(advised.and_then(|(_, rest)| rest.split(';').next()), flag);
    }
}

#[test]
fn the_old_names_still_cover_a_cause() {
    let expecting = |text: &str, code: &str, before: &str| {
        text.replacen(
            before,
            &format!("/* part21: expect({code}) */\n{before}"),
            1,
        )
    };
    let cut = case("truncated");
    let partly = expecting(&cut, "syntax-error", "#34=");
    assert_eq!(codes(&partly), "undefined-reference");
    assert_eq!(
        codes(&expecting(&partly, "undefined-reference", "#20=")),
        ""
    );
    assert_eq!(codes(&expecting(&cut, "truncated", "#34=")), "");

    let conflict = case("merge-conflict");
    let one_marker = expecting(&conflict, "syntax-error", "<<<<<<<");
    assert_eq!(codes(&one_marker), "merge-conflict");

    for (name, old) in [
        ("truncated", ["syntax-error", "undefined-reference"]),
        ("merge-conflict", ["syntax-error", "duplicate-id"]),
        ("concatenated", ["syntax-error", "duplicate-id"]),
    ] {
        let text = case(name);
        let allowed = format!("/* part21: allow-file({}) */\n{text}", old.join(", "));
        assert_eq!(codes(&allowed), "", "{name}");

        for (level, expected) in [(Severity::Off, ""), (Severity::Warning, name)] {
            let mut config = Config::default();
            config
                .settings
                .severity
                .extend(old.map(|it| (it.to_owned(), level)));
            let found = findings(&text, config);
            assert_eq!(names(&found), expected);
            assert!(found.iter().all(|finding| finding.severity == level));
        }
    }
}
