//! The `part21` binary: a language server and a command line over one analysis.
//! All I/O is here, and only `lsp` knows the protocol.
//!
//! This library is the whole program. To analyse text from your own code, use `part21-analysis`.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     part21::cli::run()
//! }
//! ```

#![warn(missing_docs)]

pub mod cli;
mod config;
mod lsp;
mod source;
