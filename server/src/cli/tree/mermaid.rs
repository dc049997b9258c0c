//! `--format mermaid`: a flowchart with a box for each node, and quantities on the arrows.

use part21_analysis::products::{JoinedNode, JoinedTree};

use crate::cli::mermaid::label;

/// All the boxes, then all the arrows.
pub(super) fn render(tree: &JoinedTree) -> String {
    let mut text = String::from("flowchart TD\n");
    for node in &tree.nodes {
        text += &format!("  {}[\"{}\"]\n", name(node), label(&node.identity.title()));
    }

    for parent in &tree.nodes {
        for component in &parent.components {
            let arrow = if component.quantity.is_one() {
                "-->".to_owned()
            } else {
                format!("-->|\"{}\"|", label(&component.quantity.to_string()))
            };
            let child = &tree.nodes[component.node];
            text += &format!("  {} {arrow} {}\n", name(parent), name(child));
        }
    }
    text
}

fn name(node: &JoinedNode) -> String {
    match node.file {
        0 => format!("n{}", node.id.0),
        file => format!("f{file}n{}", node.id.0),
    }
}
