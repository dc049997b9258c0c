//! Words a plan as edits, in either encoding.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::ast::{Parameter, Statement};
use part21_syntax::{Edit, Id, Span, string};

use super::Plan;
use crate::authoring::place::Place;
use crate::authoring::refusal::Refusal;
use crate::authoring::text;
use crate::layout::layouts::attribute;
use crate::model::categories::Category;
use crate::model::label::entity_name;

const PLAIN: &str = "PRODUCT_CATEGORY";
const RELATED: &str = "PRODUCT_RELATED_PRODUCT_CATEGORY";
const ASSIGNMENT: &str = "PRODUCT_CATEGORY_ASSIGNMENT";
const HIERARCHY: &str = "PRODUCT_CATEGORY_HIERARCHY";
const RELATIONSHIP: &str = "PRODUCT_CATEGORY_RELATIONSHIP";

const AMONG_CATEGORIES: Place = Place::Last(&[PLAIN]);
const AMONG_ASSIGNMENTS: Place = Place::Last(&[ASSIGNMENT, PLAIN]);
const AMONG_LINKS: Place = Place::Last(&[RELATIONSHIP, HIERARCHY, PLAIN]);

/// A plan that touches more statements than this is not offered.
const MAX_STATEMENTS: usize = 5_000;

/// How the products of one category change.
#[derive(Default)]
struct Change {
    added: Vec<Id>,
    removed: BTreeSet<Id>,
}

/// What a change leaves of a list of products.
#[derive(PartialEq)]
enum Remainder {
    Products,
    /// A list of products cannot be empty, so it was not edited, and its instance must change.
    Nothing,
}

impl<'a> Plan<'a> {
    /// The plan's edits; `None` if it changes nothing, or cannot be written.
    pub fn finish(self) -> Option<Vec<Edit>> {
        self.into_edits().filter(|edits| !edits.is_empty())
    }

    /// The plan's edits, which may be none; `None` if it cannot be written.
    pub fn into_edits(self) -> Option<Vec<Edit>> {
        self.write().ok()
    }

    /// The same, or the reason why not.
    pub fn write(mut self) -> Result<Vec<Edit>, Refusal> {
        if self.write_all().is_none() {
            return Err(self.refusal());
        }

        let mut edits = self.edits;
        let line_ending = self.snapshot.buffer().line_ending();
        for insertion in self.author.finish(&|id| self.deleted.contains(&id)) {
            add_insertion(&mut edits, insertion, line_ending);
        }
        edits.sort_by_key(|edit| edit.span);
        let overlaps = edits
            .windows(2)
            .any(|pair| pair[0].span.end > pair[1].span.start);
        if overlaps {
            return Err(Refusal::unwritable());
        }
        Ok(edits)
    }

    fn write_all(&mut self) -> Option<()> {
        let mut changes = self.changes();
        let relationships = self.links.len() + self.relinked.len();
        let touched = changes.keys().chain(self.names.keys()).chain(&self.deleted);
        let touched: BTreeSet<&Id> = touched.collect();
        self.check_size(relationships + touched.len())?;
        if relationships + touched.len() > 0 {
            self.check_one_schema()?;
        }

        for (id, name) in self.names.clone() {
            if self.graph.category(id).is_none() {
                let products = changes.remove(&id).unwrap_or_default().added;
                self.write_category(id, name, &products)?;
            } else if !self.deleted.contains(&id) {
                self.write_name(id, name)?;
            }
        }
        let emptied = self.write_changes(&changes)?;
        self.retire(emptied)?;
        self.write_links()?;
        self.write_relinked()?;
        self.write_contexts()?;
        self.write_deletions()
    }

    /// Categories are written as the main schema has them, which another may not.
    fn check_one_schema(&self) -> Option<()> {
        let db = &self.snapshot.db;
        if !db.dialect.has_others() {
            return Some(());
        }

        let categories = self.graph.categories.iter().map(|category| category.id);
        let ids = categories.chain(self.memberships.keys().copied());
        let mut instances = ids.filter_map(|id| db.instance(id));
        if self.author.has_main_schema() && instances.all(|it| db.has_main_schema_at(it.name.start))
        {
            return Some(());
        }
        self.refuse("that would change the categories of DATA sections with different schemas")
    }

