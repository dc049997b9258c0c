//! The files that a document names. Whether they exist is for the caller to find out.

use part21_syntax::{Span, SyntaxKind};

use crate::facts::notes::{Item, Notes};
use crate::layout::layouts::attribute;
use crate::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// The name, without its delimiters.
    pub span: Span,
    pub target: String,
    /// A URI reference, with percent escapes and perhaps a fragment; otherwise a plain file name.
    pub is_uri: bool,
}

const MAX_LINKS: usize = 2000;

pub fn links(snapshot: &Snapshot) -> Vec<Link> {
    let inside = |span: Span, base: u32| Span::new(span.start + 1, span.end - 1).shifted(base);
    let mut links = Vec::new();
    let has_references = |notes: &Notes| {
        notes
            .landmarks
            .iter()
            .any(|landmark| landmark.item == Item::References)
    };
    for placed in snapshot
        .db
        .document
        .blocks()
        .iter()
        .filter(|placed| placed.facts().notes.as_deref().is_some_and(has_references))
    {
        snapshot
            .db
            .document
            .for_each_statement(placed, |statement| {
                let resources = statement.children().filter(|value| {
                    statement.kind() == SyntaxKind::ExternalReference
                        && value.kind() == SyntaxKind::Resource
                });
                links.extend(resources.map(|value| Link {
                    span: inside(value.span(), placed.start),
                    target: value.text().trim_matches(['<', '>']).to_owned(),
                    is_uri: true,
                }));
            });
        if links.len() >= MAX_LINKS {
            break;
        }
    }
    let schema = snapshot.db.dialect.schema();
    if let Some((entity, name)) = schema.and_then(|schema| {
        Some((
            schema.entity_id("DOCUMENT_FILE")?,
            attribute(schema, "DOCUMENT", "id")?,
        ))
    }) {
        let files = snapshot
            .db
            .nearest(0, Some(&|layout| layout.is_a(entity)))
            .take(MAX_LINKS);
        links.extend(files.filter_map(|located| {
            let owned = snapshot.db.document.read_statement(located.name.start)?;
            let value = snapshot
                .layout(located.instance)?
                .value(owned.get(), name)
                .filter(|value| value.kind() == SyntaxKind::String)?;
            Some(Link {
                span: inside(value.span(), owned.base),
                target: value.string()?.into_owned(),
                is_uri: false,
            })
        }));
    }
    links.retain(|link| !link.target.is_empty());
    links.truncate(MAX_LINKS);
    links
}
