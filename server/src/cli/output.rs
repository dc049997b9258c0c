//! Prints findings in the formats of `check`.
//!
//! Each file is rendered on the thread that checked it, and then printed in its turn.

mod checked;
mod github;
mod human;
mod json;
mod sarif;
mod tally;

use std::io;

use part21_analysis::Severity;

use super::arguments::Format;
use super::console::{Failure, status_of_output, write_and_flush};
use super::status::Status;
pub(super) use checked::Checked;
pub(super) use json::to_json;
use tally::Tally;

/// One file's findings as text.
pub(super) struct Rendered {
    /// One for each finding.
    items: Vec<String>,
    tally: Tally,
}

impl Rendered {
    /// Renders each of the file's findings.
    pub fn new(format: Format, checked: &Checked<'_>) -> Rendered {
        let mut items = Vec::new();
        for finding in checked.findings {
            items.push(match format {
                Format::Human => human::render(checked, finding),
                Format::Json => json::render(checked, finding),
                Format::Github => github::render(checked, finding),
                Format::Sarif => sarif::render(checked, finding),
            });
        }

        let tally = Tally::of_file(checked.findings);
        Rendered { items, tally }
    }
}

/// Writes the output of a whole run, a file at a time.
pub(super) struct Printer {
    format: Format,
    /// After the first error nothing more is written.
    written: io::Result<()>,
    tally: Tally,
}

impl Printer {
    /// Prints what comes before the first finding.
    pub fn start(format: Format) -> Printer {
        let mut printer = Printer {
            format,
            written: Ok(()),
            tally: Tally::default(),
        };

        match format {
            Format::Json => printer.write("["),
            Format::Sarif => printer.write(&sarif::opening()),
            Format::Human | Format::Github => {}
        }
        printer
    }

    /// Prints the findings of the next file.
    pub fn print(&mut self, rendered: Rendered) {
        let is_array = matches!(self.format, Format::Json | Format::Sarif);
        let mut is_first = !self.tally.has_findings();

        let mut text = String::new();
        for item in &rendered.items {
            if is_array {
                text.push_str(if is_first { "\n" } else { ",\n" });
            }
            text.push_str(item);
            is_first = false;
        }

        self.write(&text);
        self.tally.add(&rendered.tally);
    }

    /// Whether any finding so far has this severity or a graver one.
    pub fn has_printed_at_least(&self, severity: Severity) -> bool {
        self.tally.has_at_least(severity)
    }

    /// Prints what comes after the last finding, and tells whether all could be written.
    pub fn finish(mut self, failures: &[Failure]) -> Status {
        let has_findings = self.tally.has_findings();
        let last_break = if has_findings { "\n" } else { "" };

        let closing = match self.format {
            Format::Json => format!("{last_break}]\n"),
            Format::Sarif => format!("{last_break}{}\n", sarif::closing(failures)),
            Format::Human if has_findings => human::summary(&self.tally),
            Format::Github if has_findings => github::summary(&self.tally),
            Format::Human | Format::Github => String::new(),
        };

        self.write(&closing);
        status_of_output(self.written)
    }

    fn write(&mut self, text: &str) {
        if self.written.is_err() {
            return;
        }

        self.written = if self.format == Format::Human {
            // This stream takes the colours out where they are not wanted.
            write_and_flush(anstream::stdout().lock(), text.as_bytes())
        } else {
            write_and_flush(io::stdout().lock(), text.as_bytes())
        };
    }
}
