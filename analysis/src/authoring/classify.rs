//! Classifying a product: the categories and relationships that its profile wants for that.

mod closed_list;
mod fit;
mod menu;

use std::collections::BTreeSet;

use part21_syntax::Id;

pub(crate) use self::menu::{choices, selected_products};
use super::plan::Plan;
use crate::base::wording::quoted;
use crate::dialect::profile::Requirement;
use crate::dialect::vocabulary::KINDS_OF_PART;

impl<'a> Plan<'a> {
    /// Puts the product in the category `name` and in those that go above it, and takes it out of
    /// their rivals.
    pub fn classify(&mut self, product: Id, name: &'a str) -> Option<()> {
        self.classify_all(&[product], name)
    }

    /// The same for several products.
    pub fn classify_all(&mut self, products: &[Id], name: &'a str) -> Option<()> {
        let vocabulary = self.vocabulary;
        if !vocabulary.allows_related(name) {
            return self.classify_outside_list(products, name);
        }

        for &product in products {
            let own_names = self.own_names_above(product);
            let before = self.named_categories_of(product);

            let chain = self.join_lineage(product, name)?;
            if vocabulary.term(name).is_none() {
                self.adopt(product, *chain.first()?)?;
            }
            self.meet_requirement(product)?;
            if !vocabulary.lists_lowest_only() {
                self.list_above(product, &chain)?;
            }

            if vocabulary
                .lineage(name)
                .iter()
                .any(|it| KINDS_OF_PART.contains(it))
            {
                self.refit_refinements(product)?;
            }
            self.take_along(product, &before, &chain)?;
            for plain in own_names {
                self.put_below(plain, &[product])?;
            }
        }
        Some(())
    }

    /// Lists the product in `name` and in the names that usually go above it, and relates those
    /// that have no place in the tree yet. Returns their categories, the lowest first.
    fn join_lineage(&mut self, product: Id, name: &'a str) -> Option<Vec<Id>> {
        let vocabulary = self.vocabulary;
        let lowest = self.make_place_for(product, name)?;
        self.join(product, lowest);

        let mut chain = vec![lowest];
        if vocabulary.is_arm() {
            return Some(chain);
        }

        for name in self.usual_names_above(product, lowest) {
            let below = chain[chain.len() - 1];
            let is_placed = self.has_parent(below);
            let conflicts = chain
                .iter()
                .any(|&it| vocabulary.conflict(self.name(it), name));
            if conflicts || (is_placed && !vocabulary.allows_related(name)) {
                break;
            }

            let parent = self.parents(below).find(|&it| self.name(it) == name);
            let id = match self.own_instance(product, name).or(parent) {
                Some(id) => id,
                None => self.category(name)?,
            };

            // A plain category higher up stays plain, unless the profile's rule counts it.
            let should_list = vocabulary.is_base(name) || self.takes_products(id);
            if should_list && vocabulary.allows_related(name) {
                self.add(id, product);
            }
            self.evict(product, id, |a, b| vocabulary.are_rivals(a, b));

            if !is_placed {
                self.link(id, below)?;
            }
            chain.push(id);
        }
        Some(chain)
    }

    /// Lists the product in a category, and takes it out of that one's rivals.
    fn join(&mut self, product: Id, category: Id) {
        let vocabulary = self.vocabulary;
        self.add(category, product);
        self.evict(product, category, |a, b| vocabulary.are_rivals(a, b));
    }

    /// The instance of this name that lists the product.
    pub fn own_instance(&mut self, product: Id, name: &str) -> Option<Id> {
        let own = self.named_categories_of(product);
        own.into_iter().find(|it| it.1 == name).map(|it| it.0)
    }

    /// Makes a product of `category` what the known names above that say it is: a product of
    /// `tool › wrench` is a tool, and no longer a part.
    pub fn adopt(&mut self, product: Id, category: Id) -> Option<()> {
        let vocabulary = self.vocabulary;
        let is_part = self.graph.product(product).is_some_and(|it| it.is_part);

        let mut nearer = vec![self.name(category)];
        for above in self.upwards(&[category])?.split_off(1) {
            let name = self.name(above);
            let is_overruled = nearer.iter().any(|it| vocabulary.are_rivals(it, name));
            let Some(term) = vocabulary.term(name).filter(|_| !is_overruled) else {
                continue;
            };
            nearer.push(name);
            if self.own_instance(product, name).is_some() {
                continue;
            }

            if name == "detail" && self.has_components(product) {
                return self.refuse(format!(
                    "{} has components, so it cannot be in {}, which is below 'detail'",
                    self.graph.product(product)?.mention(),
                    quoted(self.name(category))
                ));
            }

            let should_list = if vocabulary.is_arm() {
                term.is_base && is_part
            } else {
                term.is_base || term.is_root() || self.takes_products(above)
            };
            if should_list && vocabulary.allows_related(name) {
                self.add(above, product);
            }
            self.evict(product, above, |a, b| vocabulary.are_rivals(a, b));
        }
        Some(())
    }

    /// The likeliest name for a product that lacks the category that its profile requires.
    pub fn default_name(&self, product: Id) -> &'static str {
        if !self.vocabulary.is_closed() {
            return "part";
        }
        match self.graph.product(product) {
            Some(product) if product.has_components() => "assembly",
            _ => "detail",
        }
    }

    /// Gives the product its default category, if the profile requires one that it lacks.
    pub fn meet_requirement(&mut self, product: Id) -> Option<()> {
        let is_exempt = match self.vocabulary.requirement() {
            Requirement::None => true,
            Requirement::OneName => self.graph.product(product).is_some_and(|it| !it.is_part),
            Requirement::AnyCategory | Requirement::OneInstance => false,
        };
        let own = self.named_categories_of(product);
        let is_met = own
            .iter()
            .any(|(_, name)| self.vocabulary.meets_requirement(name));

        if is_exempt || is_met {
            return Some(());
        }
        self.classify(product, self.default_name(product))
    }

    /// Takes the product out of the categories whose names clash with that of `kept`.
    /// Returns those categories.
    pub fn evict(&mut self, product: Id, kept: Id, clash: impl Fn(&str, &str) -> bool) -> Vec<Id> {
        let mut rivals = Vec::new();
        for (id, name) in self.named_categories_of(product) {
            if id != kept && clash(self.name(kept), name) {
                self.remove(id, product);
                rivals.push(id);
            }
        }
        rivals
    }

    /// Has the related categories above these list the product too, unless they would conflict.
    pub fn list_above(&mut self, product: Id, categories: &[Id]) -> Option<()> {
        let own = self.named_categories_of(product);
        let mut names: BTreeSet<&str> = own.into_iter().map(|(_, name)| name).collect();

        for above in self.upwards(categories)?.split_off(categories.len()) {
            let name = self.name(above);
            let is_known = self.vocabulary.term(name).is_some();
            let conflicts = is_known
                && names
                    .iter()
                    .any(|own| self.vocabulary.are_rivals(own, name));
            if self.takes_products(above) && !conflicts && names.insert(name) {
                self.add(above, product);
            }
        }
        Some(())
    }
}
