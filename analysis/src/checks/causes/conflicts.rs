//! `merge-conflict`.

use part21_syntax::Span;

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::excerpt;
use crate::db::Db;
use crate::facts::notes::CONFLICT_MARKERS;

/// The places in [`CONFLICT_MARKERS`].
const OURS: usize = 0;
const BASE: usize = 1;
const THEIRS: usize = 2;
const END: usize = 3;

const MAX_LABEL: usize = 40;

/// One of Git's conflicts, or what someone has left of one.
pub(crate) struct Conflict {
    /// The line of each of the [`CONFLICT_MARKERS`], with its line break.
    lines: [Option<Span>; 4],
    /// The first marker. Git can be set to write longer ones, and all of a conflict are alike.
    pub marker: Span,
    /// From the first marker to the end of the last.
    pub span: Span,
}

/// One of the two versions in a conflict.
pub(crate) struct Side {
    /// The branch or commit that Git names; it may be empty.
    pub label: String,
    /// What must go so that only this side is left.
    pub rest: [Span; 2],
}

/// The conflicts in file order. The text is only read if a broken statement has a marker in it.
pub(crate) fn find(db: &Db) -> Vec<Conflict> {
    if !db.notes().any(|(_, notes)| notes.has_conflict_marker) {
        return Vec::new();
    }

    let mut conflicts: Vec<Conflict> = Vec::new();
    let mut start = 0;
    for text in db.buffer().text().split_inclusive('\n') {
        let line = Span::of(start, start + text.len());
        start += text.len();
        let Some((kind, len)) = read_marker(text) else {
            continue;
        };

        let marker = Span::new(line.start, line.start + len);
        let open = conflicts.last_mut().filter(|it| it.lines[END].is_none());
        match open {
            Some(open) if open.marker.len() == len && open.awaits(kind) => {
                open.add(kind, line, text)
            }
            // A conflict in the common base has longer markers, and a comment may have a ruler.
            Some(open) if open.marker.len() != len && open.lines[OURS].is_some() => {}
            _ if kind == OURS || len as usize == CONFLICT_MARKERS[kind].len() => {
                let mut conflict = Conflict {
                    lines: [None; 4],
                    marker,
                    span: marker,
                };
                conflict.add(kind, line, text);
                conflicts.push(conflict);
            }
            _ => {}
        }
    }

    conflicts.retain(|conflict| conflict.is_whole() || is_code(db, conflict.marker));
    conflicts
}

/// Which marker a line is, and how long.
fn read_marker(line: &str) -> Option<(usize, u32)> {
    let kind = CONFLICT_MARKERS
        .iter()
        .position(|marker| line.starts_with(marker))?;
    let rest = line.trim_start_matches(&CONFLICT_MARKERS[kind][..1]);

    let has_label = kind != THEIRS && rest.starts_with(' ');
    if !has_label && !rest.trim().is_empty() {
        return None;
    }
    Some((kind, (line.len() - rest.len()) as u32))
}

/// Whether the text breaks a statement, and is not in a comment.
fn is_code(db: &Db, span: Span) -> bool {
    let Some(owned) = db.document.read_statement(span.start) else {
        return false;
    };
    let mut comments = owned.get().comments().iter();
    owned.get().is_broken() && !comments.any(|it| it.shifted(owned.base).touches(span.end))
}

impl Conflict {
    fn awaits(&self, kind: usize) -> bool {
        self.lines[kind..].iter().all(Option::is_none)
    }

    fn add(&mut self, kind: usize, line: Span, text: &str) {
        self.lines[kind] = Some(line);
        self.span.end = line.start + text.trim_end().len() as u32;
    }

    fn is_whole(&self) -> bool {
        matches!(self.lines, [Some(_), _, Some(_), Some(_)])
    }

    /// The lines of its markers.
    pub fn marker_lines(&self) -> impl Iterator<Item = Span> {
        self.lines.into_iter().flatten()
    }

    /// The upper and the lower version; `None` if a marker is missing.
    pub fn sides(&self, db: &Db) -> Option<[Side; 2]> {
        let (ours, theirs, end) = (self.lines[OURS]?, self.lines[THEIRS]?, self.lines[END]?);
        let after_ours = self.lines[BASE].unwrap_or(theirs);

        let side = |line: Span, rest| {
            let label = Span::new(line.start + self.marker.len(), line.end);
            let label = excerpt(db.buffer().slice(label).trim(), MAX_LABEL);
            Side { label, rest }
        };
        Some([
            side(ours, [ours, after_ours.cover(end)]),
            side(end, [ours.cover(theirs), end]),
        ])
    }

    pub fn finding(&self, db: &Db) -> Finding {
        let (Some([ours, theirs]), Some(divider)) = (self.sides(db), self.lines[THEIRS]) else {
            let message = "this marker is left over from a Git merge conflict, and readers stop \
                           at it; keep one version of the lines around it, and delete the markers";
            return Finding::new(Code::MergeConflict, self.marker, message);
        };

        let labels = if ours.label.is_empty() || theirs.label.is_empty() {
            String::new()
        } else {
            format!(" (`{}` and `{}`)", ours.label, theirs.label)
        };
        let message = format!(
            "Git could not merge two versions of these lines{labels} and left both in the file, \
             which readers refuse; keep one, and delete the other with the markers"
        );
        let divider = Span::new(divider.start, divider.start + self.marker.len());
        Finding::new(Code::MergeConflict, self.marker, message)
            .related_to(Target::Span(divider), "the other version starts here")
    }
}
