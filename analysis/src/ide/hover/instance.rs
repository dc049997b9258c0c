//! A `#ref` or a definition: the instance's text, and a product's or category's place among the categories.

use part21_syntax::{Id, Span};

use super::category;
use crate::ide::markup::Markup;
use crate::snapshot::Snapshot;

const MAX_BYTES: u32 = 800;
const MAX_LINES: usize = 12;

pub(super) fn hover(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let Some(located) = snapshot.instance(id) else {
        return;
    };
    let span = snapshot.db.statement_span(located.name);
    let text = snapshot
        .buffer()
        .slice(Span::new(span.start, span.end.min(span.start + MAX_BYTES)));
    let lines: Vec<&str> = text
        .split(['\n', '\r'])
        .filter(|line| !line.is_empty())
        .collect();
    let is_cut = span.len() > MAX_BYTES || lines.len() > MAX_LINES;
    out.code_block(
        "part21",
        &(lines[..lines.len().min(MAX_LINES)].join("\n") + if is_cut { " …" } else { "" }),
    );
    category::of_instance(snapshot, id, out);
}
