//! What happened to each product.

use std::collections::BTreeMap;

use part21_syntax::Id;
use rayon::prelude::*;

use super::Comparison;
use super::lone::Lone;
use super::placements;
use crate::diff::changes::{Presence, Product, ProductChange, ProductEvent, Usage};
use crate::diff::file::{File, NEW, OLD, on_both_sides};
use crate::diff::graph::Node;
use crate::model::product_tree::{ProductNode, Quantity};

/// A product in one file.
#[derive(Default)]
struct Standing<'a> {
    /// Its definitions.
    views: Vec<ProductNode<'a>>,
    /// By the [common number](crate::diff::matching::Pairs::common_number) of each assembly.
    parents: BTreeMap<u64, Membership>,
}

/// All the usages of one product in one other.
struct Membership {
    parent: Node,
    quantity: Quantity,
    usages: Vec<Id>,
}

pub(super) fn compare(comparison: Comparison<'_>, lone: &mut [Lone; 2]) -> Vec<ProductChange> {
    let standings = on_both_sides(|side| standings(comparison, side));
    let mut changes = Vec::new();
    let mut kept = Vec::new();

    for side in [OLD, NEW] {
        for (&node, standing) in &standings[side] {
            match comparison.pairs.partner(side, node) {
                None => {
                    let included = lone[side].take_included(node);
                    changes.push(comparison.lone_product(side, node, standing, included));
                }
                Some(old) if side == NEW => {
                    // A broken statement may be the partner of a product, and yet be none.
                    if let Some(old_standing) = standings[OLD].get(&old) {
                        kept.push(([old, node], [old_standing, standing]));
                    }
                }
                Some(_) => {}
            }
        }
    }

    changes.par_extend(kept.into_par_iter().flat_map_iter(|(pair, standings)| {
        let events = comparison.events(pair, standings).into_iter();
        events.map(move |event| ProductChange {
            event,
            old: Some(comparison.product(OLD, pair[OLD])),
            new: Some(comparison.product(NEW, pair[NEW])),
        })
    }));
    changes.sort_by_key(|change| change.event.rank());
    changes
}

fn standings<'a>(comparison: Comparison<'a>, side: usize) -> BTreeMap<Node, Standing<'a>> {
    let file = &comparison.files[side];
    let mut standings: BTreeMap<Node, Standing<'a>> = BTreeMap::new();

    for view in file.snapshot.product_tree().nodes() {
        let Some(parent) = file.node_of(view) else {
            continue;
        };
        standings.entry(parent).or_default().views.push(view);

        for component in view.components() {
            let Some(child) = file.node_of(component.node()) else {
                continue;
            };

            let quantity = component.quantity();
            let parents = &mut standings.entry(child).or_default().parents;
            let number = comparison.pairs.common_number(side, parent);
            let membership = parents.entry(number).or_insert_with(|| Membership {
                parent,
                quantity: none_of(&quantity),
                usages: Vec::new(),
            });
            membership.quantity.amount += quantity.amount;
            membership.usages.extend(component.usages());
        }
    }
    standings
}

fn none_of(quantity: &Quantity) -> Quantity {
    Quantity {
        amount: 0.0,
        ..quantity.clone()
    }
}

