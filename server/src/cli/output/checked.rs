//! A file's findings, and the places that they point at.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use part21_analysis::{Code, Digest, Finding, Folding, KnownSchema, Target};
use part21_syntax::{Buffer, Span, Unit};
use serde::Serialize;

/// One file's findings, with what is needed to place them.
pub struct Checked<'a> {
    pub path: &'a Path,
    pub buffer: &'a Buffer,
    pub digest: &'a Digest,
    pub folding: Folding,
    /// For each code, how many findings `--fix` would mend.
    pub fixable: &'a BTreeMap<Code, usize>,
    /// The schema whose files the findings of rules point into.
    pub schema: Option<&'a KnownSchema>,
}

/// Lines and columns start at 1, columns count characters, and the end is exclusive.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Region {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

/// A region of a named file. The fields are those of `--format json`.
#[derive(Serialize)]
pub(super) struct Place<'a> {
    pub path: Cow<'a, str>,
    #[serde(flatten)]
    pub region: Region,
}

/// Another place that helps to understand a finding. The fields are those of `--format json`.
#[derive(Serialize)]
pub(super) struct RelatedPlace<'a> {
    #[serde(flatten)]
    pub place: Place<'a>,
    pub message: &'a str,
}

impl<'a> Checked<'a> {
    /// The lines and columns of a span of the file.
    pub(super) fn region(&self, span: Span) -> Region {
        let start = self.buffer.position(span.start, Unit::Char);
        let end = self.buffer.position(span.end, Unit::Char);

        Region {
            line: start.line + 1,
            column: start.column + 1,
            end_line: end.line + 1,
            end_column: end.column + 1,
        }
    }

    /// A span of the file, with the file's name.
    pub(super) fn place(&self, span: Span) -> Place<'a> {
        Place {
            path: self.path.to_string_lossy(),
            region: self.region(span),
        }
    }

    /// The `.exp` file and the line in it, if the target is in the schema.
    pub(super) fn schema_line(&self, target: Target) -> Option<(&'a Path, u32)> {
        let Target::SchemaLine(line) = target else {
            return None;
        };
        self.schema?.place_of_line(line)
    }

    /// The other places that a finding points at, in this file or in its schema.
    pub(super) fn related_places(&self, finding: &'a Finding) -> Vec<RelatedPlace<'a>> {
        let mut places = Vec::new();
        for related in &finding.related {
            let place = match (related.target, self.schema_line(related.target)) {
                (Target::Span(span), _) => self.place(span),
                (_, Some((path, line))) => start_of_line(path, line),
                _ => continue,
            };

            let message = &related.message;
            places.push(RelatedPlace { place, message });
        }
        places
    }
}

fn start_of_line(path: &Path, line: u32) -> Place<'_> {
    Place {
        path: path.to_string_lossy(),
        region: Region {
            line,
            column: 1,
            end_line: line,
            end_column: 1,
        },
    }
}
