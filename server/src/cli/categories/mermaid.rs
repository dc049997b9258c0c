//! `--format mermaid`: a flowchart, with boxes for categories and rounded ones for products.

use part21_analysis::categories::Graph;

use crate::cli::mermaid::label;

/// All the boxes, then all the arrows.
pub(super) fn render(graph: &Graph) -> String {
    let mut text = String::from("flowchart TD\n");

    for category in &graph.categories {
        text += &format!("  c{}[\"{}\"]\n", category.id.0, label(category.name()));
    }
    for product in &graph.products {
        text += &format!("  p{}([\"{}\"])\n", product.id.0, label(&product.title()));
    }

    for relationship in &graph.relationships {
        let parent = &graph.categories[relationship.parent];
        let child = &graph.categories[relationship.child];
        text += &format!("  c{} --> c{}\n", parent.id.0, child.id.0);
    }
    for category in &graph.categories {
        for &index in &category.products {
            let product = &graph.products[index];
            text += &format!("  c{} -.-> p{}\n", category.id.0, product.id.0);
        }
    }
    text
}
