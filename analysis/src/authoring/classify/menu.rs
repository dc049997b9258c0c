//! The "Classify as…" actions for the products in a selection.

use part21_syntax::{Id, Span};

use crate::authoring::action::{Action, Certainty};
use crate::authoring::plan::Plan;
use crate::base::wording::quoted;
use crate::dialect::vocabulary::Source;
use crate::model::categories::Product;
use crate::model::categories::slips::slip_for;
use crate::snapshot::Snapshot;

// A longer menu is of no use; completion offers every name.
const MAX_STANDARD_NAMES: usize = 15;
const MAX_AGREED_NAMES: usize = 40;
const MAX_OWN_NAMES: usize = 15;

/// How many of the file's categories are looked through for names of its own.
const MAX_CATEGORIES_READ: usize = 1000;

/// The menu has a plan for each name, at each change of the selection. For more products than this
/// there is none, and a command does the work.
const MAX_PRODUCTS: usize = 500;

/// The product at a cursor, or all that a selection takes in some text of.
pub(crate) fn selected_products(snapshot: &Snapshot, span: Span) -> Vec<Id> {
    let (db, graph) = (&snapshot.db, snapshot.category_graph());

    let mut products = Vec::new();
    if let Some(statement) = db.document.statement_at(span.start)
        && (span.is_empty() || span.start < statement.span().end)
    {
        products.extend(statement.id().filter(|&id| graph.product(id).is_some()));
    }

    let start_of = |product: &Product| Some(db.instance(product.id)?.name.start);
    let first = graph
        .products
        .partition_point(|it| start_of(it) <= Some(span.start));
    let inside = graph.products[first..]
        .iter()
        .take_while(|it| start_of(it) < Some(span.end));
    products.extend(inside.map(|it| it.id));
    products.dedup();
    products
}

/// "Classify as…" for each name that suits all the products, and that some of them lack.
pub(crate) fn choices(snapshot: &Snapshot, ids: &[Id]) -> Vec<Action> {
    let graph = snapshot.category_graph();
    let products: Vec<&Product> = ids.iter().filter_map(|&id| graph.product(id)).collect();
    if !(1..=MAX_PRODUCTS).contains(&products.len())
        || products.iter().any(|it| !it.is_sure)
        || snapshot.vocabulary().profile.is_none()
    {
        return Vec::new();
    }

    let mut actions = Vec::new();
    for name in names_for(snapshot, &products) {
        let has_it = |product: &&Product| {
            let mut own = product.categories.iter();
            own.any(|&index| graph.categories[index].name() == name)
        };
        if !products.iter().all(has_it) {
            actions.extend(classify_as(snapshot, ids, name));
        }
    }
    actions
}

fn classify_as<'a>(snapshot: &'a Snapshot, products: &[Id], name: &'a str) -> Option<Action> {
    let mut plan = Plan::after(snapshot, *products.first()?)?;
    plan.classify_all(products, name)?;

    let mut title = match products.len() {
        1 => format!("Classify as {}", quoted(name)),
        count => format!("Classify {count} products as {}", quoted(name)),
    };
    for &(moved, parent) in &plan.lifted {
        let moved = if moved == name {
            "that".to_owned()
        } else {
            quoted(moved)
        };
        title += &format!(", and move {moved} out of {}", quoted(parent));
    }
    Some(Action::new(title, Certainty::Possible, plan.finish()?))
}

/// The standard names that suit the products, the agreed ones, and then the file's own.
fn names_for<'a>(snapshot: &'a Snapshot, products: &[&Product]) -> Vec<&'a str> {
    let vocabulary = snapshot.vocabulary();
    let (mut standard, mut agreed) = (Vec::new(), Vec::new());
    for term in &vocabulary.terms {
        // In PLCS a category only says what kind of Product something is.
        let suits = |product: &&Product| product.is_of_kind(&snapshot.db, &term.name) == Some(true);
        if vocabulary.is_plcs() && !products.iter().all(suits) {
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
    [standard, agreed, own_names(snapshot)].concat()
}

/// The first few names in the file that are neither standard nor agreed, nor a slip for one.
fn own_names(snapshot: &Snapshot) -> Vec<&str> {
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    if vocabulary.is_plcs() {
        return Vec::new();
    }

    let mut names = Vec::new();
    for (index, category) in graph
        .categories
        .iter()
        .enumerate()
        .take(MAX_CATEGORIES_READ)
    {
        let name = category.name();
        let is_own = category.is_sure
            && !name.is_empty()
            && !names.contains(&name)
            && vocabulary.term(name).is_none()
            && slip_for(graph, vocabulary, name, Some(index)).is_none();
        if is_own {
            names.push(name);
        }
        if names.len() == MAX_OWN_NAMES {
            break;
        }
    }
    names
}