impl Comparison<'_> {
    fn product(self, side: usize, node: Node) -> Product {
        Product {
            identity: self.identity(side, node),
            offset: self.files[side].graph.entry(node).offset,
        }
    }

    fn usages<'m>(self, side: usize, of: impl IntoIterator<Item = &'m Membership>) -> Vec<Usage> {
        let usages = of.into_iter().map(|membership| Usage {
            parent: self.identity(side, membership.parent),
            quantity: membership.quantity.clone(),
        });
        usages.collect()
    }

    fn lone_product(
        self,
        side: usize,
        node: Node,
        standing: &Standing<'_>,
        included: Vec<Id>,
    ) -> ProductChange {
        let product = Some(self.product(side, node));
        let presence = Presence {
            usages: self.usages(side, standing.parents.values()),
            categories: categories(&self.files[side], standing),
            included,
        };

        let (event, old, new) = match side {
            OLD => (ProductEvent::Removed(presence), product, None),
            _ => (ProductEvent::Added(presence), None, product),
        };
        ProductChange { event, old, new }
    }

    /// What happened to a product that both files have.
    fn events(self, pair: [Node; 2], standings: [&Standing<'_>; 2]) -> Vec<ProductEvent> {
        let is_spatial = self.files[NEW].snapshot.product_tree().is_spatial();
        let [old, new] = [OLD, NEW].map(|side| self.files[side].graph.content(pair[side]));

        // An IFC object says all this itself, and a building has very many.
        let mut events = Vec::new();
        if !is_spatial || old != new {
            self.compare_names(standings, is_spatial, &mut events);
        }

        let is_moved = self.compare_parents(standings, &mut events);
        if is_spatial && !is_moved {
            let objects = [OLD, NEW].map(|side| self.files[side].id(pair[side]));
            let placements = placements::of_objects(self.files, objects);
            events.extend(placements.map(|[old, new]| ProductEvent::Repositioned {
                parent: None,
                old,
                new,
            }));
        }
        events
    }

    fn compare_names(
        self,
        standings: [&Standing<'_>; 2],
        is_spatial: bool,
        events: &mut Vec<ProductEvent>,
    ) {
        let identities =
            standings.map(|it| Vec::from_iter(it.views.iter().map(|it| it.identity())));
        if let [Some(old), Some(new)] = identities.each_ref().map(|it| it.first())
            && (old.name != new.name || (old.number != new.number && !is_spatial))
        {
            events.push(ProductEvent::Renamed);
        }

        let [old, new] = identities.map(|it| sorted(it.into_iter().filter_map(|it| it.version)));
        if old != new {
            events.push(ProductEvent::Revised { old, new });
        }

        let [old, new] = [OLD, NEW].map(|side| categories(&self.files[side], standings[side]));
        if old != new {
            events.push(ProductEvent::Recategorised { old, new });
        }
    }

    /// Tells whether the product has moved.
    fn compare_parents(
        self,
        [old, new]: [&Standing<'_>; 2],
        events: &mut Vec<ProductEvent>,
    ) -> bool {
        let (left, entered) = (only_in(old, new), only_in(new, old));
        let has_left = !left.is_empty() || old.parents.is_empty();
        let has_entered = !entered.is_empty() || new.parents.is_empty();
        let is_moved = has_left && has_entered && left.len() + entered.len() > 0;

        if is_moved {
            events.push(ProductEvent::Moved {
                old: self.usages(OLD, left),
                new: self.usages(NEW, entered),
            });
        } else {
            for Usage { parent, quantity } in self.usages(OLD, left) {
                let (new, old) = (none_of(&quantity), quantity);
                events.push(ProductEvent::Quantity { parent, old, new });
            }
            for Usage { parent, quantity } in self.usages(NEW, entered) {
                let (old, new) = (none_of(&quantity), quantity);
                events.push(ProductEvent::Quantity { parent, old, new });
            }
        }

        for (number, old) in &old.parents {
            if let Some(new) = new.parents.get(number) {
                self.compare_memberships([old, new], events);
            }
        }
        is_moved
    }

    fn compare_memberships(self, [old, new]: [&Membership; 2], events: &mut Vec<ProductEvent>) {
        // As text, sums are rounded, so the order of their terms does not show.
        if old.quantity != new.quantity && old.quantity.to_string() != new.quantity.to_string() {
            events.push(ProductEvent::Quantity {
                parent: self.identity(NEW, new.parent),
                old: old.quantity.clone(),
                new: new.quantity.clone(),
            });
        }

        if self.files[NEW].snapshot.product_tree().is_spatial() {
            return;
        }
        for [from, to] in placements::of_usages(self, [&old.usages, &new.usages]) {
            events.push(ProductEvent::Repositioned {
                parent: Some(self.identity(NEW, new.parent)),
                old: from,
                new: to,
            });
        }
    }
}

/// The places that a product has in one file and not in the other.
fn only_in<'s>(standing: &'s Standing<'_>, other: &Standing<'_>) -> Vec<&'s Membership> {
    let parents = standing.parents.iter();
    parents
        .filter(|(number, _)| !other.parents.contains_key(number))
        .map(|(_, membership)| membership)
        .collect()
}

fn categories(file: &File<'_>, standing: &Standing<'_>) -> Vec<String> {
    let Some(view) = standing.views.first() else {
        return Vec::new();
    };

    let classes = file.snapshot.external_classes(view.product());
    let classes = classes.into_iter().map(|class| class.name.to_owned());
    sorted(view.categories().into_iter().chain(classes))
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts: Vec<String> = texts.collect();
    texts.sort_unstable();
    texts.dedup();
    texts
}
