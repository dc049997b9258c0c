//! The instances of an extract, with their new ids.

use part21_syntax::Id;

use super::bars::Bars;
use super::graph::{Graph, Node};
use super::growth::Growth;
use super::lone::Lone;
use super::wanted::{Asked, Wanted};
use super::{ExtractIndex, ExtractOptions, Extracted, stem, write};
use crate::authoring::refusal::Refusal;

/// A round shows which other products cannot be done without, and the next one takes those with
/// what belongs to them. Every round gives a valid file, so the last may stand as it is.
const MAX_ROUNDS: usize = 4;

/// The instances of one extract.
pub struct Selection<'a> {
    pub(super) index: &'a ExtractIndex<'a>,
    /// The first of the items that were asked for; `None` for the whole file.
    pub(super) first_item: Option<Id>,
    /// The kept instances, in file order. The first is `#1`.
    pub(super) nodes: Vec<Node>,
    /// By node, the new id, or 0 for an instance that is left out.
    numbers: Vec<u32>,
    pub(super) lone: Lone,
}

impl<'a> Selection<'a> {
    pub(super) fn new(index: &'a ExtractIndex<'a>, items: &[Id]) -> Result<Self, Refusal> {
        let graph = &index.graph;
        let mut named = Vec::new();
        for &id in items {
            let undefined = || Refusal::new(format!("{id} is not defined"));
            named.push(graph.node(id).ok_or_else(undefined)?);
        }

        let (nodes, lone) = if named.is_empty() {
            (graph.nodes().collect(), Lone::default())
        } else {
            choose(index, &named)
        };

        let mut numbers = vec![0; graph.nodes().len()];
        for (&node, number) in nodes.iter().zip(1..) {
            numbers[node] = number;
        }
        Ok(Selection {
            index,
            first_item: items.first().copied(),
            nodes,
            numbers,
            lone,
        })
    }

    /// The original's instances that are taken, in the order of their new ids, which start at 1.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Id> {
        self.nodes.iter().map(|&node| self.index.graph.id(node))
    }

    /// The id that an instance of the original has in the extract; `None` if it is left out.
    pub fn new_id(&self, old: Id) -> Option<Id> {
        self.id_of(self.index.graph.node(old)?)
    }

    pub(super) fn id_of(&self, node: Node) -> Option<Id> {
        match self.numbers[node] {
            0 => None,
            number => Some(Id(number.into())),
        }
    }

    /// Writes the file. It refuses where a syntax error leaves in doubt what a statement says.
    pub fn write(&self, options: &ExtractOptions) -> Result<Extracted, Refusal> {
        let name = match self.first_item {
            _ if options.anonymize => "anonymized".to_owned(),
            Some(item) => stem::of(self.index.snapshot, item),
            None => stem::FALLBACK.to_owned(),
        };

        Ok(Extracted {
            text: write::file(self, options)?,
            name,
            instance_count: self.nodes.len(),
        })
    }
}

fn choose(index: &ExtractIndex<'_>, named: &[Node]) -> (Vec<Node>, Lone) {
    let graph = &index.graph;
    let structure = index.snapshot.product_tree().structure;
    let asked = Asked::new(graph, named);
    let wanted = Wanted::new(graph, structure, &asked);

    // Only geometry that the products do not bring needs a product of its own.
    let mut is_kept = grow(graph, wanted.clone(), &asked, &[], &[]);
    let mut lone = Lone::default();

    if asked.all.iter().any(|&node| !is_kept[node]) {
        lone = Lone::find(graph, &asked, &is_kept);
        is_kept = grow(graph, wanted, &asked, &asked.all, &lone.targets());
    }

    let nodes = graph.nodes().filter(|&node| is_kept[node]).collect();
    (nodes, lone)
}

/// By node, whether it is kept beside the wanted products, the `needed` instances, and the `targets`
/// of new ones.
fn grow(
    graph: &Graph<'_>,
    mut wanted: Wanted<'_>,
    asked: &Asked,
    needed: &[Node],
    targets: &[Node],
) -> Vec<bool> {
    let mut emptied = Vec::new();
    let mut is_kept = Vec::new();

    for _ in 0..MAX_ROUNDS {
        let bars = Bars::new(graph, &wanted, asked, &emptied);
        let mut growth = Growth::new(graph, &bars, &wanted);
        for &node in targets {
            growth.need_for_new(node);
        }
        for &node in needed {
            growth.need(node);
        }
        let mut grown = growth.finish();
        is_kept = grown.is_kept;

        // A list that has none of the products in it should not have come, nor what it then brought.
        grown.emptied.retain(|&node| !bars.is_barred(node));
        if !grown.emptied.is_empty() {
            emptied.extend(grown.emptied);
            continue;
        }

        let mut has_new_item = false;
        for node in graph
            .nodes()
            .filter(|&it| is_kept[it] && bars.is_barred(it))
        {
            has_new_item |= wanted.add_node_alone(node);
        }
        if !has_new_item {
            break;
        }
    }
    is_kept
}
