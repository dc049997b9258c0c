//! The default format: each finding under its source line.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use part21_analysis::wording::is_unsafe;
use part21_analysis::{Code, Finding, Severity, Target};
use part21_syntax::Span;

use super::checked::Checked;
use super::tally::Tally;
use crate::cli::console::printable;

/// Of a line longer than this, which may be the whole file, only the part around the span is shown.
const WIDTH: u32 = 160;
const MARGIN: u32 = 50;
const MAX_RELATED: usize = 4;

struct Excerpt {
    text: String,
    marked: std::ops::Range<usize>,
    line: usize,
    column: usize,
    /// Whether the text starts where its line does.
    is_from_start: bool,
}

fn excerpt(checked: &Checked<'_>, span: Span) -> Excerpt {
    let (buffer, region) = (checked.buffer, checked.region(span));
    let line = buffer.line_span(region.line - 1);
    let shown = if line.len() <= WIDTH {
        line
    } else {
        Span::new(
            span.start.saturating_sub(MARGIN).max(line.start),
            span.start.saturating_add(WIDTH - MARGIN).min(line.end),
        )
    };
    let shown = buffer.clamp(shown);
    let piece = |start: u32, end: u32| {
        buffer
            .slice(Span::new(start, end))
            .replace('\t', " ")
            .replace(is_unsafe, "\u{FFFD}")
    };
    let (start, end) = (
        span.start.clamp(shown.start, shown.end),
        span.end.clamp(shown.start, shown.end),
    );
    let before = format!(
        "{}{}",
        if shown.start > line.start { "…" } else { "" },
        piece(shown.start, start)
    );
    let marked = piece(start, end);
    Excerpt {
        text: format!(
            "{before}{marked}{}{}",
            piece(end, shown.end),
            if shown.end < line.end { "…" } else { "" }
        ),
        marked: before.len()..before.len() + marked.len(),
        line: region.line as usize,
        column: region.column as usize,
        is_from_start: shown.start == line.start,
    }
}

/// The groups that draw one finding.
struct Report<'a> {
    path: &'a str,
    level: Level<'a>,
    done: Vec<Group<'a>>,
    last: Group<'a>,
}

impl<'a> Report<'a> {
    fn with_excerpt(
        mut self,
        excerpt: &'a Excerpt,
        kind: AnnotationKind,
        label: Option<&'a str>,
    ) -> Report<'a> {
        let snippet = Snippet::source(&excerpt.text)
            .line_start(excerpt.line)
            .annotation(kind.span(excerpt.marked.clone()).label(label));
        let origin = Origin::path(self.path)
            .line(excerpt.line)
            .char_column(excerpt.column);
        self.last = if excerpt.text.is_empty() {
            self.last.element(origin)
        } else if excerpt.is_from_start {
            self.last.element(snippet.path(self.path))
        } else {
            // The renderer would count columns from the cut. Only a group's first snippet can do without a path.
            self.done.push(self.last.element(origin));
            Group::with_level(self.level.clone()).element(snippet)
        };
        self
    }
}

pub(super) fn render(checked: &Checked<'_>, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        _ => Level::HELP.with_name("hint"),
    };
    let (path, message) = (
        printable(&checked.path.to_string_lossy()),
        printable(&finding.message),
    );
    let (mut excerpts, mut notes) = (Vec::new(), Vec::new());
    for related in finding.related.iter().take(MAX_RELATED) {
        match (related.target, checked.schema_path) {
            (Target::Span(span), _) => {
                excerpts.push((excerpt(checked, span), printable(&related.message)))
            }
            (Target::SchemaLine(line), Some(schema)) => notes.push(printable(&format!(
                "{}:{line}: {}",
                schema.display(),
                related.message
            ))),
            _ => {}
        }
    }
    let primary = excerpt(checked, finding.span);
    let title = Group::with_title(level.clone().primary_title(message).id(finding.code.name()));
    let mut report = Report {
        path: &path,
        level,
        done: Vec::new(),
        last: title,
    };
    if finding.code == Code::TooManyFindings {
        notes.push("`--max-findings 0` shows them all".to_owned());
        report.last = report.last.element(Origin::path(&path));
    } else {
        report = report.with_excerpt(&primary, AnnotationKind::Primary, None);
    }
    for (excerpt, label) in &excerpts {
        report = report.with_excerpt(excerpt, AnnotationKind::Context, Some(label));
    }
    report.done.push(
        report
            .last
            .elements(notes.iter().map(|note| Level::NOTE.message(note))),
    );
    Renderer::styled()
        .term_width(2 * WIDTH as usize + 20)
        .render(&report.done)
        + "\n\n"
}

/// The last line.
pub(super) fn summary(tally: &Tally) -> String {
    format!("{tally}. `part21 explain CODE` tells more.\n")
}