    /// Refuses a plan that would touch so many statements, if that is too many.
    pub fn check_size(&self, statements: usize) -> Option<()> {
        if statements > MAX_STATEMENTS {
            let reason = format!("that would rewrite more than {MAX_STATEMENTS} statements");
            return self.refuse(reason);
        }
        Some(())
    }

    /// Changes the products of the file's categories, and returns those that are left with none.
    fn write_changes(&mut self, changes: &BTreeMap<Id, Change>) -> Option<Vec<&'a Category>> {
        let mut emptied = Vec::new();
        for (&id, change) in changes {
            let category = self.graph.category(id)?;
            if self.deleted.contains(&id) {
                continue;
            }

            if self.vocabulary.is_arm() {
                self.change_assignments(category, change)?;
            } else if !category.is_related {
                self.convert(id, &change.added)?;
            } else {
                let remainder = self.change_list(id, RELATED, &change.added, &change.removed)?;
                if remainder == Remainder::Nothing {
                    emptied.push(category);
                }
            }
        }
        Some(emptied)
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

    /// The parameter for the attribute of this name that `entity` declares, with its statement.
    pub(super) fn parameter(
        &self,
        id: Id,
        entity: &str,
        name: &str,
    ) -> Option<(Statement, Parameter)> {
        let statement = self.snapshot.db.statement_of(id)?;
        let (layouts, layout) = self.snapshot.db.layout_in_tree(&statement)?;
        let parameter = layout.parameter(&statement, attribute(&layouts.schema, entity, name)?)?;
        Some((statement, parameter))
    }

    /// `(#1,#2)`
    fn list_of(&self, products: &[Id]) -> String {
        let members: Vec<String> = products.iter().map(Id::to_string).collect();
        self.author.record("", &members)
    }

    fn write_name(&mut self, category: Id, name: &str) -> Option<()> {
        let (_, written) = self.parameter(category, PLAIN, "name")?;
        self.edits
            .push(Edit::replace(written.span(), string::encode(name)));
        Some(())
    }

    fn write_category(&mut self, id: Id, name: &str, products: &[Id]) -> Option<()> {
        if name.contains(string::is_undecoded) {
            return self.refuse("the name has characters that the editor could not read");
        }

        let name = string::encode(name);
        if self.vocabulary.is_arm() {
            self.author
                .write(AMONG_CATEGORIES, id, PLAIN, &["$".into(), name, "$".into()]);
            return self.write_assignment(id, products);
        }

        if products.is_empty() {
            self.author
                .write(AMONG_CATEGORIES, id, PLAIN, &[name, "$".into()]);
        } else {
            let list = self.list_of(products);
            self.author
                .write(AMONG_CATEGORIES, id, RELATED, &[name, "$".into(), list]);
        }
        Some(())
    }

    fn write_assignment(&mut self, category: Id, products: &[Id]) -> Option<()> {
        if !products.is_empty() {
            let id = self.author.free_id()?;
            let parameters = [category.to_string(), self.list_of(products)];
            self.author
                .write(AMONG_ASSIGNMENTS, id, ASSIGNMENT, &parameters);
        }
        Some(())
    }

    /// New products go into the category's first assignment, or into a new one if it has none.
    fn change_assignments(&mut self, category: &Category, change: &Change) -> Option<()> {
        let Some((&first, others)) = category.assignments.split_first() else {
            return self.write_assignment(category.id, &change.added);
        };
        self.change_assignment(first, &change.added, &change.removed)?;
        if change.removed.is_empty() {
            return Some(());
        }

        self.check_size(category.assignments.len())?;
        for &other in others {
            self.change_assignment(other, &[], &change.removed)?;
        }
        Some(())
    }

    fn change_assignment(&mut self, id: Id, added: &[Id], removed: &BTreeSet<Id>) -> Option<()> {
        if self.change_list(id, ASSIGNMENT, added, removed)? == Remainder::Nothing {
            self.delete(id);
        }
        Some(())
    }

