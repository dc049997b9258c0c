//! `--format mermaid`: a flowchart with a box for each node, and quantities on the arrows.

use part21_analysis::products::ProductTree;

use crate::cli::mermaid::label;

/// All the boxes, then all the arrows.
pub(super) fn render(tree: ProductTree<'_>) -> String {
    let mut text = String::from("flowchart TD\n");
    for node in tree.nodes() {
        text += &format!(
            "  n{}[\"{}\"]\n",
            node.id().0,
            label(&node.identity().title())
        );
    }

    for parent in tree.nodes() {
        for component in parent.components() {
            let quantity = component.quantity();
            let arrow = if quantity.is_one() {
                "-->".to_owned()
            } else {
                format!("-->|\"{}\"|", label(&quantity.to_string()))
            };
            text += &format!(
                "  n{} {arrow} n{}\n",
                parent.id().0,
                component.node().id().0
            );
        }
    }
    text
}
