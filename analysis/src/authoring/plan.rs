//! A draft of the category graph. Changes are collected and worded as edits at the end, so that
//! two never collide.
//!
//! Where a step returns `None`, it could not be done, and the plan must be dropped.

mod write;

use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id};
use rustc_hash::FxHashSet;

use super::author::Author;
use crate::dialect::vocabulary::Vocabulary;
use crate::model::categories::{Category, Graph};
use crate::snapshot::Snapshot;

/// Plans are made at every move of the cursor, so none climbs through more relationships than this
/// at a time.
const MAX_CLIMB: usize = 500;

/// The file's categories, with the changes that one action makes to them.
pub(crate) struct Plan<'a> {
    pub snapshot: &'a Snapshot,
    /// The categories as they are written.
    pub graph: &'a Graph,
    pub vocabulary: &'a Vocabulary,
    /// Writes the new instances.
    pub author: Author<'a>,
    /// Changes that are already worded.
    pub edits: Vec<Edit>,
    /// All the categories of each product whose categories change.
    memberships: BTreeMap<Id, BTreeSet<Id>>,
    /// The names of new and renamed categories.
    names: BTreeMap<Id, &'a str>,
    /// New relationships, as sub-category and category.
    links: BTreeSet<(Id, Id)>,
    deleted: BTreeSet<Id>,
    /// Deleted instances whose users are given another.
    replaced: BTreeMap<Id, Id>,
}

impl<'a> Plan<'a> {
    /// New instances go beside their kind in the section of `anchor`, or else after it.
    pub fn new(snapshot: &'a Snapshot, anchor: Statement) -> Plan<'a> {
        Plan {
            snapshot,
            graph: snapshot.category_graph(),
            vocabulary: snapshot.vocabulary(),
            author: Author::new(snapshot, anchor),
            edits: Vec::new(),
            memberships: BTreeMap::new(),
            names: BTreeMap::new(),
            links: BTreeSet::new(),
            deleted: BTreeSet::new(),
            replaced: BTreeMap::new(),
        }
    }

    /// The same for the instance `id`, whose statement must have its `;`.
    pub fn after(snapshot: &'a Snapshot, id: Id) -> Option<Plan<'a>> {
        let anchor = snapshot.db.statement_of(id)?;
        if !anchor.is_terminated() {
            return None;
        }
        Some(Plan::new(snapshot, anchor))
    }

    /// The name that a category will have.
    pub fn name(&self, category: Id) -> &'a str {
        match self.names.get(&category) {
            Some(planned) => planned,
            None => self.graph.category(category).map_or("", Category::name),
        }
    }

    /// Whether the category is a related one, or is new and may be.
    pub fn takes_products(&self, category: Id) -> bool {
        match self.graph.category(category) {
            Some(written) => written.is_related,
            None => self.vocabulary.allows_related(self.name(category)),
        }
    }

    fn written_categories(&self, product: Id) -> BTreeSet<Id> {
        let Some(product) = self.graph.product(product) else {
            return BTreeSet::new();
        };
        let own = product.categories.iter();
        own.map(|&index| self.graph.categories[index].id).collect()
    }

    /// The categories that a product will be in.
    pub fn categories_of(&mut self, product: Id) -> &mut BTreeSet<Id> {
        let own = self
            .memberships
            .remove(&product)
            .unwrap_or_else(|| self.written_categories(product));
        self.memberships.entry(product).or_insert(own)
    }

    /// The categories of a product with their names.
    pub fn named_categories_of(&mut self, product: Id) -> Vec<(Id, &'a str)> {
        let own = self.categories_of(product).clone();
        own.into_iter().map(|id| (id, self.name(id))).collect()
    }

    /// Lists a product in a category. A plain category becomes a related one by this.
    pub fn add(&mut self, category: Id, product: Id) {
        self.categories_of(product).insert(category);
    }

    /// Takes a product out of a category. A related category that loses its last product goes, or
    /// becomes plain if something needs it.
    pub fn remove(&mut self, category: Id, product: Id) {
        self.categories_of(product).remove(&category);
    }

    /// Adds a category, even if there is one of this name.
    pub fn new_category(&mut self, name: &'a str) -> Option<Id> {
        let id = self.author.free_id()?;
        self.names.insert(id, name);
        Some(id)
    }

    /// The file's category of this name that can take more products, a related one if there is one.
    pub fn existing(&self, name: &str) -> Option<&'a Category> {
        let categories = self.graph.categories.iter().enumerate();
        categories
            .filter(|&(index, it)| it.is_sure && it.name() == name && !self.is_reserved(index))
            .map(|(_, category)| category)
            .min_by_key(|category| !category.is_related)
    }

