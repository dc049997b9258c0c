//! `--format json`: each node once, in a flat list, so that no depth or sharing can blow it up.

use part21_analysis::Snapshot;
use part21_analysis::products::{self, ProductNode, Quantity};
use serde::Serialize;
use serde_json::Number;

use crate::cli::assigned::Assigned;

#[derive(Serialize)]
struct Document {
    schema: Option<String>,
    exporter: Option<String>,
    length_units: Vec<String>,
    units: Vec<String>,
    roots: Vec<u64>,
    nodes: Vec<Node>,
}

#[derive(Serialize)]
struct Node {
    instance: u64,
    product: u64,
    id: Option<String>,
    name: Option<String>,
    version: Option<String>,
    categories: Vec<String>,
    #[serde(flatten)]
    assigned: Assigned,
    total: Option<Number>,
    unit: Option<String>,
    components: Vec<Component>,
}

#[derive(Serialize)]
struct Component {
    instance: u64,
    quantity: Option<Number>,
    unit: Option<String>,
    usages: Vec<u64>,
    closes_cycle: bool,
}

pub(super) fn render(snapshot: &Snapshot) -> String {
    let tree = snapshot.product_tree();
    let overview = snapshot.overview();
    let document = Document {
        schema: snapshot
            .dialect()
            .known_schema()
            .map(|known| known.title().to_owned()),
        exporter: overview.exporter(),
        length_units: overview.length_units,
        units: overview.units,
        roots: tree.roots().map(|root| root.id().0).collect(),
        nodes: tree
            .nodes()
            .zip(tree.totals())
            .map(|(it, total)| node(snapshot, it, total))
            .collect(),
    };
    serde_json::to_string_pretty(&document).unwrap_or_default() + "\n"
}

fn node(snapshot: &Snapshot, node: ProductNode<'_>, total: Quantity) -> Node {
    let identity = node.identity();
    Node {
        instance: node.id().0,
        product: node.product().0,
        id: identity.number,
        name: identity.name,
        version: identity.version,
        categories: node.categories(),
        assigned: Assigned::to(node.product(), snapshot),
        total: number(total.amount),
        unit: total.unit,
        components: node.components().map(component).collect(),
    }
}

fn component(component: products::Component<'_>) -> Component {
    let quantity = component.quantity();
    Component {
        instance: component.node().id().0,
        quantity: number(quantity.amount),
        unit: quantity.unit,
        usages: component.usages().map(|usage| usage.0).collect(),
        closes_cycle: component.closes_cycle(),
    }
}

/// A whole number is written without a point. JSON has no infinity.
fn number(amount: f64) -> Option<Number> {
    let whole = amount as u64;
    if whole as f64 == amount && whole < u64::MAX {
        return Some(whole.into());
    }
    Number::from_f64(amount)
}
