//! The changes that a user can ask for in a category tree.
//!
//! A category is known by its name, since exporters write an instance of it for each product.

pub(crate) mod categories;
mod guards;
mod products;

use std::collections::BTreeMap;

use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id, Marker};

use super::plan::Plan;
use super::refusal::Refusal;
use crate::base::wording::quoted;
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;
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
        /// What a new category goes under, if not the usual name.
        parent: Option<String>,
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

/// What a change comes to.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Changed {
    /// None, if all is as the change asks already.
    pub edits: Vec<Edit>,
    /// What they do beyond what was asked, each as a clause: `'pin' leaves 'part'`.
    pub consequences: Vec<String>,
}

/// Whether it is known how the file's categories are written.
pub fn can_restructure(snapshot: &Snapshot) -> bool {
    let mut categories = snapshot.category_graph().categories.iter();
    snapshot.vocabulary().profile.is_some() || categories.any(|it| it.is_related)
}

/// The edits of a change, which are yet to be tried for what they do to the file's findings.
pub(crate) fn draft(snapshot: &Snapshot, change: &Restructuring) -> Result<Changed, Refusal> {
    let is_rename = matches!(change, Restructuring::Rename { .. });
    if !is_rename && !can_restructure(snapshot) {
        return Err(Refusal::new(
            "the file's schema has no product categories that part21 knows how to write",
        ));
    }

    let mut plan = Plan::new(snapshot, anchor(snapshot).ok_or_else(Refusal::unwritable)?);
    plan.keeps_emptied = true;
    if plan_change(&mut plan, change).is_none() {
        return Err(plan.refusal());
    }

    Ok(Changed {
        consequences: consequences(&plan, change),
        edits: plan.write()?,
    })
}

fn plan_change<'a>(plan: &mut Plan<'a>, change: &'a Restructuring) -> Option<()> {
    match change {
        Restructuring::Classify {
            products,
            category,
            parent,
            from,
        } => products::classify(plan, products, category, parent.as_deref(), from.as_deref()),
        Restructuring::Declassify { products, category } => {
            products::declassify(plan, products, category)
        }
        Restructuring::Add { name, parent } => categories::add(plan, name, parent),
        Restructuring::Rename { category, name } => categories::rename(plan, category, name),
        Restructuring::Move {
            category,
            parent,
            from,
        } => categories::relocate(plan, category, parent, from.as_ref()),
        Restructuring::Merge { category, into } => categories::merge(plan, category, into),
        Restructuring::Remove { category } => categories::remove(plan, category),
    }
}

fn consequences(plan: &Plan<'_>, change: &Restructuring) -> Vec<String> {
    let expected = match change {
        Restructuring::Classify { from, .. } => from.as_ref(),
        Restructuring::Declassify { category, .. }
        | Restructuring::Merge { category, .. }
        | Restructuring::Remove { category } => Some(category),
        _ => None,
    };
    let mut leavers: BTreeMap<&str, Vec<Id>> = BTreeMap::new();
    for (product, name) in plan.departures() {
        if expected.is_none_or(|it| it != name) {
            leavers.entry(name).or_default().push(product);
        }
    }

    let mut clauses = Vec::new();
    for (name, products) in leavers {
        let subject = match (plan.graph.product(products[0]), products.len()) {
            (Some(only), 1) => format!("{} leaves", only.mention()),
            (_, several) => format!("{several} products leave"),
        };
        clauses.push(format!("{subject} {}", quoted(name)));
    }
    for (moved, parent) in &plan.lifted {
        clauses.push(format!("{} moves out of {}", quoted(moved), quoted(parent)));
    }
    clauses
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
