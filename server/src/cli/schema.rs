//! `part21 schema list`, `part21 schema fetch` and `part21 schema add`.

mod add;
mod fetch;
mod list;

use std::path::PathBuf;

use clap::{Subcommand, ValueHint};

use super::status::Status;

/// What `part21 schema` can do.
#[derive(Subcommand)]
pub enum SchemaCommand {
    /// List the known schemas, and whether their rules are loaded
    List {
        /// Also list this EXPRESS file, or those in this folder
        #[arg(long, value_name = "FILE_OR_DIR", value_hint = ValueHint::AnyPath)]
        schema_path: Vec<PathBuf>,
    },
    /// Download published schemas with their rules, and keep them for every later run
    ///
    /// The files come from GitHub, or from the address in PART21_SCHEMA_MIRROR. One is kept only if
    /// it has the checksum that part21 knows.
    Fetch {
        /// Such as ap214, ap242e4, ap238 or ifc4; `part21 schema list` shows them
        #[arg(value_name = "NAME", required_unless_present = "all")]
        names: Vec<String>,
        /// Download every schema whose location is known
        #[arg(long, conflicts_with = "names")]
        all: bool,
    },
    /// Keep an EXPRESS file in your data folder for every later run
    Add {
        #[arg(required = true, value_name = "FILE.exp", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
}

/// Runs one of the three commands.
pub(super) fn run(command: &SchemaCommand) -> Status {
    match command {
        SchemaCommand::List { schema_path } => list::run(schema_path),
        SchemaCommand::Fetch { all: true, .. } => fetch::all(),
        SchemaCommand::Fetch { names, .. } => fetch::named(names),
        SchemaCommand::Add { files } => add::run(files),
    }
}
