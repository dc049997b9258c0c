//! A draft of the category graph. Changes are collected and worded as edits at the end, so that two never collide.

mod write;

use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id};
use rustc_hash::FxHashSet;

use super::author::Author;
use crate::dialect::vocabulary::Vocabulary;
use crate::model::categories::{Category, Graph};
use crate::snapshot::Snapshot;

/// Plans are made at every move of the cursor, so none climbs through more relationships than this at a time.
const MAX_CLIMB: usize = 500;

pub(crate) struct Plan<'a> {
    pub snapshot: &'a Snapshot,
    pub graph: &'a Graph,
    pub vocabulary: &'a Vocabulary,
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
    /// New instances go after `anchor`.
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

    pub fn after(snapshot: &'a Snapshot, id: Id) -> Option<Plan<'a>> {
        Some(Plan::new(
            snapshot,
            snapshot
                .db
                .statement_of(id)
                .filter(Statement::is_terminated)?,
        ))
    }

    pub fn name(&self, category: Id) -> &'a str {
        self.names
            .get(&category)
            .copied()
            .or_else(|| self.graph.category(category).map(Category::name))
            .unwrap_or("")
    }

    /// Whether the category is a related one, or is new and may be.
    pub fn takes_products(&self, category: Id) -> bool {
        self.graph
            .category(category)
            .map_or(self.vocabulary.allows_related(self.name(category)), |it| {
                it.is_related
            })
    }

    fn written_categories(&self, product: Id) -> BTreeSet<Id> {
        let own = self
            .graph
            .product(product)
            .into_iter()
            .flat_map(|product| &product.categories);
        own.map(|&index| self.graph.categories[index].id).collect()
    }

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

    /// A plain category becomes a related one by this.
    pub fn add(&mut self, category: Id, product: Id) {
        self.categories_of(product).insert(category);
    }

    /// A related category that loses its last product goes, or becomes plain if something needs it.
    pub fn remove(&mut self, category: Id, product: Id) {
        self.categories_of(product).remove(&category);
    }

    pub fn new_category(&mut self, name: &'a str) -> Option<Id> {
        let id = self.author.free_id()?;
        self.names.insert(id, name);
        Some(id)
    }

    /// The file's category of this name that is fit for more products, a related one if there is one.
    pub fn existing(&self, name: &str) -> Option<&'a Category> {
        let (graph, vocabulary) = (self.graph, self.vocabulary);
        // In AP203 edition 1, an instance below a custom name stands for that name.
        let is_reserved = |index: usize| {
            vocabulary.is_closed()
                && vocabulary.is_base(name)
                && !vocabulary.follows_pdm
                && graph
                    .parents(index)
                    .any(|parent| graph.categories[parent].name() != "part")
        };
        let named = graph
            .categories
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_sure && it.name() == name);
        named
            .filter(|&(index, _)| !is_reserved(index))
            .map(|(_, it)| it)
            .min_by_key(|it| !it.is_related)
    }

    /// The category of this name, which is created if need be.
    pub fn category(&mut self, name: &'a str) -> Option<Id> {
        let planned = self
            .names
            .iter()
            .find(|(_, planned)| **planned == name)
            .map(|(&id, _)| id);
        self.existing(name)
            .map(|category| category.id)
            .or(planned)
            .or_else(|| self.new_category(name))
    }

    pub fn rename(&mut self, category: Id, name: &'a str) {
        self.names.insert(category, name);
    }

    pub fn parents(&self, category: Id) -> impl Iterator<Item = Id> {
        let written = self
            .graph
            .category(category)
            .into_iter()
            .flat_map(|category| &category.up);
        let written = written
            .map(|&link| &self.graph.relationships[link])
            .filter(|it| !self.deleted.contains(&it.id));
        let planned = self
            .links
            .range((category, Id(0))..=(category, Id(u64::MAX)));
        written
            .map(|link| self.graph.categories[link.parent].id)
            .chain(planned.map(|&(_, parent)| parent))
    }

    /// The categories in `start` and all above them, nearest first; `None` if those are too many.
    pub fn upwards(&self, start: &[Id]) -> Option<Vec<Id>> {
        let mut found = start.to_vec();
        let mut seen: FxHashSet<Id> = start.iter().copied().collect();
        let (mut next, mut steps_left) = (0, MAX_CLIMB);
        while let Some(&category) = found.get(next) {
            for parent in self.parents(category) {
                steps_left = steps_left.checked_sub(1)?;
                found.extend(seen.insert(parent).then_some(parent));
            }
            next += 1;
        }
        Some(found)
    }

    /// Whether `upper` is `lower` or above it.
    pub fn is_above(&self, upper: Id, lower: Id) -> Option<bool> {
        Some(self.upwards(&[lower])?.contains(&upper))
    }

    /// Tells whether `parent` is then above `child`: no relationship is written that would close a cycle.
    pub fn link(&mut self, parent: Id, child: Id) -> Option<bool> {
        if self.is_above(child, parent)? {
            return Some(false);
        }
        if !self.is_above(parent, child)? {
            self.links.insert((child, parent));
        }
        Some(true)
    }

    /// The plan fails if something that stays refers to the instance.
    pub fn delete(&mut self, id: Id) {
        self.deleted.insert(id);
    }

    /// Deletes an instance, and has its users refer to another.
    pub fn replace(&mut self, id: Id, by: Id) {
        self.deleted.insert(id);
        self.replaced.insert(id, by);
    }

    pub fn delete_category(&mut self, category: &Category) {
        self.deleted.extend(
            self.graph
                .links_of(category)
                .map(|link| link.id)
                .chain([category.id]),
        );
    }
}
