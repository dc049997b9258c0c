//! `part21 diff`.

mod git;
mod human;
mod json;
mod side;

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, ValueEnum, ValueHint};
use part21_analysis::diff::{self, Diff as Differences};

use self::human::Detail;
use self::side::{Origin, Side};
use super::arguments::SchemaFlags;
use super::console::{fail, note, print, status_of_output, write_and_flush};
use super::project::Project;
use super::status::Status;
use crate::source::is_stdin;

/// The arguments of `part21 diff`.
#[derive(Args)]
#[command(
    override_usage = "part21 diff [OPTIONS] <OLD> <NEW>\n       part21 diff [OPTIONS] --git -- <ARGUMENTS OF GIT>...",
    after_help = "Exit status: 0 the same, 1 different, 2 could not run."
)]
pub struct Diff {
    /// The old file and the new one; either may be - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<OsString>,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show every difference, where many of a kind are otherwise counted
    #[arg(long, short)]
    verbose: bool,
    /// Run as git's diff driver: take its arguments, and exit with status 0
    #[arg(long, conflicts_with = "format")]
    git: bool,
    #[command(flatten)]
    schemas: SchemaFlags,
}

/// How `diff` prints the differences.
#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// By product, and nothing if the files are the same
    #[default]
    Human,
    /// One object with every difference
    Json,
}

/// Two files, and what differs between them.
struct Compared {
    old: Side,
    new: Side,
    differences: Differences,
}

pub(super) fn run(arguments: &Diff) -> Status {
    let mut project = Project::new(&arguments.schemas);
    let detail = if arguments.verbose {
        Detail::All
    } else {
        Detail::Folded
    };
    if arguments.git {
        return git::run(&arguments.files, project, detail);
    }

    let [old, new] = &arguments.files[..] else {
        return fail("diff takes two files: the old one and the new one");
    };
    let paths = [Path::new(old), Path::new(new)];
    if paths.into_iter().all(is_stdin) {
        return fail("only one of the two files can be standard input");
    }

    let origins = paths.map(|path| Origin::new(path, Some(path), &mut project));
    if project.has_failed() {
        return Status::Failed;
    }
    let compared = match Compared::new(origins) {
        Ok(compared) => compared,
        Err(reason) => return fail(&reason),
    };

    let printed = match arguments.format {
        Format::Human => {
            for caveat in compared.caveats() {
                note("note", &caveat);
            }
            print_in_colour(&human::render(&compared, detail))
        }
        Format::Json => print(json::render(&compared)),
    };
    let verdict = if compared.differences.is_same() {
        Status::Clean
    } else {
        Status::Findings
    };

    // Freeing two large files piece by piece would only delay the exit.
    std::mem::forget(compared);
    verdict.max(printed).max(project.finish().status())
}

impl Compared {
    /// Fails with the reason why the files cannot be compared.
    fn new([old, new]: [Origin; 2]) -> Result<Compared, String> {
        let (old, new) = rayon::join(|| old.open(), || new.open());
        let (old, new) = (old?, new?);
        let differences = diff::compare(&old.snapshot, &new.snapshot);

        if differences.is_same()
            && let Some(side) = [&old, &new].into_iter().find(|side| side.has_lost_bytes)
        {
            return Err(format!(
                "{} has bytes that cannot be decoded, and there is no other difference, \
                 so whether the files are the same cannot be told",
                side.name
            ));
        }
        Ok(Compared {
            old,
            new,
            differences,
        })
    }

    /// Why some parts of the files were compared more strictly than the rest.
    fn caveats(&self) -> Vec<String> {
        let mut caveats = self.old.caveats(self.differences.old_caveats);
        caveats.extend(self.new.caveats(self.differences.new_caveats));
        caveats
    }
}

/// This stream takes the colours out where they are not wanted.
fn print_in_colour(text: &str) -> Status {
    status_of_output(write_and_flush(anstream::stdout().lock(), text.as_bytes()))
}
