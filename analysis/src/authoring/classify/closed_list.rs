//! Names of one's own in AP203 edition 1, where only 14 names may list products.
//!
//! Any other name is a plain category above the product's *base*: its `detail`, `assembly` or the
//! like. So products with different names of their own need different instances of the base.

use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::Id;

use crate::authoring::plan::Plan;

/// The category that meets the profile's rule for some products, such as their `detail`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Base<'a> {
    /// `None` if they are in no such category yet.
    id: Option<Id>,
    name: &'a str,
}

impl<'a> Plan<'a> {
    pub(super) fn classify_outside_list(&mut self, products: &[Id], name: &'a str) -> Option<()> {
        let lineage = self.vocabulary.lineage(name).into_iter();
        let (listed, plain): (Vec<&str>, Vec<&str>) =
            lineage.partition(|name| self.vocabulary.allows_related(name));
        if let Some(listed) = listed.first() {
            self.classify_all(products, listed)?;
        }

        let lowest = self.category(name)?;
        let mut below = lowest;
        for name in plain.into_iter().skip(1) {
            if self.has_parent(below) {
                break;
            }
            let parent = self.category(name)?;
            self.link(parent, below)?;
            below = parent;
        }
        self.put_below(lowest, products)
    }

    /// The plain categories with names of their own that are right above the product's base.
    pub fn own_names_above(&mut self, product: Id) -> Vec<Id> {
        if !self.vocabulary.is_closed() {
            return Vec::new();
        }

        let base = self.base_of(product).id;
        let mut parents: Vec<Id> = base.into_iter().flat_map(|it| self.parents(it)).collect();
        parents.retain(|&it| {
            let name = self.name(it);
            name != "part" && !self.vocabulary.allows_related(name)
        });
        parents
    }

    /// Relates a plain category to the bases of these products, so that no other falls under it.
    pub fn put_below(&mut self, plain: Id, products: &[Id]) -> Option<()> {
        let vocabulary = self.vocabulary;
        let mut groups: BTreeMap<Base<'a>, BTreeSet<Id>> = BTreeMap::new();
        for &product in products {
            groups
                .entry(self.base_of(product))
                .or_default()
                .insert(product);
        }

        for (base, members) in groups {
            let new_base = self.base_below(plain, base, &members)?;
            for product in members {
                if let Some(old_base) = base.id {
                    self.remove(old_base, product);
                }
                self.add(new_base, product);
                if base.id.is_none() {
                    self.evict(product, new_base, |a, b| vocabulary.conflict(a, b));
                }
            }
        }
        Some(())
    }

    /// Moves a product to a base that is not right below `name`, but is below all else as before.
    pub fn take_from_below(&mut self, product: Id, name: &str) -> Option<()> {
        let base = self.base_of(product);
        let Some(old_base) = base.id else {
            return Some(());
        };

        let (left, mut parents): (Vec<Id>, Vec<Id>) = self
            .parents(old_base)
            .partition(|&it| self.name(it) == name);
        if left.is_empty() {
            return Some(());
        }
        parents.extend(left.into_iter().flat_map(|it| self.parents(it)));

        let new_base = match self.instance_below(base.name, &parents) {
            Some(id) => id,
            None => self.split_off(base.name, &parents)?,
        };
        self.remove(old_base, product);
        self.add(new_base, product);
        Some(())
    }

    fn base_of(&mut self, product: Id) -> Base<'a> {
        for (id, name) in self.named_categories_of(product) {
            if self.vocabulary.is_base(name) {
                return Base { id: Some(id), name };
            }
        }
        Base {
            id: None,
            name: self.default_name(product),
        }
    }

    /// A category of the base's name below `plain`: one that is there if that suits, or a new one.
    fn base_below(&mut self, plain: Id, base: Base<'a>, members: &BTreeSet<Id>) -> Option<Id> {
        let shared = base.id.or_else(|| self.open_instance(base.name, |_| true));
        if let Some(shared) = shared
            && self.is_within(shared, self.name(plain))?
        {
            return Some(shared);
        }

        // Below `part › gear`, it needs no relationship of its own to `part`.
        let above = self.names_from(&[plain])?;
        let own = shared.into_iter().flat_map(|it| self.parents(it));
        let (implied, others): (Vec<Id>, Vec<Id>) =
            own.partition(|&it| above.contains(self.name(it)));

        let parents = [vec![plain], others].concat();
        if let Some(sibling) = self.instance_below(base.name, &parents) {
            return Some(sibling);
        }

        if let Some(shared) = shared {
            // Every product of AP203 is a part.
            let suits_all = self.name(plain) == "part" || self.lists_only(shared, members);
            if suits_all && !self.is_above(shared, plain)? {
                self.reparent(shared, &implied, &[plain])?;
                return Some(shared);
            }
        }
        self.split_off(base.name, &parents)
    }

    /// The instance of `name` that is below just the names that one below `parents` would be.
    fn instance_below(&self, name: &str, parents: &[Id]) -> Option<Id> {
        let wanted = self.names_from(parents)?;
        self.instances(name).find(|&id| {
            let own: Vec<Id> = self.parents(id).collect();
            self.names_from(&own).as_ref() == Some(&wanted)
        })
    }

    /// The names of these categories and of all above them.
    fn names_from(&self, categories: &[Id]) -> Option<BTreeSet<&'a str>> {
        let all = self.upwards(categories)?.into_iter();
        Some(all.map(|id| self.name(id)).collect())
    }

    /// A new instance of a base below these categories.
    fn split_off(&mut self, name: &'a str, parents: &[Id]) -> Option<Id> {
        // The PDM recommendations allow no second instance.
        if self.vocabulary.follows_pdm && self.instances(name).next().is_some() {
            let reason = format!("that needs a second '{name}', where the PDM advice wants one");
            return self.refuse(reason);
        }

        let id = self.new_category(name)?;
        for &parent in parents {
            self.link(parent, id)?;
        }
        Some(id)
    }
}
