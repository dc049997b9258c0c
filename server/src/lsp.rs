//! The language server. It converts between the protocol and the analysis, and has no knowledge of Part 21 itself.
//!
//! One task takes messages in order and applies edits at once. Each open document has a thread that analyses it,
//! and another for EXPRESS rules. A request waits for the snapshot of the text that it was asked about.

mod backend;
mod capabilities;
mod convert;
mod diagnostics;
mod dispatch;
mod document;
mod on_disk;
mod progress;
mod requests;
mod server;
mod settings;
mod stray_crs;
mod transport;
mod uri;
mod worker;

use std::process::ExitCode;

/// Serves on standard input and output until the client exits or goes away.
pub fn serve() -> ExitCode {
    let level = std::env::var("PART21_LOG")
        .ok()
        .and_then(|level| level.parse().ok())
        .unwrap_or(tracing::Level::WARN);
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(level)
        .log_internal_errors(false)
        .init();
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .max_blocking_threads(8)
        .thread_stack_size(16 << 20)
        .enable_time()
        .build();
    match runtime {
        Ok(runtime) => {
            let was_shut_down = runtime.block_on(dispatch::run());
            runtime.shutdown_background();
            if was_shut_down {
                ExitCode::SUCCESS
            } else {
                ExitCode::FAILURE
            }
        }
        Err(error) => {
            tracing::error!("cannot start: {error}");
            ExitCode::from(2)
        }
    }
}
