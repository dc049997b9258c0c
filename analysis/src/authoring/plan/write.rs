//! Words a plan as edits, in either encoding.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::ast::{List, Parameter, Statement};
use part21_syntax::{Edit, Id, Span, string};

use super::Plan;
use crate::authoring::text;
use crate::layout::layouts::attribute;
use crate::model::categories::Category;

const PLAIN: &str = "PRODUCT_CATEGORY";
const RELATED: &str = "PRODUCT_RELATED_PRODUCT_CATEGORY";
const ASSIGNMENT: &str = "PRODUCT_CATEGORY_ASSIGNMENT";

/// A plan that touches more statements than this is not offered.
const MAX_STATEMENTS: usize = 5_000;

/// How the products of one category change.
#[derive(Default)]
struct Change {
    added: Vec<Id>,
    removed: BTreeSet<Id>,
}

impl Plan<'_> {
    /// `None` if the plan changes nothing, or cannot be written.
    pub fn finish(mut self) -> Option<Vec<Edit>> {
        let mut changes = self.changes();
        if changes.len() + self.links.len() + self.deleted.len() > MAX_STATEMENTS {
            return None;
        }
        for (id, name) in self.names.clone() {
            match self.graph.category(id) {
                Some(_) if self.deleted.contains(&id) => {}
                Some(_) => self.write_name(id, name)?,
                None => {
                    self.write_category(id, name, &changes.remove(&id).unwrap_or_default().added)?
                }
            }
        }
        let mut emptied = Vec::new();
        for (&id, change) in &changes {
            match self.graph.category(id)? {
                _ if self.deleted.contains(&id) => {}
                category if self.vocabulary.is_arm() => {
                    self.change_assignments(category, change)?
                }
                category if !category.is_related => self.convert(id, &change.added)?,
                category => {
                    let has_products =
                        self.change_list(id, RELATED, &change.added, &change.removed)?;
                    emptied.extend((!has_products).then_some(category));
                }
            }
        }
        self.retire(emptied)?;
        self.write_links()?;
        self.write_deletions()?;
        self.edits.extend(self.author.finish());
        self.edits.sort_by_key(|edit| edit.span);
        let is_disjoint = self
            .edits
            .windows(2)
            .all(|pair| pair[0].span.end <= pair[1].span.start);
        (is_disjoint && !self.edits.is_empty()).then_some(self.edits)
    }

    fn changes(&self) -> BTreeMap<Id, Change> {
        let mut changes: BTreeMap<Id, Change> = BTreeMap::new();
        for (&product, planned) in &self.memberships {
            let written = self.written_categories(product);
            for &category in planned.difference(&written) {
                changes.entry(category).or_default().added.push(product);
            }
            for &category in written.difference(planned) {
                changes.entry(category).or_default().removed.insert(product);
            }
        }
        changes
    }

    fn parameter(&self, id: Id, entity: &str, name: &str) -> Option<(Statement, Parameter)> {
        let statement = self.snapshot.db.statement_of(id)?;
        let (layouts, layout) = self.snapshot.db.layout_in_tree(&statement)?;
        let parameter = layout.parameter(&statement, attribute(&layouts.schema, entity, name)?)?;
        Some((statement, parameter))
    }

    fn list_of(&self, products: &[Id]) -> String {
        self.author
            .record("", &products.iter().map(Id::to_string).collect::<Vec<_>>())
    }

    fn write_name(&mut self, category: Id, name: &str) -> Option<()> {
        let (_, written) = self.parameter(category, PLAIN, "name")?;
        self.edits
            .push(Edit::replace(written.span(), string::encode(name)));
        Some(())
    }

    fn write_category(&mut self, id: Id, name: &str, products: &[Id]) -> Option<()> {
        let (name, unset) = (string::encode(name), || "$".to_owned());
        if self.vocabulary.is_arm() {
            self.author.write(id, PLAIN, &[unset(), name, unset()]);
            self.write_assignment(id, products)?;
        } else if products.is_empty() {
            self.author.write(id, PLAIN, &[name, unset()]);
        } else {
            self.author
                .write(id, RELATED, &[name, unset(), self.list_of(products)]);
        }
        Some(())
    }

    fn write_assignment(&mut self, category: Id, products: &[Id]) -> Option<()> {
        if !products.is_empty() {
            let id = self.author.free_id()?;
            self.author.write(
                id,
                ASSIGNMENT,
                &[category.to_string(), self.list_of(products)],
            );
        }
        Some(())
    }

    fn change_assignments(&mut self, category: &Category, change: &Change) -> Option<()> {
        let mut added = change.added.as_slice();
        let affected = if change.removed.is_empty() {
            1
        } else {
            category.assignments.len()
        };
        if affected > MAX_STATEMENTS {
            return None;
        }
        for &assignment in category.assignments.iter().take(affected) {
            if !self.change_list(
                assignment,
                ASSIGNMENT,
                std::mem::take(&mut added),
                &change.removed,
            )? {
                self.delete(assignment);
            }
        }
        self.write_assignment(category.id, added)
    }

    /// A list of products cannot be empty, so each of these goes, or becomes plain if something needs it.
    fn retire(&mut self, mut emptied: Vec<&Category>) -> Option<()> {
        // A category has more above it than any of its parents, so the lowest come first.
        emptied.sort_by_cached_key(|category| {
            Reverse(self.upwards(&[category.id]).map(|above| above.len()))
        });
        let linked: BTreeSet<Id> = self
            .links
            .iter()
            .flat_map(|&(child, parent)| [child, parent])
            .collect();
        for category in emptied {
            let upward: BTreeSet<Id> = category
                .up
                .iter()
                .map(|&link| self.graph.relationships[link].id)
                .collect();
            let is_used = self
                .surviving_references(category.id)
                .any(|(user, _)| user.is_none_or(|user| !upward.contains(&user)));
            if is_used || linked.contains(&category.id) {
                self.convert(category.id, &[])?;
            } else {
                self.delete_category(category);
            }
        }
        Some(())
    }

    /// The references to `id` from statements that stay, each with the instance that it is in.
    fn surviving_references(&self, id: Id) -> impl Iterator<Item = (Option<Id>, Span)> {
        let all = self.snapshot.references_to(id).map(|(placed, reference)| {
            (
                placed
                    .facts()
                    .owner(reference.span().start)
                    .map(|user| user.id),
                reference.span().shifted(placed.start),
            )
        });
        all.filter(|(user, _)| user.is_none_or(|user| !self.deleted.contains(&user)))
    }

    /// Edits the `products` of a related category or an assignment, or tells by `false` that none would be left.
    fn change_list(
        &mut self,
        holder: Id,
        entity: &str,
        added: &[Id],
        removed: &BTreeSet<Id>,
    ) -> Option<bool> {
        let (statement, parameter) = self.parameter(holder, entity, "products")?;
        let list: &List = parameter.list().filter(|list| list.is_closed())?;
        let is_removed = |item: &Parameter| {
            item.token()
                .and_then(|it| it.id())
                .is_some_and(|id| removed.contains(&id))
        };
        if list.items().all(|item| is_removed(&item)) {
            self.edits.extend(
                (!added.is_empty()).then(|| Edit::replace(list.span(), self.list_of(added))),
            );
            return Some(!added.is_empty());
        }
        if !removed.is_empty() {
            self.edits.extend(text::delete_members(list, is_removed));
        }
        if !added.is_empty() {
            let members: Vec<String> = added.iter().map(Id::to_string).collect();
            self.edits.push(text::append_members(
                list,
                &members,
                text::separator(&statement),
            ));
        }
        Some(true)
    }

    /// Rewrites a simple category instance as a related one with these products, or with none as a plain one.
    fn convert(&mut self, category: Id, products: &[Id]) -> Option<()> {
        let statement = self.snapshot.db.statement_of(category)?;
        let separator = text::separator(&statement);
        if statement.complex().is_some() {
            let kept: Vec<String> = ["name", "description"]
                .into_iter()
                .map(|name| {
                    Some(
                        self.snapshot
                            .buffer()
                            .slice(self.parameter(category, PLAIN, name)?.1.span())
                            .into(),
                    )
                })
                .collect::<Option<_>>()?;
            let is_only_category = statement
                .records()
                .all(|record| [PLAIN, RELATED].contains(&&*record.name()));
            let plain = format!("{PLAIN}({})", kept.join(separator));
            let complex = statement
                .complex()
                .filter(|_| is_only_category && products.is_empty())?;
            self.edits.push(Edit::replace(complex.span(), plain));
            return Some(());
        }
        let record = statement.records().next()?;
        let (kept, end) = (
            record.parameters().nth(1)?.span().end,
            record.parameters().last()?.span().end,
        );
        let (entity, list) = match products {
            [] => (PLAIN, String::new()),
            _ => (RELATED, format!("{separator}{}", self.list_of(products))),
        };
        self.edits.extend([
            Edit::replace(record.keyword()?.span(), entity),
            Edit::replace(Span::new(kept, end), list),
        ]);
        Some(())
    }

    fn write_links(&mut self) -> Option<()> {
        for (child, parent) in std::mem::take(&mut self.links) {
            let (id, parent, child) = (
                self.author.free_id()?,
                parent.to_string(),
                child.to_string(),
            );
            if self.vocabulary.is_arm() {
                self.author
                    .write(id, "PRODUCT_CATEGORY_HIERARCHY", &[parent, child]);
            } else {
                // AP203 edition 1 requires the description.
                self.author.write(
                    id,
                    "PRODUCT_CATEGORY_RELATIONSHIP",
                    &["''".into(), "''".into(), parent, child],
                );
            }
        }
        Some(())
    }

    fn write_deletions(&mut self) -> Option<()> {
        if self.deleted.len() > MAX_STATEMENTS {
            return None;
        }
        let mut edits = Vec::new();
        for &id in &self.deleted {
            edits.push(text::delete_statement(
                self.snapshot,
                &self.snapshot.db.statement_of(id)?,
            ));
            let successor = self.replaced.get(&id).copied();
            // A set that holds both would hold one twice.
            let users: BTreeSet<Option<Id>> = successor
                .into_iter()
                .flat_map(|it| self.surviving_references(it))
                .map(|(user, _)| user)
                .collect();
            for (user, span) in self.surviving_references(id) {
                edits.push(Edit::replace(
                    span,
                    successor.filter(|_| !users.contains(&user))?.to_string(),
                ));
            }
        }
        self.edits.extend(edits);
        Some(())
    }
}
