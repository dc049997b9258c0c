//! One of the two files: where it is read from, and what it is called.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::diff::Caveats;
use part21_analysis::wording::count;
use part21_analysis::{Config, Snapshot};
use part21_syntax::Cancel;

use crate::cli::console::printable;
use crate::cli::inputs::{Input, Opened};
use crate::cli::project::Project;
use crate::source::{Purpose, is_stdin};

/// A file that is yet to be read.
pub(super) struct Origin {
    pub name: String,
    /// `None` for the side that an added or deleted file lacks.
    content: Option<PathBuf>,
    config: Arc<Config>,
}

pub(super) struct Side {
    pub name: String,
    pub snapshot: Box<Snapshot>,
    /// Whether different bytes could have given the same text.
    pub has_lost_bytes: bool,
}

impl Origin {
    /// The file is known by `path` and has the settings that apply there, wherever its content is.
    pub fn new(path: &Path, content: Option<&Path>, project: &mut Project) -> Origin {
        Origin {
            name: printable(&path.to_string_lossy()),
            content: content.map(Path::to_owned),
            config: project.input(path.to_owned()).config,
        }
    }

    /// Fails with the reason why the file cannot be compared.
    pub fn open(self) -> Result<Side, String> {
        let Origin { name, config, .. } = self;
        let Some(path) = self.content else {
            return Ok(Side {
                name,
                snapshot: Box::new(Snapshot::of("", config)),
                has_lost_bytes: false,
            });
        };

        let input = Input { path, config };
        let mut snapshot = match input.open(Purpose::Read, &Cancel::default()) {
            Ok(Opened::Part21(snapshot, _)) => snapshot,
            Ok(Opened::Refused(finding)) => return Err(format!("{name}: {}", finding.message)),
            Err(error) => return Err(format!("cannot read {name}: {error}")),
        };

        // For a rewrite, a file is decoded so that no byte is lost, if in a less likely way.
        let text = snapshot.buffer().text();
        let mut has_lost_bytes = !text.is_ascii() && text.contains(char::REPLACEMENT_CHARACTER);
        if has_lost_bytes
            && !is_stdin(&input.path)
            && input.path.is_file()
            && let Ok(Opened::Part21(exact, _)) = input.open(Purpose::Rewrite, &Cancel::default())
        {
            snapshot = exact;
            has_lost_bytes = false;
        }

        Ok(Side {
            name,
            snapshot,
            has_lost_bytes,
        })
    }
}

impl Side {
    /// Counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.snapshot.buffer().line_of(offset) + 1
    }

    pub fn caveats(&self, caveats: Caveats) -> Vec<String> {
        let remarks = [
            (
                caveats.unreadable_statements,
                "statement",
                "with a syntax error or a repeated id, compared as text",
            ),
            (
                caveats.undefined_references,
                "undefined reference",
                "compared by number",
            ),
            (
                caveats.undeclared_instances,
                "instance",
                "that no known schema describes, compared with every list in its order",
            ),
        ];

        let mut lines = Vec::new();
        for (number, noun, remark) in remarks {
            if number > 0 {
                lines.push(format!("{}: {} {remark}", self.name, count(number, noun)));
            }
        }
        lines
    }
}
