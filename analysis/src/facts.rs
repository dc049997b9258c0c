//! What is kept of a block once it is parsed: flat arrays, and the findings that need no other block.

pub(crate) mod categories;
pub(crate) mod filter;
pub(crate) mod notes;

use part21_schema::EntityId;
use part21_syntax::{Id, Span, SyntaxKind, Value};

use crate::facts::categories::CategoryFact;
use crate::facts::filter::Filter;
use crate::facts::notes::{Name, Notes};
use crate::layout::layouts::{Expected, InverseId, Kind, KindSet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    pub id: Id,
    pub(crate) offset: u32,
    /// What the instance is written as; see [`Instance::is_trusted`].
    pub kind: Kind,
    pub(crate) name_len: u8,
    pub(crate) health: Health,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Health {
    Sound,
    /// It is of its kind, but some parameter cannot be read as its attribute's value.
    Faulty,
    /// Broken, unknown or impossible: nothing follows from a reference to it.
    Opaque,
}

impl Instance {
    /// The `#12` that defines it, relative to its block.
    pub fn name(&self) -> Span {
        Span::new(self.offset, self.offset + u32::from(self.name_len))
    }

    /// Whether its kind can be relied on.
    pub fn is_trusted(&self) -> bool {
        self.health != Health::Opaque
    }

    /// Whether all its parameters are of their attributes' types, as far as the instance alone can show.
    pub fn is_sound(&self) -> bool {
        self.health == Health::Sound
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference {
    pub target: Id,
    offset: u32,
    pub(crate) expected: Expected,
    /// The number of the field in its instance's layout, or `NO_FIELD`.
    pub(crate) field: u8,
    len: u8,
}

impl Reference {
    pub(crate) const NO_FIELD: u8 = u8::MAX;

    /// Relative to its block.
    pub fn span(&self) -> Span {
        Span::new(self.offset, self.offset + u32::from(self.len))
    }
}

/// The values of an instance under a UNIQUE rule, hashed together with the rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UniqueKey {
    pub hash: u64,
    /// Index into the block's instances.
    pub instance: u16,
    pub entity: EntityId,
    pub rule: u16,
}

#[derive(Default)]
pub struct Facts {
    pub instances: Box<[Instance]>,
    pub references: Box<[Reference]>,
    /// The highest id that the block defines.
    pub(crate) highest: u64,
    pub(crate) kinds: KindSet,
    pub(crate) targets: Filter,
    /// One entry for each reference that counts for an inverse attribute of its target.
    pub(crate) feeds: Box<[(Id, InverseId)]>,
    pub(crate) uniques: Box<[UniqueKey]>,
    pub(crate) categories: Box<[CategoryFact]>,
    /// For each candidate schema, if there are several, how many instances do not fit it.
    pub(crate) misfits: Box<[u32]>,
    /// `None` for a block of nothing but faultless instances, as most are.
    pub(crate) notes: Option<Box<Notes>>,
}

impl Facts {
    /// The instance that holds the text at `offset`.
    pub fn owner(&self, offset: u32) -> Option<&Instance> {
        let instance = self.instances[..self
            .instances
            .partition_point(|instance| instance.offset <= offset)]
            .last()?;
        let ownerless = self
            .notes
            .as_ref()
            .map_or(&[][..], |notes| &notes.ownerless);
        let intervenes = ownerless[..ownerless.partition_point(|&start| start <= offset)]
            .last()
            .is_some_and(|&start| start > instance.offset);
        (!intervenes).then_some(instance)
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    pub instances: Vec<Instance>,
    pub references: Vec<Reference>,
    pub feeds: Vec<(Id, InverseId)>,
    pub uniques: Vec<UniqueKey>,
    pub categories: Vec<CategoryFact>,
    pub misfits: Vec<u32>,
    pub notes: Notes,
    /// Room for finding repeated members of an aggregate.
    pub scratch: Vec<(u64, Span)>,
}

pub(crate) fn short_len(span: Span) -> u8 {
    u8::try_from(span.len()).unwrap_or(u8::MAX)
}

impl Builder {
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

    /// Notes the references among values whose attributes are not known.
    pub fn loose_references<'a>(
        &mut self,
        values: impl Iterator<Item = Value<'a>>,
        may_feed: bool,
    ) {
        for value in values {
            if matches!(value.kind(), SyntaxKind::ValueName | SyntaxKind::Constant) {
                self.notes.names.push(Name::used(value));
            } else if let Some(target) = self
                .reference(value, Expected::ANY, Reference::NO_FIELD)
                .filter(|_| may_feed)
            {
                self.feeds.push((target, InverseId::UNKNOWN));
            }
        }
    }
}