    /// Each category that has lost all its products goes, or becomes plain if something needs it.
    fn retire(&mut self, mut emptied: Vec<&Category>) -> Option<()> {
        // A category has more above it than any of its parents, so the lowest come first.
        emptied.sort_by_cached_key(|category| {
            Reverse(self.upwards(&[category.id]).map(|above| above.len()))
        });
        let newly_linked: BTreeSet<Id> = self
            .links
            .iter()
            .flat_map(|&(child, parent)| [child, parent])
            .chain(self.relinked.values().copied())
            .collect();

        let mut instances_left = BTreeMap::new();
        for category in emptied {
            let left = instances_left
                .entry(category.name())
                .or_insert_with(|| self.instances(category.name()).count());
            let is_kept = self.keeps_emptied && *left <= 1;

            if is_kept || newly_linked.contains(&category.id) || self.is_needed(category) {
                self.convert(category.id, &[])?;
            } else {
                self.delete_category(category);
                *left = left.saturating_sub(1);
            }
        }
        Some(())
    }

    /// Whether anything that stays refers to a category, but for the relationships to its parents.
    fn is_needed(&self, category: &Category) -> bool {
        let relationships = &self.graph.relationships;
        let upward: BTreeSet<Id> = category
            .up
            .iter()
            .map(|&link| relationships[link].id)
            .collect();
        self.surviving_references(category.id)
            .any(|(user, _)| user.is_none_or(|user| !upward.contains(&user)))
    }

    /// The references to `id` from statements that stay, each with the instance that it is in.
    fn surviving_references(&self, id: Id) -> impl Iterator<Item = (Option<Id>, Span)> {
        let all = self.snapshot.references_to(id).map(|(placed, reference)| {
            let user = placed.facts().owner(reference.span().start);
            (user.map(|it| it.id), reference.span().shifted(placed.start))
        });
        all.filter(move |(user, _)| user.is_none_or(|user| self.keeps_reference(user, id)))
    }

    fn keeps_reference(&self, user: Id, target: Id) -> bool {
        if self.deleted.contains(&user) {
            return false;
        }
        if !self.relinked.contains_key(&user) {
            return true;
        }

        // It keeps its sub-category, and gets another category above.
        self.links_above(target).any(|(link, _)| link == user) || self.relinked[&user] == target
    }

    /// Edits the `products` of a related category or an assignment.
    fn change_list(
        &mut self,
        holder: Id,
        entity: &str,
        added: &[Id],
        removed: &BTreeSet<Id>,
    ) -> Option<Remainder> {
        let (statement, parameter) = self.parameter(holder, entity, "products")?;
        let list = parameter.list().filter(|list| list.is_closed())?;

        if list.items().all(|item| is_one_of(&item, removed)) {
            if added.is_empty() {
                return Some(Remainder::Nothing);
            }
            self.edits
                .push(Edit::replace(list.span(), self.list_of(added)));
            return Some(Remainder::Products);
        }

        if !removed.is_empty() {
            let edits = text::delete_members(list, |item| is_one_of(item, removed));
            self.edits.extend(edits);
        }
        if !added.is_empty() {
            let members: Vec<String> = added.iter().map(Id::to_string).collect();
            let separator = text::separator(&statement);
            self.edits
                .push(text::append_members(list, &members, separator));
        }
        Some(Remainder::Products)
    }

    /// Rewrites a category as a related one with these products, or with none as a plain one.
    fn convert(&mut self, category: Id, products: &[Id]) -> Option<()> {
        let statement = self.snapshot.db.statement_of(category)?;
        let (entity, list) = if products.is_empty() {
            (PLAIN, String::new())
        } else {
            let separator = text::separator(&statement);
            (RELATED, format!("{separator}{}", self.list_of(products)))
        };

        if statement.complex().is_some() {
            return self.make_simple(category, &statement, entity, &list);
        }

        let record = statement.records().next()?;
        let description = record.parameters().nth(1)?.span();
        let rest = Span::new(description.end, record.parameters().last()?.span().end);
        self.edits
            .push(Edit::replace(record.keyword()?.span(), entity));
        self.edits.push(Edit::replace(rest, list));
        Some(())
    }

    /// Rewrites a complex instance as a simple one, if it is nothing but a category. `rest` follows
    /// its description.
    fn make_simple(
        &mut self,
        category: Id,
        statement: &Statement,
        entity: &str,
        rest: &str,
    ) -> Option<()> {
        if statement
            .records()
            .any(|record| ![PLAIN, RELATED].contains(&&*self.snapshot.db.entity_name_of(&record)))
        {
            return self.refuse(format!(
                "{category} is more than a category, and is left as it is"
            ));
        }

        let mut kept = Vec::new();
        for name in ["name", "description"] {
            let (_, parameter) = self.parameter(category, PLAIN, name)?;
            kept.push(self.snapshot.buffer().slice(parameter.span()));
        }

        let simple = format!("{entity}({}{rest})", kept.join(text::separator(statement)));
        self.edits
            .push(Edit::replace(statement.complex()?.span(), simple));
        Some(())
    }

