//! Which product each statement belongs to, for the whole file at once.
//!
//! The model climbs from one instance at a time, but differences may be as many as instances. Here
//! claims are made in rounds, from the surest to the least sure, and no round undoes an earlier one.

use super::graph::{Direction, Graph, Node, PerNode};
use crate::layout::shape::ShapeRole;
use crate::snapshot::Snapshot;

/// Within its round, a claim changes twice at most, which keeps the whole linear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    None,
    /// The node of a product.
    One(Node),
    /// That of one product among several.
    Shared(Node),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Round {
    /// Products, versions, definitions and usages.
    Structure,
    /// What refers to those, at any distance.
    Statements,
    /// The representations that are attached to products.
    Shapes,
    /// What those lead to.
    Geometry,
    /// What the first two rounds lead to: contexts, properties, the placements of usages.
    Details,
    /// What refers to any of that, as a style does, and what it leads to.
    Remarks,
    Unclaimed,
}

pub(super) struct Owners {
    claims: PerNode<Claim>,
    rounds: PerNode<Round>,
}

struct Claimer<'a> {
    snapshot: &'a Snapshot,
    graph: &'a Graph<'a>,
    /// By rising height.
    order: &'a [Node],
    owners: Owners,
    round: Round,
}

impl Owners {
    pub fn new(snapshot: &Snapshot, graph: &Graph<'_>, order: &[Node]) -> Owners {
        let mut claimer = Claimer {
            snapshot,
            graph,
            order,
            owners: Owners {
                claims: graph.per_node(Claim::None),
                rounds: graph.per_node(Round::Unclaimed),
            },
            round: Round::Structure,
        };

        claimer.claim_structure();
        claimer.climb(Round::Statements);
        claimer.claim_shapes();
        claimer.descend(Round::Geometry, |round| round == Round::Shapes);
        claimer.descend(Round::Details, |round| round <= Round::Statements);
        claimer.climb(Round::Remarks);
        claimer.descend(Round::Remarks, |round| round == Round::Remarks);
        claimer.owners
    }

    pub fn claim(&self, node: Node) -> Claim {
        self.claims[node]
    }

    /// The product that a node belongs to, if it belongs to no other.
    pub fn sole(&self, node: Node) -> Option<Node> {
        match self.claims[node] {
            Claim::One(product) => Some(product),
            _ => None,
        }
    }

    /// Whether it is a part of a product's shape.
    pub fn is_shape(&self, node: Node) -> bool {
        matches!(self.rounds[node], Round::Shapes | Round::Geometry)
    }

    /// Whether it is a product, or leads to one.
    pub fn is_about_products(&self, node: Node) -> bool {
        self.rounds[node] <= Round::Statements
    }
}

impl Claim {
    fn joined(self, other: Claim) -> Claim {
        match (self, other) {
            (Claim::None, _) => other,
            (Claim::One(product), _) if other != self && other != Claim::None => {
                Claim::Shared(product)
            }
            _ => self,
        }
    }
}

impl Claimer<'_> {
    /// Tells whether it changed the node's claim.
    fn add(&mut self, node: Node, claim: Claim) -> bool {
        if self.owners.rounds[node] < self.round {
            return false;
        }

        let joined = self.owners.claims[node].joined(claim);
        if joined == self.owners.claims[node] {
            return false;
        }
        self.owners.claims[node] = joined;
        self.owners.rounds[node] = self.round;
        true
    }

    fn claim_structure(&mut self) {
        let graph = self.graph;
        for item in &self.snapshot.product_tree().structure.items {
            let Some(product) = graph.node(item.product) else {
                continue;
            };

            let usages = item.components.iter().flat_map(|it| &it.usages);
            let own = [item.product, item.id].into_iter().chain(item.version);
            for id in own.chain(usages.map(|usage| usage.id)) {
                if let Some(node) = graph.node(id) {
                    self.add(node, Claim::One(product));
                }
            }
        }
    }

    fn claim_shapes(&mut self) {
        self.round = Round::Shapes;
        let graph = self.graph;
        let is_spatial = self.snapshot.product_tree().is_spatial();

        let mut joins = Vec::new();
        for node in graph.nodes() {
            let instance = graph.entry(node).instance;
            let layout = instance.and_then(|instance| self.snapshot.db.own_layout(instance));
            let role = layout.and_then(|layout| layout.shape_role);
            let claim = self.owners.claims[node];

            // The placement of a wall rests on that of its storey, which stays the storey's.
            let is_object = is_spatial && claim == Claim::One(node);
            if is_object || role == Some(ShapeRole::Attachment) {
                self.add_below(node, claim);
            } else if role == Some(ShapeRole::Join) {
                joins.push(node);
            }
        }

        for join in joins {
            let ends = graph.neighbours(join, Direction::Down);
            let mut claims = ends.map(|end| self.owners.claims[end]);
            if claims.any(|claim| claim == Claim::None) {
                self.add_below(join, self.claim_from_below(join));
            }
        }
    }

    fn add_below(&mut self, node: Node, claim: Claim) {
        for target in self.graph.neighbours(node, Direction::Down) {
            self.add(target, claim);
        }
    }

    /// The joint claim of what a node refers to. What is shared says less than what is not.
    fn claim_from_below(&self, node: Node) -> Claim {
        let (mut sole, mut shared) = (Claim::None, Claim::None);
        for target in self.graph.neighbours(node, Direction::Down) {
            match self.owners.claims[target] {
                claim @ Claim::One(_) => sole = sole.joined(claim),
                claim => shared = shared.joined(claim),
            }
        }
        if sole == Claim::None { shared } else { sole }
    }

    fn climb(&mut self, round: Round) {
        self.round = round;
        for &node in self.order {
            if self.owners.rounds[node] == Round::Unclaimed {
                self.add(node, self.claim_from_below(node));
            }
        }
    }

    fn descend(&mut self, round: Round, is_start: impl Fn(Round) -> bool) {
        self.round = round;
        let nodes = self.graph.nodes().rev();
        let mut pending: Vec<Node> = nodes
            .filter(|&node| is_start(self.owners.rounds[node]))
            .collect();

        while let Some(node) = pending.pop() {
            for target in self.graph.neighbours(node, Direction::Down) {
                if self.add(target, self.owners.claims[node]) {
                    pending.push(target);
                }
            }
        }
    }
}
