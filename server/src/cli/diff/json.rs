//! `--format json`: every difference, in one object.

use part21_analysis::diff::{self, ProductEvent};
use part21_analysis::products::{Identity, Quantity};
use part21_syntax::Id;
use serde::Serialize;
use serde_json::{Value, json};

use super::Compared;
use super::side::Side;

#[derive(Serialize)]
struct Document<'a> {
    old: &'a str,
    new: &'a str,
    same: bool,
    products: Vec<ProductChange<'a>>,
    statements: Vec<Change<'a>>,
    instances: Vec<Change<'a>>,
    added_instances: usize,
    removed_instances: usize,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct ProductChange<'a> {
    change: &'static str,
    old: Option<Product<'a>>,
    new: Option<Product<'a>>,
    /// They depend on the kind of change.
    #[serde(flatten)]
    details: Value,
}

#[derive(Serialize)]
struct Product<'a> {
    instance: u64,
    line: u32,
    #[serde(flatten)]
    name: Name<'a>,
}

#[derive(Serialize)]
struct Name<'a> {
    id: Option<&'a str>,
    name: Option<&'a str>,
}

#[derive(Serialize)]
struct Change<'a> {
    change: &'static str,
    entity: &'a str,
    owner: Option<Name<'a>>,
    shared: bool,
    old: Option<Place>,
    new: Option<Place>,
    attributes: Vec<Attribute<'a>>,
    included: Vec<u64>,
    copy: bool,
}

#[derive(Serialize)]
struct Place {
    instance: Option<u64>,
    line: u32,
}

#[derive(Serialize)]
struct Attribute<'a> {
    attribute: &'a str,
    position: &'a [usize],
    old: Option<&'a str>,
    new: Option<&'a str>,
    old_line: Option<u32>,
    new_line: Option<u32>,
    relinked: bool,
    slight: bool,
}

pub(super) fn render(compared: &Compared) -> String {
    let differences = &compared.differences;
    let products = differences.products.iter();
    let [statements, instances] = [&differences.statements, &differences.instances]
        .map(|changes| changes.iter().map(|it| change(compared, it)).collect());

    let document = Document {
        old: &compared.old.name,
        new: &compared.new.name,
        same: differences.is_same(),
        products: products.map(|it| product_change(compared, it)).collect(),
        statements,
        instances,
        added_instances: differences.added_count,
        removed_instances: differences.removed_count,
        notes: compared.caveats(),
    };
    serde_json::to_string_pretty(&document).unwrap_or_default() + "\n"
}

fn product_change<'a>(compared: &Compared, change: &'a diff::ProductChange) -> ProductChange<'a> {
    ProductChange {
        change: change.event.name(),
        old: change.old.as_ref().map(|it| product(&compared.old, it)),
        new: change.new.as_ref().map(|it| product(&compared.new, it)),
        details: details(&change.event),
    }
}

fn details(event: &ProductEvent) -> Value {
    match event {
        ProductEvent::Added(presence) | ProductEvent::Removed(presence) => json!({
            "usages": usages(&presence.usages),
            "categories": presence.categories,
            "included": numbers(&presence.included),
        }),
        ProductEvent::Renamed => json!({}),
        ProductEvent::Revised { old, new } | ProductEvent::Recategorised { old, new } => {
            json!({ "from": old, "to": new })
        }
        ProductEvent::Moved { old, new } => json!({ "from": usages(old), "to": usages(new) }),
        ProductEvent::Repositioned { parent, old, new } => {
            json!({ "parent": parent.as_ref().map(name), "from": old, "to": new })
        }
        ProductEvent::Quantity { parent, old, new } => {
            json!({ "parent": name(parent), "from": quantity(old), "to": quantity(new) })
        }
    }
}

fn usages(usages: &[diff::Usage]) -> Vec<Value> {
    let mut values = Vec::new();
    for usage in usages {
        let mut value = quantity(&usage.quantity);
        value["parent"] = json!(name(&usage.parent));
        values.push(value);
    }
    values
}

fn quantity(quantity: &Quantity) -> Value {
    json!({ "quantity": quantity.amount, "unit": quantity.unit })
}

fn product<'a>(side: &Side, product: &'a diff::Product) -> Product<'a> {
    Product {
        instance: product.identity.instance.0,
        line: side.line(product.offset),
        name: name(&product.identity),
    }
}

fn name(identity: &Identity) -> Name<'_> {
    Name {
        id: identity.number.as_deref(),
        name: identity.name.as_deref(),
    }
}

fn change<'a>(compared: &Compared, change: &'a diff::Change) -> Change<'a> {
    let attributes = change.attributes.iter();
    Change {
        change: change.kind.name(),
        entity: &change.entity,
        owner: change.owner.as_ref().map(|owner| name(&owner.product)),
        shared: change.owner.as_ref().is_some_and(|owner| owner.is_shared),
        old: change.old.map(|it| place(&compared.old, it)),
        new: change.new.map(|it| place(&compared.new, it)),
        attributes: attributes.map(|it| attribute(compared, it)).collect(),
        included: numbers(&change.included),
        copy: change.is_copy,
    }
}

fn place(side: &Side, place: diff::Place) -> Place {
    Place {
        instance: place.id.map(|id| id.0),
        line: side.line(place.offset),
    }
}

fn attribute<'a>(compared: &Compared, change: &'a diff::AttributeChange) -> Attribute<'a> {
    let (old, new) = (change.old.as_ref(), change.new.as_ref());
    Attribute {
        attribute: &change.name,
        position: &change.position,
        old: old.map(|it| it.text.as_str()),
        new: new.map(|it| it.text.as_str()),
        old_line: old.map(|it| compared.old.line(it.span.start)),
        new_line: new.map(|it| compared.new.line(it.span.start)),
        relinked: change.is_relinked,
        slight: change.is_slight,
    }
}

fn numbers(ids: &[Id]) -> Vec<u64> {
    ids.iter().map(|id| id.0).collect()
}