    fn write_links(&mut self) -> Option<()> {
        for (child, parent) in std::mem::take(&mut self.links) {
            if self.deleted.contains(&child) || self.deleted.contains(&parent) {
                continue;
            }

            let id = self.author.free_id()?;
            let (parent, child) = (parent.to_string(), child.to_string());
            if self.vocabulary.is_arm() {
                self.author
                    .write(AMONG_LINKS, id, HIERARCHY, &[parent, child]);
            } else {
                // AP203 edition 1 requires the description.
                let parameters = ["''".into(), "''".into(), parent, child];
                self.author
                    .write(AMONG_LINKS, id, RELATIONSHIP, &parameters);
            }
        }
        Some(())
    }

    fn write_relinked(&mut self) -> Option<()> {
        let (entity, attribute) = if self.vocabulary.is_arm() {
            (HIERARCHY, "super_category")
        } else {
            (RELATIONSHIP, "category")
        };

        for (&link, &parent) in &self.relinked {
            if self.deleted.contains(&link) {
                continue;
            }
            let (_, written) = self.parameter(link, entity, attribute)?;
            if written.token()?.id() != Some(parent) {
                self.edits
                    .push(Edit::replace(written.span(), parent.to_string()));
            }
        }
        Some(())
    }

    fn write_deletions(&mut self) -> Option<()> {
        self.check_size(self.deleted.len())?;

        for &id in &self.deleted {
            if let Some(category) = self.graph.category(id)
                && let Some(stranger) = category.stranger
            {
                return self.refuse(format!(
                    "{} lists {stranger}, which is no product of this file, and would lose its \
                     category",
                    category.mention()
                ));
            }

            let statement = self.snapshot.db.statement_of(id)?;
            let redirections = self.redirect_references(id)?;
            self.edits
                .push(text::delete_statement(self.snapshot, &statement));
            self.edits.extend(redirections);
        }
        Some(())
    }

    /// `#40 ID_ATTRIBUTE`
    pub fn mention(&self, user: Option<Id>) -> String {
        match user.and_then(|id| Some((id, entity_name(&self.snapshot.db, id)?))) {
            Some((id, entity)) => format!("{id} {entity}"),
            None => "an anchor, or a statement without an id,".to_owned(),
        }
    }

    /// Has the users of a deleted instance refer to its successor; `None` if one of them cannot.
    fn redirect_references(&self, deleted: Id) -> Option<Vec<Edit>> {
        let successor = self.replaced.get(&deleted).copied();
        let mut users_of_successor = BTreeSet::new();
        if let Some(successor) = successor {
            users_of_successor.extend(self.surviving_references(successor).map(|(user, _)| user));
        }

        let mut edits = Vec::new();
        for (user, span) in self.surviving_references(deleted) {
            // A set that holds both would hold one twice.
            let Some(successor) = successor.filter(|_| !users_of_successor.contains(&user)) else {
                return self.refuse(format!(
                    "{} refers to {deleted}, which would be deleted; change that first",
                    self.mention(user)
                ));
            };
            edits.push(Edit::replace(span, successor.to_string()));
        }
        Some(edits)
    }
}

/// Lines that would go after a statement whose own line is deleted take the place of that line.
fn add_insertion(edits: &mut Vec<Edit>, insertion: Edit, line_ending: &str) {
    let at = insertion.span.start;
    let mut deletions = edits.iter_mut().filter(|edit| edit.text.is_empty());

    match deletions.find(|edit| edit.span.start < at && at < edit.span.end) {
        Some(deletion) => deletion.text = format!("{}{line_ending}", insertion.text.trim_start()),
        None => edits.push(insertion),
    }
}

fn is_one_of(member: &Parameter, ids: &BTreeSet<Id>) -> bool {
    let id = member.token().and_then(|token| token.id());
    id.is_some_and(|id| ids.contains(&id))
}
