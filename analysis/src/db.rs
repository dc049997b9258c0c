//! One version of a text with its settings, dialect, blocks and index, and the queries on them.

pub(crate) mod context;
pub(crate) mod index;
pub(crate) mod landmarks;
mod links;
mod nearby;
pub(crate) mod node;
pub(crate) mod parsed;
pub(crate) mod reference_data;
pub(crate) mod site;

use std::sync::Arc;

use part21_syntax::{Buffer, Document, Id, OwnedStatement, Placed, Span};

use crate::base::settings::Config;
use crate::db::index::{Index, Place};
use crate::db::reference_data::ReferenceData;
use crate::dialect::Dialect;
use crate::dialect::head::Head;
use crate::facts::notes::Notes;
use crate::facts::{Facts, Instance, Reference};
use crate::layout::layouts::{Layout, Layouts};

/// All that is known of a text before any two statements are checked against each other.
pub(crate) struct Db {
    pub config: Arc<Config>,
    pub head: Head,
    pub dialect: Arc<Dialect>,
    pub document: Document<Facts>,
    pub index: Index,
    pub reference_data: Arc<ReferenceData>,
}

/// An instance at its place in a snapshot.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    /// What its block keeps of it.
    pub instance: &'a Instance,
    /// The `#12` that defines it.
    pub name: Span,
}

impl<'a> Located<'a> {
    pub(crate) fn new(placed: &'a Placed<Facts>, instance: &'a Instance) -> Located<'a> {
        Located {
            instance,
            name: instance.name().shifted(placed.start),
        }
    }

    fn all_in(placed: &'a Placed<Facts>) -> impl DoubleEndedIterator<Item = Located<'a>> {
        let instances = placed.facts().instances.iter();
        instances.map(|instance| Located::new(placed, instance))
    }
}

impl Db {
    pub fn buffer(&self) -> &Buffer {
        self.document.buffer()
    }

    /// Those of the main schema.
    pub fn layouts(&self) -> Option<&Layouts> {
        self.dialect.layouts.as_ref()
    }

    /// The notes of the blocks that have any, each with the offset that its spans are relative to.
    pub fn notes(&self) -> impl Iterator<Item = (u32, &Notes)> {
        self.document
            .blocks()
            .iter()
            .filter_map(|placed| Some((placed.start, placed.facts().notes.as_deref()?)))
    }

    pub fn at(&self, place: Place) -> Option<Located<'_>> {
        let placed = self.document.block(place.slot)?;
        let instance = placed.facts().instances.get(usize::from(place.index))?;
        Some(Located::new(placed, instance))
    }

    /// The first definition of `id`.
    pub fn instance(&self, id: Id) -> Option<Located<'_>> {
        self.at(self.index.ids.first(id.0)?)
    }

    /// Every definition of `id`, in file order.
    pub fn definitions(&self, id: Id) -> impl Iterator<Item = Located<'_>> {
        self.index.ids.all(id.0).filter_map(|place| self.at(place))
    }

    /// Every instance, in file order.
    pub fn instances(&self) -> impl Iterator<Item = Located<'_>> {
        self.document.blocks().iter().flat_map(Located::all_in)
    }

    /// Numbers the instances from 0. Gives, by slot, the number of each block's first instance, and
    /// how many there are in all.
    pub fn instance_numbers(&self) -> (Vec<usize>, usize) {
        let mut starts = vec![0; self.document.slot_count()];
        let mut len = 0;
        for placed in self.document.blocks() {
            starts[placed.slot.0 as usize] = len;
            len += placed.facts().instances.len();
        }
        (starts, len)
    }

    /// Its layout among [`Db::layouts`]; `None` in a section of another schema.
    #[inline]
    pub fn layout(&self, instance: &Instance) -> Option<&Layout> {
        self.layouts()?.layout(instance.kind)
    }

    /// The schema of its section, with its layout in that.
    #[inline]
    pub fn declared(&self, instance: &Instance) -> Option<(&Layouts, &Layout)> {
        self.dialect.declared(instance.kind)
    }

    /// Its layout in any section, for what can be read from a layout without its schema.
    #[inline]
    pub fn own_layout(&self, instance: &Instance) -> Option<&Layout> {
        self.declared(instance).map(|(_, layout)| layout)
    }

    /// Parses the first definition of `id` again, without building a tree.
    pub fn read(&self, id: Id) -> Option<OwnedStatement> {
        self.document.read_statement(self.instance(id)?.name.start)
    }

    /// The references to `id` in file order, each with its block.
    pub fn references_to(&self, id: Id) -> impl Iterator<Item = (&Placed<Facts>, &Reference)> {
        let blocks = self
            .document
            .blocks()
            .iter()
            .filter(move |placed| placed.facts().targets.may_hold_any(&[id]));
        blocks.flat_map(move |placed| {
            placed
                .facts()
                .references
                .iter()
                .filter(move |reference| reference.target == id)
                .map(move |reference| (placed, reference))
        })
    }

    /// The ids that nothing defines or refers to, from just above the highest defined.
    pub fn free_ids(&self) -> impl Iterator<Item = Id> {
        let blocks = self.document.blocks().iter();
        let highest = blocks
            .map(|placed| placed.facts().highest)
            .max()
            .unwrap_or(0);

        // The gaps below matter only in a file that uses the very highest ids.
        let above = highest.saturating_add(1)..=u64::MAX;
        let ids = above.chain(1..highest).map(Id);
        ids.filter(|&id| self.index.kind(id).is_none() && self.references_to(id).next().is_none())
    }
}

/// Whatever reads like an id in a text that cannot be trusted to parse.
pub(crate) fn ids_in_text(text: &str) -> impl Iterator<Item = Id> {
    text.split('#').skip(1).filter_map(|after_hash| {
        let digits = after_hash.bytes().take_while(u8::is_ascii_digit).count();
        Id::parse(&after_hash[..digits])
    })
}

/// The candidate schema that the fewest instances fail to fit.
pub(crate) fn best_fit(document: &Document<Facts>, dialect: &Dialect) -> usize {
    let candidates = dialect.choice.candidates.len();
    if candidates < 2 {
        return 0;
    }

    (0..candidates)
        .min_by_key(|&candidate| misfit_count(document, candidate))
        .unwrap_or(0)
}

fn misfit_count(document: &Document<Facts>, candidate: usize) -> u32 {
    let blocks = document.blocks().iter();
    blocks
        .filter_map(|placed| placed.facts().misfits.get(candidate))
        .sum()
}
