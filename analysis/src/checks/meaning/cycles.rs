//! `assembly-cycle`.

use std::collections::VecDeque;

use part21_syntax::Id;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use super::placements::Placement;
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::same_rules;
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::structure::StructureFact;

/// How many products of a cycle are named, and how many of its usages are pointed at.
const MAX_NAMED: usize = 8;

/// The items, each at its own index, and the usages from parent to child.
type Usages<'a> = DiGraph<(), Node<'a>, usize>;

/// One usage of a cycle.
#[derive(Clone, Copy)]
struct Step<'a> {
    usage: Node<'a>,
    parent: usize,
    child: usize,
}

/// One finding for each knot of products that all hold each other.
pub(super) fn check(file: &File<'_>, placements: &[Placement<'_>]) -> Vec<Finding> {
    if !may_have_cycle(file.db) {
        return Vec::new();
    }
    let graph = usages(file);
    let placed: FxHashSet<Id> = placements.iter().map(|it| it.usage).collect();

    let mut findings = Vec::new();
    for knot in kosaraju_scc(&graph) {
        let members: FxHashSet<usize> = knot.iter().map(|item| item.index()).collect();
        let steps = members
            .iter()
            .flat_map(|&item| steps_from(&graph, item, &members));

        // The usage at fault most likely has no fitting placement, and was written last.
        let blamed = steps.max_by_key(|step| {
            let is_placed = placed.contains(&step.usage.id());
            (!is_placed, step.usage.offset(), step.child)
        });
        if let Some(blamed) = blamed {
            findings.push(finding(file, &shortest_cycle(&graph, blamed, &members)));
        }
    }
    findings
}

/// Tells from the facts alone, with no need for the structure, that a sound file has none.
fn may_have_cycle(db: &Db) -> bool {
    let blocks = db.document.blocks().iter();
    let facts = blocks.flat_map(|placed| &placed.facts().structure);

    // An occurrence stands for its definition, which only the structure knows.
    let mut parents: FxHashMap<Id, usize> = FxHashMap::default();
    for fact in facts.clone() {
        match *fact {
            StructureFact::Occurrence { .. } => return true,
            StructureFact::Usage { parent, .. } => {
                let next = parents.len();
                parents.entry(parent).or_insert(next);
            }
            _ => {}
        }
    }

    // Only what has components itself can be in a cycle.
    let edges = facts.filter_map(|fact| match fact {
        StructureFact::Usage { parent, child, .. } => Some((parents[parent], *parents.get(child)?)),
        _ => None,
    });
    toposort(&DiGraph::<(), (), usize>::from_edges(edges), None).is_err()
}

fn usages<'a>(file: &File<'a>) -> Usages<'a> {
    let (db, structure) = (file.db, file.structure());
    let mut graph = Usages::default();
    for _ in &structure.items {
        graph.add_node(());
    }

    for (parent, item) in structure.items.iter().enumerate() {
        for component in &item.components {
            for usage in &component.usages {
                // Without a schema no instance counts as sound.
                let node = match db.layouts() {
                    Some(_) => db.node(usage.id),
                    None => db.any_node(usage.id),
                };
                if let Some(node) = node {
                    graph.add_edge(NodeIndex::new(parent), NodeIndex::new(component.item), node);
                }
            }
        }
    }
    graph
}

/// The usages in `parent` whose child is among `members`.
fn steps_from<'a>(
    graph: &Usages<'a>,
    parent: usize,
    members: &FxHashSet<usize>,
) -> impl Iterator<Item = Step<'a>> {
    let steps = graph.edges(NodeIndex::new(parent)).map(move |edge| Step {
        usage: *edge.weight(),
        parent,
        child: edge.target().index(),
    });
    steps.filter(|step| members.contains(&step.child))
}

/// The steps from the child of `last` round to itself.
fn shortest_cycle<'a>(
    graph: &Usages<'a>,
    last: Step<'a>,
    members: &FxHashSet<usize>,
) -> Vec<Step<'a>> {
    let mut step_to: FxHashMap<usize, Step<'a>> = FxHashMap::default();
    let mut pending = VecDeque::from([last.child]);
    while let Some(item) = pending.pop_front() {
        for step in steps_from(graph, item, members) {
            if step.child != last.child && !step_to.contains_key(&step.child) {
                step_to.insert(step.child, step);
                pending.push_back(step.child);
            }
        }
    }

    let backwards = std::iter::successors(Some(last), |step| step_to.get(&step.parent).copied());
    let mut cycle: Vec<Step<'a>> = backwards.collect();
    cycle.reverse();
    cycle
}

/// The finding is on the cycle's last usage.
fn finding(file: &File<'_>, cycle: &[Step<'_>]) -> Finding {
    let (others, last) = (&cycle[..cycle.len() - 1], cycle[cycle.len() - 1]);
    let name = file.name_of(last.child);

    let shown = &others[..others.len().min(MAX_NAMED)];
    let mut path = vec![name.clone()];
    path.extend(shown.iter().map(|step| file.name_of(step.child)));
    if others.len() > shown.len() {
        path.push(format!("{} more", others.len() - shown.len()));
    }
    path.push(name.clone());

    let message = format!(
        "{name} is a component of itself: {}; readers refuse the file, or hang or crash on it",
        path.join(" › ")
    );
    let mut finding = last.usage.finding(Code::AssemblyCycle, message);
    for step in shown {
        let (child, parent) = (file.name_of(step.child), file.name_of(step.parent));
        let note = format!("{child} goes into {parent}");
        finding = finding.related_to(Target::Instance(step.usage.id()), note);
    }
    finding.in_place_of(&same_rules::CYCLE)
}
