//! Prints findings in the formats of `check`.
//!
//! Each file is rendered on the thread that checked it, and then printed in its turn.

mod checked;
mod github;
mod human;
mod json;
mod sarif;
mod statistics;
mod tally;

use std::io;

use part21_analysis::Severity;

use super::arguments::{Check, Format};
use super::console::{Failure, status_of_output, write_and_flush};
use super::status::Status;
pub(super) use checked::Checked;
pub(super) use json::to_json;
use tally::Tally;

/// What is printed, and how.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Findings(Format),
    StatisticsTable,
    StatisticsJson,
}

impl Style {
    /// `None` if the format has no place for what is asked.
    pub fn of(arguments: &Check) -> Option<Style> {
        match arguments.format {
            format if !arguments.statistics => Some(Style::Findings(format)),
            Format::Human => Some(Style::StatisticsTable),
            Format::Json => Some(Style::StatisticsJson),
            Format::Github | Format::Sarif => None,
        }
    }
}

/// One file's findings as text.
pub(super) struct Rendered {
    /// One for each finding that is shown.
    items: Vec<String>,
    tally: Tally,
}

impl Rendered {
    /// Renders each of the file's findings that is shown.
    pub fn new(style: Style, checked: &Checked<'_>) -> Rendered {
        let mut tally = Tally::of_file(checked);
        let Style::Findings(format) = style else {
            let items = Vec::new();
            return Rendered { items, tally };
        };
        tally.note_shown(checked);

        let findings = checked.digest.findings();
        let items = match format {
            Format::Human => human::render(checked),
            Format::Json => findings.map(|it| json::render(checked, it)).collect(),
            Format::Github => findings.map(|it| github::render(checked, it)).collect(),
            Format::Sarif => findings.map(|it| sarif::render(checked, it)).collect(),
        };
        Rendered { items, tally }
    }
}

/// Writes the output of a whole run, a file at a time.
pub(super) struct Printer {
    style: Style,
    /// After the first error nothing more is written.
    written: io::Result<()>,
    tally: Tally,
}

impl Printer {
    /// Prints what comes before the first finding.
    pub fn start(style: Style) -> Printer {
        let mut printer = Printer {
            style,
            written: Ok(()),
            tally: Tally::default(),
        };

        match style {
            Style::Findings(Format::Json) => printer.write("["),
            Style::Findings(Format::Sarif) => printer.write(&sarif::opening()),
            _ => {}
        }
        printer
    }

    /// Prints the findings of the next file.
    pub fn print(&mut self, rendered: Rendered) {
        let is_array = matches!(self.style, Style::Findings(Format::Json | Format::Sarif));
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
    pub fn has_found_at_least(&self, severity: Severity) -> bool {
        self.tally.has_at_least(severity)
    }

    /// Prints what comes after the last finding, and tells whether all could be written.
    pub fn finish(mut self, failures: &[Failure]) -> Status {
        let has_findings = self.tally.has_findings();
        let last_break = if has_findings { "\n" } else { "" };

        let closing = match self.style {
            Style::Findings(Format::Json) => format!("{last_break}]\n"),
            Style::Findings(Format::Sarif) => format!("{last_break}{}\n", sarif::closing(failures)),
            Style::StatisticsJson => statistics::json(&self.tally),
            _ if !has_findings => String::new(),
            Style::Findings(Format::Human) => human::summary(&self.tally),
            Style::Findings(Format::Github) => github::summary(&self.tally),
            Style::StatisticsTable => statistics::table(&self.tally),
        };

        self.write(&closing);
        status_of_output(self.written)
    }

    fn write(&mut self, text: &str) {
        if self.written.is_err() {
            return;
        }

        self.written = if self.style == Style::Findings(Format::Human) {
            // This stream takes the colours out where they are not wanted.
            write_and_flush(anstream::stdout().lock(), text.as_bytes())
        } else {
            write_and_flush(io::stdout().lock(), text.as_bytes())
        };
    }
}
