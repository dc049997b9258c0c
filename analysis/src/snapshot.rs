//! One version of a document with all that is known about it. Immutable, and cheap to derive from
//! the last.

mod categories;
mod causes;
mod context;
pub(crate) mod meaning;

use std::sync::{Arc, OnceLock};

use part21_syntax::{Buffer, Cancel, Changes, Document, Id, OwnedStatement, Placed, Replaced};
use rayon::prelude::*;

use self::categories::Categories;
use self::context::read_in_context;
use self::meaning::Meaning;
use crate::base::finding::Finding;
use crate::base::settings::Config;
use crate::checks::causes::conflicts::Conflict;
use crate::checks::references;
use crate::checks::statement::Extractor;
use crate::db::context::section_schemas;
use crate::db::index::{Effects, Index, PARALLEL_BLOCKS};
use crate::db::reference_data::ReferenceData;
use crate::db::{Db, Located, best_fit};
use crate::dialect::Dialect;
use crate::dialect::choice::Choice;
use crate::dialect::head::Head;
use crate::dialect::sections::SectionSchemas;
use crate::dialect::vocabulary::Vocabulary;
use crate::facts::categories::Content;
use crate::facts::notes::Item;
use crate::facts::{Facts, Instance, Reference};
use crate::layout::layouts::{Layout, Layouts};
use crate::model::categories::Graph;
use crate::model::category_tree::{Tree, TreeLimits, unfold};
use crate::model::label::{Label, label};
use crate::model::overview::Overview;
use crate::model::product_tree::ProductTree;
use crate::model::reference_data::{self, ExternalClass, Identifier};
use crate::model::structure::Structure;
use crate::model::units;

/// One version of a document with its model and findings.
pub struct Snapshot {
    pub(crate) db: Db,
    /// By slot, the findings of a block that depend on other blocks.
    pub(crate) linked: Vec<Option<Arc<[Finding]>>>,
    pub(crate) categories: Categories,
    /// Built when it is first asked for, and shared by the snapshots whose edits leave it alone.
    structure: Arc<OnceLock<Structure>>,
    pub(crate) meaning: Meaning,
    /// Looked for when they are first asked for.
    conflicts: OnceLock<Vec<Conflict>>,
    first_file: OnceLock<Option<Box<Snapshot>>>,
}

impl Snapshot {
    /// Analyses a text in one go.
    pub fn of(text: &str, config: Arc<Config>) -> Snapshot {
        let buffer = Buffer::flat(text.to_owned());
        Snapshot::open(buffer, config, &Cancel::default()).expect("nobody else can cancel it")
    }

    /// Analyses a text of at most [`part21_syntax::MAX_LEN`] bytes; `None` once cancelled.
    pub fn open(buffer: Buffer, config: Arc<Config>, cancel: &Cancel) -> Option<Snapshot> {
        let head = Head::read(&buffer);
        let sections = SectionSchemas::only(Choice::new(&head, &config));
        let dialect = Dialect::new(&head, sections, 0, &config);
        Snapshot::open_as(buffer, config, head, dialect, cancel)
    }

    fn open_as(
        buffer: Buffer,
        config: Arc<Config>,
        head: Head,
        dialect: Dialect,
        cancel: &Cancel,
    ) -> Option<Snapshot> {
        let mut document = Document::open(buffer, config.block_size, &Extractor(&dialect), cancel)?;

        // The schemas of the sections, and then which of several fits best, show only once the
        // whole file is read.
        let sections = section_schemas(&document, &head, &config);
        let mut best = 0;
        if sections == dialect.sections {
            let mut replaced = Replaced {
                removed: Vec::new(),
                added: document.blocks().iter().map(|placed| placed.slot).collect(),
            };
            read_in_context(&mut document, &dialect, &mut replaced, cancel)?;
            best = best_fit(&document, &dialect);
        }
        if sections != dialect.sections || best != dialect.chosen {
            let buffer = document.buffer().clone();
            let dialect = Dialect::new(&head, sections, best, &config);
            drop(document);
            return Snapshot::open_as(buffer, config, head, dialect, cancel);
        }

        let index = Index::new(document.blocks());
        let db = Db {
            config,
            head,
            dialect: Arc::new(dialect),
            reference_data: Arc::new(ReferenceData::new(document.blocks())),
            document,
            index,
        };
        let mut snapshot = Snapshot {
            categories: Categories::new(&db),
            db,
            linked: Vec::new(),
            structure: Arc::default(),
            meaning: Meaning::default(),
            conflicts: OnceLock::new(),
            first_file: OnceLock::new(),
        };
        snapshot.link((0..snapshot.db.document.blocks().len()).collect());
        Some(snapshot)
    }

    /// The snapshot of `buffer`, which differs from this one's text by `changes`. It equals a fresh
    /// open.
    pub fn edited(&self, buffer: Buffer, changes: &Changes, cancel: &Cancel) -> Option<Snapshot> {
        let edited = self.edited_in_same_dialect(buffer, changes, cancel)?;
        if edited.is_settled() {
            Some(edited)
        } else {
            edited.settled(cancel)
        }
    }

