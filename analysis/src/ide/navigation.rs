//! Definitions, references and uses.

use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::{EntityId, Schema, TypeId};
use part21_syntax::ast::Token;
use part21_syntax::{Id, Span, SyntaxKind};

use crate::db::landmarks::value_names;
use crate::facts::notes::canonical;
use crate::model::summary::{Summary, summarize};
use crate::snapshot::Snapshot;

const MAX_REFERENCES: usize = 10_000;
const MAX_HIGHLIGHTS: usize = 1000;
const MAX_USES: usize = 1000;

pub enum Definition {
    /// The `#12` of each definition in this document; more than one is an error.
    Names(Vec<Span>),
    /// In the `.exp` file at `path`, or else in the rendering of a built-in schema.
    Declaration {
        schema: Arc<Schema>,
        path: Option<PathBuf>,
        declaration: Declaration,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declaration {
    Entity(EntityId),
    Type(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    pub span: Span,
    pub is_definition: bool,
}

/// The id under the cursor, or else that of the instance the cursor is in.
pub fn id_at(snapshot: &Snapshot, offset: u32) -> Option<Id> {
    let token = snapshot.db.document.token_at(offset)?;
    token.id().or_else(|| token.statement()?.id())
}

pub fn definition(snapshot: &Snapshot, offset: u32) -> Option<Definition> {
    let token = snapshot.db.document.token_at(offset)?;
    let Some(record) = token.named_record() else {
        let definitions =
            occurrences(snapshot, &token)?.take_while(|occurrence| occurrence.is_definition);
        return Some(Definition::Names(
            definitions
                .take(MAX_USES)
                .map(|occurrence| occurrence.span)
                .collect(),
        ));
    };
    let kind = token.statement()?.kind();
    let schema = Arc::clone(&snapshot.db.dialect.layouts_for(kind)?.schema);
    let name = record.name();
    let declaration = schema
        .entity_id(&name)
        .map(Declaration::Entity)
        .or_else(|| schema.type_id(&name).map(Declaration::Type))?;
    let path = snapshot
        .db
        .dialect
        .known_schema()
        .filter(|_| kind != SyntaxKind::HeaderEntity)
        .and_then(|known| known.path.clone());
    Some(Definition::Declaration {
        schema,
        path,
        declaration,
    })
}

/// The definitions of the `#12` or `@12` in `token`, then its references in file order.
fn occurrences<'a>(
    snapshot: &'a Snapshot,
    token: &Token,
) -> Option<Box<dyn Iterator<Item = Occurrence> + 'a>> {
    if token.kind() == SyntaxKind::ValueName {
        let text = canonical(&token.text());
        let mut found: Vec<_> = value_names(&snapshot.db)
            .filter(|(name, _)| *name.text == *text)
            .map(|(name, span)| Occurrence {
                span,
                is_definition: name.defines,
            })
            .collect();
        found.sort_by_key(|occurrence| !occurrence.is_definition);
        return Some(Box::new(found.into_iter()));
    }
    let id = token.id()?;
    let definitions = snapshot.definitions(id).map(|located| Occurrence {
        span: located.name,
        is_definition: true,
    });
    let references = snapshot
        .references_to(id)
        .map(|(placed, reference)| Occurrence {
            span: reference.span().shifted(placed.start),
            is_definition: false,
        });
    Some(Box::new(definitions.chain(references)))
}

/// The token that names what the cursor is on; on an instance's entity name, that instance.
fn name_at(snapshot: &Snapshot, offset: u32) -> Option<Token> {
    let token = snapshot.db.document.token_at(offset)?;
    if token
        .named_record()
        .is_some_and(|record| !record.is_typed_parameter())
    {
        token.statement()?.name()
    } else {
        Some(token)
    }
}

pub fn references(snapshot: &Snapshot, offset: u32) -> Vec<Occurrence> {
    let found = name_at(snapshot, offset).and_then(|token| occurrences(snapshot, &token));
    found.into_iter().flatten().take(MAX_REFERENCES).collect()
}

/// The occurrences nearest the cursor, in file order.
pub fn highlights(snapshot: &Snapshot, offset: u32) -> Vec<Occurrence> {
    let found = snapshot
        .db
        .document
        .token_at(offset)
        .and_then(|token| occurrences(snapshot, &token));
    let mut found: Vec<Occurrence> = found.into_iter().flatten().collect();
    if found.len() > MAX_HIGHLIGHTS {
        found.select_nth_unstable_by_key(MAX_HIGHLIGHTS, |occurrence| {
            occurrence.span.start.abs_diff(offset)
        });
        found.truncate(MAX_HIGHLIGHTS);
    }
    found.sort_by_key(|occurrence| occurrence.span);
    found
}

/// Another instance, and the references that link it to the one asked about.
#[derive(Clone, Debug, PartialEq)]
pub struct Use {
    pub id: Id,
    pub spans: Vec<Span>,
}

fn grouped(references: impl Iterator<Item = (Id, Span)>) -> Vec<Use> {
    let mut uses: Vec<Use> = Vec::new();
    for (id, span) in references.take(MAX_USES) {
        match uses.iter_mut().rev().find(|known| known.id == id) {
            Some(known) => known.spans.push(span),
            None => uses.push(Use {
                id,
                spans: vec![span],
            }),
        }
    }
    uses
}

pub fn used_by(snapshot: &Snapshot, id: Id) -> Vec<Use> {
    grouped(
        snapshot
            .references_to(id)
            .filter_map(|(placed, reference)| {
                Some((
                    placed.facts().owner(reference.span().start)?.id,
                    reference.span().shifted(placed.start),
                ))
            }),
    )
}

pub fn uses(snapshot: &Snapshot, id: Id) -> Vec<Use> {
    let Some(owned) = snapshot.read(id) else {
        return Vec::new();
    };
    grouped(
        owned
            .get()
            .descendants()
            .filter_map(|value| Some((value.id()?, value.span().shifted(owned.base)))),
    )
}

/// The first definition of `id` in a few words.
pub fn summary(snapshot: &Snapshot, id: Id) -> Option<Summary> {
    summarize(&snapshot.db, id)
}
