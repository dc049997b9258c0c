//! One of the two files, with all that is worked out from it alone.

use std::sync::OnceLock;

use part21_syntax::{Id, OwnedStatement};

use super::changes::Place;
use super::graph::hashes::Hashes;
use super::graph::{Graph, Node};
use super::owners::Owners;
use super::reading::Reader;
use crate::model::product_tree::ProductNode;
use crate::snapshot::Snapshot;

/// Whatever there is for each file is kept in an array of two, with these indices.
pub(super) const OLD: usize = 0;
pub(super) const NEW: usize = 1;

pub(super) fn other(side: usize) -> usize {
    1 - side
}

/// Does the same work for each file, at the same time.
pub(super) fn on_both_sides<T: Send>(work: impl Fn(usize) -> T + Sync) -> [T; 2] {
    rayon::join(|| work(OLD), || work(NEW)).into()
}

pub(super) struct File<'a> {
    pub snapshot: &'a Snapshot,
    pub reader: Reader<'a>,
    pub graph: Graph<'a>,
    pub hashes: Hashes,
    /// Files that are the same never need them.
    owners: OnceLock<Owners>,
}

impl<'a> File<'a> {
    /// The schema of `counterpart` describes the entities that this file's own does not.
    pub fn new(snapshot: &'a Snapshot, counterpart: &'a Snapshot) -> File<'a> {
        let reader = Reader::new(&snapshot.db, counterpart.layouts());
        let graph = Graph::new(&snapshot.db, reader);
        File {
            snapshot,
            reader,
            hashes: Hashes::new(&graph),
            graph,
            owners: OnceLock::new(),
        }
    }

    pub fn owners(&self) -> &Owners {
        self.owners
            .get_or_init(|| Owners::new(self.snapshot, &self.graph, &self.hashes.order))
    }

    /// The node of the instance that has a product's name and number.
    pub fn node_of(&self, product: ProductNode<'_>) -> Option<Node> {
        self.graph.node(product.product())
    }

    pub fn id(&self, node: Node) -> Option<Id> {
        Some(self.graph.entry(node).instance?.id)
    }

    pub fn place(&self, node: Node) -> Place {
        Place {
            id: self.id(node),
            offset: self.graph.entry(node).offset,
        }
    }

    /// Parses a node's statement again.
    pub fn statement(&self, node: Node) -> Option<OwnedStatement> {
        let offset = self.graph.entry(node).offset;
        self.snapshot.document().read_statement(offset)
    }
}
