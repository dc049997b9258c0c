//! What only a terminal gets: colours and the progress bar. `script` lends one.

use crate::sandbox::{CLEAN, FAULTY, Sandbox, file};

const ESCAPE: char = '\x1B';
const CLEAR_LINE: &str = "\x1B[2K";

/// What a shell command prints to a terminal. It can read that as it goes, in the file `screen`.
fn on_terminal(sandbox: &Sandbox, command: &str) -> String {
    let mut script = sandbox.command("script");
    script.args(["-qfc", command, "screen"]);
    script.env("TERM", "xterm").env("SHELL", "/bin/sh");

    sandbox.finish(&mut script).out
}

#[test]
fn colours_are_for_a_terminal_that_wants_them() {
    let sandbox = Sandbox::with(file(FAULTY));

    let wanted = on_terminal(&sandbox, r#""$PART21" check a.stp 2>log"#);
    let unwanted = on_terminal(&sandbox, r#"NO_COLOR=1 "$PART21" check a.stp 2>log"#);
    let piped = sandbox.run("check a.stp").out;

    for (printed, has_colours) in [(wanted, true), (unwanted, false), (piped, false)] {
        assert!(printed.contains("undefined-reference"), "{printed:?}");
        assert_eq!(printed.contains(ESCAPE), has_colours, "{printed:?}");
    }
}

#[test]
fn a_slow_run_draws_a_bar_on_a_terminal_and_clears_it() {
    let sandbox = Sandbox::with(file(CLEAN));
    // Standard input holds the run open until the bar is on the screen.
    let slow = r#"{
        for i in $(seq 300); do grep -q '[0-9] B/' screen && break; sleep 0.1; done
        cat a.stp
    } | "$PART21" check a.stp -"#;

    let drawn = on_terminal(&sandbox, slow);

    let size = format!("B/{} B", file(CLEAN).len());
    assert!(drawn.contains(&size), "{drawn:?}");
    assert!(drawn.ends_with(CLEAR_LINE), "{drawn:?}");
}

#[test]
fn a_slow_run_draws_no_bar_into_a_pipe() {
    let slow = r#"{ sleep 0.4; cat a.stp; } | "$PART21" check a.stp -"#;
    Sandbox::with(file(CLEAN)).shell(slow).assert_silent();
}
