//! The checks on which categories list a product. Their findings sit on the product.

use rustc_hash::FxHashSet;

use super::Check;
use super::reach::Reach;
use crate::base::code::{Code, Severity};
use crate::base::finding::{Finding, Target};
use crate::base::wording::{quoted, series};
use crate::dialect::profile::{Profile, Requirement};
use crate::dialect::vocabulary::KINDS_OF_PART;
use crate::model::categories::Product;

/// How many categories a message names and points at.
const MAX_NAMED: usize = 8;

/// How many of a profile's names a message lists.
const MAX_BASE_NAMES: usize = 9;

/// How far up a message looks for more categories to name.
const MAX_LEVELS_SEARCHED: usize = 16;

/// A product that has one of `names` cannot also be `other`.
struct Exclusion {
    names: &'static [&'static str],
    other: &'static str,
    reason: &'static str,
}

const PDM_EXCLUSIONS: [Exclusion; 2] = [
    Exclusion {
        names: &["detail"],
        other: "assembly",
        reason: "a detail has no components, and an assembly is made of them",
    },
    Exclusion {
        names: &["part", "detail", "assembly", "standard"],
        other: "document",
        reason: "the PDM usage guide uses these names to tell parts from documents",
    },
];

impl Check<'_> {
    /// Reports what the schema demands, and the names that exclude each other.
    pub(super) fn required_membership(&mut self) {
        for product in self.graph.products.iter().filter(|product| product.is_sure) {
            let mut has_conflict = false;
            if let Some(mut finding) = self.broken_requirement(product) {
                if self.vocabulary.is_closed() {
                    finding.severity = Severity::Error;
                }
                has_conflict = finding.code == Code::CategoryConflict;
                self.findings.push((product.slot, finding));
            }

            if self.vocabulary.follows_pdm && !has_conflict {
                self.report(product, self.broken_exclusion(product));
            }
        }
    }

    /// Reports what the usage guides advise.
    pub(super) fn recommended_membership(&mut self, reach: &Reach) {
        if !self.vocabulary.advises_on_structure() {
            return;
        }

        for product in self.graph.products.iter().filter(|product| product.is_sure) {
            self.report(product, self.detail_with_components(product));
            if self.vocabulary.follows_pdm {
                self.report(product, self.not_in_parent(product, reach));
                self.report(product, self.part_missing(product, reach));
            }
        }
    }

    fn report(&mut self, product: &Product, finding: Option<Finding>) {
        if let Some(finding) = finding {
            self.findings.push((product.slot, finding));
        }
    }

    fn broken_requirement(&self, product: &Product) -> Option<Finding> {
        let profile = self.vocabulary.profile?;
        let categories = &self.graph.categories;
        let mut counted = product.categories.to_vec();
        counted.retain(|&index| self.vocabulary.is_base(categories[index].name()));

        let count = match profile.requirement {
            Requirement::AnyCategory => product.categories.len().min(1),
            Requirement::OneInstance => counted.len(),
            Requirement::OneName if product.is_part => {
                let names = counted.iter().map(|&index| categories[index].name());
                names.collect::<FxHashSet<_>>().len()
            }
            Requirement::OneName | Requirement::None => return None,
        };
        if count == 1 {
            return None;
        }

        let (subject, rule) = (product.mention(), describe_requirement(profile));
        if count > 1 {
            let message = format!("{subject} is in {}; {rule}", self.mentions(&counted));
            return Some(self.conflict(product, message, &counted));
        }

        let own = &product.categories;
        let message = if own.is_empty() {
            format!("{subject} is in no category; {rule}")
        } else {
            format!("{subject} is only in {}; {rule}", self.mentions(own))
        };
        Some(self.on_product(product, Code::CategoryMissing, message, own))
    }

    fn broken_exclusion(&self, product: &Product) -> Option<Finding> {
        for exclusion in PDM_EXCLUSIONS {
            let some = self.named(product, exclusion.names);
            let others = self.named(product, &[exclusion.other]);
            if some.is_empty() || others.is_empty() {
                continue;
            }

            let both = [some, others].concat();
            let message = format!(
                "{} is in {}, but cannot be both: {}",
                product.mention(),
                self.mentions(&both),
                exclusion.reason
            );
            return Some(self.conflict(product, message, &both));
        }
        None
    }

    fn conflict(&self, product: &Product, message: String, rivals: &[usize]) -> Finding {
        let ids = rivals.iter().map(|&index| self.graph.categories[index].id);
        self.on_product(product, Code::CategoryConflict, message, rivals)
            .with_clues(None, ids.take(MAX_NAMED))
    }

    fn detail_with_components(&self, product: &Product) -> Option<Finding> {
        let usage = product.usage?;
        let detail = *self.named(product, &["detail"]).first()?;

        let message = format!(
            "{} is a 'detail', which has no components, but {usage} gives it one; \
             a part with components is an 'assembly'",
            product.mention()
        );
        let finding = self.on_product(
            product,
            Code::CategoryDetailHasComponents,
            message,
            &[detail],
        );
        let note = format!("{} is the parent here", product.id);
        Some(finding.related_to(Target::Instance(usage), note))
    }

    fn not_in_parent(&self, product: &Product, reach: &Reach) -> Option<Finding> {
        let names: FxHashSet<&str> = product
            .categories
            .iter()
            .map(|&index| self.meant(index))
            .collect();
        let mut known: Vec<&str> = names.iter().copied().collect();
        known.retain(|name| self.vocabulary.term(name).is_some());

        // A category that would conflict with one of the product's own must not be asked for.
        let should_list = |&index: &usize| {
            let (category, name) = (&self.graph.categories[index], self.meant(index));
            category.is_related
                && category.is_sure
                && !names.contains(name)
                && !known.iter().any(|own| self.vocabulary.conflict(own, name))
        };

        // It is enough to look at the nearest related categories: one that lists the product is
        // among its own, and so is looked at in turn.
        let (below, nearest) = product.categories.iter().find_map(|&own| {
            let nearest = reach.related_above[own].iter().copied().find(should_list)?;
            Some((own, nearest))
        })?;
        let upwards = std::iter::successors(Some(nearest), |&lower| {
            reach.related_above[lower].first().copied()
        });
        let mut involved = vec![below];
        involved.extend(upwards.take(1 + MAX_LEVELS_SEARCHED).filter(should_list));

        let message = format!(
            "{} is in {}, but not in {} above it; the PDM usage guide recommends listing it \
             there too, for readers that ignore the hierarchy",
            product.mention(),
            self.graph.categories[below].mention(),
            self.mentions(&involved[1..])
        );
        Some(self.on_product(product, Code::CategoryNotInParent, message, &involved))
    }

    fn part_missing(&self, product: &Product, reach: &Reach) -> Option<Finding> {
        let kind = *self.named(product, &KINDS_OF_PART).first()?;
        let mut own = product.categories.iter();
        if own.any(|&index| reach.under_part[index] || reach.is_doubtful[index]) {
            return None;
        }

        let category = &self.graph.categories[kind];
        let message = format!(
            "{} is in {}, but in no 'part'; the PDM usage guide recommends listing every part \
             in 'part', with {} as a sub-category",
            product.mention(),
            category.mention(),
            quoted(category.name())
        );
        let finding = self.on_product(product, Code::CategoryPartMissing, message, &[kind]);
        Some(finding.with_clues(None, [category.id]))
    }

    /// The product's categories that have one of these names.
    fn named(&self, product: &Product, names: &[&str]) -> Vec<usize> {
        let own = product.categories.iter().copied();
        own.filter(|&index| names.contains(&self.graph.categories[index].name()))
            .collect()
    }

    fn mentions(&self, categories: &[usize]) -> String {
        let mentions = categories
            .iter()
            .map(|&index| self.graph.categories[index].mention());
        series(mentions, "and", MAX_NAMED)
    }

    /// A finding on a product that points at the categories involved.
    fn on_product(
        &self,
        product: &Product,
        code: Code,
        message: String,
        involved: &[usize],
    ) -> Finding {
        let mut finding = Finding::new(code, product.head, message).inside(Some(product.id));
        for &index in involved.iter().take(MAX_NAMED) {
            let category = &self.graph.categories[index];
            let verb = if product.categories.contains(&index) {
                "lists"
            } else {
                "does not list"
            };
            let note = format!("{} {verb} {}", quoted(category.name()), product.id);
            finding = finding.related_to(Target::Instance(category.id), note);
        }
        finding
    }
}

fn describe_requirement(profile: &Profile) -> String {
    let names = profile.base_names.iter().map(|name| quoted(name));
    let names = series(names, "or", MAX_BASE_NAMES);
    let wants = match profile.requirement {
        Requirement::AnyCategory => {
            "each product in a PRODUCT_RELATED_PRODUCT_CATEGORY such as 'part' or 'document'".into()
        }
        Requirement::OneName => format!("each Part assigned to exactly one of {names}"),
        _ => format!("each product in exactly one category named {names}"),
    };
    format!("{} wants {wants} (rule {})", profile.title, profile.rule)
}
