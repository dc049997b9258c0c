//! The changes that a user can ask for in a category tree.
//!
//! A category is known by its name, since exporters write an instance of it for each product.

pub(crate) mod categories;
mod products;

use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id, Marker};

use super::plan::Plan;
use super::refusal::Refusal;
use crate::base::wording::quoted;
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
use crate::model::categories::Category;
use crate::snapshot::Snapshot;

/// What a category is right below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Parent {
    /// Nothing: it is at the top of the tree.
    Top,
    /// The category of this name.
    Category(String),
}

/// One change to the categories of a file. Each means every instance of the names that it has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restructuring {
    /// Puts products into a category, and takes them out of those that exclude it.
    Classify {
        /// The products.
        products: Vec<Id>,
        /// It is created if the file lacks it.
        category: String,
        /// Where a new category goes, if not in the usual place for its name.
        parent: Parent,
        /// A category that they leave for it.
        from: Option<String>,
    },
    /// Takes products out of a category.
    Declassify {
        /// The products.
        products: Vec<Id>,
        /// What they leave.
        category: String,
    },
    /// Adds a category without products.
    Add {
        /// One that no category has yet.
        name: String,
        /// Where it goes.
        parent: Parent,
    },
    /// Changes a name, and nothing else.
    Rename {
        /// The old name.
        category: String,
        /// The new one.
        name: String,
    },
    /// Moves a category with all that is below it.
    Move {
        /// What is moved.
        category: String,
        /// Where it goes.
        parent: Parent,
        /// Which of its places it leaves; all, if this is `None`.
        from: Option<Parent>,
    },
    /// Gives a category's products and sub-categories to another, and deletes it.
    Merge {
        /// The one that goes.
        category: String,
        /// The one that stays.
        into: String,
    },
    /// Deletes a category. Its products and sub-categories go to its parent.
    Remove {
        /// The one that goes.
        category: String,
    },
}

/// Whether it is known how the file's categories are written.
pub fn can_restructure(snapshot: &Snapshot) -> bool {
    let mut categories = snapshot.category_graph().categories.iter();
    snapshot.vocabulary().profile.is_some() || categories.any(|it| it.is_related)
}

/// The edits of a change, which are yet to be tried for what they do to the file's findings.
pub(crate) fn draft(snapshot: &Snapshot, change: &Restructuring) -> Result<Vec<Edit>, Refusal> {
    let is_rename = matches!(change, Restructuring::Rename { .. });
    if !is_rename && !can_restructure(snapshot) {
        return Err(Refusal::new(
            "the file's schema has no product categories that part21 knows how to write",
        ));
    }

    let mut plan = Plan::new(snapshot, anchor(snapshot).ok_or_else(Refusal::unwritable)?);
    plan.keeps_emptied = true;
    match change {
        Restructuring::Classify {
            products,
            category,
            parent,
            from,
        } => products::classify(&mut plan, products, category, parent, from.as_deref())?,
        Restructuring::Declassify { products, category } => {
            products::declassify(&mut plan, products, category)?;
        }
        Restructuring::Add { name, parent } => categories::add(&mut plan, name, parent)?,
        Restructuring::Rename { category, name } => categories::rename(&mut plan, category, name)?,
        Restructuring::Move {
            category,
            parent,
            from,
        } => categories::relocate(&mut plan, category, parent, from.as_ref())?,
        Restructuring::Merge { category, into } => categories::merge(&mut plan, category, into)?,
        Restructuring::Remove { category } => categories::remove(&mut plan, category)?,
    }
    written(plan.into_edits())
}

/// The statement whose section and spacing new categories take.
fn anchor(snapshot: &Snapshot) -> Option<Statement> {
    let (db, graph) = (&snapshot.db, snapshot.category_graph());
    let categories = graph.categories.iter().map(|it| it.id);
    let products = graph.products.iter().map(|it| it.id);
    let others = db.instances().map(|it| it.instance.id);

    let mut statements = categories
        .chain(products)
        .chain(others)
        .filter_map(|id| db.statement_of(id));
    statements.find(Statement::is_terminated).or_else(|| {
        let data = landmarks(db)
            .into_iter()
            .find(|it| it.item == Item::Marker(Marker::Data))?;
        db.document.statement_at(data.span.start + 1)
    })
}

/// The outcome of a step of a plan.
fn written<T>(step: Option<T>) -> Result<T, Refusal> {
    step.ok_or_else(Refusal::unwritable)
}

/// The instances of a category that the user named, of which there is at least one.
fn instances<'a>(plan: &Plan<'a>, name: &str) -> Result<Vec<&'a Category>, Refusal> {
    let indices = plan.graph.named(name).iter();
    let instances: Vec<&Category> = indices.map(|&it| &plan.graph.categories[it]).collect();

    if instances.is_empty() {
        let reason = format!("the file has no category {}", quoted(name));
        return Err(Refusal::new(reason));
    }
    if let Some(faulty) = instances.iter().find(|it| !it.is_sure) {
        let reason = format!("{} has a mistake; mend that first", faulty.mention());
        return Err(Refusal::new(reason));
    }
    Ok(instances)
}

/// The instance of a category under which another can go.
fn parent_instance(plan: &Plan<'_>, name: &str) -> Result<Id, Refusal> {
    let first = instances(plan, name)?[0];
    Ok(plan.existing(name).unwrap_or(first).id)
}

fn check_new_name(name: &str) -> Result<(), Refusal> {
    if name.trim().is_empty() {
        return Err(Refusal::new("a category needs a name"));
    }
    Ok(())
}
