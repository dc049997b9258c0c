//! The checks on which categories list a product. Their findings sit on the product.

use rustc_hash::FxHashSet;

use super::Check;
use super::hierarchy::Reach;
use crate::base::code::{Code, Severity};
use crate::base::finding::{CategoryRepair, Finding, Target};
use crate::base::wording::{quoted, series};
use crate::dialect::profile::Requirement;
use crate::model::categories::Product;

/// How many categories a message names and points at.
const NAMED: usize = 8;

/// The PDM names that make a product a part.
const KINDS_OF_PART: [&str; 3] = ["detail", "assembly", "standard"];

impl Check<'_> {
    fn about(
        &self,
        product: &Product,
        code: Code,
        message: String,
        involved: &[usize],
        repair: CategoryRepair,
    ) -> Finding {
        let finding = Finding::new(code, product.head, message)
            .inside(Some(product.id))
            .repaired_by(repair.into());
        involved
            .iter()
            .take(NAMED)
            .fold(finding, |finding, &index| {
                let category = &self.graph.categories[index];
                let verb = if product.categories.contains(&index) {
                    "lists"
                } else {
                    "does not list"
                };
                finding.related_to(
                    Target::Instance(category.id),
                    format!("{} {verb} {}", quoted(category.name()), product.id),
                )
            })
    }

    fn mentions(&self, categories: &[usize]) -> String {
        series(
            categories
                .iter()
                .map(|&index| self.graph.categories[index].mention()),
            "and",
            NAMED,
        )
    }

    fn leave_one(&self, product: &Product, categories: &[usize]) -> CategoryRepair {
        CategoryRepair::LeaveOne {
            product: product.id,
            categories: categories
                .iter()
                .take(NAMED)
                .map(|&index| self.graph.categories[index].id)
                .collect(),
        }
    }

    /// What the schema demands, and the pairs of names that exclude each other.
    pub(super) fn required_membership(&mut self) {
        for product in self.graph.products.iter().filter(|product| product.is_sure) {
            let required = self.required(product).map(|finding| {
                if self.vocabulary.is_closed() {
                    Finding {
                        severity: Severity::Error,
                        ..finding
                    }
                } else {
                    finding
                }
            });
            let is_conflict = required
                .as_ref()
                .is_some_and(|finding| finding.code == Code::CategoryConflict);
            let exclusive = (self.vocabulary.follows_pdm && !is_conflict)
                .then(|| self.exclusive(product))
                .flatten();
            self.findings.extend(
                required
                    .into_iter()
                    .chain(exclusive)
                    .map(|finding| (product.slot, finding)),
            );
        }
    }

    fn required(&self, product: &Product) -> Option<Finding> {
        let profile = self.vocabulary.profile?;
        let name = |index: &usize| self.graph.categories[*index].name();
        let counted: Vec<usize> = product
            .categories
            .iter()
            .copied()
            .filter(|index| self.vocabulary.is_base(name(index)))
            .collect();
        let count = match profile.requirement {
            Requirement::None => 1,
            Requirement::AnyCategory => product.categories.len().min(1),
            Requirement::OneInstance => counted.len(),
            Requirement::OneName if product.is_part => {
                counted.iter().map(name).collect::<FxHashSet<_>>().len()
            }
            Requirement::OneName => 1,
        };
        if count == 1 {
            return None;
        }
        let names = series(profile.base_names.iter().map(|name| quoted(name)), "or", 9);
        let wants = match profile.requirement {
            Requirement::AnyCategory => {
                "each product in a PRODUCT_RELATED_PRODUCT_CATEGORY such as 'part' or 'document'"
                    .to_owned()
            }
            Requirement::OneName => format!("each Part assigned to exactly one of {names}"),
            _ => format!("each product in exactly one category named {names}"),
        };
        let rule = format!("{} wants {wants} (rule {})", profile.title, profile.rule);
        Some(if count == 0 {
            let found = if product.categories.is_empty() {
                "is in no category".to_owned()
            } else {
                format!("is only in {}", self.mentions(&product.categories))
            };
            let message = format!("{} {found}; {rule}", product.mention());
            self.about(
                product,
                Code::CategoryMissing,
                message,
                &product.categories,
                CategoryRepair::Classify {
                    product: product.id,
                },
            )
        } else {
            let message = format!(
                "{} is in {}; {rule}",
                product.mention(),
                self.mentions(&counted)
            );
            self.about(
                product,
                Code::CategoryConflict,
                message,
                &counted,
                self.leave_one(product, &counted),
            )
        })
    }

    fn named(&self, product: &Product, names: &[&str]) -> Vec<usize> {
        product
            .categories
            .iter()
            .copied()
            .filter(|&index| names.contains(&self.graph.categories[index].name()))
            .collect()
    }

    fn exclusive(&self, product: &Product) -> Option<Finding> {
        const PAIRS: [(&[&str], &str, &str); 2] = [
            (
                &["detail"],
                "assembly",
                "a detail has no components, and an assembly is made of them",
            ),
            (
                &["part", "detail", "assembly", "standard"],
                "document",
                "the PDM usage guide uses these names to tell parts from documents",
            ),
        ];
        PAIRS.iter().find_map(|(names, other, reason)| {
            let (some, others) = (self.named(product, names), self.named(product, &[other]));
            let both = [some.as_slice(), &others].concat();
            (!some.is_empty() && !others.is_empty()).then(|| {
                let message = format!(
                    "{} is in {}, but cannot be both: {reason}",
                    product.mention(),
                    self.mentions(&both)
                );
                self.about(
                    product,
                    Code::CategoryConflict,
                    message,
                    &both,
                    self.leave_one(product, &both),
                )
            })
        })
    }

    pub(super) fn recommended_membership(&mut self, reach: &Reach) {
        if !self.vocabulary.advises_on_structure() {
            return;
        }
        for product in self.graph.products.iter().filter(|product| product.is_sure) {
            let mut findings = vec![self.detail_with_components(product)];
            if self.vocabulary.follows_pdm {
                findings.extend([
                    self.not_in_parent(product, reach),
                    self.part_missing(product, reach),
                ]);
            }
            self.findings.extend(
                findings
                    .into_iter()
                    .flatten()
                    .map(|finding| (product.slot, finding)),
            );
        }
    }

    fn detail_with_components(&self, product: &Product) -> Option<Finding> {
        let (usage, detail) = (product.usage?, *self.named(product, &["detail"]).first()?);
        let message = format!(
            "{} is a 'detail', which has no components, but {usage} gives it one; a part with components is an 'assembly'",
            product.mention()
        );
        let repair = CategoryRepair::MoveToAssembly {
            product: product.id,
        };
        let finding = self.about(
            product,
            Code::CategoryDetailHasComponents,
            message,
            &[detail],
            repair,
        );
        Some(finding.related_to(
            Target::Instance(usage),
            format!("{} is the parent here", product.id),
        ))
    }

    fn not_in_parent(&self, product: &Product, reach: &Reach) -> Option<Finding> {
        /// How far up the message looks for more categories to name.
        const SEARCHED: usize = 16;
        let names: FxHashSet<&str> = product
            .categories
            .iter()
            .map(|&index| self.meant(index))
            .collect();
        // A category that would conflict with one of these must not be asked for.
        let known: Vec<&str> = names
            .iter()
            .copied()
            .filter(|name| self.vocabulary.term(name).is_some())
            .collect();
        let lacks = |&index: &usize| {
            let category = &self.graph.categories[index];
            category.is_related
                && category.is_sure
                && !names.contains(self.meant(index))
                && !known
                    .iter()
                    .any(|name| self.vocabulary.conflict(name, self.meant(index)))
        };
        // If the nearest related categories above each of its own list it, then by induction all above do.
        let (below, nearest) = product.categories.iter().find_map(|&index| {
            Some((
                index,
                reach.related_above[index].iter().copied().find(lacks)?,
            ))
        })?;
        let mut lacking: Vec<usize> = vec![nearest];
        let mut above = nearest;
        for _ in 0..SEARCHED {
            let Some(&next) = reach.related_above[above].first() else {
                break;
            };
            lacking.extend(Some(next).filter(lacks));
            above = next;
        }
        let message = format!(
            "{} is in {}, but not in {} above it; the PDM usage guide recommends listing it there too, for readers that ignore the hierarchy",
            product.mention(),
            self.graph.categories[below].mention(),
            self.mentions(&lacking)
        );
        lacking.insert(0, below);
        Some(self.about(
            product,
            Code::CategoryNotInParent,
            message,
            &lacking,
            CategoryRepair::ListInAncestors {
                product: product.id,
            },
        ))
    }

    fn part_missing(&self, product: &Product, reach: &Reach) -> Option<Finding> {
        let kind = *self.named(product, &KINDS_OF_PART).first()?;
        if product
            .categories
            .iter()
            .any(|&index| reach.under_part[index] || reach.is_doubtful[index])
        {
            return None;
        }
        let category = &self.graph.categories[kind];
        let message = format!(
            "{} is in {}, but in no 'part'; the PDM usage guide recommends listing every part in 'part', with {} as a sub-category",
            product.mention(),
            category.mention(),
            quoted(category.name())
        );
        Some(self.about(
            product,
            Code::CategoryPartMissing,
            message,
            &[kind],
            CategoryRepair::AddPart {
                category: category.id,
            },
        ))
    }
}
