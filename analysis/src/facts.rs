//! What is kept of a block once it is parsed: flat arrays, and the findings that need no other
//! block.

mod builder;
pub(crate) mod categories;
pub(crate) mod context;
pub(crate) mod filter;
pub(crate) mod mark;
pub(crate) mod notes;
pub(crate) mod reference_data;
pub(crate) mod structure;

use part21_schema::EntityId;
use part21_syntax::{Id, Span};

use crate::dialect::guess::Votes;
use crate::facts::categories::CategoryFact;
use crate::facts::filter::Filter;
use crate::facts::mark::Mark;
use crate::facts::notes::Notes;
use crate::facts::structure::StructureFact;
use crate::layout::layouts::{Expected, InverseId, Kind, KindSet, SchemaNumber};

pub(crate) use builder::{Builder, short_len};

/// The definition of an instance, without its values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    /// The number after its `#`.
    pub id: Id,
    pub(crate) offset: u32,
    /// What the instance is written as; see [`Instance::is_trusted`].
    pub kind: Kind,
    pub(crate) name_len: u8,
    pub(crate) mark: Mark,
}

/// How far other checks may rely on an instance.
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
        self.mark != Mark::OPAQUE
    }

    /// Whether all its parameters are of their attributes' types, as far as the instance alone can
    /// show.
    pub fn is_sound(&self) -> bool {
        !matches!(self.mark, Mark::FAULTY | Mark::OPAQUE)
    }
}

/// One use of an id as a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference {
    /// The id that it refers to.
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

/// What is kept of a block. Its offsets are relative to the block, so edits elsewhere leave it
/// valid.
#[derive(Default)]
pub struct Facts {
    /// In file order.
    pub instances: Box<[Instance]>,
    /// In file order.
    pub references: Box<[Reference]>,
    /// The schema of the section in which the block starts.
    pub(crate) schema: SchemaNumber,
    /// The highest id that the block defines.
    pub(crate) highest: u64,
    pub(crate) kinds: KindSet,
    pub(crate) targets: Filter,
    /// One entry for each reference that counts for an inverse attribute of its target.
    pub(crate) feeds: Box<[(Id, InverseId)]>,
    pub(crate) uniques: Box<[UniqueKey]>,
    pub(crate) categories: Box<[CategoryFact]>,
    pub(crate) structure: Box<[StructureFact]>,
    /// For each candidate schema, if there are several, how many instances do not fit it.
    pub(crate) misfits: Box<[u32]>,
    /// If the file has no known schema, the built-in ones that the instances fit.
    pub(crate) votes: Option<Box<Votes>>,
    /// `None` for a block of nothing but faultless instances, as most are.
    pub(crate) notes: Option<Box<Notes>>,
}

impl Facts {
    /// All that the target of one of its references must be. That is nearly always one thing.
    pub(crate) fn expectations(&self, reference: &Reference) -> impl Iterator<Item = Expected> {
        let offset = reference.offset;
        let narrowed = self.notes.as_ref().map_or(&[][..], |notes| &notes.narrowed);
        let first = narrowed.partition_point(|it| it.offset < offset);
        let copies = narrowed[first..]
            .iter()
            .take_while(move |it| it.offset == offset);
        std::iter::once(reference.expected).chain(copies.map(|it| it.expected))
    }

    /// The instance that holds the text at `offset`.
    pub fn owner(&self, offset: u32) -> Option<&Instance> {
        let started = self
            .instances
            .partition_point(|instance| instance.offset <= offset);
        let instance = self.instances[..started].last()?;

        // A statement that defines no instance may have started since.
        if let Some(notes) = &self.notes {
            let started = notes.ownerless.partition_point(|&start| start <= offset);
            if notes.ownerless[..started]
                .last()
                .is_some_and(|&start| start > instance.offset)
            {
                return None;
            }
        }
        Some(instance)
    }
}
