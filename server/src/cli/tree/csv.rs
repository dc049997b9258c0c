//! `--format csv`: the flat bill of materials.

use part21_analysis::products::JoinedTree;

use crate::cli::csv::{self, cell};

/// One row for each product, with its total over the whole structure.
pub(super) fn render(tree: &JoinedTree) -> String {
    let rows = tree.bill_of_materials().into_iter().map(|(node, total)| {
        let identity = &node.identity;
        [
            cell(identity.number.as_deref().unwrap_or_default()),
            cell(identity.name.as_deref().unwrap_or_default()),
            if total.unit.is_some() {
                cell(&total.to_string())
            } else {
                total.to_string()
            },
            cell(&node.categories.join("; ")),
        ]
    });
    csv::table(["id", "name", "quantity", "categories"], rows)
}
