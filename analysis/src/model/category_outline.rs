//! The category graph as people think of it, for views and for printing: instances of one name in
//! one place are one category.

use std::rc::Rc;

use part21_syntax::{Id, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::categories::Graph;
use super::category_tree::TreeLimits;
use super::reference_data::{ExternalClass, external_classes};
use crate::base::wording::{count, excerpt, is_filler};
use crate::db::Db;

/// How many products a category lists again under its second and later parents.
const MAX_REPEATED_PRODUCTS: usize = 20;

const MAX_NAME_LENGTH: usize = 200;
const MAX_NUMBER_LENGTH: usize = 80;

/// What an [`Entry`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// A category, which may have children.
    Category,
    /// A PLCS external class, with those products of a category that have it.
    Class,
    /// A product, which has no children.
    Product,
}

/// A category, class or product at one of its places in an [`Outline`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// What it is.
    pub kind: EntryKind,
    /// The instances that it stands for, of which there is at least one.
    pub instances: Vec<Id>,
    /// What to show it as.
    pub name: String,
    /// The name of a category or class, neither cut nor made printable.
    pub key: Option<String>,
    /// The whole address of a class's library.
    pub library: Option<String>,
    /// A category's number of products; a class's library; a product's part number.
    pub detail: String,
    /// The `#12` that defines the first instance.
    pub span: Span,
    /// Sub-categories, then classes, then the products that have no class.
    pub children: Vec<Entry>,
    /// How many children are left out.
    pub omitted: usize,
}

impl Entry {
    /// The first of its instances.
    pub fn id(&self) -> Id {
        self.instances[0]
    }

    fn adopt(&mut self, children: Listing) {
        self.children.extend(children.entries);
        self.omitted += children.omitted;
    }
}

/// The categories of a file from the top down, with their products.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The categories at the top.
    pub roots: Vec<Entry>,
    /// The products that no category lists.
    pub uncategorized: Vec<Entry>,
    /// How many roots and uncategorized products are left out.
    pub omitted: usize,
}

/// Which categories share an entry.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grouping {
    /// Without classes.
    ByInstance,
    /// Only under one parent: in AP203 edition 1, the `detail` under `gear` has only the gears.
    ByName,
}

/// The indices of the categories of one entry.
type Group = Vec<usize>;

/// Some of the entries that a list should have.
#[derive(Default)]
struct Listing {
    entries: Vec<Entry>,
    omitted: usize,
}

struct Unfolding<'a> {
    db: &'a Db,
    graph: &'a Graph,
    limits: TreeLimits,
    grouping: Grouping,
    /// A category with several parents is under each, but lists what is below it only under the
    /// first.
    expanded: Vec<bool>,
    /// A group may be under very many parents.
    products: FxHashMap<Group, Rc<[usize]>>,
}

pub(crate) fn outline(db: &Db, graph: &Graph, limits: TreeLimits, grouping: Grouping) -> Outline {
    let mut unfolding = Unfolding {
        db,
        graph,
        limits,
        grouping,
        expanded: vec![false; graph.categories.len()],
        products: FxHashMap::default(),
    };
    let roots = unfolding.categories(tops(graph), 1);

    let loose: Vec<usize> = (0..graph.products.len())
        .filter(|&index| graph.products[index].categories.is_empty())
        .collect();
    // These get room of their own, however much the categories took.
    unfolding.limits.nodes = limits.children;
    let uncategorized = unfolding.classes_and_products(&loose, usize::MAX);

    Outline {
        roots: roots.entries,
        uncategorized: uncategorized.entries,
        omitted: roots.omitted + uncategorized.omitted,
    }
}

/// The categories that have no parent. A cycle has no top, so its first category stands in.
fn tops(graph: &Graph) -> Vec<usize> {
    let (roots, others): (Vec<usize>, Vec<usize>) =
        (0..graph.categories.len()).partition(|&index| graph.categories[index].up.is_empty());
    let mut is_reached = vec![false; graph.categories.len()];
    let mut tops = Vec::new();

    for top in roots.into_iter().chain(others) {
        if is_reached[top] {
            continue;
        }
        tops.push(top);

        let mut pending = vec![top];
        while let Some(category) = pending.pop() {
            if !is_reached[category] {
                is_reached[category] = true;
                pending.extend(graph.children(category));
            }
        }
    }
    tops
}

impl Listing {
    /// The entries that `entry` gives for the first `room` items, until it gives none.
    fn of<T>(items: &[T], room: usize, entry: impl FnMut(&T) -> Option<Entry>) -> Listing {
        let entries: Vec<Entry> = items.iter().take(room).map_while(entry).collect();
        Listing {
            omitted: items.len() - entries.len(),
            entries,
        }
    }
}

