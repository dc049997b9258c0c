//! `check`: paths, flags and the exit status.

use part21_test_support::file as file_of;

use crate::sandbox::{BINARY, CLEAN, FAULTY, SLOPPY, Sandbox, file};

#[test]
fn a_correct_file_gives_no_output() {
    Sandbox::with(file(CLEAN))
        .run("check --deny warnings a.stp")
        .assert_silent();
}

#[test]
fn errors_fail_and_warnings_only_when_denied() {
    let sandbox = Sandbox::new();
    sandbox.write("error", file(FAULTY));
    sandbox.write("warning", file(SLOPPY));
    sandbox.write("info", file_of("AUTOMOTIVE_DESIGN_CC2", CLEAN));

    for (name, plain_status, denied_status) in [("error", 1, 1), ("warning", 0, 1), ("info", 0, 0)]
    {
        assert_eq!(sandbox.check(name).each("severity"), [name]);

        for format in ["human", "json", "github", "sarif"] {
            let plain = sandbox.run(&format!("check --format {format} {name}"));
            let denied = sandbox.run(&format!("check --format {format} --deny warnings {name}"));
            assert_eq!((plain.status, denied.status), (plain_status, denied_status));
        }
    }
}

#[test]
fn an_unreadable_path_fails_the_run_but_the_rest_is_checked() {
    let run = Sandbox::with(file(FAULTY)).check("gone.stp a.stp");
    run.assert_failed("cannot read gone.stp");
    assert_eq!(run.codes(), ["undefined-reference"]);
}

#[test]
fn bad_usage_fails() {
    let sandbox = Sandbox::with(file(CLEAN));

    for (command, words) in [
        ("check", "<PATH>"),
        ("check --format xml a.stp", "sarif"),
        ("check --deny all a.stp", "warnings"),
        ("check --max-findings many a.stp", "--max-findings"),
        ("check --schema nope a.stp", "unknown schema `nope`"),
        ("check --fix -", "standard input"),
    ] {
        sandbox.run(command).assert_failed(words);
    }
}

#[test]
fn standard_input_is_checked_with_the_settings_of_the_working_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("part21.toml", "severity.undefined-reference = 'hint'");
    let run = sandbox.run_on("check --format json -", file(FAULTY));
    assert_eq!([run.each("path"), run.each("severity")], [["-"], ["hint"]]);
}

#[test]
fn folders_are_walked_in_order_and_each_file_is_checked_once() {
    let found = [
        "d/B.STP",
        "d/a.step",
        "d/m/deep/x.p21",
        "d/m/y.Ifc",
        "d/n.stpnc",
        "d/z.stp",
    ];
    let skipped = ["d/out/a.stp", "d/notes.txt", "d/.old/a.stp"];

    let sandbox = Sandbox::new();
    sandbox.write(".git/HEAD", "").write(".gitignore", "out/");
    for name in found.iter().rev().chain(&skipped) {
        sandbox.write(name, file(FAULTY));
    }
    // The first file takes longest, and is still printed first.
    sandbox.write(found[0], file(FAULTY) + &"/* */\n".repeat(200_000));

    assert_eq!(sandbox.check("d d/z.stp ./d/a.step").each("path"), found);
    assert_eq!(sandbox.check(&skipped.join(" ")).each("path"), skipped);
}

#[test]
fn a_folder_without_files_is_pointed_out() {
    let run = Sandbox::new().write("d/notes.txt", "").check("d");
    assert_eq!((run.status, &*run.out), (0, "[]\n"));
    assert!(
        run.err.starts_with("warning: d holds no Part 21 file"),
        "{run:?}"
    );
}

#[test]
fn paths_may_have_spaces_and_accents() {
    let sandbox = Sandbox::new();
    sandbox.write("mes pièces/écrou 1.STEP", file(FAULTY));

    let arguments = ["check", "--format", "json", "mes pièces"];
    let run = sandbox.finish(sandbox.command(BINARY).args(arguments));

    assert_eq!(run.each("path"), ["mes pièces/écrou 1.STEP"]);
}

#[test]
fn the_schema_flag_overrides_the_file() {
    let sandbox = Sandbox::with(format!("/* part21: schema=ap242 */\n{}", file(CLEAN)));
    sandbox.run("check a.stp").assert_silent();
    assert_eq!(
        sandbox.check("--schema ifc4 a.stp").codes(),
        ["unknown-entity"]
    );
}

#[test]
fn findings_are_capped_with_the_gravest_kept() {
    let errors: String = (2..1003)
        .map(|id| format!("#{id}=VECTOR('',#9{id}000,1.);\n"))
        .collect();
    let sandbox = Sandbox::with(file(&format!("{SLOPPY}\n{errors}")));

    let run = sandbox.check("--max-findings 1 a.stp");
    assert_eq!(run.codes(), ["undefined-reference", "too-many-findings"]);
    assert_eq!(
        run.each("message")[1],
        "1001 more findings are left out (1000 errors)"
    );

    assert_eq!(sandbox.check("a.stp").codes().len(), 1001);
    assert_eq!(sandbox.check("--max-findings 0 a.stp").codes().len(), 1002);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::with(file(FAULTY));
    for (arguments, status) in [
        ("check a.stp", 1),
        ("check --format sarif a.stp", 1),
        ("completions bash", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);

        let run = sandbox.finish(
            sandbox
                .command(BINARY)
                .args(arguments.split(' '))
                .stdout(writer),
        );
        assert_eq!((run.status, &*run.err), (status, ""));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_a_failure() {
    let sandbox = Sandbox::with(file(FAULTY));
    sandbox
        .shell(r#"ulimit -f 0; exec "$PART21" check a.stp > report"#)
        .assert_failed("cannot write the output");
}
