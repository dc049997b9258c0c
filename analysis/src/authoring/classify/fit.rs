//! Where a category is under one that is not true of its product, as a `spare part` under `detail`
//! is for an assembly.

use std::collections::BTreeSet;

use part21_syntax::Id;

use crate::authoring::plan::Plan;
use crate::base::wording::quoted;
use crate::dialect::vocabulary::{KINDS_OF_PART, REFINEMENTS, contradict};
use crate::model::categories::slips::slip_for;

/// Each category that follows a product to another kind takes a look at all the product's others.
const MAX_TAKEN_ALONG: usize = 100;

impl<'a> Plan<'a> {
    /// Finds, moves or adds an instance of `name`, so that it is below nothing that the product
    /// cannot be.
    pub(super) fn make_place_for(&mut self, product: Id, name: &'a str) -> Option<Id> {
        if let Some(own) = self.own_instance(product, name) {
            return Some(own);
        }
        // Any other name means what its place in the tree says.
        if self.vocabulary.term(name).is_none() {
            return self.category(name);
        }

        let traits = self.lasting_names(product, name);
        if let Some(id) = self.open_instance(name, |id| self.obstacle(id, &traits).is_none()) {
            return Some(id);
        }

        // The PDM recommendations allow no second instance.
        if self.vocabulary.follows_pdm
            && let Some(only) = self.open_instance(name, |_| true)
        {
            while let Some(obstacle) = self.obstacle(only, &traits) {
                self.lift(only, obstacle)?;
            }
            return Some(only);
        }
        self.new_category(name)
    }

    /// What the product will still be once it is classified as `name`.
    fn lasting_names(&mut self, product: Id, name: &'a str) -> Vec<&'a str> {
        let own = self.named_categories_of(product);
        let mut names: Vec<&str> = own.into_iter().map(|(_, own)| own).collect();

        if self.has_components(product) && !names.contains(&"detail") {
            names.push("assembly");
        }

        let lineage = self.vocabulary.lineage(name);
        names.retain(|own| !lineage.iter().any(|it| self.vocabulary.are_rivals(it, own)));
        names
    }

    pub(super) fn has_components(&self, product: Id) -> bool {
        let tree = self.snapshot.product_tree();
        tree.nodes_of(product).any(|it| it.components().len() > 0)
    }

    /// The nearest category above `category` that contradicts one of these names.
    fn obstacle(&self, category: Id, names: &[&str]) -> Option<Id> {
        let mut above = self.upwards(&[category])?.into_iter().skip(1);
        above.find(|&it| names.iter().any(|own| contradict(own, self.name(it))))
    }

    /// Moves a category from below `obstacle` to beside it. Its products stay what they were.
    fn lift(&mut self, category: Id, obstacle: Id) -> Option<()> {
        let mut old = Vec::new();
        for parent in self.parents(category) {
            if self.is_above(obstacle, parent)? {
                old.push(parent);
            }
        }

        // One without products is free to go wherever the next product's kind is.
        let mut new = Vec::new();
        if !self.lists_only(category, &BTreeSet::new()) {
            new.extend(self.parents(obstacle));
        }
        self.reparent(category, &old, &new)?;
        if self.graph.category(category).is_some() {
            self.lifted
                .insert((self.name(category), self.name(obstacle)));
        }

        // In a cycle, there is no way out from below it.
        if self.is_above(obstacle, category)? {
            return None;
        }
        Some(())
    }

    /// The names that go above a category, nearest first. A new `spare part` goes under the
    /// product's own kind of part.
    pub(super) fn usual_names_above(&mut self, product: Id, category: Id) -> Vec<&'a str> {
        let name = self.name(category);
        let mut names = self.vocabulary.lineage(name).split_off(1);

        let is_free = REFINEMENTS.contains(&name)
            && !self.has_parent(category)
            && self.lists_only(category, &BTreeSet::from([product]));
        if is_free {
            let mut kinds = KINDS_OF_PART.into_iter();
            names.splice(
                ..0,
                kinds.find(|kind| self.own_instance(product, kind).is_some()),
            );
        }
        names
    }

