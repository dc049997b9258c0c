//! "Classify as…": the categories and relationships that a profile wants for a product.

use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::Id;

use super::action::{Action, Certainty};
use super::plan::Plan;
use crate::base::wording::quoted;
use crate::dialect::profile::Requirement;
use crate::dialect::vocabulary::{Source, Term, contradict};
use crate::model::categories::Product;
use crate::snapshot::Snapshot;

// A longer menu is of no use; completion offers every name.
const MAX_STANDARD_NAMES: usize = 15;
const MAX_AGREED_NAMES: usize = 40;

/// The category that meets the profile's rule for some products, such as their `detail`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Base<'a> {
    /// `None` if they are in no such category yet.
    id: Option<Id>,
    name: &'a str,
}

impl<'a> Plan<'a> {
    /// Puts the product in the category `name` and in those that go above it, and takes it out of
    /// their rivals.
    pub fn classify(&mut self, product: Id, name: &'a str) -> Option<()> {
        let vocabulary = self.vocabulary;
        if !vocabulary.allows_related(name) {
            return self.classify_outside_list(product, name);
        }

        let chain = self.join_lineage(product, name)?;
        self.meet_requirement(product)?;
        if !vocabulary.is_closed() || vocabulary.follows_pdm {
            self.list_above(product, &chain)?;
        }
        Some(())
    }

    /// Relates `name` to the names that usually go above it, and lists the product in them.
    /// Returns their categories, the lowest first.
    fn join_lineage(&mut self, product: Id, name: &'a str) -> Option<Vec<Id>> {
        let vocabulary = self.vocabulary;
        let own = self.named_categories_of(product);

        let mut chain: Vec<Id> = Vec::new();
        for name in vocabulary.lineage(name) {
            let is_lowest = chain.is_empty();
            let conflicts = chain
                .iter()
                .any(|&below| vocabulary.conflict(self.name(below), name));
            if conflicts || (vocabulary.is_arm() && !is_lowest) {
                break;
            }
            let id = match own.iter().find(|(_, own)| *own == name) {
                Some(&(id, _)) => id,
                None => self.category(name)?,
            };

            // A plain category higher up stays plain, unless the profile's rule counts it.
            let should_list = is_lowest || vocabulary.is_base(name) || self.takes_products(id);
            if should_list && vocabulary.allows_related(name) {
                self.add(id, product);
                self.evict(product, id, |a, b| {
                    vocabulary.conflict(a, b) || contradict(a, b)
                });
            }

            if let Some(&below) = chain.last() {
                self.link(id, below)?;
            }
            chain.push(id);
        }
        Some(chain)
    }

    /// In AP203 edition 1, a name outside the list is a plain category above the product's base.
    fn classify_outside_list(&mut self, product: Id, name: &'a str) -> Option<()> {
        let lineage = self.vocabulary.lineage(name).into_iter();
        let (listed, plain): (Vec<&str>, Vec<&str>) =
            lineage.partition(|name| self.vocabulary.allows_related(name));
        if let Some(listed) = listed.first() {
            self.classify(product, listed)?;
        }

        let mut chain = Vec::new();
        for name in plain {
            chain.push(self.category(name)?);
        }
        for pair in chain.windows(2) {
            self.link(pair[1], pair[0])?;
        }
        self.put_below(*chain.first()?, &[product])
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

    /// A category of the base's name below `plain`: the file's own if that suits, or a new one.
    fn base_below(&mut self, plain: Id, base: Base<'a>, members: &BTreeSet<Id>) -> Option<Id> {
        if let Some(shared) = base.id.or_else(|| Some(self.existing(base.name)?.id)) {
            if self.is_above(plain, shared)? {
                return Some(shared);
            }

            // Every product of AP203 is a part.
            let suits_all = self.name(plain) == "part" || self.lists_only(shared, members);
            if suits_all && self.link(plain, shared)? {
                return Some(shared);
            }

            // The PDM recommendations allow no second instance.
            if self.vocabulary.follows_pdm {
                return None;
            }
        }
        self.split_off(base, plain)
    }

    fn lists_only(&self, category: Id, products: &BTreeSet<Id>) -> bool {
        let Some(category) = self.graph.category(category) else {
            return true;
        };
        let mut listed = category.products.iter();
        listed.all(|&index| products.contains(&self.graph.products[index].id))
    }

    /// A new category of the base's name, below `plain` and below all that the base is.
    fn split_off(&mut self, base: Base<'a>, plain: Id) -> Option<Id> {
        let mut parents = vec![plain];
        if let Some(original) = base.id {
            parents.extend(self.parents(original));
        }

        let id = self.new_category(base.name)?;
        for parent in parents {
            self.link(parent, id)?;
        }
        Some(id)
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
            let conflicts = is_known && names.iter().any(|own| self.vocabulary.conflict(own, name));
            if self.takes_products(above) && !conflicts && names.insert(name) {
                self.add(above, product);
            }
        }
        Some(())
    }
}

/// "Classify as…" for each name that suits the product and that it does not have.
pub(crate) fn choices(snapshot: &Snapshot, id: Id) -> Vec<Action> {
    let graph = snapshot.category_graph();
    let Some(product) = graph.product(id) else {
        return Vec::new();
    };
    if !product.is_sure || snapshot.vocabulary().profile.is_none() {
        return Vec::new();
    }

    let mut actions = Vec::new();
    for name in names_for(snapshot, product) {
        let mut own = product.categories.iter();
        if own.all(|&index| graph.categories[index].name() != name) {
            actions.extend(classify_as(snapshot, id, name));
        }
    }
    actions
}

fn classify_as<'a>(snapshot: &'a Snapshot, product: Id, name: &'a str) -> Option<Action> {
    let mut plan = Plan::after(snapshot, product)?;
    plan.classify(product, name)?;

    let title = format!("Classify as {}", quoted(name));
    Some(Action::new(title, Certainty::Possible, plan.finish()?))
}

/// The standard names that suit a product, and then the agreed ones.
fn names_for<'a>(snapshot: &'a Snapshot, product: &Product) -> Vec<&'a str> {
    let vocabulary = snapshot.vocabulary();
    let (mut standard, mut agreed) = (Vec::new(), Vec::new());
    for term in &vocabulary.terms {
        // In PLCS a category only says what kind of Product something is.
        if vocabulary.is_arm() && !is_of_kind(snapshot, product, term) {
            continue;
        }
        if term.source == Source::Agreed {
            agreed.push(term.name.as_str());
        } else if vocabulary.allows_related(&term.name) {
            standard.push(term.name.as_str());
        }
    }

    standard.truncate(MAX_STANDARD_NAMES);
    agreed.truncate(MAX_AGREED_NAMES);
    [standard, agreed].concat()
}

/// Whether the name is one for Parts and the product is a Part, or it is the name of its entity.
fn is_of_kind(snapshot: &Snapshot, product: &Product, term: &Term) -> bool {
    if term.is_base && product.is_part {
        return true;
    }
    let (Some(layouts), Some(located)) = (snapshot.layouts(), snapshot.instance(product.id)) else {
        return false;
    };

    let entity = layouts.schema.entity_id(&term.name.replace(' ', "_"));
    match (snapshot.layout(located.instance), entity) {
        (Some(layout), Some(entity)) => layout.is_a(entity),
        _ => false,
    }
}
