//! From what a user calls a product to its instance.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use crate::authoring::refusal::Refusal;
use crate::base::wording::{nearest, quoted, series};
use crate::model::identity::Identity;
use crate::snapshot::Snapshot;

/// How many products a message names.
const MAX_NAMED: usize = 6;

const GLOBAL_ID_LEN: usize = 22;

/// The instance that `what` stands for: `#12`, a product's id or name, or an IFC GlobalId.
/// An id counts before a name, and the exact spelling before one in another case.
pub fn find_item(snapshot: &Snapshot, what: &str) -> Result<Id, Refusal> {
    let id = Id::parse(what).filter(|_| what.starts_with('#'));
    if let Some(id) = id
        && snapshot.instance(id).is_some()
    {
        return Ok(id);
    }

    let products = products(snapshot);
    match (&matches(snapshot, &products, what)[..], id) {
        (&[only], _) => Ok(only),
        ([], Some(id)) => Err(Refusal::new(format!("{id} is not defined"))),
        ([], None) => Err(no_match(snapshot, &products, what)),
        (several, _) => Err(ambiguous(snapshot, several, what)),
    }
}

/// Each product once, in file order.
fn products(snapshot: &Snapshot) -> Vec<Identity> {
    let mut seen = FxHashSet::default();
    let nodes = snapshot.product_tree().nodes();
    nodes
        .filter(|node| seen.insert(node.product()))
        .map(|node| node.identity())
        .collect()
}

fn matches(snapshot: &Snapshot, products: &[Identity], what: &str) -> Vec<Id> {
    let is_spatial = snapshot.product_tree().is_spatial();
    let lower = what.trim().to_lowercase();
    let is_alike = |text: &Option<String>| {
        let text = text.as_deref();
        text.is_some_and(|text| text.trim().to_lowercase() == lower)
    };

    // Two GlobalIds may differ in nothing but case.
    let tests: [&dyn Fn(&Identity) -> bool; 4] = [
        &|it| it.number.as_deref() == Some(what),
        &|it| it.name.as_deref() == Some(what),
        &|it| snapshot.identifiers(it.instance).any(|id| id.text == what),
        &|it| is_alike(&it.name) || (!is_spatial && is_alike(&it.number)),
    ];
    for test in tests {
        let found = products.iter().filter(|it| test(it));
        let found: Vec<Id> = found.map(|it| it.instance).collect();
        if !found.is_empty() {
            return found;
        }
    }
    with_global_id(snapshot, what)
}

/// Types, property sets and relationships have a GlobalId too.
fn with_global_id(snapshot: &Snapshot, what: &str) -> Vec<Id> {
    if what.len() != GLOBAL_ID_LEN {
        return Vec::new();
    }

    let db = &snapshot.db;
    let mut found = Vec::new();
    for located in db.instances_of(&["IFCROOT"]) {
        let id = located.instance.id;
        let Some(owned) = db.read(id) else {
            continue;
        };

        let record = owned.get().body();
        let global_id = record.and_then(|record| record.parameters().next()?.string());
        if global_id.as_deref() == Some(what) {
            found.push(id);
        }
    }
    found
}

fn ambiguous(snapshot: &Snapshot, several: &[Id], what: &str) -> Refusal {
    let choices = several.iter().map(|&id| match snapshot.label(id) {
        Some(label) => format!("{id} {label}"),
        None => id.to_string(),
    });
    Refusal::new(format!(
        "{} fits {} instances; choose one by its number, as in '{}': {}",
        quoted(what),
        several.len(),
        several[0],
        series(choices, "or", MAX_NAMED)
    ))
}

fn no_match(snapshot: &Snapshot, products: &[Identity], what: &str) -> Refusal {
    let problem = if snapshot.product_tree().is_spatial() {
        format!("nothing has the name or GlobalId {}", quoted(what))
    } else {
        format!("no product has the id or name {}", quoted(what))
    };
    Refusal::new(format!("{problem}; {}", advice(snapshot, products, what)))
}

fn advice(snapshot: &Snapshot, products: &[Identity], what: &str) -> String {
    if let Some(id) = Id::parse(what)
        && snapshot.instance(id).is_some()
    {
        return format!("for the instance, write '{id}'");
    }

    let mut seen = FxHashSet::default();
    let titles = products
        .iter()
        .flat_map(|it| it.name.as_ref().or(it.number.as_ref()));
    let titles: Vec<&str> = titles
        .map(String::as_str)
        .filter(|&it| seen.insert(it))
        .collect();
    if titles.is_empty() {
        return "name an instance by its number, as in '#12'".to_owned();
    }

    let lower = what.to_lowercase();
    let mut near = titles.clone();
    near.retain(|title| title.to_lowercase().contains(&lower));
    if near.is_empty() {
        near.extend(nearest(what, titles.iter().copied()));
    }

    if near.is_empty() {
        let all = titles.into_iter().map(quoted);
        return format!("the file has {}", series(all, "and", MAX_NAMED));
    }
    let near = near.into_iter().map(quoted);
    format!("did you mean {}?", series(near, "or", MAX_NAMED))
}
