//! What the statements of a block depend on in other blocks: their section and their scopes.

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};

use super::Facts;
use crate::layout::layouts::{Kind, SchemaNumber};

/// What a block is told of the others. It is first read without, which is right for nearly all.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// The schema of the section in which the block starts.
    pub schema: SchemaNumber,
    /// For each `&SCOPE` in it, the kind of the record after its `ENDSCOPE`.
    pub opened: Vec<Kind>,
    /// For each `ENDSCOPE` in it, the id before its `&SCOPE`.
    pub closed: Vec<Option<Id>>,
}

/// A `DATA` statement.
#[derive(Clone)]
pub(crate) struct DataSection {
    /// Its keyword.
    pub span: Span,
    /// What follows that, up to the `;`.
    pub parameters: Parameters,
    pub name: Option<(String, Span)>,
    pub schema: Option<(String, Span)>,
    /// The schema that its instances are read by.
    pub number: SchemaNumber,
}

/// How the parameters of a `DATA` statement are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parameters {
    None,
    /// A name and a list of one schema.
    WellFormed,
    /// Anything else in parentheses.
    IllFormed(Span),
    /// The statement has a syntax error.
    Broken,
}

/// An `ENDSCOPE` with its record.
pub(crate) struct ScopeEnd {
    pub span: Span,
    /// Opaque unless it can be relied on.
    pub kind: Kind,
    /// The instance that the record belongs to.
    pub id: Option<Id>,
}

impl DataSection {
    /// Its number is left to the caller.
    pub fn read(statement: Statement<'_>) -> DataSection {
        let mut children = statement.children();
        let span = children.next().map_or(statement.span(), Value::span);
        let list = children.find(|child| child.kind() == SyntaxKind::List);

        let items: Vec<Value<'_>> = list.into_iter().flat_map(Value::items).collect();
        let name = items.first().copied().and_then(string);
        let schemas = items.get(1).into_iter().flat_map(|it| it.descendants());
        let schema = schemas.filter_map(string).next();

        let has_one_schema = matches!(items[..], [_, schemas]
            if schemas.items().map(Value::kind).eq([SyntaxKind::String]));
        let parameters = match list {
            _ if statement.is_broken() => Parameters::Broken,
            None => Parameters::None,
            Some(_) if name.is_some() && has_one_schema => Parameters::WellFormed,
            Some(list) => Parameters::IllFormed(list.span()),
        };

        DataSection {
            span,
            parameters,
            name,
            schema,
            number: SchemaNumber::MAIN,
        }
    }

    pub fn schema_name(&self) -> Option<&str> {
        self.schema.as_ref().map(|(name, _)| name.as_str())
    }

    pub fn shifted(&self, base: u32) -> DataSection {
        let shifted = |(text, span): &(String, Span)| (text.clone(), span.shifted(base));
        DataSection {
            span: self.span.shifted(base),
            parameters: match self.parameters {
                Parameters::IllFormed(list) => Parameters::IllFormed(list.shifted(base)),
                other => other,
            },
            name: self.name.as_ref().map(shifted),
            schema: self.schema.as_ref().map(shifted),
            number: self.number,
        }
    }
}

fn string(value: Value<'_>) -> Option<(String, Span)> {
    Some((value.string()?.into_owned(), value.span()))
}

impl Facts {
    /// The schema of the section that holds the text at `offset`.
    #[inline]
    pub(crate) fn schema_at(&self, offset: u32) -> SchemaNumber {
        let Some(notes) = &self.notes else {
            return self.schema;
        };

        let sections = &notes.data_sections;
        let started = sections.partition_point(|section| section.span.start < offset);
        sections[..started]
            .last()
            .map_or(self.schema, |it| it.number)
    }

    /// The id and kind of the instance whose record holds the text at `offset`. Unlike the
    /// [owner](Facts::owner), that may be one whose id stands before a scope.
    pub(crate) fn holder(&self, offset: u32) -> Option<(Id, Kind)> {
        if let Some(owner) = self.owner(offset) {
            return Some((owner.id, owner.kind));
        }

        let ends = &self.notes.as_ref()?.scope_ends;
        let end = ends.get(ends.partition_point(|end| end.span.end <= offset))?;
        if offset < end.span.start {
            return None;
        }
        Some((end.id?, end.kind))
    }

    /// Whether the block was read in this context.
    pub(crate) fn is_read_in(&self, context: &Context) -> bool {
        let has_scopes_right = self.notes.as_ref().is_none_or(|notes| {
            let closed = notes.scope_ends.iter().map(|end| &end.id);
            notes.scope_starts == context.opened && closed.eq(&context.closed)
        });
        self.schema == context.schema && has_scopes_right
    }
}
