//! `part21 fmt`.

use std::io;

use part21_analysis::Snapshot;
use part21_analysis::edits::{format, renumber};
use part21_syntax::{Cancel, Edit, Span};

use super::arguments::Fmt;
use super::inputs::{self, Input, Opened};
use super::{Status, fail, note, parallel, printable, write_out};
use crate::source::{self, Purpose, is_stdin};

enum Outcome {
    Unchanged,
    Changed,
    /// For standard output.
    Formatted(Vec<u8>),
    /// With the reason.
    Skipped(String),
}

pub(super) fn run(arguments: &Fmt) -> Status {
    let (files, mut status) = inputs::files(&arguments.paths);
    // No setting bears on the layout.
    let inputs: Vec<Input> = files
        .into_iter()
        .map(|path| Input {
            path,
            config: Default::default(),
        })
        .collect();
    let work = |input: &Input, progress: &Cancel| format_file(input, arguments, progress);
    parallel::process(&inputs, work, |input, outcome| {
        status = status.max(report(input, arguments, outcome))
    });
    status
}

fn report(input: &Input, arguments: &Fmt, outcome: io::Result<Outcome>) -> Status {
    let name = input.path.display().to_string();
    match outcome {
        Ok(Outcome::Changed) if arguments.check => {
            write_out(format!("{}\n", printable(&name)).as_bytes()).max(Status::Findings)
        }
        Ok(Outcome::Unchanged | Outcome::Changed) => Status::Clean,
        Ok(Outcome::Formatted(bytes)) => write_out(&bytes),
        Ok(Outcome::Skipped(reason)) => {
            note("error", &format!("{name} is left as it is: {reason}"));
            Status::Findings
        }
        Err(error) => fail(&format!("cannot format {name}: {error}")),
    }
}

fn format_file(input: &Input, arguments: &Fmt, progress: &Cancel) -> io::Result<Outcome> {
    let (mut snapshot, encoding) = match input.open(Purpose::Rewrite, progress)? {
        Opened::Part21(snapshot, encoding) => (snapshot, encoding),
        Opened::Refused(finding) => return Ok(Outcome::Skipped(finding.message)),
    };
    let applied =
        |snapshot: &Snapshot, edits: &[Edit]| Edit::apply_all(&snapshot.buffer().text(), edits);
    let numbers = if arguments.renumber {
        renumber(&snapshot)
    } else {
        Vec::new()
    };
    if !numbers.is_empty() {
        snapshot = input.analyse(applied(&snapshot, &numbers), &Cancel::default())?;
    }
    let layout = format(&snapshot, Span::new(0, snapshot.buffer().len()));
    let is_changed = !(numbers.is_empty() && layout.is_empty());
    let bytes = || encoding.encode(&applied(&snapshot, &layout));
    if is_stdin(&input.path) && !arguments.check {
        return Ok(Outcome::Formatted(bytes()?));
    }
    if is_changed && !arguments.check {
        source::replace(&input.path, &bytes()?)?;
    }
    Ok(if is_changed {
        Outcome::Changed
    } else {
        Outcome::Unchanged
    })
}
