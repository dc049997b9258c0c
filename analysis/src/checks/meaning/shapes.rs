//! Which representations make one shape, and which product has it.

use part21_syntax::{Cancel, Id};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::census::Census;
use super::{LazyStructure, map_all};
use crate::db::Db;
use crate::db::node::Node;
use crate::model::structure::Structure;

/// How many properties and aspects may stand between a representation and its product.
const MAX_STEPS: usize = 8;

/// The representations that relationships without a transformation join, by the index of one of
/// them in the census.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shape(usize);

pub(super) struct Shapes<'a> {
    shape_of: FxHashMap<Id, Shape>,
    /// By shape, in file order.
    members: Vec<Vec<Node<'a>>>,
    /// Each shape that is attached to something, with the item that this is or belongs to.
    pub attached: Vec<(Shape, Option<usize>)>,
    is_attached: Vec<bool>,
    of_items: FxHashSet<(Shape, usize)>,
}

impl<'a> Shapes<'a> {
    pub fn new(
        db: &'a Db,
        structure: LazyStructure<'_>,
        census: &Census<'a>,
        cancel: &Cancel,
    ) -> Shapes<'a> {
        let len = census.representations.len();
        let mut shapes = Shapes {
            shape_of: join(census),
            members: vec![Vec::new(); len],
            attached: Vec::new(),
            is_attached: vec![false; len],
            of_items: FxHashSet::default(),
        };
        for &node in &census.representations {
            let Shape(index) = shapes.shape_of[&node.id()];
            shapes.members[index].push(node);
        }

        let attached = map_all(db, cancel, &census.attachments, |&attachment| {
            let shape = shapes.of(attachment.target("used_representation")?)?;
            Some((shape, item_behind(db, structure(), attachment)))
        });
        let mut seen = FxHashSet::default();
        for (shape, item) in attached.into_iter().flatten() {
            if seen.insert((shape, item)) {
                shapes.attached.push((shape, item));
                shapes.is_attached[shape.0] = true;
                shapes.of_items.extend(item.map(|item| (shape, item)));
            }
        }
        shapes
    }

    pub fn of(&self, representation: Id) -> Option<Shape> {
        self.shape_of.get(&representation).copied()
    }

    pub fn members(&self, shape: Shape) -> &[Node<'a>] {
        &self.members[shape.0]
    }

    pub fn is_attached(&self, shape: Shape) -> bool {
        self.is_attached[shape.0]
    }

    /// Whether a representation is, or is joined to, a shape of this item.
    pub fn belongs_to(&self, representation: Id, item: usize) -> bool {
        let shape = self.of(representation);
        shape.is_some_and(|shape| self.of_items.contains(&(shape, item)))
    }
}

fn join(census: &Census<'_>) -> FxHashMap<Id, Shape> {
    let ids = census.representations.iter().map(|node| node.id());
    let index_of: FxHashMap<Id, usize> = ids.zip(0..).collect();

    // A component may be placed with no transformation, and still keeps a shape of its own.
    let placing: FxHashSet<Id> = census
        .placements
        .iter()
        .filter_map(|placement| placement.target("representation_relation"))
        .collect();

    let mut sets = UnionFind::<usize>::new(census.representations.len());
    for join in &census.joins {
        let [first, second] = ["rep_1", "rep_2"].map(|name| index_of.get(&join.target(name)?));
        if let (Some(&first), Some(&second)) = (first, second)
            && !placing.contains(&join.id())
        {
            sets.union(first, second);
        }
    }

    let labels = sets.into_labeling();
    index_of
        .into_iter()
        .map(|(id, index)| (id, Shape(labels[index])))
        .collect()
}

/// The item whose shape, aspect or other property an attachment is about.
fn item_behind(db: &Db, structure: &Structure, attachment: Node<'_>) -> Option<usize> {
    let mut node = attachment;
    for _ in 0..MAX_STEPS {
        let next = node
            .target("definition")
            .or_else(|| node.target("of_shape"))?;
        if let Some(item) = structure.item(next) {
            return Some(item);
        }
        node = db.any_node(next)?;
    }
    None
}
