//! Results go to standard output, and messages about the run to standard error.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use part21_analysis::wording::is_unsafe;

use super::status::Status;

/// Text from a file or its name, with nothing left in it that a terminal would act on.
pub(super) fn printable(text: &str) -> String {
    text.replace(is_unsafe, "\u{FFFD}")
}

/// Writes to standard output.
pub(super) fn print(content: impl AsRef<[u8]>) -> Status {
    status_of_output(write_and_flush(io::stdout().lock(), content.as_ref()))
}

/// Flushes at once, since an error in a buffered write would otherwise go unseen.
pub(super) fn write_and_flush(mut stream: impl Write, content: &[u8]) -> io::Result<()> {
    stream.write_all(content)?;
    stream.flush()
}

/// Reports a failed write to standard output.
pub(super) fn status_of_output(written: io::Result<()>) -> Status {
    match written {
        Ok(()) => Status::Clean,
        // A reader that stops early, as `head` does, is no failure.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Clean,
        Err(error) => fail(&format!("cannot write the output: {error}")),
    }
}

/// Writes `label: message` to standard error.
pub(super) fn note(label: &str, message: &str) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(message));
}

/// Says why the command could not do its work.
pub(super) fn fail(message: &str) -> Status {
    note("error", message);
    Status::Failed
}

/// Says why a file must not be rewritten.
pub(super) fn refuse(path: &Path, reason: &str) -> Status {
    let name = path.display();
    note("error", &format!("{name} is left as it is: {reason}"));
    Status::Findings
}

/// A part of the work that could not be done, kept for the formats that record it.
pub(super) struct Failure {
    /// The file or folder that it is about, if that is known.
    pub path: Option<PathBuf>,
    pub message: String,
}

/// The failures of a run that goes on in spite of them.
#[derive(Default)]
pub(super) struct Failures(Vec<Failure>);

impl Failures {
    /// Tells the user at once, and remembers.
    pub fn report(&mut self, path: Option<&Path>, message: String) {
        note("error", &message);
        self.0.push(Failure {
            path: path.map(Path::to_owned),
            message,
        });
    }

    /// Takes over failures that have been reported already.
    pub fn append(&mut self, other: Failures) {
        self.0.extend(other.0);
    }

    /// In the order in which they were reported.
    pub fn all(&self) -> &[Failure] {
        &self.0
    }

    /// `Failed` if there is any.
    pub fn status(&self) -> Status {
        if self.0.is_empty() {
            Status::Clean
        } else {
            Status::Failed
        }
    }
}
