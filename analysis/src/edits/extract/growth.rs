//! Finds all that comes along with some instances, forwards and backwards along the references.
//!
//! What a kept instance refers to is *needed*. A product, and whatever comes along by referring to
//! something kept, is *own*. All that refers to an own instance comes along, unless it is barred.
//! A needed one may be shared, as a unit is, so it only brings what has it as a subject.

mod contents;
mod minimums;
mod shapes;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bars::Bars;
use super::graph::{Edge, Graph, Node};
use super::ties::Tie;
use super::wanted::{Depth, Wanted};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Out,
    Needed,
    Own,
}

/// A change of standing whose consequences are still to be drawn.
struct Promotion {
    node: Node,
    from: Standing,
    to: Standing,
}

pub(super) struct Growth<'a> {
    graph: &'a Graph<'a>,
    bars: &'a Bars,
    /// The items that are taken without their components.
    alone: FxHashSet<Node>,
    /// Whether any product is taken. Without one, no annotation is about what is kept.
    has_products: bool,
    /// The contexts that new representations will be in, which thus need none of the original's.
    used_anyway: FxHashSet<Node>,

    /// By node.
    standings: Vec<Standing>,
    pending: Vec<Promotion>,
    /// The kept instances that have not had their later steps yet.
    views: Vec<Node>,
    with_lists: Vec<Node>,
    with_inverses: Vec<Node>,

    /// Whether a representation has only placements in it, for those that were asked about.
    is_bare: FxHashMap<Node, bool>,
    /// The annotation planes that were found to hold only what is another product's.
    foreign_planes: FxHashSet<Node>,
    emptied: Vec<Node>,
}

pub(super) struct Grown {
    /// By node.
    pub is_kept: Vec<bool>,
    /// The instances whose lists would have been too short, and were given members for that reason.
    pub emptied: Vec<Node>,
}

impl<'a> Growth<'a> {
    pub fn new(graph: &'a Graph<'a>, bars: &'a Bars, wanted: &Wanted<'_>) -> Growth<'a> {
        let mut growth = Growth {
            graph,
            bars,
            alone: FxHashSet::default(),
            has_products: false,
            used_anyway: FxHashSet::default(),
            standings: vec![Standing::Out; graph.nodes().len()],
            pending: Vec::new(),
            views: Vec::new(),
            with_lists: Vec::new(),
            with_inverses: Vec::new(),
            is_bare: FxHashMap::default(),
            foreign_planes: FxHashSet::default(),
            emptied: Vec::new(),
        };

        let mut whole = Vec::new();
        for (node, depth) in wanted.nodes() {
            if depth == Depth::Alone {
                growth.alone.insert(node);
            } else {
                whole.push(node);
            }
            growth.has_products = true;
            growth.promote(node, Standing::Own);
        }

        if wanted.structure.is_spatial {
            growth.take_contents(whole);
        }
        growth
    }

    /// Keeps an instance, barred or not.
    pub fn need(&mut self, node: Node) {
        let is_own = self.graph.class(node).is_owner && !self.bars.is_barred(node);
        let standing = if is_own {
            Standing::Own
        } else {
            Standing::Needed
        };
        self.promote(node, standing);
    }

    /// Keeps an instance that a new one will refer to.
    pub fn need_for_new(&mut self, node: Node) {
        if self.graph.is(node, "REPRESENTATION_CONTEXT") {
            self.used_anyway.insert(node);
        }
        self.need(node);
    }

    pub fn finish(mut self) -> Grown {
        // Each later step asks what is kept, so it waits until the earlier ones have nothing to add.
        loop {
            if let Some(promotion) = self.pending.pop() {
                self.draw_consequences(&promotion);
            } else if let Some(view) = self.views.pop() {
                self.take_loose_members(view);
            } else if let Some(node) = self.with_inverses.pop() {
                self.take_required_users(node);
            } else if let Some(node) = self.with_lists.pop() {
                self.fill_lists(node);
            } else {
                break;
            }
        }

        let standings = self.standings.iter();
        Grown {
            is_kept: standings.map(|&it| it != Standing::Out).collect(),
            emptied: self.emptied,
        }
    }

    fn is_kept(&self, node: Node) -> bool {
        self.standings[node] != Standing::Out
    }

    /// Keeps an instance that refers to a kept one, unless it is barred.
    fn attract(&mut self, node: Node) {
        if !self.bars.is_barred(node) {
            self.promote(node, Standing::Own);
        }
    }

    fn promote(&mut self, node: Node, to: Standing) {
        let from = self.standings[node];
        if from < to {
            self.standings[node] = to;
            self.pending.push(Promotion { node, from, to });
        }
    }

    fn draw_consequences(&mut self, &Promotion { node, from, to }: &Promotion) {
        let graph = self.graph;
        let (is_new, is_own) = (from == Standing::Out, to == Standing::Own);

        for user in graph.users(node) {
            let comes_along = match user.tie {
                Tie::Subject | Tie::Member => is_new,
                Tie::Plain => is_own,
                Tie::Shown => is_own && graph.class(user.node()).is_view,
                Tie::Needs | Tie::Item | Tie::Overridden | Tie::Surroundings => false,
            };
            if comes_along {
                self.attract(user.node());
            }
        }
        if !is_new {
            return;
        }

        for &edge in graph.edges(node) {
            if self.follows(node, edge) {
                self.need(edge.node());
            }
        }

        let class = graph.class(node);
        if class.is_representation {
            self.take_joined(node);
            self.take_views_of(node);
        }
        if class.is_view && self.has_products {
            self.views.push(node);
        }
        if class.is_cut || (class.is_representation && !self.alone.is_empty()) {
            self.with_lists.push(node);
        }
        let needs_users = class.is_grid_axis || !class.required.is_empty();
        if needs_users && !self.used_anyway.contains(&node) {
            self.with_inverses.push(node);
        }
    }

    fn follows(&self, user: Node, edge: Edge) -> bool {
        match edge.tie {
            Tie::Plain | Tie::Needs | Tie::Subject => true,
            Tie::Member | Tie::Shown | Tie::Overridden => false,
            Tie::Surroundings => !self.alone.contains(&user),
            // An assembly's shape may list its components as mapped items.
            Tie::Item => self.alone.is_empty() || !self.bars.is_barred(edge.node()),
        }
    }
}
