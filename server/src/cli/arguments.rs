//! The commands and their flags. The doc comments on fields and variants are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use part21_analysis::Folding;

use super::diff::Diff;
use super::extract::Extract;
use super::schema::SchemaCommand;

const DEFAULT_MAX_FINDINGS: usize = 1000;

/// Language server and checker for ISO 10303-21 (STEP and IFC) files
#[derive(Parser)]
#[command(
    name = "part21",
    version,
    after_help = "Exit status: 0 no error, 1 errors found, 2 could not run."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

/// What `part21` can do.
#[derive(Subcommand)]
pub enum Command {
    /// Serve the Language Server Protocol on standard input and output
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long)]
        stdio: bool,
        /// Exit when the editor's process with this id is gone
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
    /// Check files for mistakes
    Check(Check),
    /// Format files in place
    Fmt(Fmt),
    /// Print what a file holds: its schema, exporter, units and product structure
    Tree(Tree),
    /// Print the category trees of files, with their products
    Categories(Categories),
    /// Cut products or instances out of a file, as a valid file of their own
    Extract(Extract),
    /// Say what differs between two files, whatever their ids, order and layout
    Diff(Diff),
    /// Print the text that a compressed file holds, such as a .stpZ or an .ifczip
    Unpack(Unpack),
    /// Explain a diagnostic code, an entity or a category name, or list the codes
    Explain {
        /// Such as duplicate-id, advanced_face, IfcWall or 'raw material', in any case
        name: Option<String>,
    },
    /// List the known schemas, download published ones, or add your own
    #[command(subcommand)]
    Schema(SchemaCommand),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// The flags that choose a schema, for each command that needs one.
#[derive(Args, Default)]
pub struct SchemaFlags {
    /// Use this schema, whatever the file names: ap203e1, ap214, ap242, pdm, ifc4 and so on
    #[arg(long, value_name = "NAME")]
    pub schema: Option<String>,
    /// An EXPRESS file, or a folder of them; its rules are evaluated too. May be repeated
    #[arg(long, value_name = "FILE_OR_DIR", value_hint = ValueHint::AnyPath)]
    pub schema_path: Vec<PathBuf>,
}

/// The arguments of `part21 check`.
#[derive(Args)]
pub struct Check {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Exit with status 1 on warnings too
    #[arg(long, value_enum, value_name = "LEVEL")]
    pub deny: Option<Deny>,
    #[command(flatten)]
    pub schemas: SchemaFlags,
    /// First apply the fixes that cannot change a file's meaning
    #[arg(long)]
    pub fix: bool,
    /// Show every finding, where repeats are otherwise folded into the first
    #[arg(long, short)]
    pub verbose: bool,
    /// Only count the findings of each code, as a table or with --format json
    #[arg(long, conflicts_with_all = ["verbose", "max_findings"])]
    pub statistics: bool,
    /// Show at most N findings of each file, the gravest first; 0 for all [default: 1000, or all
    /// with --verbose]
    #[arg(long, value_name = "N")]
    pub max_findings: Option<usize>,
}

impl Check {
    /// How many findings of each file are shown; `None` for all.
    pub fn limit(&self) -> Option<usize> {
        match self.max_findings {
            _ if self.statistics => Some(0),
            Some(0) => None,
            None if self.verbose => None,
            None => Some(DEFAULT_MAX_FINDINGS),
            limit => limit,
        }
    }

    /// Programs get a finding for each place, and so does whoever asks for it.
    pub fn folding(&self) -> Folding {
        if self.format == Format::Human && !self.verbose {
            Folding::After(1)
        } else {
            Folding::None
        }
    }
}

/// How `check` prints its findings.
#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    /// Each kind of finding under its first source line
    #[default]
    Human,
    /// One array of findings
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0
    Sarif,
}

/// What fails `check` besides errors.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Deny {
    Warnings,
}

/// The arguments of `part21 fmt`.
#[derive(Args)]
pub struct Fmt {
    /// Files, folders, or - to format standard input to standard output
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with status 1 if there are any
    #[arg(long)]
    pub check: bool,
    /// Also number the instances from 1 in file order
    #[arg(long)]
    pub renumber: bool,
    /// Also write the long names of entities in place of short ones, such as CRTPNT
    #[arg(long)]
    pub spell_out: bool,
}

/// The arguments of `part21 tree`.
#[derive(Args)]
pub struct Tree {
    /// A file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// How to print the structure; csv is the flat bill of materials
    #[arg(long, value_enum, default_value_t)]
    pub format: StructureFormat,
    /// Go on into the local STEP files that it names, and print one structure for them all
    #[arg(long)]
    pub follow: bool,
    #[command(flatten)]
    pub schemas: SchemaFlags,
}

/// How `tree` prints the product structure.
#[derive(Clone, Copy, Default, ValueEnum)]
pub enum StructureFormat {
    #[default]
    Tree,
    Json,
    Csv,
    Mermaid,
}

/// The arguments of `part21 categories`.
#[derive(Args)]
pub struct Categories {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// How to print the tree; csv has a row for each product in each category
    #[arg(long, value_enum, default_value_t)]
    pub format: TreeFormat,
    #[command(flatten)]
    pub schemas: SchemaFlags,
}

/// How `categories` prints the tree.
#[derive(Clone, Copy, Default, ValueEnum)]
pub enum TreeFormat {
    #[default]
    Tree,
    Json,
    Csv,
    Mermaid,
}

/// The arguments of `part21 unpack`.
#[derive(Args)]
pub struct Unpack {
    /// A file, or - for standard input. One that is not compressed comes out as it is
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Convert the text to UTF-8, from the encoding that it seems to have
    #[arg(long)]
    pub utf8: bool,
}
