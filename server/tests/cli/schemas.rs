//! `schema list`, `schema add` and `--schema-path`.

mod editions;
mod modules;

use part21_test_support::file as file_of;

use crate::sandbox::{CLEAN, Sandbox, YARD, file};

/// What `schema list` says after this name, with single spaces.
fn row(sandbox: &Sandbox, flags: &str, name: &str) -> Option<String> {
    let run = sandbox.run(&format!("schema list {flags}"));
    assert_eq!((run.status, &*run.err), (0, ""));

    for line in run.out.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        if words[0] == name {
            return Some(words[1..].join(" "));
        }
    }
    None
}

#[test]
fn every_short_name_is_listed_and_accepted() {
    let sandbox = Sandbox::with(file(""));
    assert_eq!(
        row(&sandbox, "", "pdm").unwrap(),
        "not loaded PDM_SCHEMA (built in)"
    );
    for name in
        "ap203e1 ap203e2 ap209 ap214 ap242 ap242e4 ap239-arm ap239-mim pdm ifc2x3 ifc4 ifc4x3"
            .split(' ')
    {
        assert!(row(&sandbox, "", name).is_some(), "{name}");
        sandbox
            .run(&format!("check --schema {name} a.stp"))
            .assert_silent();
    }
}

#[test]
fn a_schema_path_serves_one_run() {
    let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(-1.);"));
    sandbox.write("s/yard.exp", YARD);

    for flag in ["--schema-path s", "--schema-path s/yard.exp"] {
        let run = sandbox.check(&format!("{flag} a.stp"));
        assert_eq!(run.codes(), ["where-rule"]);

        let listed = row(&sandbox, flag, "yard").unwrap();
        assert_eq!(listed, "loaded YARD (s/yard.exp)");
    }

    assert_eq!(sandbox.check("a.stp").codes(), ["unknown-schema"]);
    assert_eq!(row(&sandbox, "", "yard"), None);
}

#[test]
fn an_added_schema_is_kept_until_a_newer_copy_replaces_it() {
    let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(-1.);"));
    let run = sandbox.write("one.exp", YARD).run("schema add one.exp");
    assert!(
        run.status == 0 && run.out.starts_with("added YARD (1 entity) as .home/"),
        "{run:?}"
    );

    std::fs::remove_file(sandbox.path("one.exp")).unwrap();
    assert_eq!(sandbox.check("a.stp").codes(), ["where-rule"]);
    assert!(
        row(&sandbox, "", "yard")
            .unwrap()
            .starts_with("loaded YARD")
    );

    sandbox.write("two.exp", YARD.replace('>', "<"));
    assert_eq!(sandbox.run("schema add two.exp").status, 0);
    sandbox.run("check a.stp").assert_silent();
}

#[test]
fn flags_win_over_settings_over_added_schemas_over_built_in_ones() {
    let sandbox = Sandbox::with(file("#1=CRATE(-1.);"));
    for label in ["added", "project", "flagged"] {
        sandbox.write(
            &format!("{label}.exp"),
            YARD.replace("yard", "automotive_design")
                .replace("heavy", label),
        );
    }
    assert_eq!(sandbox.check("a.stp").codes(), ["unknown-entity"]);

    sandbox.run("schema add added.exp");
    assert_eq!(sandbox.check("a.stp").each("rule"), ["crate.added"]);
    assert!(row(&sandbox, "", "ap214").unwrap().starts_with("loaded"));

    sandbox.write("part21.toml", "schema-paths = ['project.exp']");
    assert_eq!(sandbox.check("a.stp").each("rule"), ["crate.project"]);

    let run = sandbox.check("--schema-path flagged.exp --schema ap214 a.stp");
    assert_eq!(run.each("rule"), ["crate.flagged"]);
}

#[test]
fn a_faulty_schema_is_named_with_its_line() {
    let sandbox = Sandbox::with(file_of("YARD", "#1=CRATE(1.);"));
    sandbox.write("s/bad.exp", YARD.replace("mass > 0", "mass >"));
    for command in [
        "schema add",
        "schema list --schema-path",
        "check a.stp --schema-path",
    ] {
        sandbox
            .run(&format!("{command} s/bad.exp"))
            .assert_failed("s/bad.exp:3: ");
    }
    assert_eq!(row(&sandbox, "", "yard"), None);
    sandbox
        .run("check a.stp --schema-path s")
        .assert_failed("s/bad.exp:3: ");
}

#[test]
fn a_faulty_schema_in_a_folder_spares_the_files_that_do_not_use_it() {
    let sandbox = Sandbox::with(file(CLEAN));
    sandbox
        .write("s/bad.exp", YARD.replace("mass > 0", "mass >"))
        .write("s/script.exp", "spawn ftp\n")
        .run("check a.stp --schema-path s")
        .assert_silent();

    let listed = sandbox.run("schema list --schema-path s");
    assert_eq!(listed.status, 0);
    assert!(listed.out.contains("faulty      YARD (s/bad.exp:3: "));
    assert!(listed.err.starts_with("warning: s/script.exp:1: "));
}

#[test]
fn what_is_no_schema_is_not_added() {
    let sandbox = Sandbox::with(file(CLEAN));
    sandbox
        .run("schema add gone.exp")
        .assert_failed("cannot read gone.exp");
    sandbox.run("schema add a.stp").assert_failed("a.stp:");
    sandbox
        .write("empty.exp", "")
        .run("schema add empty.exp")
        .assert_failed("empty.exp:1: ");
    assert!(!sandbox.path(".home").exists());
}