    /// The quick half of [`Snapshot::edited`]. Where the edit calls for another schema, the result
    /// is not [settled](Snapshot::is_settled): it can answer requests, but its findings are those
    /// of the old schema.
    pub fn edited_in_same_dialect(
        &self,
        buffer: Buffer,
        changes: &Changes,
        cancel: &Cancel,
    ) -> Option<Snapshot> {
        let head = Head::read(&buffer);
        let (mut document, mut replaced) =
            self.db
                .document
                .edited(buffer, changes, &Extractor(&self.db.dialect), cancel)?;
        read_in_context(&mut document, &self.db.dialect, &mut replaced, cancel)?;

        let Replaced { removed, added } = replaced;
        let added: Vec<&Placed<Facts>> = added
            .iter()
            .filter_map(|&slot| document.block(slot))
            .collect();
        let (index, effects) = self.db.index.updated(&document, &removed, &added);

        let stale = stale_blocks(&document, &added, effects);
        let replaced = removed.iter().chain(added.iter().copied());
        let mut category_facts = replaced.flat_map(|placed| &placed.facts().categories);
        let recategorise = category_facts.clone().next().is_some();
        let reassign = category_facts.any(|fact| matches!(fact.content, Content::Reference(_)));

        let structure = if keeps_structure(&removed, &added) {
            Arc::clone(&self.structure)
        } else {
            Arc::default()
        };

        let reference_data = if reassign {
            Arc::new(ReferenceData::new(document.blocks()))
        } else {
            Arc::clone(&self.db.reference_data)
        };

        let db = Db {
            reference_data,
            config: Arc::clone(&self.db.config),
            head,
            dialect: Arc::clone(&self.db.dialect),
            document,
            index,
        };
        let categories = if recategorise {
            self.categories.edited(&db)
        } else {
            self.categories.clone()
        };

        let mut snapshot = Snapshot {
            db,
            linked: self.linked.clone(),
            structure,
            categories,
            meaning: self.meaning.carried(),
            conflicts: OnceLock::new(),
            first_file: OnceLock::new(),
        };
        for placed in &removed {
            snapshot.linked[placed.slot.0 as usize] = None;
        }
        snapshot.link(stale);
        Some(snapshot)
    }

    /// Whether the text is read in the dialect that it calls for.
    pub fn is_settled(&self) -> bool {
        let dialect = &self.db.dialect;
        dialect.allows_utf8 == self.db.head.allows_utf8
            && dialect.is_foreign == self.db.head.foreign.is_some()
            && dialect.sections
                == section_schemas(&self.db.document, &self.db.head, &self.db.config)
            && dialect.chosen == best_fit(&self.db.document, dialect)
    }

    /// The same text, analysed afresh.
    pub fn settled(&self, cancel: &Cancel) -> Option<Snapshot> {
        let fresh = Snapshot::open(self.buffer().clone(), Arc::clone(&self.db.config), cancel)?;
        if self.is_for_editor() {
            return Some(fresh.for_editor());
        }
        Some(fresh)
    }

    /// Runs the checks between instances on the blocks with these indices.
    fn link(&mut self, blocks: Vec<usize>) {
        let check = |&index: &usize| {
            let placed = &self.db.document.blocks()[index];
            let findings = references::check(&self.db, placed);
            if findings.is_empty() {
                return (placed.slot, None);
            }
            (placed.slot, Some(Arc::from(findings)))
        };
        let results: Vec<_> = if blocks.len() < PARALLEL_BLOCKS {
            blocks.iter().map(check).collect()
        } else {
            blocks.par_iter().map(check).collect()
        };

        self.linked.resize(self.db.document.slot_count(), None);
        for (slot, findings) in results {
            self.linked[slot.0 as usize] = findings;
        }
    }

    /// Swaps the buffer for one with the same text.
    pub fn with_buffer(mut self, buffer: Buffer) -> Snapshot {
        self.db.document.set_buffer(buffer);
        self
    }

    /// The text.
    pub fn buffer(&self) -> &Buffer {
        self.db.document.buffer()
    }

    /// The text as parsed blocks, which give the syntax tree on demand.
    pub fn document(&self) -> &Document<Facts> {
        &self.db.document
    }

    /// How the text is read: its schema and its category profile.
    pub fn dialect(&self) -> &Arc<Dialect> {
        &self.db.dialect
    }

    /// The settings and schemas that it was opened with.
    pub fn config(&self) -> &Arc<Config> {
        &self.db.config
    }

    /// The schema prepared for checking, if the file has a known one. Of several, the first.
    pub fn layouts(&self) -> Option<&Layouts> {
        self.db.layouts()
    }

    /// The earlier name of [`Snapshot::layouts`].
    pub fn model(&self) -> Option<&Layouts> {
        self.layouts()
    }

    /// Whether the text is Part 21 at all.
    pub fn is_part21(&self) -> bool {
        self.db.head.foreign.is_none()
    }

