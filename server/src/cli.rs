//! The command line.

mod arguments;
mod categories;
mod check;
mod explain;
mod fmt;
mod inputs;
mod output;
mod parallel;
mod project;
mod schema;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use part21_analysis::wording::is_unsafe;

use arguments::{Arguments, Command};

/// In order of gravity; the number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    Findings = 1,
    Failed = 2,
}

pub fn run() -> ExitCode {
    // Past a limit on file size, a write should fail like any other, and not kill the process before it can tidy up.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    let status = match Arguments::parse().command {
        Command::Lsp { .. } => return crate::lsp::serve(),
        Command::Check(arguments) => check::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Categories(arguments) => categories::run(&arguments),
        Command::Explain { code } => explain::run(code.as_deref()),
        Command::Schema(command) => schema::run(&command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "part21", &mut script);
            write_out(&script)
        }
    };
    ExitCode::from(status as u8)
}

/// Text from a file or its name, with nothing left in it that a terminal would act on.
fn printable(text: &str) -> String {
    text.chars()
        .map(|character| {
            if is_unsafe(character) {
                char::REPLACEMENT_CHARACTER
            } else {
                character
            }
        })
        .collect()
}

fn note(label: &str, message: &str) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(message));
}

fn fail(message: &str) -> Status {
    note("error", message);
    Status::Failed
}

/// A reader that stops early, as `head` does, is no failure.
fn written(result: io::Result<()>) -> Status {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            fail(&format!("cannot write the output: {error}"))
        }
        _ => Status::Clean,
    }
}

fn write_out(bytes: &[u8]) -> Status {
    let mut out = io::stdout().lock();
    written(out.write_all(bytes).and_then(|()| out.flush()))
}
