//! `--format tree`: the structure drawn with lines, for reading in a terminal.

use std::collections::VecDeque;

use part21_analysis::Snapshot;
use part21_analysis::products::{Component, ProductNode, ProductTree};
use part21_analysis::wording::excerpt;

/// A branch that is deeper goes on further down, from the left margin. Otherwise a long chain would
/// be mostly indentation.
const MAX_DEPTH: usize = 32;

/// The longest text from the file in one line.
const MAX_TEXT: usize = 200;

pub(super) fn render(snapshot: &Snapshot) -> String {
    let tree = snapshot.product_tree();
    let mut drawing = Drawing {
        text: heading(snapshot),
        is_drawn: vec![false; tree.nodes().len()],
        continued: VecDeque::new(),
    };
    drawing.all(tree);
    drawing.text
}

fn heading(snapshot: &Snapshot) -> String {
    let dialect = snapshot.dialect();
    let schema = match dialect.known_schema() {
        Some(known) if dialect.is_approximate() => format!("near {}", known.title()),
        Some(known) => known.title().to_owned(),
        None => "not known".to_owned(),
    };
    let overview = snapshot.overview();
    let exporter = overview
        .exporter()
        .unwrap_or_else(|| "not given".to_owned());
    let units = match overview.units.as_slice() {
        [] => "not given".to_owned(),
        units => units.join(", "),
    };

    let lines = [
        ("Schema:", schema),
        ("Exporter:", exporter),
        ("Units:", units),
    ];
    let lines = lines.map(|(name, value)| format!("{name:<9} {}\n", excerpt(&value, MAX_TEXT)));
    lines.concat() + "\n"
}

struct Drawing<'a> {
    text: String,
    /// For each node, whether its components have their place already.
    is_drawn: Vec<bool>,
    /// The nodes that were too deep for their components to be drawn in place.
    continued: VecDeque<ProductNode<'a>>,
}

impl<'a> Drawing<'a> {
    fn all(&mut self, tree: ProductTree<'a>) {
        if tree.roots().len() == 0 {
            self.text += "no products\n";
        }
        for root in tree.roots() {
            self.is_drawn[root.index()] = true;
            self.text += &format!("{}\n", describe(root));
            self.components(root, "", 1);

            while let Some(node) = self.continued.pop_front() {
                self.text += &format!("… {}, continued\n", describe(node));
                self.components(node, "", 1);
            }
        }
    }

    fn components(&mut self, parent: ProductNode<'a>, indent: &str, depth: usize) {
        let count = parent.components().len();
        for (index, component) in parent.components().enumerate() {
            let (branch, below_branch) = if index + 1 == count {
                ("└── ", "    ")
            } else {
                ("├── ", "│   ")
            };
            self.text += &format!("{indent}{branch}{}", describe_component(component));

            let node = component.node();
            if component.closes_cycle() {
                self.text += ", which contains its own parent\n";
            } else if node.components().len() == 0 {
                self.text += "\n";
            } else if std::mem::replace(&mut self.is_drawn[node.index()], true) {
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
}

/// `2 × piston (P-110, A) [part, detail] #12`
fn describe_component(component: Component<'_>) -> String {
    let quantity = component.quantity();
    if quantity.is_one() {
        return describe(component.node());
    }
    format!("{quantity} × {}", describe(component.node()))
}

fn describe(node: ProductNode<'_>) -> String {
    let identity = node.identity();
    let mut words = vec![identity.title()];

    let remark = identity.remark();
    if !remark.is_empty() {
        words.push(format!("({remark})"));
    }
    let categories = node.categories();
    if !categories.is_empty() {
        words.push(format!("[{}]", excerpt(&categories.join(", "), MAX_TEXT)));
    }
    // A product without a name goes by its instance id, which need not be said twice.
    let id = node.product().to_string();
    if words[0] != id {
        words.push(id);
    }
    words.join(" ")
}
