//! One version of a document with all that is known about it. Immutable, and cheap to derive from the last.

use std::sync::Arc;

use part21_syntax::{
    Buffer, Cancel, Changes, Document, Id, OwnedStatement, Placed, Replaced, Span,
};
use rayon::prelude::*;

use crate::categories::Categories;
use crate::checks::links;
use crate::checks::structure::Item;
use crate::dialect::{Choice, Dialect, Head};
use crate::facts::{Extractor, Facts, Instance, Notes, Reference};
use crate::index::{Index, Place};
use crate::model::{Layout, Model};
use crate::{Config, Finding};

pub struct Snapshot {
    pub(crate) config: Arc<Config>,
    pub(crate) head: Head,
    pub(crate) dialect: Arc<Dialect>,
    pub(crate) document: Document<Facts>,
    pub(crate) index: Index,
    /// By slot, the findings of a block that depend on other blocks.
    pub(crate) linked: Vec<Option<Arc<[Finding]>>>,
    pub(crate) categories: Arc<Categories>,
}

/// An instance at its place in a snapshot.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    pub instance: &'a Instance,
    /// The `#12` that defines it.
    pub name: Span,
}

/// Below this many blocks, threads cost more than they save.
const PARALLEL_BLOCKS: usize = 64;

impl Snapshot {
    /// Analyses a text in one go.
    pub fn of(text: &str, config: Arc<Config>) -> Snapshot {
        loop {
            if let Some(snapshot) = Snapshot::open(
                Buffer::flat(text.to_owned()),
                Arc::clone(&config),
                &Cancel::default(),
            ) {
                return snapshot;
            }
        }
    }

    /// Analyses a text of at most [`part21_syntax::MAX_LEN`] bytes; `None` once cancelled.
    pub fn open(buffer: Buffer, config: Arc<Config>, cancel: &Cancel) -> Option<Snapshot> {
        let head = Head::read(&buffer);
        let dialect = Dialect::new(&head, Choice::new(&head, &config), 0, &config);
        Snapshot::open_as(buffer, config, head, dialect, cancel)
    }

    fn open_as(
        buffer: Buffer,
        config: Arc<Config>,
        head: Head,
        dialect: Dialect,
        cancel: &Cancel,
    ) -> Option<Snapshot> {
        let document = Document::open(buffer, config.block_size, &Extractor(&dialect), cancel)?;
        let best = best_fit(&document, &dialect);
        if best != dialect.chosen {
            let (buffer, dialect) = (
                document.buffer().clone(),
                Dialect::new(&head, dialect.choice, best, &config),
            );
            drop(document);
            return Snapshot::open_as(buffer, config, head, dialect, cancel);
        }
        let index = Index::new(document.blocks());
        let mut snapshot = Snapshot {
            config,
            head,
            dialect: Arc::new(dialect),
            document,
            index,
            linked: Vec::new(),
            categories: Arc::default(),
        };
        snapshot.link((0..snapshot.document.blocks().len()).collect());
        snapshot.categories = Arc::new(Categories::new(&snapshot));
        Some(snapshot)
    }

    /// The snapshot of `buffer`, which differs from this one's text by `changes`. It equals a fresh open.
    pub fn edited(&self, buffer: Buffer, changes: &Changes, cancel: &Cancel) -> Option<Snapshot> {
        let edited = self.edited_in_same_dialect(buffer, changes, cancel)?;
        if edited.is_settled() {
            Some(edited)
        } else {
            edited.settled(cancel)
        }
    }

    /// The quick half of [`Snapshot::edited`]. Where the edit calls for another schema, the result is not
    /// [settled](Snapshot::is_settled): it can answer requests, but its findings are those of the old schema.
    pub fn edited_in_same_dialect(
        &self,
        buffer: Buffer,
        changes: &Changes,
        cancel: &Cancel,
    ) -> Option<Snapshot> {
        let head = Head::read(&buffer);
        let (document, Replaced { removed, added }) =
            self.document
                .edited(buffer, changes, &Extractor(&self.dialect), cancel)?;
        let added: Vec<&Placed<Facts>> = added
            .iter()
            .filter_map(|&slot| document.block(slot))
            .collect();
        let (index, effects) = self.index.updated(&document, &removed, &added);

        let slots = added.iter().map(|placed| placed.slot).chain(effects.slots);
        let mut stale: Vec<usize> = slots.map(|slot| document.index_of(slot)).collect();
        if !effects.redefined.is_empty() {
            let blocks = document.blocks().iter().enumerate();
            stale.extend(
                blocks
                    .filter(|(_, placed)| placed.facts().targets.may_hold_any(&effects.redefined))
                    .map(|(index, _)| index),
            );
        }
        stale.sort_unstable();
        stale.dedup();
        let mut replaced = removed.iter().chain(added.iter().copied());
        let recategorise = replaced.any(|placed| !placed.facts().categories.is_empty());

        let (config, dialect, categories) = (
            Arc::clone(&self.config),
            Arc::clone(&self.dialect),
            Arc::clone(&self.categories),
        );
        let mut snapshot = Snapshot {
            config,
            head,
            dialect,
            document,
            index,
            linked: self.linked.clone(),
            categories,
        };
        removed
            .iter()
            .for_each(|placed| snapshot.linked[placed.slot.0 as usize] = None);
        snapshot.link(stale);
        if recategorise {
            snapshot.categories = Arc::new(Categories::new(&snapshot));
        }
        Some(snapshot)
    }

