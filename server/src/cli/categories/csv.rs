//! `--format csv`: a row for each product in each category, for a spreadsheet or for `grep`.

use std::collections::HashSet;
use std::path::Path;

use part21_analysis::Snapshot;
use part21_analysis::categories::{Graph, Product};
use part21_analysis::wording::is_filler;

use crate::cli::csv::{self, cell};

pub(super) fn heading() -> String {
    csv::table(["path", "category", "id", "name"], std::iter::empty())
}

/// A PLCS class counts as a category. A product in no category has one row, without a category.
pub(super) fn rows(path: &Path, snapshot: &Snapshot) -> String {
    let graph = snapshot.category_graph();
    let path = cell(&path.display().to_string());

    let mut rows = Vec::new();
    for product in &graph.products {
        let mut names = category_names(graph, product);
        names.extend(
            snapshot
                .external_classes(product.id)
                .iter()
                .map(|it| it.name),
        );
        if names.is_empty() {
            names.push("");
        }

        let (id, name) = (text(&product.label), text(&product.name));
        for category in names {
            rows.push([path.clone(), cell(category), id.clone(), name.clone()]);
        }
    }
    csv::lines(rows.into_iter())
}

/// Those that list the product, and all above them: a product of `gear › detail` is a gear.
fn category_names<'a>(graph: &'a Graph, product: &'a Product) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    let all = graph.upwards(&product.categories);
    all.map(|index| graph.categories[index].name())
        .filter(|&name| seen.insert(name))
        .collect()
}

/// A marker such as `/IGNORE` is no id or name.
fn text(written: &str) -> String {
    if is_filler(written) {
        String::new()
    } else {
        cell(written)
    }
}
