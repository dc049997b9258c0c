//! `--format tree`: the structure drawn with lines, for reading in a terminal.

use std::collections::VecDeque;

use part21_analysis::products::JoinedComponent;
use part21_analysis::wording::{excerpt, quoted};

use super::files::Contents;

/// A branch that is deeper goes on further down, from the left margin. Otherwise a long chain would
/// be mostly indentation.
const MAX_DEPTH: usize = 32;

/// The longest text from the file in one line.
const MAX_TEXT: usize = 200;

pub(super) fn render(contents: &Contents) -> String {
    let mut drawing = Drawing {
        contents,
        text: heading(contents),
        is_drawn: vec![false; contents.tree.nodes.len()],
        continued: VecDeque::new(),
    };
    drawing.all();
    drawing.text
}

fn heading(contents: &Contents) -> String {
    let schema = match &contents.schema {
        Some(title) if contents.is_approximate => format!("near {title}"),
        Some(title) => title.clone(),
        None => "not known".to_owned(),
    };
    let overview = &contents.overview;
    let exporter = overview
        .exporter()
        .unwrap_or_else(|| "not given".to_owned());
    let units = match overview.units.as_slice() {
        [] => "not given".to_owned(),
        units => units.join(", "),
    };

    let mut lines = vec![
        ("Schema:", schema),
        ("Exporter:", exporter),
        ("Units:", units),
    ];
    if contents.is_followed {
        lines.push(("Files:", contents.files.len().to_string()));
    }

    let mut text = String::new();
    for (name, value) in lines {
        text += &format!("{name:<9} {}\n", excerpt(&value, MAX_TEXT));
    }
    text + "\n"
}

/// Nodes go by their index in the tree.
struct Drawing<'a> {
    contents: &'a Contents,
    text: String,
    /// For each node, whether its components have their place already.
    is_drawn: Vec<bool>,
    /// The nodes that were too deep for their components to be drawn in place.
    continued: VecDeque<usize>,
}

impl Drawing<'_> {
    fn all(&mut self) {
        let roots = &self.contents.tree.roots;
        if roots.is_empty() {
            self.text += "no products\n";
        }
        for &root in roots {
            self.is_drawn[root] = true;
            self.text += &format!("{}\n", self.describe(root));
            self.components(root, "", 1);

            while let Some(node) = self.continued.pop_front() {
                self.text += &format!("… {}, continued\n", self.describe(node));
                self.components(node, "", 1);
            }
        }
    }

    fn components(&mut self, parent: usize, indent: &str, depth: usize) {
        let nodes = &self.contents.tree.nodes;
        let components = &nodes[parent].components;

        for (index, component) in components.iter().enumerate() {
            let (branch, below_branch) = if index + 1 == components.len() {
                ("└── ", "    ")
            } else {
                ("├── ", "│   ")
            };
            self.text += &format!("{indent}{branch}{}", self.describe_component(component));

            let node = component.node;
            if component.closes_cycle {
                self.text += ", which contains its own parent\n";
            } else if nodes[node].components.is_empty() {
                self.text += "\n";
            } else if std::mem::replace(&mut self.is_drawn[node], true) {
                self.text += ", with the components shown elsewhere\n";
            } else if depth == MAX_DEPTH {
                self.text += ", continued below\n";
                self.continued.push_back(node);
            } else {
                self.text += "\n";
                self.components(node, &format!("{indent}{below_branch}"), depth + 1);
            }
        }
    }

    /// `2 × piston (P-110, A) [part, detail] #12`
    fn describe_component(&self, component: &JoinedComponent) -> String {
        let node = self.describe(component.node);
        if component.quantity.is_one() {
            return node;
        }
        format!("{} × {node}", component.quantity)
    }

    fn describe(&self, node: usize) -> String {
        let node = &self.contents.tree.nodes[node];
        let mut words = vec![node.identity.title()];

        let remark = node.identity.remark();
        if !remark.is_empty() {
            words.push(format!("({remark})"));
        }
        if !node.categories.is_empty() {
            words.push(format!(
                "[{}]",
                excerpt(&node.categories.join(", "), MAX_TEXT)
            ));
        }
        // A product without a name goes by its instance id, which need not be said twice.
        let id = node.identity.instance.to_string();
        if words[0] != id {
            words.push(id);
        }

        if node.file != 0 {
            let name = self.contents.short_name(node.file);
            words.push(format!("in {}", excerpt(&name, MAX_TEXT)));
        }
        let text = words.join(" ");
        match &node.unread_file {
            Some(name) => format!("{text}, whose file {} is not read", quoted(name)),
            None => text,
        }
    }
}
