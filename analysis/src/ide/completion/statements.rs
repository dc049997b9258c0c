//! What can start a statement or follow its `=`: a free id, an entity, a keyword or a scaffold.

use part21_syntax::ast::Statement;
use part21_syntax::{Id, Marker, SyntaxKind};

use super::entities::{self, Form};
use super::{Completion, CompletionKind, Completions, Cursor, additions};
use crate::authoring::scaffold::{self, FileType};
use crate::authoring::template::Template;
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::layout::layouts::header_layouts;

pub(super) fn complete(cursor: &Cursor<'_>, file_type: FileType, out: &mut Completions) {
    match cursor.snapshot.db.statement_typed_at(cursor.offset) {
        Some(statement) if statement.span().start < cursor.span().start => {
            entity_of_instance(cursor, &statement, out);
        }
        Some(statement) if has_several_tokens(&statement) => rename_header_entity(cursor, out),
        _ if cursor.snapshot.is_part21() => new_statement(cursor, out),
        _ if scaffold::is_blank(cursor.snapshot) => skeletons(cursor, file_type, out),
        _ => {}
    }
}

fn has_several_tokens(statement: &Statement) -> bool {
    let mut tokens = statement.tokens().filter(|token| !token.kind().is_trivia());
    tokens.nth(1).is_some()
}

/// The entity of an instance, or one more record of a complex one.
fn entity_of_instance(cursor: &Cursor<'_>, statement: &Statement, out: &mut Completions) {
    let Some(layouts) = cursor.snapshot.db.layouts_at(cursor.offset) else {
        return;
    };
    let is_after_equals = statement
        .tokens()
        .any(|token| token.kind() == SyntaxKind::Equals && token.span().end <= cursor.offset);
    let takes_record = match statement.kind() {
        SyntaxKind::Instance => is_after_equals,
        SyntaxKind::ScopeEnd => true,
        _ => false,
    };
    if !takes_record {
        return;
    }

    let record = cursor.named_record();
    let is_partial = statement
        .complex()
        .is_some_and(|complex| complex.span().start < cursor.offset);
    let has_room = is_partial || statement.records().next().is_none();
    let starts_record = cursor.token.is_none() && has_room;
    if record.is_none() && !starts_record {
        return;
    }

    let has_parameters = record.is_some_and(|record| record.list().is_some());
    let suffix = if has_parameters {
        None
    } else if is_partial || statement.is_terminated() {
        Some("")
    } else {
        Some(";")
    };

    let form = Form {
        id: statement.id(),
        prefix: "",
        suffix,
        is_partial,
    };
    entities::complete(cursor, layouts, &form, out);
}

fn rename_header_entity(cursor: &Cursor<'_>, out: &mut Completions) {
    if cursor.named_record().is_some() && open_section(cursor) == Some(Marker::Header) {
        header_entities(cursor, None, out);
    }
}

fn header_entities(cursor: &Cursor<'_>, suffix: Option<&str>, out: &mut Completions) {
    let form = Form {
        id: None,
        prefix: "",
        suffix,
        is_partial: false,
    };
    entities::complete(cursor, header_layouts(), &form, out);
}

fn skeletons(cursor: &Cursor<'_>, file_type: FileType, out: &mut Completions) {
    for (schema, template) in scaffold::skeletons(file_type) {
        let label = format!("{} skeleton", schema.short_name());
        let mut item = scaffold_item(cursor, &label, schema.title(), &template);

        // Whoever starts to type the file's first line is offered them too.
        item.filter = Some(format!("{label} ISO-10303-21"));
        out.items.push(item);
    }
}

fn new_statement(cursor: &Cursor<'_>, out: &mut Completions) {
    let Some(section) = open_section(cursor) else {
        for &marker in next_markers(cursor) {
            out.items.push(marker_item(cursor, marker));
        }
        return;
    };

    match section {
        Marker::Data => new_instance(cursor, out),
        Marker::Header => header_entities(cursor, Some(";"), out),
        _ => {}
    }

    let end = marker_item(cursor, Marker::EndSection);
    if end.label.starts_with(&cursor.typed().to_ascii_uppercase()) {
        out.items.push(end);
    }
}

