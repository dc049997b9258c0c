//! A file that is cut off, has a merge conflict, or has a second one after it.

use crate::sandbox::{Sandbox, edition_3_file, file};

#[test]
fn a_cut_inside_a_character_is_no_fault_of_encoding() {
    let text = edition_3_file("#1=CARTESIAN_POINT('Größe',(0.));");
    let cut = &text.as_bytes()[..=text.find('ß').unwrap()];

    for content in [cut.to_vec(), [cut, &[0; 100]].concat()] {
        let sandbox = Sandbox::with(&content);
        assert_eq!(sandbox.check("--fix a.stp").codes(), ["truncated"]);
        assert_eq!(sandbox.read("a.stp"), content);
    }
}

#[test]
fn the_limit_keeps_the_cut() {
    let text = file("#1=CARTESIAN_POINT(1,(0.));\n#2=CUT(");
    let sandbox = Sandbox::with(&text[..text.find("CUT").unwrap()]);

    let run = sandbox.check("--max-findings 1 a.stp");
    assert_eq!(run.codes(), ["truncated", "too-many-findings"]);
    assert!(
        sandbox
            .run("check --max-findings 1 a.stp")
            .out
            .contains("is cut off here")
    );
}

#[test]
fn a_rewrite_says_why_it_leaves_a_file_alone() {
    let point = "#7 = CARTESIAN_POINT('',(0.));";
    let conflict = file(&format!("<<<<<<< a\n{point}\n=======\n>>>>>>> b"));

    for (command, text, reason) in [
        ("fmt a.stp", &conflict, "merge conflict"),
        ("fmt --renumber a.stp", &conflict, "merge conflict"),
        (
            "fmt --renumber a.stp",
            &file(point).repeat(2),
            "several files",
        ),
    ] {
        let sandbox = Sandbox::with(text);
        let run = sandbox.run(command);
        assert!(run.status == 1 && run.err.contains(reason), "{run:?}");
        assert_eq!(sandbox.text("a.stp"), *text);
    }
}
