//! The files that a document names. Whether they exist is for the caller to find out.

use part21_syntax::{Span, Statement, SyntaxKind};

use crate::facts::notes::{Item, Notes};
use crate::layout::layouts::attribute;
use crate::snapshot::Snapshot;

/// The name of another file.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// The name, without its delimiters.
    pub span: Span,
    /// The name, with the escapes of Part 21 decoded.
    pub target: String,
    /// A URI reference, with percent escapes and perhaps a fragment; otherwise a plain file name.
    pub is_uri: bool,
}

const MAX_LINKS: usize = 2000;

/// The resources of the REFERENCE section, then the name of each DOCUMENT_FILE.
pub fn links(snapshot: &Snapshot) -> Vec<Link> {
    let mut links = Vec::new();
    add_external_references(snapshot, &mut links);
    add_document_files(snapshot, &mut links);

    links.retain(|link| !link.target.is_empty());
    links.truncate(MAX_LINKS);
    links
}

fn add_external_references(snapshot: &Snapshot, links: &mut Vec<Link>) {
    let document = &snapshot.db.document;

    for placed in document.blocks().iter() {
        let notes = placed.facts().notes.as_deref();
        if !notes.is_some_and(has_external_references) {
            continue;
        }

        document.for_each_statement(placed, |statement| {
            add_resources(statement, placed.start, links);
        });
        if links.len() >= MAX_LINKS {
            break;
        }
    }
}

fn has_external_references(notes: &Notes) -> bool {
    let mut landmarks = notes.landmarks.iter();
    landmarks.any(|landmark| landmark.item == Item::References)
}

/// `base` is the start of the statement's block.
fn add_resources(statement: Statement<'_>, base: u32, links: &mut Vec<Link>) {
    if statement.kind() != SyntaxKind::ExternalReference {
        return;
    }

    for value in statement.children() {
        if value.kind() == SyntaxKind::Resource {
            links.push(Link {
                span: without_delimiters(value.span()).shifted(base),
                target: value.text().trim_matches(['<', '>']).to_owned(),
                is_uri: true,
            });
        }
    }
}

fn add_document_files(snapshot: &Snapshot, links: &mut Vec<Link>) {
    let Some(schema) = snapshot.db.dialect.schema() else {
        return;
    };
    let Some(file_name) = attribute(schema, "DOCUMENT", "id") else {
        return;
    };

    for located in snapshot.db.instances_of(&["DOCUMENT_FILE"]).take(MAX_LINKS) {
        if let Some(owned) = snapshot.db.document.read_statement(located.name.start)
            && let Some(layout) = snapshot.layout(located.instance)
            && let Some(value) = layout.value(owned.get(), file_name)
            && value.kind() == SyntaxKind::String
            && let Some(target) = value.string()
        {
            links.push(Link {
                span: without_delimiters(value.span()).shifted(owned.base),
                target: target.into_owned(),
                is_uri: false,
            });
        }
    }
}

fn without_delimiters(span: Span) -> Span {
    Span::new(span.start + 1, span.end - 1)
}
