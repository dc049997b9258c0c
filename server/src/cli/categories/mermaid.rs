//! `--format mermaid`: a flowchart, with boxes for categories and rounded ones for products.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use part21_analysis::Snapshot;

use crate::cli::mermaid::label;

pub(super) const HEADING: &str = "flowchart TD\n";

/// One of several files, in a frame with its name.
pub(super) fn subgraph(path: &Path, snapshot: &Snapshot) -> String {
    let mut hasher = DefaultHasher::new();
    path.hash(&mut hasher);
    let prefix = format!("f{:x}", hasher.finish());

    let title = label(&path.display().to_string());
    let boxes = render(snapshot, &prefix);
    format!("  subgraph {prefix}[\"{title}\"]\n{boxes}  end\n")
}

/// All the boxes, then all the arrows. `prefix` keeps the boxes apart from those of other files.
pub(super) fn render(snapshot: &Snapshot, prefix: &str) -> String {
    let graph = snapshot.category_graph();
    let category_box = |index: usize| format!("{prefix}c{}", graph.categories[index].id.0);
    let product_box = |index: usize| format!("{prefix}p{}", graph.products[index].id.0);
    let mut text = String::new();

    for (index, category) in graph.categories.iter().enumerate() {
        text += &format!(
            "  {}[\"{}\"]\n",
            category_box(index),
            label(category.name())
        );
    }
    for (index, product) in graph.products.iter().enumerate() {
        text += &format!(
            "  {}([\"{}\"])\n",
            product_box(index),
            label(&product.title())
        );
    }

    for link in &graph.relationships {
        text += &format!(
            "  {} --> {}\n",
            category_box(link.parent),
            category_box(link.child)
        );
    }
    for (index, category) in graph.categories.iter().enumerate() {
        for &product in &category.products {
            text += &format!("  {} -.-> {}\n", category_box(index), product_box(product));
        }
    }
    text + &classes(snapshot, prefix)
}

/// A hexagon for each PLCS class of a product, with an arrow to the product.
fn classes(snapshot: &Snapshot, prefix: &str) -> String {
    let mut drawn = HashSet::new();
    let mut text = String::new();

    for product in &snapshot.category_graph().products {
        for class in snapshot.external_classes(product.id) {
            let name = format!("{prefix}x{}", class.instance.0);
            if drawn.insert(class.instance) {
                text += &format!("  {name}{{{{\"{}\"}}}}\n", label(class.name));
            }
            text += &format!("  {name} -.-> {prefix}p{}\n", product.id.0);
        }
    }
    text
}
