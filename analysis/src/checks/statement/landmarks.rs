//! Notes the statements that bear on the structure of the file, and the value names that they
//! define.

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
        SyntaxKind::Instance if statement.body().is_some() => Some(Item::Instances),
        SyntaxKind::Anchor if !statement.is_broken() => Some(Item::Anchors),
        SyntaxKind::ExternalReference => Some(Item::References),
        SyntaxKind::Signature => Some(Item::Signature),
        SyntaxKind::ScopeStart => Some(Item::ScopeStart),
        SyntaxKind::ScopeEnd => Some(Item::ScopeEnd),
        _ => None,
    };

    let span = first.map_or(statement.span(), |first| first.span());
    let id = statement.id();
    let is_broken = statement.is_broken();

    // A broken statement that starts with an unknown word may be anything.
    if let Some(item) = item
        && !(item == Item::UnknownHeader && is_broken)
    {
        landmarks.push(Landmark { item, span, id });
    }
    if is_broken {
        let item = Item::Doubt;
        landmarks.push(Landmark { item, span, id });
    }
}

/// What a header entity of this name is.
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
    let Some(first) = statement.children().next() else {
        return;
    };

    let defines = match first.kind() {
        SyntaxKind::ValueName => true,
        SyntaxKind::Resource => !statement.is_broken(),
        _ => false,
    };
    if defines {
        names.push(Name {
            defines,
            ..Name::used(first)
        });
    }
}
