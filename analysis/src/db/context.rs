//! The sections and scopes of a whole document, and what they tell each of its blocks.

use part21_syntax::{Document, Id, OwnedStatement, Placed, Span};

use super::{Db, Located};
use crate::base::settings::Config;
use crate::dialect::Dialect;
use crate::dialect::head::Head;
use crate::dialect::sections::SectionSchemas;
use crate::facts::Facts;
use crate::facts::context::{Context, DataSection};
use crate::facts::notes::{Item, Notes};
use crate::layout::layouts::{Kind, Layouts, SchemaNumber};

/// The record of an instance is looked for no further than so many blocks after its `&SCOPE`.
const MAX_BLOCKS_IN_SCOPE: usize = 64;

fn all_notes(document: &Document<Facts>) -> impl Iterator<Item = &Notes> {
    let blocks = document.blocks().iter();
    blocks.filter_map(|placed| placed.facts().notes.as_deref())
}

/// The schemas that the sections of a document call for.
pub(crate) fn section_schemas(
    document: &Document<Facts>,
    head: &Head,
    config: &Config,
) -> SectionSchemas {
    let sections = all_notes(document).flat_map(|notes| &notes.data_sections);
    SectionSchemas::new(head, config, sections.map(DataSection::schema_name))
}

/// The indices of the blocks that were read in another context than theirs, each with the right one.
pub(crate) fn misread_blocks(
    document: &Document<Facts>,
    dialect: &Dialect,
) -> Vec<(usize, Context)> {
    let has_scopes = |notes: &Notes| !notes.scope_starts.is_empty() || !notes.scope_ends.is_empty();
    if !dialect.has_others() && !all_notes(document).any(has_scopes) {
        return Vec::new();
    }

    let blocks = document.blocks();
    let contexts = contexts(blocks).into_iter().enumerate();
    contexts
        .filter(|(index, context)| !blocks[*index].facts().is_read_in(context))
        .collect()
}

/// A `&SCOPE` whose `ENDSCOPE` is still to come.
struct OpenScope {
    id: Option<Id>,
    block: usize,
    /// Among the scopes that its block opens.
    position: usize,
}

fn contexts(blocks: &[Placed<Facts>]) -> Vec<Context> {
    let mut contexts = vec![Context::default(); blocks.len()];
    let mut schema = SchemaNumber::MAIN;
    let mut open = Vec::new();

    for (block, placed) in blocks.iter().enumerate() {
        contexts[block].schema = schema;
        let Some(notes) = &placed.facts().notes else {
            continue;
        };
        schema = notes.data_sections.last().map_or(schema, |it| it.number);

        let mut ends = notes.scope_ends.iter();
        for landmark in &notes.landmarks {
            match landmark.item {
                Item::ScopeStart => {
                    let (id, position) = (landmark.id, contexts[block].opened.len());
                    open.push(OpenScope {
                        id,
                        block,
                        position,
                    });
                    contexts[block].opened.push(Kind::OPAQUE);
                }
                Item::ScopeEnd => {
                    let (scope, end) = (open.pop(), ends.next());
                    contexts[block]
                        .closed
                        .push(scope.as_ref().and_then(|it| it.id));
                    if let (Some(scope), Some(end)) = (scope, end) {
                        contexts[scope.block].opened[scope.position] = end.kind;
                    }
                }
                // No scope outlasts its section.
                Item::Marker(_) => open.clear(),
                _ => {}
            }
        }
    }
    contexts
}

impl Db {
    /// The `DATA` statements in order, with their spans in the document.
    pub fn data_sections(&self) -> impl Iterator<Item = DataSection> {
        self.notes().flat_map(|(base, notes)| {
            let sections = notes.data_sections.iter();
            sections.map(move |section| section.shifted(base))
        })
    }

    /// The dialect of the section that holds the text at `offset`.
    pub fn dialect_at(&self, offset: u32) -> &Dialect {
        if !self.dialect.has_others() {
            return &self.dialect;
        }

        match self.document.blocks_in(Span::empty(offset)).last() {
            Some(placed) => self
                .dialect
                .of(placed.facts().schema_at(offset - placed.start)),
            None => &self.dialect,
        }
    }

    /// The schema of that section, if it is known.
    pub fn layouts_at(&self, offset: u32) -> Option<&Layouts> {
        self.dialect_at(offset).layouts.as_ref()
    }

    /// Whether the text at `offset` is in a section of the file's main schema.
    pub fn has_main_schema_at(&self, offset: u32) -> bool {
        self.dialect_at(offset).number == SchemaNumber::MAIN
    }

    /// The instance whose record holds the reference or value name at `offset`.
    pub fn holder_at(&self, offset: u32) -> Option<Id> {
        let placed = self.document.blocks_in(Span::empty(offset)).last()?;
        let (id, _) = placed.facts().holder(offset - placed.start)?;
        Some(id)
    }

    /// The `ENDSCOPE` with the record of an instance that starts with `&SCOPE`.
    pub fn read_scope_end(&self, located: Located<'_>) -> Option<OwnedStatement> {
        let later = Span::new(located.name.end, self.buffer().len());
        for placed in self
            .document
            .blocks_in(later)
            .iter()
            .take(MAX_BLOCKS_IN_SCOPE)
        {
            let mut ends = placed.facts().notes.iter().flat_map(|it| &it.scope_ends);
            if let Some(end) = ends.find(|end| end.id == Some(located.instance.id)) {
                return self.document.read_statement(placed.start + end.span.start);
            }
        }
        None
    }
}
