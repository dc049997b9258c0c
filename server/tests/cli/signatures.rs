//! A signature covers every byte before it, so a signed file is never rewritten.

use crate::rewriting::{REWRITES, UNTIDY};
use crate::sandbox::{CLEAN, Run, SLOPPY, Sandbox, edition_3_file, file};

fn signed(instances: &str) -> String {
    edition_3_file(instances) + "SIGNATURE\nQUJD\nENDSEC;\n"
}

#[track_caller]
fn assert_refused(run: &Run) {
    let says_why = run.err.contains("is left as it is: the file is signed");
    assert!(run.status == 1 && says_why, "{run:?}");
}

#[test]
fn fmt_refuses_a_signed_file_and_says_why() {
    let misnumbered = CLEAN.replace("#1", "#7");

    for (command, instance) in [
        ("fmt a.stp", UNTIDY),
        ("fmt --check a.stp", UNTIDY),
        ("fmt --renumber a.stp", &misnumbered),
        ("fmt --check --renumber a.stp", &misnumbered),
    ] {
        let sandbox = Sandbox::with(signed(instance));
        let run = sandbox.run(command);

        assert_refused(&run);
        assert_eq!(run.out, "");
        assert_eq!(sandbox.text("a.stp"), signed(instance));
    }
}

#[test]
fn fix_refuses_a_signed_file_and_still_checks_it() {
    let sandbox = Sandbox::with(signed(SLOPPY));
    let run = sandbox.check("--fix a.stp");

    assert_refused(&run);
    assert_eq!(run.codes(), ["integer-for-real"]);
    assert_eq!(sandbox.text("a.stp"), signed(SLOPPY));
}

#[test]
fn signed_standard_input_comes_out_as_it_went_in() {
    let sandbox = Sandbox::new();

    let run = sandbox.run_on("fmt -", signed(UNTIDY));
    assert_refused(&run);
    assert_eq!(run.out, signed(UNTIDY));

    let run = sandbox.run_on("fmt --check -", signed(UNTIDY));
    assert_refused(&run);
    assert_eq!(run.out, "");
}

#[test]
fn a_signed_file_that_needs_no_change_is_no_error() {
    let sandbox = Sandbox::with(signed(CLEAN));

    for command in ["fmt", "fmt --check", "fmt --renumber", "check --fix"] {
        sandbox.run(&format!("{command} a.stp")).assert_silent();
        assert_eq!(sandbox.text("a.stp"), signed(CLEAN));
    }
}

#[test]
fn the_files_beside_a_signed_one_are_still_rewritten() {
    for (command, instance) in REWRITES {
        let sandbox = Sandbox::with(signed(instance));
        sandbox.write("b.stp", file(instance));

        assert_refused(&sandbox.run(&format!("{command} b.stp")));
        assert_eq!(sandbox.text("b.stp"), file(CLEAN));
    }
}
