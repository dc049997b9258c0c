//! What only a terminal gets: colours and the progress bar. `script` lends one.

use crate::sandbox::{CLEAN, FAULTY, Sandbox, file};

fn on_terminal(sandbox: &Sandbox, command: &str) -> String {
    let mut script = sandbox.command("script");
    sandbox
        .finish(
            script
                .args(["-qc", command, "/dev/null"])
                .env("TERM", "xterm")
                .env("SHELL", "/bin/sh"),
        )
        .out
}

#[test]
fn colours_are_for_a_terminal_that_wants_them() {
    let sandbox = Sandbox::with(file(FAULTY));
    let printed = [
        on_terminal(&sandbox, r#""$PART21" check a.stp 2>log"#),
        on_terminal(&sandbox, r#"NO_COLOR=1 "$PART21" check a.stp 2>log"#),
        sandbox.run("check a.stp").out,
    ];
    assert!(
        printed
            .iter()
            .all(|text| text.contains("undefined-reference")),
        "{printed:?}"
    );
    assert_eq!(
        printed.map(|text| text.contains('\x1B')),
        [true, false, false]
    );
}

#[test]
fn a_slow_run_draws_a_bar_on_a_terminal_and_clears_it() {
    let sandbox = Sandbox::with(file(CLEAN));
    // Standard input holds the run open for as long as it takes the bar to reach the terminal's log.
    let slow = r#"{ for i in $(seq 300); do grep -q '[0-9] B/' log && break; sleep 0.1; done; cat a.stp; } | "$PART21" check a.stp -"#;
    let mut script = sandbox.command("script");
    let drawn = sandbox
        .finish(
            script
                .args(["-qfc", slow, "log"])
                .env("TERM", "xterm")
                .env("SHELL", "/bin/sh"),
        )
        .out;
    let size = format!("B/{} B", file(CLEAN).len());
    assert!(
        drawn.contains(&size) && drawn.ends_with("\x1B[2K"),
        "{drawn:?}"
    );
    sandbox
        .shell(r#"{ sleep 0.4; cat a.stp; } | "$PART21" check a.stp -"#)
        .assert_silent();
}
