//! "Classify as…": the categories and relationships that a profile wants for a product.

use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::{Edit, Id};

use super::action::{Action, Certainty};
use super::plan::Plan;
use crate::base::wording::quoted;
use crate::dialect::profile::Requirement;
use crate::dialect::vocabulary::{Source, Term, contradict};
use crate::snapshot::Snapshot;

impl<'a> Plan<'a> {
    /// Puts the product in the category `name` and in those that go above it, and takes it out of their rivals.
    pub fn classify(&mut self, product: Id, name: &'a str) -> Option<()> {
        let vocabulary = self.vocabulary;
        if !vocabulary.allows_related(name) {
            return self.classify_outside_list(product, name);
        }
        let own = self.named_categories_of(product);
        let mut chain: Vec<Id> = Vec::new();
        for name in vocabulary.lineage(name) {
            if chain
                .iter()
                .any(|&below| vocabulary.is_arm() || vocabulary.conflict(self.name(below), name))
            {
                break;
            }
            let id = own
                .iter()
                .find(|(_, own)| *own == name)
                .map(|&(id, _)| id)
                .or_else(|| self.category(name))?;
            // A plain category higher up stays plain, unless the profile's rule counts it.
            if vocabulary.allows_related(name)
                && (chain.is_empty() || vocabulary.is_base(name) || self.takes_products(id))
            {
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
        self.meet_requirement(product)?;
        if vocabulary.is_closed() && !vocabulary.follows_pdm {
            Some(())
        } else {
            self.list_above(product, &chain)
        }
    }

    /// In AP203 edition 1, a name outside the list is a plain category above the product's base category.
    fn classify_outside_list(&mut self, product: Id, name: &'a str) -> Option<()> {
        let (listed, plain): (Vec<&str>, Vec<&str>) = self
            .vocabulary
            .lineage(name)
            .into_iter()
            .partition(|name| self.vocabulary.allows_related(name));
        if let Some(listed) = listed.first() {
            self.classify(product, listed)?;
        }
        let chain = plain
            .into_iter()
            .map(|name| self.category(name))
            .collect::<Option<Vec<Id>>>()?;
        for pair in chain.windows(2) {
            self.link(pair[1], pair[0])?;
        }
        self.put_below(*chain.first()?, &[product])
    }

    /// Relates a plain category to the base categories of these products, so that no other product falls under it.
    pub fn put_below(&mut self, plain: Id, products: &[Id]) -> Option<()> {
        let (graph, vocabulary) = (self.graph, self.vocabulary);
        let mut groups: BTreeMap<(Option<Id>, &str), BTreeSet<Id>> = BTreeMap::new();
        for &product in products {
            let base = self
                .named_categories_of(product)
                .into_iter()
                .find(|(_, name)| vocabulary.is_base(name));
            let key = base.map_or((None, self.default_name(product)), |(id, name)| {
                (Some(id), name)
            });
            groups.entry(key).or_default().insert(product);
        }
        // Every product of AP203 is a part.
        let suits_all = self.name(plain) == "part";
        for ((base, name), members) in groups {
            let shared = base.or_else(|| self.existing(name).map(|category| category.id));
            let mut listed = shared
                .and_then(|id| graph.category(id))
                .into_iter()
                .flat_map(|it| &it.products);
            let has_no_others = listed.all(|&index| members.contains(&graph.products[index].id));
            let own = match shared {
                Some(id)
                    if self.is_above(plain, id)?
                        || ((suits_all || has_no_others) && self.link(plain, id)?) =>
                {
                    id
                }
                // The PDM recommendations allow no second instance.
                Some(_) if vocabulary.follows_pdm => return None,
                _ => self.split_off(base, name, plain)?,
            };
            for product in members {
                base.into_iter().for_each(|base| self.remove(base, product));
                self.add(own, product);
                if base.is_none() {
                    self.evict(product, own, |a, b| vocabulary.conflict(a, b));
                }
            }
        }
        Some(())
    }

    /// A new category below `plain`, and below all that `original` is.
    fn split_off(&mut self, original: Option<Id>, name: &'a str, plain: Id) -> Option<Id> {
        let id = self.new_category(name)?;
        let inherited: Vec<Id> = original
            .into_iter()
            .flat_map(|original| self.parents(original))
            .collect();
        for parent in [plain].into_iter().chain(inherited) {
            self.link(parent, id)?;
        }
        Some(id)
    }

    /// The likeliest name for a product that lacks the category that its profile requires.
    pub fn default_name(&self, product: Id) -> &'static str {
        match self.graph.product(product) {
            _ if !self.vocabulary.is_closed() => "part",
            Some(product) if product.has_components() => "assembly",
            _ => "detail",
        }
    }

    /// Gives the product its default category, if the profile requires one that it lacks.
    pub fn meet_requirement(&mut self, product: Id) -> Option<()> {
        let own = self.named_categories_of(product);
        let is_exempt = match self.vocabulary.requirement() {
            Requirement::OneName => self
                .graph
                .product(product)
                .is_some_and(|product| !product.is_part),
            requirement => requirement == Requirement::None,
        };
        if is_exempt
            || own
                .iter()
                .any(|(_, name)| self.vocabulary.meets_requirement(name))
        {
            return Some(());
        }
        self.classify(product, self.default_name(product))
    }

    /// Takes the product out of the categories whose names clash with that of `kept`, and returns those.
    pub fn evict(&mut self, product: Id, kept: Id, clash: impl Fn(&str, &str) -> bool) -> Vec<Id> {
        let (own, name) = (self.named_categories_of(product), self.name(kept));
        let rivals: Vec<Id> = own
            .iter()
            .filter(|&&(id, other)| id != kept && clash(name, other))
            .map(|it| it.0)
            .collect();
        rivals.iter().for_each(|&rival| self.remove(rival, product));
        rivals
    }

    /// Has the related categories above these list the product too, but for those that would conflict.
    pub fn list_above(&mut self, product: Id, categories: &[Id]) -> Option<()> {
        let mut names: BTreeSet<&str> = self
            .named_categories_of(product)
            .into_iter()
            .map(|(_, name)| name)
            .collect();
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

fn classification<'a>(snapshot: &'a Snapshot, product: Id, name: &'a str) -> Option<Vec<Edit>> {
    let mut plan = Plan::after(snapshot, product)?;
    plan.classify(product, name)?;
    plan.finish()
}

/// "Classify as…" for each name that suits the product and that it does not have.
pub(crate) fn choices(snapshot: &Snapshot, id: Id) -> Vec<Action> {
    // A longer menu is of no use; completion offers every name.
    const STANDARD: usize = 15;
    const AGREED: usize = 40;
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    let Some(product) = graph
        .product(id)
        .filter(|product| product.is_sure && vocabulary.profile.is_some())
    else {
        return Vec::new();
    };
    let entity = snapshot
        .instance(id)
        .and_then(|located| snapshot.layouts().zip(snapshot.layout(located.instance)));
    let is_kind = |name: &str| {
        entity.is_some_and(|(layouts, layout)| {
            layouts
                .schema
                .entity_id(&name.replace(' ', "_"))
                .is_some_and(|kind| layout.is_a(kind))
        })
    };
    // In PLCS a category only says what kind of Product something is.
    let suits = |term: &&Term| {
        !vocabulary.is_arm() || is_kind(&term.name) || (term.is_base && product.is_part)
    };
    let (agreed, standard): (Vec<&Term>, Vec<&Term>) = vocabulary
        .terms
        .iter()
        .filter(suits)
        .partition(|term| term.source == Source::Agreed);
    let standard = standard
        .into_iter()
        .filter(|term| vocabulary.allows_related(&term.name))
        .take(STANDARD);
    let is_new = |term: &&Term| {
        product
            .categories
            .iter()
            .all(|&index| graph.categories[index].name() != term.name)
    };
    let action = |term: &Term| {
        let title = format!("Classify as {}", quoted(&term.name));
        Some(Action::new(
            title,
            Certainty::Possible,
            classification(snapshot, id, &term.name)?,
        ))
    };
    standard
        .chain(agreed.into_iter().take(AGREED))
        .filter(is_new)
        .filter_map(action)
        .collect()
}
