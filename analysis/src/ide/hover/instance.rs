//! An id: the instance's label and text, where it belongs, and its place among the categories.

use part21_syntax::{Id, Span};

use super::{belonging, category, reference_data};
use crate::ide::markup::Markup;
use crate::snapshot::Snapshot;

const MAX_BYTES: u32 = 800;
const MAX_LINES: usize = 12;

pub(super) fn hover(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let Some(located) = snapshot.instance(id) else {
        return;
    };

    if let Some(label) = snapshot.label(id)
        && label.detail().is_some()
    {
        out.strong(&label.to_string());
    }
    let span = snapshot.db.statement_span(located.name);
    out.code_block("part21", &first_lines(snapshot, span));
    category::of_instance(snapshot, id, out);
    reference_data::of_instance(snapshot, id, out);
    belonging::hover(snapshot, id, out);
}

/// The start of a statement, with `…` if there is more.
fn first_lines(snapshot: &Snapshot, statement: Span) -> String {
    let end = statement.start + statement.len().min(MAX_BYTES);
    let text = snapshot.buffer().slice(Span::new(statement.start, end));

    let mut lines: Vec<&str> = text.split(['\n', '\r']).collect();
    lines.retain(|line| !line.is_empty());
    let is_cut = end < statement.end || lines.len() > MAX_LINES;
    lines.truncate(MAX_LINES);

    let mut shown = lines.join("\n");
    if is_cut {
        shown.push_str(" …");
    }
    shown
}
