//! `--format json`: each node once, in a flat list, so that no depth or sharing can blow it up.

use part21_analysis::products::{JoinedComponent, JoinedNode};
use serde::Serialize;
use serde_json::Number;

use super::files::Contents;
use crate::cli::assigned::Assigned;

#[derive(Serialize)]
struct Document<'a> {
    schema: Option<&'a str>,
    exporter: Option<String>,
    length_units: &'a [String],
    units: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<&'a str>>,
    roots: Vec<Root>,
    nodes: Vec<Node<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Root {
    Instance(u64),
    InFile(Key),
}

/// What tells a node from all others. With one file, that is its instance.
#[derive(Serialize)]
struct Key {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<usize>,
    instance: u64,
}

#[derive(Serialize)]
struct Node<'a> {
    #[serde(flatten)]
    key: Key,
    product: u64,
    id: Option<&'a str>,
    name: Option<&'a str>,
    version: Option<&'a str>,
    categories: &'a [String],
    #[serde(flatten)]
    assigned: Option<&'a Assigned>,
    total: Option<Number>,
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unread_file: Option<&'a str>,
    components: Vec<Component<'a>>,
}

#[derive(Serialize)]
struct Component<'a> {
    #[serde(flatten)]
    key: Key,
    quantity: Option<Number>,
    unit: Option<&'a str>,
    usages: Vec<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    usages_file: Option<usize>,
    closes_cycle: bool,
}

pub(super) fn render(contents: &Contents) -> String {
    let mut roots = Vec::new();
    for &root in &contents.tree.roots {
        roots.push(match key(contents, &contents.tree.nodes[root]) {
            Key {
                file: None,
                instance,
            } => Root::Instance(instance),
            key => Root::InFile(key),
        });
    }

    let files = contents.files.iter().map(|file| file.name.as_str());
    let nodes = contents.tree.nodes.iter().map(|it| node(contents, it));
    let document = Document {
        schema: contents.schema.as_deref(),
        exporter: contents.overview.exporter(),
        length_units: &contents.overview.length_units,
        units: &contents.overview.units,
        files: contents.is_followed.then_some(files.collect()),
        roots,
        nodes: nodes.collect(),
    };
    serde_json::to_string_pretty(&document).unwrap_or_default() + "\n"
}

fn key(contents: &Contents, node: &JoinedNode) -> Key {
    Key {
        file: contents.is_followed.then_some(node.file),
        instance: node.id.0,
    }
}

fn node<'a>(contents: &'a Contents, node: &'a JoinedNode) -> Node<'a> {
    let identity = &node.identity;
    let components = node.components.iter().map(|it| component(contents, it));
    Node {
        key: key(contents, node),
        product: identity.instance.0,
        id: identity.number.as_deref(),
        name: identity.name.as_deref(),
        version: identity.version.as_deref(),
        categories: &node.categories,
        assigned: contents.files[node.file].assigned.get(&identity.instance),
        total: number(node.total.amount),
        unit: node.total.unit.as_deref(),
        unread_file: node.unread_file.as_deref(),
        components: components.collect(),
    }
}

fn component<'a>(contents: &Contents, component: &'a JoinedComponent) -> Component<'a> {
    Component {
        key: key(contents, &contents.tree.nodes[component.node]),
        quantity: number(component.quantity.amount),
        unit: component.quantity.unit.as_deref(),
        usages: component.usages.iter().map(|usage| usage.0).collect(),
        usages_file: contents.is_followed.then_some(component.file),
        closes_cycle: component.closes_cycle,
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
