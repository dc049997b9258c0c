//! `part21 categories`.

use std::fmt::Write;

use part21_analysis::Snapshot;
use part21_analysis::categories::{Graph, Node, NodeKind, Product, Tree, TreeLimits};
use part21_analysis::wording::excerpt;
use part21_syntax::{Cancel, Id};
use serde_json::{Value, json};

use super::arguments::{Categories, TreeFormat};
use super::console::{fail, note, print};
use super::inputs::Opened;
use super::output::to_json;
use super::project::Project;
use super::status::Status;
use crate::source::Purpose;

pub(super) fn run(arguments: &Categories) -> Status {
    let mut project = Project::new(&arguments.schemas);
    let input = project.input(arguments.file.clone());
    if project.has_failed() {
        return Status::Failed;
    }
    let name = input.path.display();
    let snapshot = match input.open(Purpose::Read, &Cancel::default()) {
        Ok(Opened::Part21(snapshot, _)) => snapshot,
        Ok(Opened::Refused(finding)) => {
            note("error", &format!("{name}: {}", finding.message));
            return Status::Findings;
        }
        Err(error) => return fail(&format!("cannot read {name}: {error}")),
    };
    let text = match arguments.format {
        TreeFormat::Tree => tree(&snapshot.category_tree(TreeLimits::NONE)),
        TreeFormat::Json => to_json(&graph_as_json(&snapshot)) + "\n",
        TreeFormat::Mermaid => mermaid(snapshot.category_graph()),
    };
    print(text.as_bytes()).max(project.finish().status())
}

fn tree(tree: &Tree) -> String {
    let mut out = String::new();
    for root in &tree.roots {
        let _ = writeln!(out, "{}", label(root));
        branches(&root.children, root.omitted, "", &mut out);
    }
    if !tree.uncategorized.is_empty() {
        out.push_str("(no category)\n");
        branches(&tree.uncategorized, 0, "", &mut out);
    }
    if out.is_empty() {
        "no categories and no products\n".to_owned()
    } else {
        out
    }
}

fn label(node: &Node) -> String {
    match node.kind {
        NodeKind::Category => format!(
            "{} ({})",
            if node.name.is_empty() {
                "''"
            } else {
                &node.name
            },
            node.id
        ),
        NodeKind::Product if node.name == node.id.to_string() => node.name.clone(),
        NodeKind::Product if node.detail.is_empty() => format!("{} {}", node.id, node.name),
        NodeKind::Product => format!("{} {} [{}]", node.id, node.name, node.detail),
    }
}

fn branches(nodes: &[Node], omitted: usize, indent: &str, out: &mut String) {
    for (index, node) in nodes.iter().enumerate() {
        let (branch, trunk) = if index + 1 == nodes.len() && omitted == 0 {
            ("└── ", "    ")
        } else {
            ("├── ", "│   ")
        };
        let _ = writeln!(out, "{indent}{branch}{}", label(node));
        branches(
            &node.children,
            node.omitted,
            &format!("{indent}{trunk}"),
            out,
        );
    }
    if omitted > 0 {
        let _ = writeln!(
            out,
            "{indent}└── … {omitted} more, shown above or nested too deep"
        );
    }
}

/// Flat, since the hierarchy may be of any depth and have cycles.
fn graph_as_json(snapshot: &Snapshot) -> Value {
    let graph = snapshot.category_graph();
    let line = |id: Id| {
        snapshot
            .instance(id)
            .map(|located| snapshot.buffer().line_of(located.name.start) + 1)
    };
    let product = |product: &Product| json!({ "instance": product.id.0, "id": &*product.label, "name": &*product.name, "line": line(product.id) });
    let categories = graph.categories.iter().enumerate().map(|(index, category)| {
        json!({
            "instance": category.id.0,
            "name": category.name(),
            "line": line(category.id),
            "parents": graph.parents(index).map(|parent| graph.categories[parent].id.0).collect::<Vec<_>>(),
            "children": graph.children(index).map(|child| graph.categories[child].id.0).collect::<Vec<_>>(),
            "products": category.products.iter().map(|&index| product(&graph.products[index])).collect::<Vec<_>>(),
        })
    });
    json!({
        "schema": snapshot.dialect().schema().map(|schema| schema.name()),
        "profile": snapshot.dialect().profile().map(|profile| profile.name),
        "categories": categories.collect::<Vec<_>>(),
        "uncategorized": graph.products.iter().filter(|product| product.categories.is_empty()).map(product).collect::<Vec<_>>(),
    })
}

/// A label in which no character can end the string or start markup.
fn mermaid_label(text: &str) -> String {
    // Labels are read as Markdown, where `_a_`, `- a` and `1. a` have a meaning.
    let characters: Vec<char> = excerpt(text, 200).chars().collect();
    let is_word = |index: usize| {
        characters
            .get(index)
            .is_some_and(|character| character.is_alphanumeric())
    };
    let escape = |(index, &character): (usize, &char)| {
        let is_inside_word = index > 0 && is_word(index - 1) && is_word(index + 1);
        if is_word(index)
            || " ,/".contains(character)
            || (is_inside_word && "-._".contains(character))
        {
            character.to_string()
        } else {
            format!("#{};", u32::from(character))
        }
    };
    if text.is_empty() {
        " ".to_owned()
    } else {
        characters.iter().enumerate().map(escape).collect()
    }
}

fn mermaid(graph: &Graph) -> String {
    let mut out = String::from("flowchart TD\n");
    for category in &graph.categories {
        let _ = writeln!(
            out,
            "  c{}[\"{}\"]",
            category.id.0,
            mermaid_label(category.name())
        );
    }
    for product in &graph.products {
        let _ = writeln!(
            out,
            "  p{}([\"{}\"])",
            product.id.0,
            mermaid_label(&product.title())
        );
    }
    for link in &graph.relationships {
        let _ = writeln!(
            out,
            "  c{} --> c{}",
            graph.categories[link.parent].id.0, graph.categories[link.child].id.0
        );
    }
    for category in &graph.categories {
        for &product in &category.products {
            let _ = writeln!(
                out,
                "  c{} -.-> p{}",
                category.id.0, graph.products[product].id.0
            );
        }
    }
    out
}
