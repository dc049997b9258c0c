//! Notes the statements that bear on the structure of the file, and the value names that they define.

use part21_syntax::{Statement, SyntaxKind};

use crate::facts::notes::{Item, Landmark, Name, REQUIRED};
use crate::layout::layouts::header_layouts;

#[inline]
pub(crate) fn note(statement: Statement<'_>, landmarks: &mut Vec<Landmark>) {
    let is_run = statement.kind() == SyntaxKind::Instance
        && landmarks
            .last()
            .is_some_and(|last| last.item == Item::Instances);
    if !is_run || statement.is_broken() {
        note_rare(statement, landmarks);
    }
}

fn note_rare(statement: Statement<'_>, landmarks: &mut Vec<Landmark>) {
    let first = statement.children().next().map(|first| first.keyword());
    let item = match statement.kind() {
        SyntaxKind::Marker => statement.marker().map(Item::Marker),
        SyntaxKind::HeaderEntity => first.map(|name| header_item(&name.text())),
        // Whatever else it is, a statement with no record need not have been meant as an instance.
        SyntaxKind::Instance => statement.body().map(|_| Item::Instances),
        SyntaxKind::Anchor => (!statement.is_broken()).then_some(Item::Anchors),
        SyntaxKind::ExternalReference => Some(Item::References),
        SyntaxKind::Signature => Some(Item::Signature),
        SyntaxKind::ScopeStart => Some(Item::ScopeStart),
        SyntaxKind::ScopeEnd => Some(Item::ScopeEnd),
        _ => None,
    };
    let span = first.map_or(statement.span(), |first| first.span());
    let item = item.filter(|&item| item != Item::UnknownHeader || !statement.is_broken());
    for item in item
        .into_iter()
        .chain(statement.is_broken().then_some(Item::Doubt))
    {
        landmarks.push(Landmark {
            item,
            span,
            id: statement.id(),
        });
    }
}

pub(crate) fn header_item(name: &str) -> Item {
    match REQUIRED
        .iter()
        .position(|required| required.eq_ignore_ascii_case(name))
    {
        Some(index) => Item::Required(index),
        None if name.starts_with('!') || header_layouts().schema.entity_id(name).is_some() => {
            Item::OtherHeader
        }
        None => Item::UnknownHeader,
    }
}

pub(crate) fn note_definition(statement: Statement<'_>, names: &mut Vec<Name>) {
    let first = statement
        .children()
        .next()
        .filter(|first| matches!(first.kind(), SyntaxKind::ValueName | SyntaxKind::Resource));
    names.extend(
        first
            .filter(|first| first.kind() == SyntaxKind::ValueName || !statement.is_broken())
            .map(|name| Name {
                defines: true,
                ..Name::used(name)
            }),
    );
}
