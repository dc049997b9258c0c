//! The language server. It converts between the protocol and the analysis.
//!
//! One task takes messages in order and applies edits at once. Each open document has a thread that
//! analyses it, and another for the checks of meaning and the EXPRESS rules. A request waits for
//! the snapshot of the text that it was asked about.
//!
//! A module imports only from the rows below its own, and from those to its right:
//!
//! | Modules | Job |
//! |---|---|
//! | `dispatch`, `backend`, `server` | Take messages, and hand each to its handler |
//! | `workspace`, `unopened`, `fetching`, `jobs` | Check other files, or download, when asked to |
//! | `worker`, `configuration`, `settings` | Keep each document's analysis and settings current |
//! | `documents`, `document`, `token_window` | Hold the text, and the versions to analyse |
//! | `offer`, `requests`, `commands`, `on_disk`, `diagnostics`, `meaning` | Answer from one version |
//! | `progress`, `connection`, `convert`, `capabilities` | Speak to this client as it needs |
//! | The rest | Bytes, files and processes |

mod backend;
mod cache;
mod capabilities;
mod client_process;
mod commands;
mod configuration;
mod connection;
mod convert;
mod diagnostics;
mod dispatch;
mod document;
mod documents;
mod explanations;
mod fetching;
mod jobs;
mod meaning;
mod offer;
mod on_disk;
mod progress;
mod requests;
mod server;
mod settings;
mod stray_crs;
mod threads;
mod token_window;
mod transport;
mod unopened;
mod uri;
mod watcher;
mod worker;
mod workspace;

use std::process::ExitCode;

use threads::STACK_SIZE;

/// How many requests are worked on at a time.
const REQUEST_THREADS: usize = 8;
/// The exit status that every command has when it could not run.
const COULD_NOT_RUN: u8 = 2;

/// Serves on standard input and output until the client exits or goes away. `client_process` is the
/// id of the editor's process, if the command line gave it.
pub fn serve(client_process: Option<u32>) -> ExitCode {
    start_log();

    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .max_blocking_threads(REQUEST_THREADS)
        .thread_stack_size(STACK_SIZE)
        .enable_time()
        .build();
    let runtime = match runtime {
        Ok(runtime) => runtime,
        Err(error) => {
            tracing::error!("cannot start: {error}");
            return ExitCode::from(COULD_NOT_RUN);
        }
    };

    let status = runtime.block_on(dispatch::run(client_process));
    runtime.shutdown_background();
    status
}

fn start_log() {
    let level = std::env::var("PART21_LOG")
        .ok()
        .and_then(|level| level.parse().ok())
        .unwrap_or(tracing::Level::WARN);

    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(level)
        .log_internal_errors(false)
        .init();
}
