//! Gathers the facts of a block while it is parsed.

use part21_syntax::{Id, Span, SyntaxKind, Value};

use super::categories::CategoryFact;
use super::context::Context;
use super::filter::Filter;
use super::notes::{Name, Notes};
use super::structure::StructureFact;
use super::{Facts, Instance, Reference, UniqueKey};
use crate::dialect::guess::{Voter, Votes};
use crate::layout::layouts::{Expected, InverseId, SchemaNumber};

/// [`Facts`] in the making. One builder serves many blocks, and keeps its memory between them.
#[derive(Default)]
pub(crate) struct Builder {
    pub context: Context,
    /// The schema of the section of the statement at hand.
    pub schema: SchemaNumber,
    pub instances: Vec<Instance>,
    pub references: Vec<Reference>,
    pub feeds: Vec<(Id, InverseId)>,
    pub uniques: Vec<UniqueKey>,
    pub categories: Vec<CategoryFact>,
    pub structure: Vec<StructureFact>,
    pub misfits: Vec<u32>,
    pub votes: Option<Box<Votes>>,
    pub voter: Voter,
    pub notes: Notes,
    /// Room for finding repeated members of an aggregate.
    pub scratch: Vec<(u64, Span)>,
}

/// The length of an id. Only leading zeros can make it too long for a byte.
pub(crate) fn short_len(span: Span) -> u8 {
    u8::try_from(span.len()).unwrap_or(u8::MAX)
}

impl Builder {
    /// For one block that is read again.
    pub fn in_context(context: Context) -> Builder {
        Builder {
            schema: context.schema,
            context,
            ..Builder::default()
        }
    }

    /// Notes a reference and returns its target; `None` if the value is no id.
    #[inline]
    pub fn reference(&mut self, value: Value<'_>, expected: Expected, field: u8) -> Option<Id> {
        let (target, span) = (value.id()?, value.span());
        self.references.push(Reference {
            target,
            offset: span.start,
            expected,
            field,
            len: short_len(span),
        });
        Some(target)
    }

    /// Notes that the target of the last reference must be of another type as well.
    pub fn narrow_last_reference(&mut self, expected: Expected) {
        if let Some(&last) = self.references.last() {
            self.notes.narrowed.push(Reference { expected, ..last });
        }
    }

    /// Notes the references among values whose attributes are not known.
    pub fn loose_references<'a>(
        &mut self,
        values: impl Iterator<Item = Value<'a>>,
        may_feed: bool,
    ) {
        for value in values {
            if matches!(value.kind(), SyntaxKind::ValueName | SyntaxKind::Constant) {
                self.notes.names.push(Name::used(value));
                continue;
            }

            let target = self.reference(value, Expected::ANY, Reference::NO_FIELD);
            if may_feed && let Some(target) = target {
                self.feeds.push((target, InverseId::UNKNOWN));
            }
        }
    }

    /// Ends the block, and leaves the builder empty.
    pub fn finish(&mut self) -> Facts {
        let notes = if !self.instances.is_empty() && self.notes.tell_only_of_instances() {
            self.notes.landmarks.clear();
            None
        } else {
            Some(Box::new(std::mem::take(&mut self.notes)))
        };

        self.schema = SchemaNumber::MAIN;
        let context = std::mem::take(&mut self.context);

        let ids = self.instances.iter().map(|instance| instance.id.0);
        Facts {
            schema: context.schema,
            highest: ids.max().unwrap_or(0),
            kinds: self
                .instances
                .iter()
                .map(|instance| instance.kind)
                .collect(),
            targets: Filter::new(self.references.iter().map(|reference| reference.target)),
            instances: self.instances.drain(..).collect(),
            references: self.references.drain(..).collect(),
            feeds: self.feeds.drain(..).collect(),
            uniques: self.uniques.drain(..).collect(),
            categories: self.categories.drain(..).collect(),
            structure: self.structure.drain(..).collect(),
            misfits: self.misfits.drain(..).collect(),
            votes: self.votes.take(),
            notes,
        }
    }
}
