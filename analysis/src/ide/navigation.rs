//! Definitions, references and uses.

use std::path::PathBuf;
use std::sync::Arc;

use part21_schema::{EntityId, Schema, TypeId};
use part21_syntax::ast::{Record, Token};
use part21_syntax::{Id, Span, SyntaxKind};

use crate::db::landmarks::value_names;
use crate::edits::category_name_at;
use crate::facts::notes::canonical;
use crate::model::categories::Category;
use crate::model::summary::{Summary, summarize};
use crate::snapshot::Snapshot;

const MAX_DEFINITIONS: usize = 1000;
const MAX_REFERENCES: usize = 10_000;
const MAX_HIGHLIGHTS: usize = 1000;
const MAX_USES: usize = 1000;

/// Where "go to definition" leads.
pub enum Definition {
    /// The `#12` of each definition in this document; more than one is an error.
    Names(Vec<Span>),
    /// In the `.exp` file at `path`, or else in the rendering of a built-in schema.
    Declaration {
        /// The schema that declares it.
        schema: Arc<Schema>,
        /// The user's file, if the schema came from one.
        path: Option<PathBuf>,
        /// What is declared.
        declaration: Declaration,
    },
}

/// Something that a schema declares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declaration {
    /// An `ENTITY`.
    Entity(EntityId),
    /// A `TYPE`.
    Type(TypeId),
}

/// A place where an id is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    /// The `#12` or `@12`, or the name of a category.
    pub span: Span,
    /// Whether it is defined here, and not referred to.
    pub is_definition: bool,
}

/// The id under the cursor, or else that of the instance the cursor is in.
pub fn id_at(snapshot: &Snapshot, offset: u32) -> Option<Id> {
    let token = snapshot.db.document.token_at(offset)?;
    token.id().or_else(|| token.statement()?.id())
}

/// The definitions of the id at `offset`, or the declaration of the entity or type named there.
pub fn definition(snapshot: &Snapshot, offset: u32) -> Option<Definition> {
    let token = snapshot.db.document.token_at(offset)?;
    if let Some(record) = token.named_record() {
        return declaration_in_schema(snapshot, token.statement()?.kind(), &record);
    }

    let names = occurrences(snapshot, &token)?
        .take_while(|occurrence| occurrence.is_definition)
        .take(MAX_DEFINITIONS)
        .map(|occurrence| occurrence.span);
    Some(Definition::Names(names.collect()))
}

/// The declaration of a record's name, in the schema that governs its section and kind of statement.
fn declaration_in_schema(
    snapshot: &Snapshot,
    kind: SyntaxKind,
    record: &Record,
) -> Option<Definition> {
    let dialect = snapshot.db.dialect_at(record.span().start);
    let schema = Arc::clone(&dialect.layouts_for(kind)?.schema);

    // Only entities have short names, and a type may be called like one.
    let name = &record.name();
    let entity = if record.is_typed_parameter() {
        schema.entity_id(name)
    } else {
        schema.entity_written(name)
    };
    let declaration = match entity {
        Some(entity) => Declaration::Entity(entity),
        None => Declaration::Type(schema.type_id(name)?),
    };
    let path = match dialect.known_schema() {
        Some(known) if kind != SyntaxKind::HeaderEntity => known.path.clone(),
        _ => None,
    };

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
        let found = value_name_occurrences(snapshot, &token.text());
        return Some(Box::new(found.into_iter()));
    }

    let id = token.id()?;
    let definitions = snapshot.definitions(id).map(|located| Occurrence {
        span: located.name,
        is_definition: true,
    });
    let references = snapshot.references_to(id);
    let references = references.map(|(placed, reference)| Occurrence {
        span: reference.span().shifted(placed.start),
        is_definition: false,
    });

    Some(Box::new(definitions.chain(references)))
}

fn value_name_occurrences(snapshot: &Snapshot, written: &str) -> Vec<Occurrence> {
    let wanted = canonical(written);

    let mut found = Vec::new();
    for (name, span) in value_names(&snapshot.db) {
        if *name.text == *wanted {
            found.push(Occurrence {
                span,
                is_definition: name.defines,
            });
        }
    }

    found.sort_by_key(|occurrence| !occurrence.is_definition);
    found
}

/// The token that names what the cursor is on. On an instance's entity name, that is its id.
fn name_at(snapshot: &Snapshot, offset: u32) -> Option<Token> {
    let token = snapshot.db.document.token_at(offset)?;

    match token.named_record() {
        Some(record) if !record.is_typed_parameter() => token.statement()?.name(),
        _ => Some(token),
    }
}

/// The names of a category's instances, of which the one at the cursor counts as the definition,
/// and then the ids that define their products.
fn category_occurrences(snapshot: &Snapshot, chosen: &Category) -> Vec<Occurrence> {
    let graph = snapshot.category_graph();
    let indices = graph.named(chosen.name());

    let instances = indices.iter().filter_map(|&index| {
        let category = &graph.categories[index];
        Some(Occurrence {
            span: category.name_span_in(&snapshot.db)?,
            is_definition: category.id == chosen.id,
        })
    });
    let products = graph.products_in(indices).into_iter().filter_map(|index| {
        Some(Occurrence {
            span: snapshot.instance(graph.products[index].id)?.name,
            is_definition: false,
        })
    });
    instances.chain(products).take(MAX_REFERENCES).collect()
}

/// The definitions of the id at `offset`, then its references in file order. On the name of a
/// category, its instances and products.
pub fn references(snapshot: &Snapshot, offset: u32) -> Vec<Occurrence> {
    if let Some((_, category)) = category_name_at(snapshot, offset) {
        return category_occurrences(snapshot, category);
    }

    match name_at(snapshot, offset).and_then(|token| occurrences(snapshot, &token)) {
        Some(found) => found.take(MAX_REFERENCES).collect(),
        None => Vec::new(),
    }
}

/// The occurrences nearest the cursor, in file order.
pub fn highlights(snapshot: &Snapshot, offset: u32) -> Vec<Occurrence> {
    let token = snapshot.db.document.token_at(offset);
    let Some(found) = token.and_then(|token| occurrences(snapshot, &token)) else {
        return Vec::new();
    };

    let mut found: Vec<Occurrence> = found.collect();
    if found.len() > MAX_HIGHLIGHTS {
        found.select_nth_unstable_by_key(MAX_HIGHLIGHTS, |it| it.span.start.abs_diff(offset));
        found.truncate(MAX_HIGHLIGHTS);
    }

    found.sort_by_key(|occurrence| occurrence.span);
    found
}

/// Another instance, and the references that link it to the one asked about.
#[derive(Clone, Debug, PartialEq)]
pub struct Use {
    /// The other instance.
    pub id: Id,
    /// Each `#12` that links the two.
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

/// The instances that refer to `id`.
pub fn used_by(snapshot: &Snapshot, id: Id) -> Vec<Use> {
    let references = snapshot.references_to(id);

    grouped(references.filter_map(|(placed, reference)| {
        let user = placed.facts().owner(reference.span().start)?;
        Some((user.id, reference.span().shifted(placed.start)))
    }))
}

/// The instances that `id` refers to.
pub fn uses(snapshot: &Snapshot, id: Id) -> Vec<Use> {
    let Some(owned) = snapshot.read(id) else {
        return Vec::new();
    };

    let values = owned.get().descendants();
    grouped(values.filter_map(|value| Some((value.id()?, value.span().shifted(owned.base)))))
}

/// The first definition of `id` in a few words.
pub fn summary(snapshot: &Snapshot, id: Id) -> Option<Summary> {
    summarize(&snapshot.db, id)
}
