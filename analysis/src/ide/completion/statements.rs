//! What can start a statement or follow its `=`: a free id, an entity, a section keyword or a scaffold.

use part21_syntax::ast::Statement;
use part21_syntax::{Marker, SyntaxKind as K};

use super::entities::Form;
use super::{Completion, CompletionKind, Completions, Cursor, entities};
use crate::authoring::scaffold;
use crate::authoring::scaffold::{FileType, Template};
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::layout::layouts::header_layouts;

pub(super) fn complete(cursor: &Cursor<'_>, file_type: FileType, out: &mut Completions) {
    match cursor.snapshot.db.statement_typed_at(cursor.offset) {
        Some(statement) if statement.span().start < cursor.span().start => {
            entity(cursor, &statement, out)
        }
        Some(statement)
            if statement
                .tokens()
                .filter(|token| !token.kind().is_trivia())
                .nth(1)
                .is_some() =>
        {
            rename_header_entity(cursor, out);
        }
        _ => start(cursor, file_type, out),
    }
}

/// The entity of an instance, or one more record of a complex one.
fn entity(cursor: &Cursor<'_>, statement: &Statement, out: &mut Completions) {
    let after = |kind: K| {
        statement
            .tokens()
            .any(|token| token.kind() == kind && token.span().end <= cursor.offset)
    };
    let record = cursor.token.as_ref().and_then(|token| token.named_record());
    let is_partial = statement
        .complex()
        .is_some_and(|complex| complex.span().start < cursor.offset);
    let is_free = record.is_some()
        || (cursor.token.is_none() && (is_partial || statement.records().next().is_none()));
    if let Some(layouts) = cursor
        .snapshot
        .layouts()
        .filter(|_| statement.kind() == K::Instance && after(K::Equals) && is_free)
    {
        let suffix = if is_partial || statement.is_terminated() {
            ""
        } else {
            ";"
        };
        let suffix = record
            .is_none_or(|record| record.list().is_none())
            .then_some(suffix);
        entities::complete(
            cursor,
            layouts,
            &Form {
                id: statement.id(),
                prefix: "",
                suffix,
                is_partial,
            },
            out,
        );
    }
}

fn rename_header_entity(cursor: &Cursor<'_>, out: &mut Completions) {
    if cursor
        .token
        .as_ref()
        .is_some_and(|token| token.named_record().is_some())
        && section(cursor) == Some(Marker::Header)
    {
        entities::complete(
            cursor,
            header_layouts(),
            &Form {
                id: None,
                prefix: "",
                suffix: None,
                is_partial: false,
            },
            out,
        );
    }
}

fn markers_before(cursor: &Cursor<'_>) -> impl Iterator<Item = Marker> {
    let start = cursor.span().start;
    let before = landmarks(&cursor.snapshot.db)
        .into_iter()
        .take_while(move |landmark| landmark.span.end < start);
    before.filter_map(|landmark| {
        if let Item::Marker(marker) = landmark.item {
            Some(marker)
        } else {
            None
        }
    })
}

/// The section that is open at the cursor; a fragment is all data.
fn section(cursor: &Cursor<'_>) -> Option<Marker> {
    let last = markers_before(cursor).last().unwrap_or(Marker::Data);
    Some(last).filter(|marker| !matches!(marker, Marker::Start | Marker::EndSection | Marker::End))
}

/// Between sections, the keywords that may come next, likeliest first.
fn next_markers(cursor: &Cursor<'_>) -> &'static [Marker] {
    match markers_before(cursor)
        .filter(|&marker| marker != Marker::EndSection)
        .last()
    {
        None | Some(Marker::Start) => &[Marker::Header],
        Some(Marker::Header) => &[Marker::Data, Marker::Anchor, Marker::Reference],
        Some(Marker::Anchor) => &[Marker::Data, Marker::Reference],
        Some(Marker::Reference) => &[Marker::Data],
        Some(Marker::Data) => &[Marker::End, Marker::Data],
        Some(Marker::End | Marker::EndSection) => &[],
    }
}

fn scaffold_item(
    cursor: &Cursor<'_>,
    label: String,
    detail: &str,
    template: &Template,
) -> Completion {
    let item = Completion::new(CompletionKind::Scaffold, label, detail, cursor.span());
    let ending = cursor.snapshot.buffer().line_ending();
    Completion {
        text: template.text().replace('\n', ending),
        // Editors turn a snippet's `\n` into the file's line ending, and Neovim keeps a `\r` as text.
        snippet: Some(template.snippet()),
        ..item
    }
}

fn start(cursor: &Cursor<'_>, file_type: FileType, out: &mut Completions) {
    let (snapshot, span) = (cursor.snapshot, cursor.span());
    let keyword = |marker: Marker| {
        Completion::new(
            CompletionKind::Keyword,
            format!("{};", marker.keyword()),
            "",
            span,
        )
    };
    if !snapshot.is_part21() {
        if scaffold::is_blank(snapshot) {
            for (builtin, template) in scaffold::skeletons(file_type) {
                let item = scaffold_item(
                    cursor,
                    format!("{} skeleton", builtin.short_name()),
                    builtin.title(),
                    &template,
                );
                out.items.push(Completion {
                    filter: Some(format!("{} ISO-10303-21", item.label)),
                    ..item
                });
            }
        }
        return;
    }
    match section(cursor) {
        Some(Marker::Data) => data(cursor, out),
        Some(Marker::Header) => entities::complete(
            cursor,
            header_layouts(),
            &Form {
                id: None,
                prefix: "",
                suffix: Some(";"),
                is_partial: false,
            },
            out,
        ),
        Some(_) => {}
        None => {
            return out
                .items
                .extend(next_markers(cursor).iter().copied().map(keyword));
        }
    }
    out.items
        .extend((!cursor.typed().starts_with('#')).then(|| keyword(Marker::EndSection)));
}

fn data(cursor: &Cursor<'_>, out: &mut Completions) {
    let (snapshot, typed) = (cursor.snapshot, cursor.typed());
    // The id being typed defines itself, and may be the highest.
    let own = cursor
        .token
        .as_ref()
        .and_then(|token| token.id())
        .filter(|&id| snapshot.definitions(id).count() == 1);
    let Some(id) = snapshot
        .free_ids()
        .next()
        .filter(|next| own.is_none_or(|own| next.0 != own.0 + 1))
        .or(own)
    else {
        return;
    };
    if typed.is_empty() || typed.starts_with('#') {
        let item = Completion::new(
            CompletionKind::Reference,
            id.to_string(),
            "next free id",
            cursor.span(),
        );
        out.items.push(Completion {
            text: format!("{id}="),
            ..item
        });
    }
    if typed.starts_with('#') {
        return;
    }
    let is_wanted = "part".starts_with(&typed.to_ascii_lowercase());
    if is_wanted && let Some((template, additional)) = scaffold::part(snapshot, cursor.offset) {
        let item = scaffold_item(
            cursor,
            "part".to_owned(),
            "a part with its version, definition and category",
            &template,
        );
        // As good a match as the entities, which follow.
        let filter = Some(format!("{typed} part"));
        out.items.push(Completion {
            additional,
            filter,
            ..item
        });
    }
    if let Some(layouts) = snapshot.layouts().filter(|_| !typed.is_empty()) {
        entities::complete(
            cursor,
            layouts,
            &Form {
                id: Some(id),
                prefix: &format!("{id}="),
                suffix: Some(";"),
                is_partial: false,
            },
            out,
        );
    }
    out.is_incomplete = true;
}