    /// A spare part that has become an assembly stays a spare part, but not under `detail`.
    pub(super) fn refit_refinements(&mut self, product: Id) -> Option<()> {
        let mut own = self.named_categories_of(product);
        own.retain(|(_, name)| REFINEMENTS.contains(name) && self.vocabulary.allows_related(name));
        self.check_few(own.len())?;

        for (id, name) in own {
            let traits = self.lasting_names(product, name);
            if self.obstacle(id, &traits).is_some() {
                self.remove(id, product);
                self.join_lineage(product, name)?;
            }
        }
        Some(())
    }

    /// A gear that was a detail and is now an assembly is still a gear, but not under `detail`.
    /// `before` are the categories that the product had, and `chain` those that it has just joined.
    pub(super) fn take_along(
        &mut self,
        product: Id,
        before: &[(Id, &'a str)],
        chain: &[Id],
    ) -> Option<()> {
        let (vocabulary, lowest) = (self.vocabulary, *chain.first()?);
        let lineage = vocabulary.lineage(self.name(lowest));
        let mut left: BTreeSet<&str> = before.iter().map(|it| it.1).collect();
        for (_, kept) in self.named_categories_of(product) {
            left.remove(kept);
        }
        left.retain(|name| !lineage.contains(name));
        if left.is_empty() || vocabulary.is_closed() {
            return Some(());
        }

        // From the top down, so that each can go below the one that it was below.
        let mut own = before.to_vec();
        own.retain(|&(id, name)| id != lowest && !left.contains(name) && self.is_own_name(id));
        self.check_few(own.len())?;
        own.sort_by_cached_key(|&(id, _)| self.upwards(&[id]).map(|above| above.len()));

        for (category, _) in own {
            let mut above = self.upwards(&[category])?.into_iter();
            let Some(obstacle) = above.find(|&it| left.contains(self.name(it))) else {
                continue;
            };

            if !vocabulary.follows_pdm {
                self.join_namesake(product, category, obstacle, lowest)?;
            } else if KINDS_OF_PART.contains(&self.name(obstacle)) {
                self.lift(category, obstacle)?;
            } else {
                return self.refuse(format!(
                    "{} is in {}, which is below {}; take it out of that first",
                    self.graph.product(product)?.mention(),
                    quoted(self.name(category)),
                    quoted(self.name(obstacle))
                ));
            }
        }
        Some(())
    }

    fn check_few(&self, categories: usize) -> Option<()> {
        if categories > MAX_TAKEN_ALONG {
            let reason = format!("a product is in more than {MAX_TAKEN_ALONG} finer categories");
            return self.refuse(reason);
        }
        Some(())
    }

    /// Whether a category's name is neither a known one nor a slip for one.
    fn is_own_name(&self, category: Id) -> bool {
        let (name, index) = (self.name(category), self.graph.category_index(category));
        self.vocabulary.term(name).is_none()
            && slip_for(self.graph, self.vocabulary, name, index).is_none()
    }

    /// Moves a product to an instance of the same name that is below what it has become.
    fn join_namesake(&mut self, product: Id, category: Id, obstacle: Id, lowest: Id) -> Option<()> {
        let own = self.named_categories_of(product);
        let old_parents: Vec<&str> = self.parents(category).map(|it| self.name(it)).collect();
        let kept = own.iter().find(|it| old_parents.contains(&it.1));
        let rival = own
            .iter()
            .find(|it| self.vocabulary.are_rivals(it.1, self.name(obstacle)));
        let parent = kept.or(rival).map_or(lowest, |it| it.0);

        // One that has nothing but this product goes along itself, with its description.
        let is_leaf = self
            .graph
            .category(category)
            .is_some_and(|it| it.down.is_empty());
        if is_leaf && self.lists_only(category, &BTreeSet::from([product])) {
            let old: Vec<Id> = self.parents(category).collect();
            return self.reparent(category, &old, &[parent]);
        }

        let (name, parent_name) = (self.name(category), self.name(parent));
        let is_there = |id: Id| {
            self.parents(id).any(|it| self.name(it) == parent_name)
                && self.is_within(id, self.name(obstacle)) == Some(false)
        };
        let namesake = match self.open_instance(name, is_there) {
            Some(id) => id,
            None => {
                let id = self.new_category(name)?;
                self.link(parent, id)?;
                id
            }
        };

        self.remove(category, product);
        self.add(namesake, product);
        Some(())
    }
}
