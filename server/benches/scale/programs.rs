//! The commands that are timed.

use std::path::Path;
use std::process::Command;

use crate::sample::Sample;

#[derive(Clone, Copy)]
pub enum Task {
    Check,
    CheckWithRules,
    Fmt,
    Tree,
    Diff,
    Extract,
}

/// `part21`, with none of the user's own schemas.
pub fn part21(scratch: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_part21"));
    command
        .env("XDG_DATA_HOME", scratch)
        .env("XDG_CACHE_HOME", scratch);
    command
}

pub fn check(scratch: &Path, path: &Path) -> Command {
    let mut command = part21(scratch);
    command.arg("check").arg(path);
    command
}

impl Task {
    pub const ALL: [Task; 6] = [
        Task::Check,
        Task::CheckWithRules,
        Task::Fmt,
        Task::Tree,
        Task::Diff,
        Task::Extract,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Task::Check => "`check`",
            Task::CheckWithRules => "`check` with rules",
            Task::Fmt => "`fmt --check`",
            Task::Tree => "`tree`",
            Task::Diff => "`diff`",
            Task::Extract => "`extract`",
        }
    }

    pub fn command(self, sample: &Sample, scratch: &Path) -> Command {
        let file = &sample.file;
        let mut command = part21(scratch);
        match self {
            Task::Check => command.arg("check").arg(file),
            Task::CheckWithRules => {
                command.arg("check").arg(file);
                command.arg("--schema-path").arg(&sample.schema)
            }
            Task::Fmt => command.args(["fmt", "--check"]).arg(file),
            Task::Tree => command.arg("tree").arg(file),
            Task::Diff => command.arg("diff").arg(file).arg(&sample.exported_again),
            Task::Extract => command.arg("extract").arg(file).arg(&sample.item),
        };
        command
    }

    /// stepq has no rules and no formatter, so `lint` is the yardstick for those too.
    pub fn peer_name(self) -> &'static str {
        match self {
            Task::Check | Task::CheckWithRules | Task::Fmt => "lint",
            Task::Tree => "bom",
            Task::Diff => "diff",
            Task::Extract => "split",
        }
    }

    pub fn peer(self, sample: &Sample, scratch: &Path) -> Command {
        let mut command = Command::new("stepq");
        command.arg(self.peer_name()).arg(&sample.file);
        match self {
            Task::Check | Task::CheckWithRules | Task::Fmt => {
                command.arg("--schema").arg(&sample.schema);
            }
            Task::Tree => {}
            Task::Diff => {
                command.arg(&sample.exported_again);
            }
            Task::Extract => {
                let folder = scratch.join("split");
                command.args(["--force", "--out"]).arg(folder);
            }
        }
        command
    }
}
