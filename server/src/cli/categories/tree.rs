//! `--format tree`: the hierarchy drawn with lines, for reading in a terminal.

use part21_analysis::Snapshot;
use part21_analysis::categories::{Entry, EntryKind, TreeLimits};
use part21_analysis::ide::category_outline;

/// Each top category with all below it, then the products that have none.
pub(super) fn render(snapshot: &Snapshot) -> String {
    let tree = category_outline(snapshot, TreeLimits::NONE);
    if tree.roots.is_empty() && tree.uncategorized.is_empty() {
        return "no categories and no products\n".to_owned();
    }

    let mut text = String::new();
    for root in &tree.roots {
        text += &format!("{}\n", label(root));
        push_branches(&mut text, &root.children, root.omitted, "");
    }

    if !tree.uncategorized.is_empty() {
        text += "(no category)\n";
        push_branches(&mut text, &tree.uncategorized, 0, "");
    }
    text
}

/// `omitted` counts the siblings of `nodes` that the tree leaves out.
fn push_branches(text: &mut String, nodes: &[Entry], omitted: usize, indent: &str) {
    for (index, node) in nodes.iter().enumerate() {
        let is_last_branch = index + 1 == nodes.len() && omitted == 0;
        let (branch, below_branch) = if is_last_branch {
            ("└── ", "    ")
        } else {
            ("├── ", "│   ")
        };

        *text += &format!("{indent}{branch}{}\n", label(node));

        let deeper = format!("{indent}{below_branch}");
        push_branches(text, &node.children, node.omitted, &deeper);
    }

    if omitted > 0 {
        *text += &format!("{indent}└── … {omitted} more, shown above or nested too deep\n");
    }
}

fn label(entry: &Entry) -> String {
    let (id, Entry { name, detail, .. }) = (entry.id(), entry);

    if entry.kind == EntryKind::Product {
        // A product without a name goes by its instance id, which need not be said twice.
        return match detail.as_str() {
            _ if *name == id.to_string() => name.clone(),
            "" => format!("{id} {name}"),
            number => format!("{id} {name} [{number}]"),
        };
    }

    if entry.kind == EntryKind::Class {
        return format!("class {name} ({id}) {detail}")
            .trim_end()
            .to_owned();
    }

    let name = if name.is_empty() { "''" } else { name };
    match entry.instances.len() - 1 {
        0 => format!("{name} ({id})"),
        others => format!("{name} ({id} and {others} more)"),
    }
}
