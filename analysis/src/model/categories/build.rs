//! Joins the category facts of all blocks into one graph.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use part21_syntax::{Id, Slot};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Category, Graph, Indices, Product, Relationship};
use crate::db::Db;
use crate::db::reference_data::Assigned;
use crate::facts::categories::{CategoryFact, Content};
use crate::layout::role::Role;
use crate::model::reference_data::in_place_of;

impl Graph {
    pub(crate) fn new(db: &Db) -> Graph {
        let blocks = db.document.blocks();
        let mut builder = Builder::default();

        let facts = blocks.iter().flat_map(|placed| &placed.facts().categories);
        let categories = facts
            .filter(|fact| matches!(fact.content, Content::Category { .. }))
            .count();
        builder.graph.categories.reserve(categories);
        builder.graph.category_index.reserve(categories);

        // An instance may refer to a later one, so the nodes come first.
        for placed in blocks {
            for fact in &placed.facts().categories {
                builder.add_node(placed.slot, fact);
            }
        }
        for placed in blocks {
            for fact in &placed.facts().categories {
                builder.connect(placed.slot, fact);
            }
        }

        for product in &mut builder.graph.products {
            let attributes = [
                (&mut product.label, Assigned::Identifier),
                (&mut product.name, Assigned::Name),
            ];
            for (text, wanted) in attributes {
                if let Some(assigned) = in_place_of(db, product.id, text, wanted) {
                    *text = Arc::clone(assigned);
                }
            }
        }
        builder.graph
    }
}

#[derive(Default)]
struct Builder {
    graph: Graph,
    /// From a definition to its version, and from a version to its product.
    steps: FxHashMap<(Id, Role), Id>,
    /// The pairs of a category and a product that are linked already.
    listed: FxHashSet<(usize, usize)>,
}

impl Builder {
    fn add_node(&mut self, slot: Slot, fact: &CategoryFact) {
        let Some(id) = fact.id else {
            return;
        };
        let graph = &mut self.graph;

        match fact.content {
            Content::Product {
                ref label,
                ref name,
                is_part,
                is_sure,
            } => {
                if !claim(&mut graph.product_index, id) {
                    return;
                }
                graph.products.push(Product {
                    id,
                    label: Arc::clone(label),
                    name: Arc::clone(name),
                    categories: Indices::new(),
                    usage: None,
                    is_part,
                    slot,
                    head: fact.head,
                    is_sure,
                });
            }
            Content::Category {
                ref name,
                ref identifier,
                name_span,
                ref products,
                is_sure,
            } => {
                if !claim(&mut graph.category_index, id) {
                    return;
                }
                graph.categories.push(Category {
                    id,
                    name: name.clone(),
                    identifier: identifier.clone(),
                    is_related: products.is_some(),
                    products: Indices::new(),
                    up: Indices::new(),
                    down: Indices::new(),
                    assignments: SmallVec::new(),
                    stranger: None,
                    slot,
                    head: fact.head,
                    name_span,
                    is_sure,
                    has_doubtful_link: false,
                });
            }
            Content::Towards { role, next } => {
                self.steps.entry((id, role)).or_insert(next);
            }
            _ => {}
        }
    }

    fn connect(&mut self, slot: Slot, fact: &CategoryFact) {
        match fact.content {
            Content::Category {
                products: Some(ref products),
                ..
            } => match self.category_defined_by(slot, fact) {
                Some(category) => self.list(category, products),
                None => self.doubt(products),
            },
            Content::Assignment {
                category,
                ref products,
            } => {
                let Some(category) = category.and_then(|id| self.graph.category_index(id)) else {
                    return self.doubt(products);
                };
                self.graph.categories[category].assignments.extend(fact.id);
                self.list(category, products);
            }
            Content::Relationship {
                parent,
                child,
                is_sure,
            } => self.relate(slot, fact, [parent, child], is_sure),
            Content::Doubt(ref mentioned) => self.doubt(mentioned),
            Content::Towards {
                role: Role::Usage,
                next,
            } => {
                if let Some(index) = self.product_of_definition(next) {
                    let product = &mut self.graph.products[index];
                    product.usage = product.usage.or(fact.id);
                }
            }
            _ => {}
        }
    }

    /// `None` for the second definition of an id, which is nobody's category.
    fn category_defined_by(&self, slot: Slot, fact: &CategoryFact) -> Option<usize> {
        let index = self.graph.category_index(fact.id?)?;
        let category = &self.graph.categories[index];
        if category.slot != slot || category.head != fact.head {
            return None;
        }
        Some(index)
    }

    fn product_of_definition(&self, definition: Id) -> Option<usize> {
        let version = *self.steps.get(&(definition, Role::Definition))?;
        let product = *self.steps.get(&(version, Role::Formation))?;
        self.graph.product_index(product)
    }

    fn relate(&mut self, slot: Slot, fact: &CategoryFact, ends: [Id; 2], is_sure: bool) {
        let graph = &mut self.graph;
        let [parent, child] = ends.map(|id| graph.category_index(id));
        let (Some(id), Some(parent), Some(child)) = (fact.id, parent, child) else {
            return self.doubt(&ends);
        };

        let index = graph.relationships.len();
        graph.categories[parent].down.push(index);
        graph.categories[child].up.push(index);
        graph.relationships.push(Relationship {
            id,
            parent,
            child,
            slot,
            head: fact.head,
            is_sure,
        });
    }

    fn list(&mut self, category: usize, products: &[Id]) {
        let graph = &mut self.graph;
        for &id in products {
            let Some(product) = graph.product_index(id) else {
                graph.categories[category].stranger.get_or_insert(id);
                continue;
            };
            if self.listed.insert((category, product)) {
                graph.categories[category].products.push(product);
                graph.products[product].categories.push(category);
                graph.products[product].is_sure &= graph.categories[category].is_sure;
            }
        }
    }

    /// Marks what a faulty statement mentions, so that no check finds it unclassified or unrelated.
    fn doubt(&mut self, mentioned: &[Id]) {
        let graph = &mut self.graph;
        for &id in mentioned {
            if let Some(index) = graph.product_index(id) {
                graph.products[index].is_sure = false;
            }
            if let Some(index) = graph.category_index(id) {
                graph.categories[index].has_doubtful_link = true;
            }
        }
    }
}

/// Gives `id` the next index and returns true, unless an earlier definition has one.
fn claim(indices: &mut FxHashMap<Id, usize>, id: Id) -> bool {
    let next = indices.len();
    let Entry::Vacant(entry) = indices.entry(id) else {
        return false;
    };
    entry.insert(next);
    true
}
