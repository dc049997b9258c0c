//! The default format: each finding that is shown under its source line.

mod excerpt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use part21_analysis::wording::series;
use part21_analysis::{Code, Finding, Folding, Severity, Shown, Target};

use super::checked::Checked;
use super::tally::Tally;
use crate::cli::console::printable;
use excerpt::Excerpt;

/// The most related places that are shown for one finding.
const MAX_RELATED: usize = 4;

/// The same for a rule in the folded output: its place in the schema, and one instance. Its reason
/// names the others.
const MAX_RELATED_OF_RULE: usize = 2;

/// Room for the line number and the bar before an excerpt.
const GUTTER_WIDTH: usize = 20;

/// Wide enough for an excerpt of double-width characters, so that the renderer never cuts it again.
const RENDER_WIDTH: usize = GUTTER_WIDTH + 2 * excerpt::MAX_LEN as usize;

/// The file's findings, each with a blank line after it.
pub(super) fn render(checked: &Checked<'_>) -> Vec<String> {
    let shown = checked.digest.shown.iter();
    shown.map(|shown| snippet(checked, shown)).collect()
}

fn snippet(checked: &Checked<'_>, shown: &Shown) -> String {
    let finding = &shown.finding;
    let repeats = repeats(checked, shown);
    let path = printable(&checked.path.to_string_lossy());
    let excerpt = Excerpt::around(finding.span, checked);
    let related = Related::of(finding, checked);

    let mut drawing = Drawing::titled(finding, &path);
    let is_about_the_rest = finding.code == Code::TooManyFindings;
    if is_about_the_rest {
        drawing = drawing.with_path();
    } else {
        drawing = drawing.with_excerpt(&excerpt, AnnotationKind::Primary, None);
    }

    for (excerpt, label) in &related.excerpts {
        drawing = drawing.with_excerpt(excerpt, AnnotationKind::Context, Some(label));
    }
    for note in related.notes.iter().chain(&repeats) {
        drawing = drawing.with_note(note);
    }
    if is_about_the_rest {
        drawing = drawing.with_note("`--max-findings 0` shows them all");
    }

    drawing.render() + "\n\n"
}

/// `41 more like this, next at 10:3, 12:7 and 14:3`
fn repeats(checked: &Checked<'_>, shown: &Shown) -> Option<String> {
    if shown.folded == 0 {
        return None;
    }

    let places = shown.next_places.iter().map(|&span| {
        let region = checked.region(span);
        format!("{}:{}", region.line, region.column)
    });
    let places = series(places, "and", shown.next_places.len());
    let names_all = shown.folded == shown.next_places.len();
    let at = if names_all { "at" } else { "next at" };
    Some(format!("{} more like this, {at} {places}", shown.folded))
}

/// The last line.
pub(super) fn summary(tally: &Tally) -> String {
    let mut text = tally.to_string();

    let fixable: usize = tally.fixable.values().sum();
    if fixable > 0 {
        text += &format!("; `--fix` would mend {fixable}");
    }
    if tally.has_folded {
        text += ". `--verbose` shows each one";
    }
    text + ". `part21 explain CODE` tells more.\n"
}

/// The other places that a finding points at.
#[derive(Default)]
struct Related {
    /// Those in the same file, each with its label.
    excerpts: Vec<(Excerpt, String)>,
    /// Those in the schema, whose text is not at hand.
    notes: Vec<String>,
}

impl Related {
    fn of(finding: &Finding, checked: &Checked<'_>) -> Related {
        let mut all = Related::default();
        let most = match (&finding.rule, checked.folding) {
            (Some(_), Folding::After(_)) => MAX_RELATED_OF_RULE,
            _ => MAX_RELATED,
        };

        for related in finding.related.iter().take(most) {
            let message = &related.message;
            match (related.target, checked.schema_line(related.target)) {
                (Target::Span(span), _) => {
                    let excerpt = Excerpt::around(span, checked);
                    all.excerpts.push((excerpt, printable(message)));
                }
                (_, Some((path, line))) => {
                    let note = format!("{}:{line}: {message}", path.display());
                    all.notes.push(printable(&note));
                }
                _ => {}
            }
        }
        all
    }
}

/// A finding as `annotate_snippets` takes it: a list of groups, the first of which has the title.
struct Drawing<'a> {
    path: &'a str,
    level: Level<'a>,
    finished_groups: Vec<Group<'a>>,
    group: Group<'a>,
}

impl<'a> Drawing<'a> {
    fn titled(finding: &Finding, path: &'a str) -> Drawing<'a> {
        let level = match finding.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Info => Level::INFO,
            _ => Level::HELP.with_name("hint"),
        };
        let title = level.clone().primary_title(printable(&finding.message));

        Drawing {
            path,
            level,
            finished_groups: Vec::new(),
            group: Group::with_title(title.id(finding.code.name())),
        }
    }

    fn with_path(mut self) -> Drawing<'a> {
        self.group = self.group.element(Origin::path(self.path));
        self
    }

    fn with_note(mut self, note: &'a str) -> Drawing<'a> {
        self.group = self.group.element(Level::NOTE.message(note));
        self
    }

    fn with_excerpt(
        mut self,
        excerpt: &'a Excerpt,
        kind: AnnotationKind,
        label: Option<&'a str>,
    ) -> Drawing<'a> {
        let snippet = Snippet::source(&excerpt.text)
            .line_start(excerpt.line)
            .annotation(kind.span(excerpt.marked.clone()).label(label));
        let position = Origin::path(self.path)
            .line(excerpt.line)
            .char_column(excerpt.column);

        if excerpt.text.is_empty() {
            self.group = self.group.element(position);
        } else if excerpt.is_cut_at_start {
            // Given a path, the renderer would print a column counted from the cut. So the true
            // position is printed apart, and the snippet starts a new group: only a group's first
            // snippet may go without a path.
            self.finished_groups.push(self.group.element(position));
            self.group = Group::with_level(self.level.clone()).element(snippet);
        } else {
            self.group = self.group.element(snippet.path(self.path));
        }
        self
    }

    fn render(self) -> String {
        let mut groups = self.finished_groups;
        groups.push(self.group);

        Renderer::styled().term_width(RENDER_WIDTH).render(&groups)
    }
}
