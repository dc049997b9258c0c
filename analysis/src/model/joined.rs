//! One product structure from several files that name each other.
//!
//! A file that uses a part from another has a *stub* for it: a product with no content, or an id in
//! its REFERENCE section. Joining puts the other file's product in the stub's place.

mod holders;
mod merge;

use part21_syntax::Id;
use rustc_hash::FxHashMap;

use super::identity::Identity;
use super::named_files::{NamedFile, anchors, named_files};
use super::product_tree::{ProductNode, ProductTree, Quantity};
use crate::facts::structure::{StructureFact, Usage};

/// A product structure that needs no snapshot. Files go by the order in which they were added.
#[non_exhaustive]
pub struct JoinedTree {
    /// By file, and then in file order.
    pub nodes: Vec<JoinedNode>,
    /// The nodes that are in no other. Of a cycle that is in no other node, one stands in.
    pub roots: Vec<usize>,
}

/// A [`ProductNode`] of one of the files.
#[non_exhaustive]
pub struct JoinedNode {
    /// The file that its ids are in.
    pub file: usize,
    /// The instance that usages refer to.
    pub id: Id,
    /// Its name, number and version, with the id of its product.
    pub identity: Identity,
    /// The names of its categories, in its own file and in those that have a stub for it.
    pub categories: Vec<String>,
    /// How much of it one of each root takes.
    pub total: Quantity,
    /// What it is made of, each child once.
    pub components: Vec<JoinedComponent>,
    /// The name of a STEP file that it refers to, and that was not added.
    pub unread_file: Option<String>,
    /// Whether it is an IFC object, which exists once.
    is_spatial: bool,
}

/// All the usages of one child in one parent.
#[non_exhaustive]
pub struct JoinedComponent {
    /// The child, among [`JoinedTree::nodes`].
    pub node: usize,
    /// How much of the child is in one of the parent.
    pub quantity: Quantity,
    /// The instances that put the child into the parent.
    pub usages: Vec<Id>,
    /// The file that the usages are in.
    pub file: usize,
    /// Whether the child also holds the parent, at some depth.
    pub closes_cycle: bool,
}

/// A STEP file that an added file names.
pub struct Mention {
    /// Its names, for the caller to find it by.
    pub file: NamedFile,
    /// The nodes whose content is said to be there.
    stubs: Vec<usize>,
}

/// Takes files one at a time, so that their snapshots need not be in memory together.
#[derive(Default)]
pub struct Joiner {
    nodes: Vec<JoinedNode>,
    files: Vec<Entrances>,
    /// Each stub with the file that it stands for, and the anchor there.
    links: Vec<Link>,
}

/// The ways in which another file may mean one of a file's nodes.
#[derive(Default)]
struct Entrances {
    roots: Vec<usize>,
    by_anchor: FxHashMap<String, usize>,
    /// By what [`merge::key`] gives.
    by_key: FxHashMap<String, usize>,
}

struct Link {
    stub: usize,
    file: usize,
    anchor: Option<String>,
}

impl JoinedTree {
    /// The structure of one file alone.
    pub fn of(tree: ProductTree<'_>) -> JoinedTree {
        let mut nodes = Vec::new();
        for (node, total) in tree.nodes().zip(tree.totals()) {
            let node = JoinedNode::new(tree, node, 0, 0);
            nodes.push(JoinedNode { total, ..node });
        }
        let roots = tree.roots().map(ProductNode::index).collect();
        JoinedTree { nodes, roots }
    }

    /// The flat bill of materials: the first node of each product, with the total of all its nodes.
    pub fn bill_of_materials(&self) -> Vec<(&JoinedNode, Quantity)> {
        let products = self.nodes.iter().map(|node| {
            let product = (node.file, node.identity.instance);
            (product, node, node.total.clone())
        });
        Quantity::sum_by(products)
    }
}

impl JoinedNode {
    /// The file's first node has the index `first`.
    fn new(tree: ProductTree<'_>, node: ProductNode<'_>, file: usize, first: usize) -> JoinedNode {
        let components = node.components().map(|component| JoinedComponent {
            node: first + component.node().index(),
            quantity: component.quantity(),
            usages: component.usages().collect(),
            file,
            closes_cycle: component.closes_cycle(),
        });

        JoinedNode {
            categories: node.categories(),
            components: components.collect(),
            is_spatial: tree.is_spatial(),
            ..JoinedNode::bare(file, node.id(), node.identity())
        }
    }

