//! The command line: one module for each command, and a few that they share.

mod arguments;
mod assigned;
mod categories;
mod check;
mod console;
mod csv;
mod diff;
mod explain;
mod extract;
mod fmt;
mod inputs;
mod mermaid;
mod output;
mod parallel;
mod progress;
mod project;
mod schema;
mod single_file;
mod status;
mod tree;
mod unpack;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use status::Status;

/// Runs the command that the process's arguments name, and gives its exit status.
pub fn run() -> ExitCode {
    #[cfg(unix)]
    survive_file_size_limit();

    let status = match Arguments::parse().command {
        Command::Lsp { client_process, .. } => return crate::lsp::serve(client_process),
        Command::Check(arguments) => check::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Tree(arguments) => tree::run(&arguments),
        Command::Categories(arguments) => categories::run(&arguments),
        Command::Extract(arguments) => extract::run(&arguments),
        Command::Diff(arguments) => diff::run(&arguments),
        Command::Unpack(arguments) => unpack::run(&arguments),
        Command::Explain { name } => explain::run(name.as_deref()),
        Command::Schema(command) => schema::run(&command),
        Command::Completions { shell } => print_completions(shell),
    };
    ExitCode::from(status as u8)
}

/// By default, a write past `ulimit -f` kills the process before it can tidy up. With a handler for
/// that signal, the write fails like any other.
#[cfg(unix)]
fn survive_file_size_limit() {
    let unread_flag = std::sync::Arc::default();
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, unread_flag);
}

fn print_completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "part21", &mut script);
    console::print(script)
}
