//! `--format json`. The lists are flat, since the hierarchy may be of any depth and have cycles.

use std::path::Path;

use part21_analysis::Snapshot;
use part21_analysis::categories::{Graph, Product};
use part21_syntax::Id;
use serde_json::{Value, json};

use crate::cli::assigned::Assigned;
use crate::cli::output::to_json;

/// One object, on one line. Among several it has its `path`.
pub(super) fn render(snapshot: &Snapshot, path: Option<&Path>) -> String {
    let graph = snapshot.category_graph();

    let categories: Vec<Value> = (0..graph.categories.len())
        .map(|index| category_entry(snapshot, index))
        .collect();
    let uncategorized: Vec<Value> = graph
        .products
        .iter()
        .filter(|product| product.categories.is_empty())
        .map(|product| product_entry(snapshot, product))
        .collect();

    let mut document = json!({
        "schema": snapshot.dialect().schema().map(|schema| schema.name()),
        "profile": snapshot.dialect().profile().map(|profile| profile.name),
        "categories": categories,
        "uncategorized": uncategorized,
    });
    if let Some(path) = path {
        document["path"] = path.display().to_string().into();
    }
    to_json(&document)
}

fn category_entry(snapshot: &Snapshot, index: usize) -> Value {
    let graph = snapshot.category_graph();
    let category = &graph.categories[index];
    let products: Vec<Value> = category
        .products
        .iter()
        .map(|&product| product_entry(snapshot, &graph.products[product]))
        .collect();

    json!({
        "instance": category.id.0,
        "name": category.name(),
        "line": line_of(snapshot, category.id),
        "parents": category_ids(graph, graph.parents(index)),
        "children": category_ids(graph, graph.children(index)),
        "products": products,
    })
}

fn product_entry(snapshot: &Snapshot, product: &Product) -> Value {
    let mut entry = json!(Assigned::to(product.id, snapshot));
    entry["instance"] = json!(product.id.0);
    entry["id"] = json!(&*product.label);
    entry["name"] = json!(&*product.name);
    entry["line"] = json!(line_of(snapshot, product.id));
    entry
}

fn category_ids(graph: &Graph, indices: impl Iterator<Item = usize>) -> Vec<u64> {
    indices.map(|index| graph.categories[index].id.0).collect()
}

/// Counted from 1.
fn line_of(snapshot: &Snapshot, id: Id) -> Option<u32> {
    let instance = snapshot.instance(id)?;
    Some(snapshot.buffer().line_of(instance.name.start) + 1)
}