    fn bare(file: usize, id: Id, identity: Identity) -> JoinedNode {
        JoinedNode {
            file,
            id,
            identity,
            categories: Vec::new(),
            total: Quantity::pieces(0.0),
            components: Vec::new(),
            unread_file: None,
            is_spatial: false,
        }
    }
}

impl Joiner {
    /// Adds the next file. Each STEP file that it names is then to be [resolved](Joiner::resolve).
    pub fn add(&mut self, tree: ProductTree<'_>) -> Vec<Mention> {
        let (file, first) = (self.files.len(), self.nodes.len());
        let nodes = tree
            .nodes()
            .map(|it| JoinedNode::new(tree, it, file, first));
        self.nodes.extend(nodes);
        self.files.push(self.entrances(tree, first));

        let mut named = named_files(tree.db);
        named.retain(|it| it.step_names().next().is_some());
        if named.is_empty() {
            return Vec::new();
        }

        let holders = holders::holders(tree);
        let mut usages = usages_of_strangers(tree);
        let mut mentions = Vec::new();
        for named in named {
            let mut stubs = Vec::new();
            if let Some(id) = named.instance {
                let own = tree.node(id).map(ProductNode::index);
                let held = holders.get(&id).into_iter().flatten().copied();
                stubs.extend(held.chain(own).map(|index| first + index));

                if let Some(usages) = usages.remove(&id) {
                    stubs.push(self.add_stub(tree, first, id, &named, usages));
                }
            }
            mentions.push(Mention { file: named, stubs });
        }
        mentions
    }

    /// Says which file a mention means; `None` for one that cannot be added.
    pub fn resolve(&mut self, mention: Mention, file: Option<usize>) {
        for &stub in &mention.stubs {
            let anchor = mention.file.anchor.clone();
            match file {
                Some(file) => self.links.push(Link { stub, file, anchor }),
                None => {
                    let name = mention.file.step_names().next();
                    self.nodes[stub].unread_file = name.map(|name| name.text.clone());
                }
            }
        }
    }

    fn entrances(&self, tree: ProductTree<'_>, first: usize) -> Entrances {
        let mut entrances = Entrances {
            roots: tree.roots().map(|root| first + root.index()).collect(),
            ..Entrances::default()
        };

        for index in entrances
            .roots
            .iter()
            .copied()
            .chain(first..self.nodes.len())
        {
            let node = &self.nodes[index];
            if let Some(key) = merge::key(&node.identity) {
                entrances.by_key.entry(key).or_insert(index);
            }
            // In place of an anchor, a URI may give the number of an instance.
            entrances.by_anchor.insert(node.id.0.to_string(), index);
        }
        for anchor in anchors(tree.db) {
            if let Some(node) = anchor.instance.and_then(|id| tree.nodes_of(id).next()) {
                entrances
                    .by_anchor
                    .insert(anchor.name, first + node.index());
            }
        }
        entrances
    }

    /// Makes a node of an id from the REFERENCE section, and puts it into its parents.
    fn add_stub(
        &mut self,
        tree: ProductTree<'_>,
        first: usize,
        id: Id,
        named: &NamedFile,
        usages: FxHashMap<usize, Vec<Usage>>,
    ) -> usize {
        let (file, node) = (self.files.len() - 1, self.nodes.len());
        let mut identity = Identity::read(tree.db, id, None);
        identity.name = Some(named.written.clone());
        self.nodes.push(JoinedNode::bare(file, id, identity));

        for (parent, usages) in usages {
            self.nodes[first + parent].components.push(JoinedComponent {
                node,
                quantity: Quantity::of_usages(tree.db, &usages),
                usages: usages.iter().map(|usage| usage.id).collect(),
                file,
                closes_cycle: false,
            });
        }
        node
    }
}

/// The usages whose child is no node of the file, by that child and then by the parent's index.
fn usages_of_strangers(tree: ProductTree<'_>) -> FxHashMap<Id, FxHashMap<usize, Vec<Usage>>> {
    let blocks = tree.db.document.blocks().iter();

    let mut usages: FxHashMap<Id, FxHashMap<usize, Vec<Usage>>> = FxHashMap::default();
    for fact in blocks.flat_map(|placed| &placed.facts().structure) {
        if let StructureFact::Usage {
            usage,
            parent,
            child,
        } = *fact
            && tree.node(child).is_none()
            && let Some(parent) = tree.node(parent)
        {
            let by_parent = usages.entry(child).or_default();
            by_parent.entry(parent.index()).or_default().push(usage);
        }
    }
    usages
}