fn new_instance(cursor: &Cursor<'_>, out: &mut Completions) {
    let Some(id) = id_for_new_instance(cursor) else {
        return;
    };
    let typed = cursor.typed();
    let prefix = format!("{id}=");

    if typed.is_empty() || typed.starts_with('#') {
        let kind = CompletionKind::Reference;
        let mut item = Completion::new(kind, id.to_string(), "next free id", cursor.span());
        item.text = prefix.clone();
        out.items.push(item);
    }
    if typed.starts_with('#') {
        return;
    }

    // These are written in the entities of the main schema.
    if cursor.snapshot.db.has_main_schema_at(cursor.offset) {
        new_part(cursor, out);
        additions::complete(cursor, out);
    }

    if !typed.is_empty()
        && let Some(layouts) = cursor.snapshot.db.layouts_at(cursor.offset)
    {
        let form = Form {
            id: Some(id),
            prefix: &prefix,
            suffix: Some(";"),
            is_partial: false,
        };
        entities::complete(cursor, layouts, &form, out);
    }
    out.is_incomplete = true;
}

fn new_part(cursor: &Cursor<'_>, out: &mut Completions) {
    let typed = cursor.typed();
    if "part".starts_with(&typed.to_ascii_lowercase())
        && let Some((template, additional)) = scaffold::part(cursor.snapshot, cursor.offset)
    {
        let detail = "a part with its version, definition and category";
        let mut item = scaffold_item(cursor, "part", detail, &template);
        item.additional = additional;

        // As good a match as the entities, which follow.
        item.filter = Some(format!("{typed} part"));
        out.items.push(item);
    }
}

/// The next free id. An id that is being typed already counts as taken, so if it is the highest
/// and has no other definition, it is the answer.
fn id_for_new_instance(cursor: &Cursor<'_>) -> Option<Id> {
    let snapshot = cursor.snapshot;
    let next_free = snapshot.free_ids().next();

    if let Some(typed) = cursor.token.as_ref().and_then(|token| token.id())
        && snapshot.definitions(typed).count() == 1
        && next_free.is_none_or(|next| typed.0.checked_add(1) == Some(next.0))
    {
        return Some(typed);
    }
    next_free
}

fn markers_before(cursor: &Cursor<'_>) -> Vec<Marker> {
    let start = cursor.span().start;

    let mut markers = Vec::new();
    for landmark in landmarks(&cursor.snapshot.db) {
        if landmark.span.end >= start {
            break;
        }
        if let Item::Marker(marker) = landmark.item {
            markers.push(marker);
        }
    }
    markers
}

/// The section that is open at the cursor. A fragment is all data.
fn open_section(cursor: &Cursor<'_>) -> Option<Marker> {
    match markers_before(cursor).pop() {
        None => Some(Marker::Data),
        Some(Marker::Start | Marker::EndSection | Marker::End) => None,
        Some(section) => Some(section),
    }
}

/// Between sections, the keywords that may come next, likeliest first.
fn next_markers(cursor: &Cursor<'_>) -> &'static [Marker] {
    let mut markers = markers_before(cursor).into_iter();

    match markers.rfind(|&marker| marker != Marker::EndSection) {
        None | Some(Marker::Start) => &[Marker::Header],
        Some(Marker::Header) => &[Marker::Data, Marker::Anchor, Marker::Reference],
        Some(Marker::Anchor) => &[Marker::Data, Marker::Reference],
        Some(Marker::Reference) => &[Marker::Data],
        Some(Marker::Data) => &[Marker::End, Marker::Data],
        Some(Marker::End | Marker::EndSection) => &[],
    }
}

fn marker_item(cursor: &Cursor<'_>, marker: Marker) -> Completion {
    let label = format!("{};", marker.keyword());
    Completion::new(CompletionKind::Keyword, label, "", cursor.span())
}

pub(super) fn scaffold_item(
    cursor: &Cursor<'_>,
    label: &str,
    detail: &str,
    template: &Template,
) -> Completion {
    let line_ending = cursor.snapshot.buffer().line_ending();
    let mut item = Completion::new(CompletionKind::Scaffold, label, detail, cursor.span());
    item.text = template.text().replace('\n', line_ending);

    // Editors turn a snippet's `\n` into the file's line ending, and Neovim keeps a `\r` as text.
    item.snippet = Some(template.snippet());
    item
}
