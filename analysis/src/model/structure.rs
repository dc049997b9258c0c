//! The product structure as a graph of ids: which items there are, and which goes into which.
//!
//! A shared sub-assembly is one item however often it is used, and nothing here recurses. So the
//! cost is linear in the file, even where the structure is deep, cyclic or expands to billions.

use part21_syntax::{Id, Placed};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::top_down::TopDown;
use crate::facts::Facts;
use crate::facts::structure::{StructureFact, Usage};

/// What can be a component: a product's definition, a product that has none, or an IFC object.
pub(crate) struct Item {
    pub id: Id,
    pub version: Option<Id>,
    /// An IFC object is its own, and so is a definition whose product cannot be found.
    pub product: Id,
    /// Each child once, in the order of their first usages.
    pub components: Vec<Component>,
    /// The items that it is a component of, but for those that it holds itself.
    pub parents: SmallVec<[usize; 1]>,
}

/// All the usages of one child in one parent.
pub(crate) struct Component {
    pub item: usize,
    pub usages: SmallVec<[Usage; 1]>,
    /// Whether the child also holds the parent. Without these components there is no cycle.
    pub closes_cycle: bool,
}

#[derive(Default)]
pub(crate) struct Structure {
    /// In file order, with the products that have no definition last.
    pub items: Vec<Item>,
    /// The items that are in no other. Of a cycle that is in no other item, one stands in.
    pub roots: Vec<usize>,
    /// Every item, each after all its parents.
    pub top_down: Vec<usize>,
    /// Whether the items are IFC objects, each of which exists once.
    pub is_spatial: bool,
    by_id: FxHashMap<Id, usize>,
    /// The items of each product and of each version.
    by_source: FxHashMap<Id, SmallVec<[usize; 1]>>,
}

impl Structure {
    pub fn new(blocks: &[Placed<Facts>]) -> Structure {
        let facts = || blocks.iter().flat_map(|placed| &placed.facts().structure);
        let mut structure = Structure::default();
        structure.add_items(facts);
        structure.add_usages(facts());
        structure.sort_top_down();
        structure
    }

    /// The item that `id` is, or that it is an occurrence of.
    pub fn item(&self, id: Id) -> Option<usize> {
        self.by_id.get(&id).copied()
    }

    /// The items that a product, a version or an item's own id stands for.
    pub fn items_of(&self, id: Id) -> SmallVec<[usize; 1]> {
        match self.by_source.get(&id) {
            Some(items) => items.clone(),
            None => self.item(id).into_iter().collect(),
        }
    }

    /// An instance may refer to a later one, so this takes several passes.
    fn add_items<'a, I: Iterator<Item = &'a StructureFact>>(&mut self, facts: impl Fn() -> I) {
        let mut product_of_version = FxHashMap::default();
        let mut products = FxHashSet::default();
        for fact in facts() {
            match *fact {
                StructureFact::Version { id, product } => {
                    product_of_version.entry(id).or_insert(product);
                }
                StructureFact::Product(id) => {
                    products.insert(id);
                }
                _ => {}
            }
        }

        for fact in facts() {
            match *fact {
                // A common slip by hand: the product stands where its version belongs.
                StructureFact::Definition { id, version } if products.contains(&version) => {
                    self.add_item(id, None, version);
                }
                StructureFact::Definition { id, version } => {
                    let product = product_of_version.get(&version).copied();
                    self.add_item(id, Some(version), product.unwrap_or(id));
                }
                StructureFact::PossibleDefinition { id, version } => {
                    if let Some(&product) = product_of_version.get(&version) {
                        self.add_item(id, Some(version), product);
                    }
                }
                StructureFact::Object(id) => {
                    self.is_spatial = true;
                    self.add_item(id, None, id);
                }
                _ => {}
            }
        }

        for fact in facts() {
            match *fact {
                StructureFact::Product(id) if !self.by_source.contains_key(&id) => {
                    self.add_item(id, None, id);
                }
                StructureFact::Occurrence { id, definition } => {
                    if let Some(item) = self.item(definition) {
                        self.by_id.entry(id).or_insert(item);
                    }
                }
                _ => {}
            }
        }

        for fact in facts() {
            if let StructureFact::Implied(id) = *fact {
                self.add_item(id, None, id);
            }
        }
    }

    fn add_item(&mut self, id: Id, version: Option<Id>, product: Id) {
        // The second definition of an id is nobody's item.
        if self.by_id.contains_key(&id) {
            return;
        }
        let index = self.items.len();
        self.by_id.insert(id, index);
        for source in version.into_iter().chain([product]).filter(|&it| it != id) {
            self.by_source.entry(source).or_default().push(index);
        }

        self.items.push(Item {
            id,
            version,
            product,
            components: Vec::new(),
            parents: SmallVec::new(),
        });
    }

    fn add_usages<'a>(&mut self, facts: impl Iterator<Item = &'a StructureFact>) {
        let mut position_in_parent: FxHashMap<(usize, usize), usize> = FxHashMap::default();
        let mut counted = FxHashSet::default();
        for fact in facts {
            let StructureFact::Usage {
                usage,
                parent,
                child,
            } = *fact
            else {
                continue;
            };
            let (Some(parent), Some(child)) = (self.item(parent), self.item(child)) else {
                continue;
            };
            // A copied line is a duplicate id, and no second piece.
            if !counted.insert((usage.id, child)) {
                continue;
            }

            let components = &mut self.items[parent].components;
            let position = *position_in_parent
                .entry((parent, child))
                .or_insert(components.len());
            if position == components.len() {
                components.push(Component {
                    item: child,
                    usages: SmallVec::new(),
                    closes_cycle: false,
                });
            }
            components[position].usages.push(usage);
        }
    }

    /// Finds the roots, the components that close cycles, and each item's parents.
    fn sort_top_down(&mut self) {
        let items = &self.items;
        let order = TopDown::new(items.len(), |parent, position| {
            Some(items[parent].components.get(position)?.item)
        });

        for (parent, position) in order.closing {
            self.items[parent].components[position].closes_cycle = true;
        }
        for parent in 0..self.items.len() {
            for position in 0..self.items[parent].components.len() {
                let component = &self.items[parent].components[position];
                if !component.closes_cycle {
                    let child = component.item;
                    self.items[child].parents.push(parent);
                }
            }
        }
        self.roots = order.roots;
        self.top_down = order.items;
    }
}
