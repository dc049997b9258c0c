//! Prints findings in the formats of `check`. Files are rendered on their own threads, and printed in order.

mod github;
mod human;
mod json;
mod sarif;

use std::io::{self, Write};
use std::path::Path;

use part21_analysis::wording::{count, is_unsafe, series};
use part21_analysis::{Finding, Severity};
use part21_syntax::{Buffer, Span, Unit};

use super::arguments::Format;
use super::{Status, written};

/// One file's findings, with what is needed to place them.
pub(super) struct Checked<'a> {
    pub path: &'a Path,
    pub buffer: &'a Buffer,
    pub findings: &'a [Finding],
    /// The `.exp` file that rule findings point into.
    pub schema: Option<&'a Path>,
}

/// Lines and columns start at 1, columns count characters, and the end is exclusive.
#[derive(Clone, Copy, serde::Serialize)]
struct Region {
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl Checked<'_> {
    fn region(&self, span: Span) -> Region {
        let (start, end) = (
            self.buffer.position(span.start, Unit::Char),
            self.buffer.position(span.end, Unit::Char),
        );
        Region {
            line: start.line + 1,
            column: start.column + 1,
            end_line: end.line + 1,
            end_column: end.column + 1,
        }
    }
}

pub(super) struct Rendered {
    /// One for each finding.
    items: Vec<String>,
    /// By severity.
    counts: [usize; 4],
}

const SEVERITIES: [Severity; 4] = [
    Severity::Error,
    Severity::Warning,
    Severity::Info,
    Severity::Hint,
];

impl Rendered {
    pub fn new(format: Format, checked: &Checked<'_>) -> Rendered {
        let render = match format {
            Format::Human => human::render,
            Format::Json => json::render,
            Format::Github => github::render,
            Format::Sarif => sarif::render,
        };
        let counts = SEVERITIES.map(|severity| {
            checked
                .findings
                .iter()
                .filter(|finding| finding.severity == severity)
                .count()
        });
        Rendered {
            items: checked
                .findings
                .iter()
                .map(|finding| render(checked, finding))
                .collect(),
            counts,
        }
    }

    pub fn gravest(&self) -> Option<Severity> {
        SEVERITIES
            .into_iter()
            .zip(self.counts)
            .find(|&(_, count)| count > 0)
            .map(|(severity, _)| severity)
    }
}

/// JSON in which no control character is left raw, not even those that JSON allows.
pub(super) fn to_json(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(value).unwrap_or_default();
    if !text.contains(is_unsafe) {
        return text;
    }
    let escape = |character: char| match is_unsafe(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    text.chars().map(escape).collect()
}

fn counted(severity: Severity, number: usize) -> String {
    if severity == Severity::Info {
        format!("{number} info")
    } else {
        count(number, &severity.to_string())
    }
}

pub(super) struct Printer {
    format: Format,
    result: io::Result<()>,
    files: usize,
    counts: [usize; 4],
}

impl Printer {
    pub fn new(format: Format) -> Printer {
        let mut printer = Printer {
            format,
            result: Ok(()),
            files: 0,
            counts: [0; 4],
        };
        match format {
            Format::Json => printer.write("["),
            Format::Sarif => printer.write(&sarif::opening()),
            Format::Human | Format::Github => {}
        }
        printer
    }

    fn write(&mut self, text: &str) {
        if self.result.is_ok() {
            // This takes the colours out where they are not wanted.
            let mut out: Box<dyn Write> = if self.format == Format::Human {
                Box::new(anstream::stdout().lock())
            } else {
                Box::new(io::stdout().lock())
            };
            self.result = out.write_all(text.as_bytes()).and_then(|()| out.flush());
        }
    }

    pub fn print(&mut self, rendered: Rendered) {
        let is_array = matches!(self.format, Format::Json | Format::Sarif);
        let mut text = String::new();
        for item in rendered.items {
            if is_array {
                text.push_str(if text.is_empty() && self.counts == [0; 4] {
                    "\n"
                } else {
                    ",\n"
                });
            }
            text.push_str(&item);
        }
        self.write(&text);
        self.files += 1;
        self.counts = std::array::from_fn(|index| self.counts[index] + rendered.counts[index]);
    }

    pub fn finish(mut self) -> Status {
        let last_break = if self.counts == [0; 4] { "" } else { "\n" };
        match self.format {
            Format::Json => self.write(&format!("{last_break}]\n")),
            Format::Sarif => self.write(&format!("{last_break}{}\n", sarif::CLOSING)),
            Format::Human if self.counts != [0; 4] => {
                let counts = SEVERITIES
                    .into_iter()
                    .zip(self.counts)
                    .filter(|&(_, number)| number > 0);
                let found = series(
                    counts.map(|(severity, number)| counted(severity, number)),
                    "and",
                    4,
                );
                self.write(&format!(
                    "{found} in {}. `part21 explain CODE` tells more.\n",
                    count(self.files, "file")
                ));
            }
            Format::Human | Format::Github => {}
        }
        written(self.result)
    }
}
