//! A draft of the category graph. Changes are collected and worded as edits at the end, so that
//! two never collide.
//!
//! Where a step returns `None`, it could not be done, and the plan must be dropped. A step
//! that knows why says so with [`Plan::refuse`].

mod contexts;
mod hierarchy;
mod write;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id};

use super::author::Author;
use super::refusal::Refusal;
use crate::dialect::vocabulary::Vocabulary;
use crate::model::categories::{Category, Graph};
use crate::snapshot::Snapshot;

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
    /// Whether a category stays when its last product leaves, as in a tree that is being rebuilt.
    pub keeps_emptied: bool,
    /// The names of the categories that had to move for a product, and of those that they left.
    pub lifted: BTreeSet<(&'a str, &'a str)>,
    refusal: OnceCell<Refusal>,
    /// All the categories of each product that the plan has looked at.
    memberships: BTreeMap<Id, BTreeSet<Id>>,
    /// The names of new and renamed categories.
    names: BTreeMap<Id, &'a str>,
    /// New relationships, as sub-category and category.
    links: BTreeSet<(Id, Id)>,
    /// The file's relationships that get another category above, with that category.
    relinked: BTreeMap<Id, Id>,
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
            keeps_emptied: false,
            lifted: BTreeSet::new(),
            refusal: OnceCell::new(),
            memberships: BTreeMap::new(),
            names: BTreeMap::new(),
            links: BTreeSet::new(),
            relinked: BTreeMap::new(),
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

    /// Fails a step, with a reason for the user. The first reason is kept.
    pub fn refuse<T>(&self, reason: impl Into<String>) -> Option<T> {
        self.refusal.get_or_init(|| Refusal::new(reason));
        None
    }

    /// Why a step has failed.
    pub fn refusal(&self) -> Refusal {
        self.refusal
            .get()
            .cloned()
            .unwrap_or_else(Refusal::unwritable)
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

    /// The instances that a category of this name will have: the file's that are whole, then new
    /// ones.
    pub fn instances(&self, name: &str) -> impl Iterator<Item = Id> {
        let written = self.graph.named(name).iter();
        let written = written
            .map(|&index| &self.graph.categories[index])
            .filter(|it| it.is_sure && !self.names.contains_key(&it.id))
            .map(|it| it.id);
        let planned = self.names.iter().filter(move |(_, it)| **it == name);

        let all = written.chain(planned.map(|(&id, _)| id));
        all.filter(|id| !self.deleted.contains(id))
    }

    /// Of the instances of a name that can take more products and that `suits` admits, a related
    /// one if there is one.
    pub fn open_instance(&self, name: &str, suits: impl Fn(Id) -> bool) -> Option<Id> {
        let mut first = None;
        for id in self.instances(name) {
            if self.is_reserved(id) || !suits(id) {
                continue;
            }
            if self.takes_products(id) {
                return Some(id);
            }
            first = first.or(Some(id));
        }
        first
    }

    /// The file's category of this name that can take more products.
    pub fn existing(&self, name: &str) -> Option<&'a Category> {
        let is_written = |id| self.graph.category(id).is_some();
        self.graph.category(self.open_instance(name, is_written)?)
    }

    /// In AP203 edition 1, a `detail` below a custom name is only for products of that name.
    fn is_reserved(&self, category: Id) -> bool {
        let vocabulary = self.vocabulary;
        vocabulary.lists_lowest_only()
            && vocabulary.is_base(self.name(category))
            && self
                .parents(category)
                .any(|parent| self.name(parent) != "part")
    }

    /// The category of this name, which is created if need be.
    pub fn category(&mut self, name: &'a str) -> Option<Id> {
        match self.open_instance(name, |_| true) {
            Some(id) => Some(id),
            None => self.new_category(name),
        }
    }

    /// Whether a category will list no product but these.
    pub fn lists_only(&self, category: Id, products: &BTreeSet<Id>) -> bool {
        let written = self.graph.category(category).into_iter();
        let mut untouched = written
            .flat_map(|it| &it.products)
            .map(|&index| self.graph.products[index].id)
            .filter(|product| !self.memberships.contains_key(product));
        let mut others = self
            .memberships
            .iter()
            .filter(|it| !products.contains(it.0));

        untouched.all(|product| products.contains(&product))
            && others.all(|(_, own)| !own.contains(&category))
    }

    /// Each product that will no longer be listed under some name, with that name.
    pub fn departures(&self) -> Vec<(Id, &'a str)> {
        let mut departures = Vec::new();
        for (&product, planned) in &self.memberships {
            for left in self.written_categories(product).difference(planned) {
                let name = self.name(*left);
                if planned.iter().all(|&own| self.name(own) != name) {
                    departures.push((product, name));
                }
            }
        }
        departures
    }

    /// Gives a category another name.
    pub fn rename(&mut self, category: Id, name: &'a str) {
        self.names.insert(category, name);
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

    /// Deletes a category with its assignments, and with the relationships that it is still in.
    pub fn delete_category(&mut self, category: &Category) {
        let id = category.id;
        self.deleted.insert(id);
        self.deleted.extend(&category.assignments);

        let relationships = &self.graph.relationships;
        for &link in &category.up {
            self.deleted.insert(relationships[link].id);
        }
        for &link in &category.down {
            let link = relationships[link].id;
            if self.relinked.get(&link).is_none_or(|&parent| parent == id) {
                self.deleted.insert(link);
            }
        }
    }
}
