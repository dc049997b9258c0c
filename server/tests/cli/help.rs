//! `explain`, `completions`, `--help` and `--version`.

use part21_analysis::Code;

use crate::sandbox::Sandbox;

#[test]
fn every_code_is_listed_and_explained() {
    let sandbox = Sandbox::new();
    let list = sandbox.run("explain").out;
    assert_eq!(list.lines().count(), Code::ALL.len());
    for code in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let run = sandbox.run(&format!("explain {code}"));
        assert!(
            run.status == 0 && run.out.starts_with(code) && run.out.contains("Example:\n\n    "),
            "{run:?}"
        );
    }
}

#[test]
fn an_unknown_code_gets_the_nearest() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("explain DUPLICATE-ID").status, 0);
    sandbox
        .run("explain duplicate_id")
        .assert_failed("did you mean duplicate-id?");
    sandbox
        .run("explain nonsense")
        .assert_failed("`part21 explain` lists them");
}

#[test]
fn completions_know_the_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = sandbox.run(&format!("completions {shell}"));
        assert!(
            run.status == 0 && run.out.contains("max-findings"),
            "{shell}"
        );
    }
    sandbox.run("completions dos").assert_failed("bash");
}

#[test]
#[cfg(unix)]
fn bash_completes_a_format() {
    let script = r#"
        eval "$("$PART21" completions bash)"
        COMP_WORDS=(part21 check --format s) COMP_CWORD=3
        _part21 part21 s --format
        echo "${COMPREPLY[@]}"
    "#;

    let sandbox = Sandbox::new();
    let run = sandbox.finish(sandbox.command("bash").args(["-c", script]));
    assert_eq!(run.out, "sarif\n");
}

#[test]
fn help_and_version() {
    let sandbox = Sandbox::new();

    let version = format!("part21 {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(sandbox.run("--version").out, version);

    assert!(sandbox.run("--help").out.contains("Exit status"));
    let lsp_help = sandbox.run("lsp --stdio --help").out;
    assert!(lsp_help.contains("Language Server Protocol"));

    sandbox.run("").assert_failed("Usage");
    sandbox.run("chek a.stp").assert_failed("check");
}