impl Unfolding<'_> {
    fn categories(&mut self, indices: Vec<usize>, depth: usize) -> Listing {
        let groups = self.groups(indices);
        Listing::of(&groups, self.limits.children, |it| self.category(it, depth))
    }

    /// A category that two relationships put in one place is there once.
    fn groups(&self, indices: Vec<usize>) -> Vec<Group> {
        let mut seen = FxHashSet::default();
        let mut by_name = FxHashMap::default();

        let mut groups: Vec<Group> = Vec::new();
        for index in indices.into_iter().filter(|&it| seen.insert(it)) {
            let mut position = groups.len();
            if self.grouping == Grouping::ByName {
                let name = self.graph.categories[index].name();
                position = *by_name.entry(name).or_insert(position);
            }
            match groups.get_mut(position) {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        groups
    }

    fn category(&mut self, group: &Group, depth: usize) -> Option<Entry> {
        let graph = self.graph;
        let members = group.iter().map(|&index| &graph.categories[index]);
        let name = graph.categories[group[0]].name();
        let instances = members.map(|it| it.id).collect();
        let mut entry = self.entry(
            EntryKind::Category,
            instances,
            excerpt(name, MAX_NAME_LENGTH),
        )?;
        entry.key = Some(name.to_owned());

        let products = self.products.entry(group.clone());
        let products = Rc::clone(products.or_insert_with(|| graph.products_in(group).into()));
        if !products.is_empty() {
            entry.detail = count(products.len(), "product");
        }

        let mut is_repeat = true;
        let mut below = Vec::new();
        for &index in group {
            if depth < TreeLimits::DEPTH && !self.expanded[index] {
                self.expanded[index] = true;
                below.extend(graph.children(index));
                is_repeat = false;
            } else {
                entry.omitted += graph.categories[index].down.len();
            }
        }

        let categories = self.categories(below, depth + 1);
        let members = if is_repeat {
            self.products(&products, self.limits.children.min(MAX_REPEATED_PRODUCTS))
        } else {
            self.classes_and_products(&products, self.limits.children)
        };
        entry.adopt(categories);
        entry.adopt(members);
        Some(entry)
    }

    /// A product that has external classes is under each of them.
    fn classes_and_products(&mut self, indices: &[usize], room: usize) -> Listing {
        if self.grouping == Grouping::ByInstance {
            return self.products(indices, room);
        }

        let mut classes: Vec<(ExternalClass<'_>, Vec<usize>)> = Vec::new();
        let mut positions = FxHashMap::default();
        let mut unclassified = Vec::new();
        for &index in indices {
            let own = external_classes(self.db, self.graph.products[index].id);
            if own.is_empty() {
                unclassified.push(index);
            }
            for class in own {
                let position = positions.entry((class.name, class.library));
                let position = *position.or_insert(classes.len());
                match classes.get_mut(position) {
                    Some((_, members)) => members.push(index),
                    None => classes.push((class, vec![index])),
                }
            }
        }

        let mut listing = Listing::of(&classes, room, |(class, members)| {
            self.class(class, members, room)
        });
        let products = self.products(&unclassified, room);
        listing.entries.extend(products.entries);
        listing.omitted += products.omitted;
        listing
    }

    fn class(
        &mut self,
        class: &ExternalClass<'_>,
        members: &[usize],
        room: usize,
    ) -> Option<Entry> {
        let name = excerpt(class.name, MAX_NAME_LENGTH);
        let mut entry = self.entry(EntryKind::Class, vec![class.instance], name)?;
        entry.key = Some(class.name.to_owned());
        entry.library = class.library.map(str::to_owned);
        entry.detail = excerpt(class.library.unwrap_or_default(), MAX_NAME_LENGTH);

        entry.adopt(self.products(members, room));
        Some(entry)
    }

    fn products(&mut self, indices: &[usize], room: usize) -> Listing {
        let room = if self.limits.products { room } else { 0 };
        Listing::of(indices, room, |&index| self.product(index))
    }

    fn product(&mut self, index: usize) -> Option<Entry> {
        let product = &self.graph.products[index];
        let mut entry = self.entry(EntryKind::Product, vec![product.id], product.title())?;

        let number = excerpt(&product.label, MAX_NUMBER_LENGTH);
        if number != entry.name && !is_filler(&number) {
            entry.detail = number;
        }
        Some(entry)
    }

    /// `None` once the limit on entries is reached.
    fn entry(&mut self, kind: EntryKind, instances: Vec<Id>, name: String) -> Option<Entry> {
        self.limits.nodes = self.limits.nodes.checked_sub(1)?;
        let first = self.db.instance(instances[0]);
        Some(Entry {
            kind,
            span: first.map_or(Span::default(), |located| located.name),
            instances,
            name,
            key: None,
            library: None,
            detail: String::new(),
            children: Vec::new(),
            omitted: 0,
        })
    }
}
