//! `part21 fmt`.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::Arc;

use part21_analysis::Snapshot;
use part21_analysis::edits::{self, CONCATENATED, CONFLICTED, SIGNED, renumber, spell_out_all};
use part21_syntax::{Cancel, Edit};

use super::arguments::{Fmt, SchemaFlags};
use super::console::{self, Failures, fail, printable, refuse};
use super::inputs::{Input, Opened, find_files_to_rewrite};
use super::parallel;
use super::project::Project;
use super::status::Status;
use crate::source::{self, COMPRESSED, Purpose, READ_LIMIT, is_stdin};

/// A change that comes before the layout.
type Pass = fn(&Snapshot) -> Vec<Edit>;

/// What formatting makes of an input.
enum Formatted {
    Unchanged,
    /// It is only being checked.
    WouldChange,
    /// With the new content, in the input's encoding.
    Changed(Vec<u8>),
    /// With the reason why it must stay as it is.
    Refused(String),
}

/// The work on one input, ready to be reported.
struct Outcome {
    verdict: io::Result<Verdict>,
    output: Output,
}

/// What the user is told about an input.
enum Verdict {
    /// It is formatted now, or was already.
    Done,
    /// It is not formatted, and `--check` has left it so.
    WouldChange,
    /// With the reason why it must stay as it is.
    Refused(String),
}

/// What `fmt -` prints. An editor puts that in the place of its text, so input that cannot be
/// formatted must come out as it went in.
enum Output {
    /// The input is a file, or is only being checked.
    Nothing,
    /// The formatted text.
    Complete(Vec<u8>),
    /// The bytes that were read, to be followed by the rest of standard input.
    Echo(Vec<u8>),
}

/// Formats the files, or with `--check` lists those that would change.
pub(super) fn run(arguments: &Fmt) -> Status {
    let mut failures = Failures::default();
    let mut project = Project::new(&SchemaFlags::default());
    let mut inputs = Vec::new();
    for path in find_files_to_rewrite(&arguments.paths, &mut failures) {
        // No setting bears on the layout, but what a short name means is up to the schema.
        if arguments.spell_out {
            inputs.push(project.input(path));
        } else {
            let config = Arc::default();
            inputs.push(Input { path, config });
        }
    }

    if project.has_failed() {
        if !arguments.check && inputs.iter().any(|input| is_stdin(&input.path)) {
            print(Output::Echo(Vec::new()));
        }
        return Status::Failed;
    }

    let mut status = failures.status();
    parallel::process(
        &inputs,
        |input, progress| process(input, arguments, progress),
        |input, outcome| {
            status = status.max(print(outcome.output));
            status = status.max(report(input, outcome.verdict));
        },
    );
    status.max(project.finish().status())
}

fn process(input: &Input, arguments: &Fmt, progress: &Cancel) -> Outcome {
    if is_stdin(&input.path) && !arguments.check {
        return filter_stdin(input, arguments, progress);
    }

    Outcome {
        verdict: format_file(input, arguments, progress),
        output: Output::Nothing,
    }
}

fn format_file(input: &Input, arguments: &Fmt, progress: &Cancel) -> io::Result<Verdict> {
    let _lock = source::lock_if_linked(&input.path);
    let opened = input.open(Purpose::Rewrite, progress)?;

    match formatted(input, opened, arguments)? {
        Formatted::Unchanged => Ok(Verdict::Done),
        Formatted::WouldChange => Ok(Verdict::WouldChange),
        Formatted::Changed(content) => {
            source::replace(&input.path, &content)?;
            Ok(Verdict::Done)
        }
        Formatted::Refused(reason) => Ok(Verdict::Refused(reason)),
    }
}

fn filter_stdin(input: &Input, arguments: &Fmt, progress: &Cancel) -> Outcome {
    let mut original = Vec::new();
    let formatted = format_stdin(input, arguments, progress, &mut original);

    let (verdict, output) = match formatted {
        Ok(Formatted::Changed(content)) => (Ok(Verdict::Done), Output::Complete(content)),
        Ok(Formatted::Unchanged) => (Ok(Verdict::Done), Output::Complete(original)),
        Ok(Formatted::WouldChange) => (Ok(Verdict::WouldChange), Output::Echo(original)),
        Ok(Formatted::Refused(reason)) => (Ok(Verdict::Refused(reason)), Output::Echo(original)),
        Err(error) => (Err(error), Output::Echo(original)),
    };
    Outcome { verdict, output }
}

/// Whatever the result, `original` holds the bytes that were read.
fn format_stdin(
    input: &Input,
    arguments: &Fmt,
    progress: &Cancel,
    original: &mut Vec<u8>,
) -> io::Result<Formatted> {
    io::stdin().take(READ_LIMIT).read_to_end(original)?;

    let source = source::read_stream(original.as_slice(), Purpose::Rewrite)?;
    let opened = input.open_source(source, progress)?;
    formatted(input, opened, arguments)
}

fn formatted(input: &Input, opened: Opened, arguments: &Fmt) -> io::Result<Formatted> {
    let (mut snapshot, encoding) = match opened {
        Opened::Part21(snapshot, encoding) => (snapshot, encoding),
        Opened::Refused(finding) => return Ok(Formatted::Refused(finding.message)),
    };

    if snapshot.has_merge_conflict() {
        return Ok(Formatted::Refused(CONFLICTED.to_owned()));
    }
    if arguments.renumber && snapshot.is_concatenated() {
        return Ok(Formatted::Refused(CONCATENATED.to_owned()));
    }

    let passes: [(bool, Pass); 2] = [
        (arguments.renumber, renumber),
        (arguments.spell_out, spell_out_all),
    ];
    let mut is_edited = false;
    for (_, pass) in passes.into_iter().filter(|&(is_asked_for, _)| is_asked_for) {
        let edits = pass(&snapshot);
        if !edits.is_empty() {
            snapshot = input.edited(&snapshot, &edits)?;
            is_edited = true;
        }
    }

    if !is_edited && edits::is_formatted(&snapshot) {
        return Ok(Formatted::Unchanged);
    }

    // These come last because a file that needs no change has nothing to be refused.
    if encoding.is_compressed() {
        return Ok(Formatted::Refused(COMPRESSED.to_owned()));
    }
    if snapshot.is_signed() {
        return Ok(Formatted::Refused(SIGNED.to_owned()));
    }

    if arguments.check {
        return Ok(Formatted::WouldChange);
    }

    let text = edits::formatted(&snapshot);
    drop(snapshot);
    Ok(Formatted::Changed(encoding.encode(&text)?))
}

fn print(output: Output) -> Status {
    match output {
        Output::Nothing => Status::Clean,
        Output::Complete(content) => console::print(content),
        Output::Echo(read) => console::status_of_output(echo(&read)),
    }
}

fn echo(read: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(read)?;

    // Reading stops early at the limit on size, or when memory runs out. A terminal has no rest,
    // and would wait for more.
    if !io::stdin().is_terminal() {
        io::copy(&mut io::stdin(), &mut stdout)?;
    }
    stdout.flush()
}

fn report(input: &Input, verdict: io::Result<Verdict>) -> Status {
    let name = input.path.to_string_lossy();

    match verdict {
        Ok(Verdict::Done) => Status::Clean,
        Ok(Verdict::WouldChange) => {
            let printed = console::print(format!("{}\n", printable(&name)));
            printed.max(Status::Findings)
        }
        Ok(Verdict::Refused(reason)) => refuse(&input.path, &reason),
        Err(error) => fail(&format!("cannot format {name}: {error}")),
    }
}
