//! Where the file has a standard name under one that is not true of the product, as a `spare part`
//! under `detail` is for an assembly.

use std::collections::BTreeSet;

use part21_syntax::Id;

use crate::authoring::plan::Plan;
use crate::dialect::vocabulary::{KINDS_OF_PART, REFINEMENTS, contradict};

impl<'a> Plan<'a> {
    /// An instance of `name` that is below nothing that the product cannot be.
    pub(super) fn fitting_instance(&mut self, product: Id, name: &'a str) -> Option<Id> {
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

        let tree = self.snapshot.product_tree();
        let has_components = tree.nodes_of(product).any(|it| it.components().len() > 0);
        if has_components && !names.contains(&"detail") {
            names.push("assembly");
        }

        let lineage = self.vocabulary.lineage(name);
        names.retain(|own| !lineage.iter().any(|it| self.vocabulary.are_rivals(it, own)));
        names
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
        for (id, name) in self.named_categories_of(product) {
            if !REFINEMENTS.contains(&name) || !self.vocabulary.allows_related(name) {
                continue;
            }

            let traits = self.lasting_names(product, name);
            if self.obstacle(id, &traits).is_some() {
                self.remove(id, product);
                self.join_lineage(product, name)?;
            }
        }
        Some(())
    }
}