    /// Whether the file has a SIGNATURE section, which signs every byte before it.
    pub fn is_signed(&self) -> bool {
        self.db
            .notes()
            .flat_map(|(_, notes)| &notes.landmarks)
            .any(|landmark| landmark.item == Item::Signature)
    }

    /// How many instances are defined. An id that is defined twice counts twice.
    pub fn instance_count(&self) -> usize {
        self.db
            .document
            .blocks()
            .iter()
            .map(|placed| placed.facts().instances.len())
            .sum()
    }

    /// The first definition of `id`.
    pub fn instance(&self, id: Id) -> Option<Located<'_>> {
        self.db.instance(id)
    }

    /// Every definition of `id`, in file order.
    pub fn definitions(&self, id: Id) -> impl Iterator<Item = Located<'_>> {
        self.db.definitions(id)
    }

    /// Every instance, in file order.
    pub fn instances(&self) -> impl Iterator<Item = Located<'_>> {
        self.db.instances()
    }

    /// The records and fields of an instance, if that schema is its section's and knows its entities.
    pub fn layout(&self, instance: &Instance) -> Option<&Layout> {
        self.db.layout(instance)
    }

    /// The schema of an instance's own section, with the instance's layout in it.
    pub fn declared(&self, instance: &Instance) -> Option<(&Layouts, &Layout)> {
        self.db.declared(instance)
    }

    /// Parses the first definition of `id` again, without building a tree.
    pub fn read(&self, id: Id) -> Option<OwnedStatement> {
        self.db.read(id)
    }

    /// The references to `id` in file order, each with its block.
    pub fn references_to(&self, id: Id) -> impl Iterator<Item = (&Placed<Facts>, &Reference)> {
        self.db.references_to(id)
    }

    /// The ids that nothing defines or refers to, from just above the highest defined.
    pub fn free_ids(&self) -> impl Iterator<Item = Id> {
        self.db.free_ids()
    }

    /// The categories, the products and the links between them.
    pub fn category_graph(&self) -> &Graph {
        &self.categories.checked(&self.db).graph
    }

    /// The category graph unfolded, for views and for printing.
    pub fn category_tree(&self, limits: TreeLimits) -> Tree {
        unfold(&self.db, self.category_graph(), limits)
    }

    /// The products, and which goes into which.
    pub fn product_tree(&self) -> ProductTree<'_> {
        ProductTree {
            db: &self.db,
            structure: self.structure(),
            categories: self.category_graph(),
        }
    }

    fn structure(&self) -> &Structure {
        let blocks = self.db.document.blocks();
        self.structure.get_or_init(|| Structure::new(blocks))
    }

    /// What a person would call the first definition of `id`.
    pub fn label(&self, id: Id) -> Option<Label> {
        label(&self.db, id)
    }

    /// The identifiers and names that are assigned to an instance, as in PLCS, in file order.
    pub fn identifiers(&self, id: Id) -> impl Iterator<Item = Identifier> {
        reference_data::identifiers(&self.db, id)
    }

    /// The classes of a class library that are assigned to an instance, as in PLCS, each once.
    pub fn external_classes(&self, id: Id) -> Vec<ExternalClass<'_>> {
        reference_data::external_classes(&self.db, id)
    }

    /// What wrote the file, and all its units.
    pub fn overview(&self) -> Overview {
        Overview::read(&self.db)
    }

    /// The symbols of the length units of the first shapes. Unlike the
    /// [overview](Snapshot::overview), this is quick enough to ask at every keystroke.
    pub fn length_units(&self) -> Vec<String> {
        const MAX_CONTEXTS: usize = 32;
        units::length_units(&self.db, MAX_CONTEXTS)
    }

    /// The category names that are known in this file.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.db.dialect.vocabulary
    }
}

/// Whether an edit that replaced these blocks left the product structure as it was.
fn keeps_structure(removed: &[Placed<Facts>], added: &[&Placed<Facts>]) -> bool {
    let before = removed.iter().flat_map(|placed| &placed.facts().structure);
    let after = added.iter().flat_map(|placed| &placed.facts().structure);
    if before.clone().chain(after.clone()).next().is_none() {
        return true;
    }

    // Edits in several places may have moved a statement past others, which changes the order.
    let is_one_place = removed.is_sorted_by(|a, b| a.span().end == b.start)
        && added.is_sorted_by(|a, b| a.span().end == b.start)
        && removed.first().map(|it| it.start) == added.first().map(|it| it.start);
    is_one_place && before.eq(after)
}

/// The indices of the blocks that must be linked again after an edit, each once.
fn stale_blocks(
    document: &Document<Facts>,
    added: &[&Placed<Facts>],
    effects: Effects,
) -> Vec<usize> {
    let slots = added.iter().map(|placed| placed.slot).chain(effects.slots);
    let mut stale: Vec<usize> = slots.map(|slot| document.index_of(slot)).collect();

    if !effects.redefined.is_empty() {
        for (index, placed) in document.blocks().iter().enumerate() {
            if placed.facts().targets.may_hold_any(&effects.redefined) {
                stale.push(index);
            }
        }
    }

    stale.sort_unstable();
    stale.dedup();
    stale
}