    /// Whether the text is read in the dialect that it calls for.
    pub fn is_settled(&self) -> bool {
        let dialect = &self.dialect;
        dialect.allows_utf8 == self.head.allows_utf8
            && dialect.is_foreign == self.head.foreign.is_some()
            && dialect.choice == Choice::new(&self.head, &self.config)
            && dialect.chosen == best_fit(&self.document, dialect)
    }

    /// The same text, analysed afresh.
    pub fn settled(&self, cancel: &Cancel) -> Option<Snapshot> {
        Snapshot::open(self.buffer().clone(), Arc::clone(&self.config), cancel)
    }

    /// Runs the checks between instances on the blocks with these indices.
    fn link(&mut self, blocks: Vec<usize>) {
        let check = |&index: &usize| {
            let placed = &self.document.blocks()[index];
            let findings = links::check(self, placed);
            (placed.slot, (!findings.is_empty()).then(|| findings.into()))
        };
        let results: Vec<_> = if blocks.len() < PARALLEL_BLOCKS {
            blocks.iter().map(check).collect()
        } else {
            blocks.par_iter().map(check).collect()
        };
        self.linked.resize(self.document.slot_count(), None);
        for (slot, findings) in results {
            self.linked[slot.0 as usize] = findings;
        }
    }

    /// Swaps the buffer for one with the same text.
    pub fn with_buffer(mut self, buffer: Buffer) -> Snapshot {
        self.document.set_buffer(buffer);
        self
    }

    pub fn buffer(&self) -> &Buffer {
        self.document.buffer()
    }

    pub fn document(&self) -> &Document<Facts> {
        &self.document
    }

    pub fn dialect(&self) -> &Arc<Dialect> {
        &self.dialect
    }

    pub fn config(&self) -> &Arc<Config> {
        &self.config
    }

    pub fn model(&self) -> Option<&Model> {
        self.dialect.model.as_ref()
    }

    /// Whether the text is Part 21 at all.
    pub fn is_part21(&self) -> bool {
        self.head.foreign.is_none()
    }

    /// Whether the file has a SIGNATURE section, which signs every byte before it.
    pub fn is_signed(&self) -> bool {
        self.notes()
            .flat_map(|(_, notes)| &notes.landmarks)
            .any(|landmark| landmark.item == Item::Signature)
    }

    pub fn instance_count(&self) -> usize {
        self.document
            .blocks()
            .iter()
            .map(|placed| placed.facts().instances.len())
            .sum()
    }

    /// The notes of the blocks that have any, each with the offset that its spans are relative to.
    pub(crate) fn notes(&self) -> impl Iterator<Item = (u32, &Notes)> {
        self.document
            .blocks()
            .iter()
            .filter_map(|placed| Some((placed.start, placed.facts().notes.as_deref()?)))
    }

    pub(crate) fn at(&self, place: Place) -> Option<Located<'_>> {
        let placed = self.document.block(place.slot)?;
        placed
            .facts()
            .instances
            .get(usize::from(place.index))
            .map(|instance| Located::new(placed, instance))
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
        let blocks = self.document.blocks().iter();
        blocks.flat_map(|placed| {
            placed
                .facts()
                .instances
                .iter()
                .map(|instance| Located::new(placed, instance))
        })
    }

    pub fn layout(&self, instance: &Instance) -> Option<&Layout> {
        self.model()?.layout(instance.kind)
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
        let highest = self
            .document
            .blocks()
            .iter()
            .map(|placed| placed.facts().highest)
            .max()
            .unwrap_or(0);
        let ids = (highest.saturating_add(1)..=u64::MAX)
            .chain(1..highest)
            .map(Id);
        ids.filter(|&id| self.index.kind(id).is_none() && self.references_to(id).next().is_none())
    }
}

impl<'a> Located<'a> {
    pub(crate) fn new(placed: &'a Placed<Facts>, instance: &'a Instance) -> Located<'a> {
        Located {
            instance,
            name: instance.name().shifted(placed.start),
        }
    }
}

/// The candidate schema that the fewest instances fail to fit.
fn best_fit(document: &Document<Facts>, dialect: &Dialect) -> usize {
    let candidates = dialect.choice.candidates.len();
    let misfits = |candidate: &usize| -> u32 {
        document
            .blocks()
            .iter()
            .filter_map(|placed| placed.facts().misfits.get(*candidate))
            .sum()
    };
    if candidates < 2 {
        0
    } else {
        (0..candidates).min_by_key(misfits).unwrap_or(0)
    }
}