    /// In AP203 edition 1, a `detail` below a custom name is only for products of that name.
    fn is_reserved(&self, index: usize) -> bool {
        let (graph, vocabulary) = (self.graph, self.vocabulary);
        vocabulary.is_closed()
            && !vocabulary.follows_pdm
            && vocabulary.is_base(graph.categories[index].name())
            && graph
                .parents(index)
                .any(|parent| graph.categories[parent].name() != "part")
    }

    /// The category of this name, which is created if need be.
    pub fn category(&mut self, name: &'a str) -> Option<Id> {
        if let Some(written) = self.existing(name) {
            return Some(written.id);
        }
        if let Some((&id, _)) = self.names.iter().find(|(_, planned)| **planned == name) {
            return Some(id);
        }
        self.new_category(name)
    }

    /// Gives a category another name.
    pub fn rename(&mut self, category: Id, name: &'a str) {
        self.names.insert(category, name);
    }

    /// The categories that will be right above a category, once for each relationship.
    pub fn parents(&self, category: Id) -> impl Iterator<Item = Id> {
        let upward = self
            .graph
            .category(category)
            .into_iter()
            .flat_map(|it| &it.up);
        let written = upward
            .map(|&link| &self.graph.relationships[link])
            .filter(|link| !self.deleted.contains(&link.id))
            .map(|link| self.graph.categories[link.parent].id);

        let planned = self
            .links
            .range((category, Id(0))..=(category, Id(u64::MAX)));
        written.chain(planned.map(|&(_, parent)| parent))
    }

    /// The categories in `start` and all above them, nearest first; `None` if they are too many.
    pub fn upwards(&self, start: &[Id]) -> Option<Vec<Id>> {
        let mut found = start.to_vec();
        let mut seen: FxHashSet<Id> = start.iter().copied().collect();

        let mut steps_left = MAX_CLIMB;
        let mut next = 0;
        while let Some(&category) = found.get(next) {
            for parent in self.parents(category) {
                steps_left = steps_left.checked_sub(1)?;
                if seen.insert(parent) {
                    found.push(parent);
                }
            }
            next += 1;
        }
        Some(found)
    }

    /// Whether `upper` is `lower` or above it.
    pub fn is_above(&self, upper: Id, lower: Id) -> Option<bool> {
        Some(self.upwards(&[lower])?.contains(&upper))
    }

    /// Puts `child` below `parent` unless that would close a cycle, and tells whether it is then
    /// below it.
    pub fn link(&mut self, parent: Id, child: Id) -> Option<bool> {
        if self.is_above(child, parent)? {
            return Some(false);
        }
        if !self.is_above(parent, child)? {
            self.links.insert((child, parent));
        }
        Some(true)
    }

    /// Deletes an instance. The plan fails if something that stays refers to it.
    pub fn delete(&mut self, id: Id) {
        self.deleted.insert(id);
    }

    /// Deletes an instance, and has its users refer to another.
    pub fn replace(&mut self, id: Id, by: Id) {
        self.deleted.insert(id);
        self.replaced.insert(id, by);
    }

    /// Deletes a category with its relationships.
    pub fn delete_category(&mut self, category: &Category) {
        self.deleted.insert(category.id);
        for link in self.graph.links_of(category) {
            self.deleted.insert(link.id);
        }
    }
}
