//! The commands that are timed.

use std::path::Path;
use std::process::Command;

const VALIDATE_WITH_RULES: &str = "\
import sys, ifcopenshell, ifcopenshell.validate as v
v.validate(ifcopenshell.open(sys.argv[1]), v.json_logger(), express_rules=True)";

/// `part21`, with none of the user's own schemas.
pub fn part21(scratch: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_part21"));
    command
        .env("XDG_DATA_HOME", scratch)
        .env("XDG_CACHE_HOME", scratch);
    command
}

/// `part21 check`, with the rules of this `.exp` file if one is given.
pub fn check(scratch: &Path, file: &Path, rules: Option<&Path>) -> Command {
    let mut command = part21(scratch);
    command.args(["check", "--format", "json"]).arg(file);
    if let Some(schema) = rules {
        command.arg("--schema-path").arg(schema);
    }
    command
}

/// The peer for a check without rules.
pub fn stepq(file: &Path, schema: &Path) -> Command {
    let mut command = Command::new("stepq");
    command.arg("lint").arg(file).arg("--schema").arg(schema);
    command
}

/// The peer for a check of an IFC file with rules.
pub fn ifcopenshell(scratch: &Path, python: &Path, file: &Path) -> Command {
    let mut command = Command::new(python);
    command
        .args(["-c", VALIDATE_WITH_RULES])
        .arg(file)
        .current_dir(scratch);
    command
}
