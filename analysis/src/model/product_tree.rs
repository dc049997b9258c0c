//! The product structure with names and quantities, for views and for printing.

use std::fmt;
use std::hash::Hash;

use part21_syntax::{Id, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::categories::Graph;
use super::identity::Identity;
use super::label::entity_name;
use super::structure::{self, Structure};
use super::units;
use crate::db::Db;
use crate::facts::structure::Usage;

/// The products of a file, and which goes into which. For IFC it is the spatial structure.
///
/// Names are read as they are asked for, so a view pays only for what it shows.
#[derive(Clone, Copy)]
pub struct ProductTree<'a> {
    pub(crate) db: &'a Db,
    pub(crate) structure: &'a Structure,
    pub(crate) categories: &'a Graph,
}

/// A product as it can be a component: one of its definitions, or an IFC object.
/// It is one node however many assemblies use it.
#[derive(Clone, Copy)]
pub struct ProductNode<'a> {
    tree: ProductTree<'a>,
    index: usize,
}

/// All the usages of one child in one parent.
#[derive(Clone, Copy)]
pub struct Component<'a> {
    tree: ProductTree<'a>,
    component: &'a structure::Component,
}

/// How much of a product there is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// Whole numbers are exact up to 2^53. It is infinite where it passes 10^308.
    pub amount: f64,
    /// The symbol of its unit; `None` for pieces.
    pub unit: Option<String>,
}

impl<'a> ProductTree<'a> {
    pub(crate) fn at(self, index: usize) -> ProductNode<'a> {
        ProductNode { tree: self, index }
    }

    /// Whether it is the spatial structure of a building, and not an assembly.
    pub fn is_spatial(self) -> bool {
        self.structure.is_spatial
    }

    /// The nodes that are in no other. Of a cycle that is in no other node, one stands in.
    pub fn roots(self) -> impl ExactSizeIterator<Item = ProductNode<'a>> {
        self.structure
            .roots
            .iter()
            .map(move |&index| self.at(index))
    }

    /// Every node, in file order.
    pub fn nodes(self) -> impl ExactSizeIterator<Item = ProductNode<'a>> {
        (0..self.structure.items.len()).map(move |index| self.at(index))
    }

    /// The node whose [id](ProductNode::id) this is.
    pub fn node(self, id: Id) -> Option<ProductNode<'a>> {
        Some(self.at(self.structure.item(id)?))
    }

    /// The nodes that a product, a version or a definition stands for.
    pub fn nodes_of(self, id: Id) -> impl Iterator<Item = ProductNode<'a>> {
        self.structure
            .items_of(id)
            .into_iter()
            .map(move |index| self.at(index))
    }

    /// For each node by its [index](ProductNode::index), how much of it one of each root takes.
    /// A usage that closes a cycle is not counted.
    pub fn totals(self) -> Vec<Quantity> {
        let mut totals = vec![Quantity::pieces(0.0); self.structure.items.len()];
        if self.is_spatial() {
            totals.fill(Quantity::pieces(1.0));
            return totals;
        }

        for &root in &self.structure.roots {
            totals[root].amount = 1.0;
        }
        for &parent in &self.structure.top_down {
            let times = totals[parent].amount;
            for component in self.at(parent).components().filter(|it| !it.closes_cycle()) {
                totals[component.node().index].add(&component.quantity(), times);
            }
        }
        totals
    }

    /// The flat bill of materials: the first node of each product, with the total of all its nodes.
    pub fn bill_of_materials(self) -> Vec<(ProductNode<'a>, Quantity)> {
        let nodes = self.nodes().zip(self.totals());
        Quantity::sum_by(nodes.map(|(node, total)| (node.product(), node, total)))
    }
}

impl<'a> ProductNode<'a> {
    fn item(self) -> &'a structure::Item {
        &self.tree.structure.items[self.index]
    }

    /// Its position among [`ProductTree::nodes`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The instance that usages refer to: a definition or an IFC object. A product that has no
    /// definition stands for itself.
    pub fn id(self) -> Id {
        self.item().id
    }

    /// The instance that has its name and number.
    pub fn product(self) -> Id {
        self.item().product
    }

    /// The `#12` that defines its [product](ProductNode::product), or else the node itself.
    pub fn span(self) -> Span {
        let db = self.tree.db;
        let located = db
            .instance(self.product())
            .or_else(|| db.instance(self.id()));
        located.map_or(Span::default(), |located| located.name)
    }

    /// Its name, number and version, read from the text.
    pub fn identity(self) -> Identity {
        Identity::read(self.tree.db, self.product(), self.item().version)
    }

    /// The names of its product's categories, each once. For an IFC object, its entity.
    pub fn categories(self) -> Vec<String> {
        if self.tree.is_spatial() {
            return Vec::from_iter(entity_name(self.tree.db, self.id()));
        }
        let graph = self.tree.categories;
        let own = graph
            .product(self.product())
            .map_or(&[][..], |it| &it.categories);

        let mut seen = FxHashSet::default();
        let mut names = Vec::new();
        for &category in own {
            let name = graph.categories[category].name();
            if !name.is_empty() && seen.insert(name) {
                names.push(name.to_owned());
            }
        }
        names
    }

    /// What it is made of, each child once.
    pub fn components(self) -> impl ExactSizeIterator<Item = Component<'a>> {
        let tree = self.tree;
        self.item()
            .components
            .iter()
            .map(move |component| Component { tree, component })
    }

    /// The nodes that it is a component of. Following these never leads in a circle.
    pub fn parents(self) -> impl ExactSizeIterator<Item = ProductNode<'a>> {
        self.item()
            .parents
            .iter()
            .map(move |&parent| self.tree.at(parent))
    }

    /// Up to `max` ways from the top down to this node, as `as1 › rod-assembly › nut`.
    pub fn paths(self, max: usize) -> Vec<String> {
        const MAX_LENGTH: usize = 8;
        let mut paths = Vec::new();
        let mut pending = vec![vec![self]];

        while paths.len() < max
            && let Some(upwards) = pending.pop()
        {
            let top = upwards[upwards.len() - 1];
            let is_whole = top.parents().len() == 0;
            if is_whole || upwards.len() == MAX_LENGTH {
                let names: Vec<String> = upwards
                    .iter()
                    .rev()
                    .map(|it| it.identity().title())
                    .collect();
                let start = if is_whole { "" } else { "… › " };
                paths.push(format!("{start}{}", names.join(" › ")));
                continue;
            }

            let parents: Vec<ProductNode<'a>> = top.parents().take(max).collect();
            for &parent in parents.iter().rev() {
                pending.push([&upwards[..], &[parent]].concat());
            }
        }
        paths
    }
}

impl<'a> Component<'a> {
    /// The child.
    pub fn node(self) -> ProductNode<'a> {
        self.tree.at(self.component.item)
    }

    /// The instances that put the child into the parent.
    pub fn usages(self) -> impl ExactSizeIterator<Item = Id> {
        self.component.usages.iter().map(|usage| usage.id)
    }

    /// Whether the child also holds the parent, at some depth.
    pub fn closes_cycle(self) -> bool {
        self.component.closes_cycle
    }

    /// How much of the child is in one of the parent.
    pub fn quantity(self) -> Quantity {
        if self.tree.is_spatial() {
            return Quantity::pieces(1.0);
        }
        Quantity::of_usages(self.tree.db, &self.component.usages)
    }
}

impl Quantity {
    pub(super) fn pieces(amount: f64) -> Quantity {
        Quantity { amount, unit: None }
    }

    pub(super) fn of_usages(db: &Db, usages: &[Usage]) -> Quantity {
        let mut sum = Quantity::pieces(0.0);
        for usage in usages {
            let measured = usage
                .quantity
                .and_then(|measure| Quantity::read(db, measure));
            sum.add(&measured.unwrap_or(Quantity::pieces(1.0)), 1.0);
        }
        sum
    }

    /// For each key, the first item that has it, with the sum over all that do.
    pub(super) fn sum_by<K: Eq + Hash, T>(
        items: impl Iterator<Item = (K, T, Quantity)>,
    ) -> Vec<(T, Quantity)> {
        let mut rows: Vec<(T, Quantity)> = Vec::new();
        let mut row_of_key = FxHashMap::default();
        for (key, item, quantity) in items {
            let row = *row_of_key.entry(key).or_insert(rows.len());
            match rows.get_mut(row) {
                Some((_, sum)) => sum.add(&quantity, 1.0),
                None => rows.push((item, quantity)),
            }
        }
        rows
    }

    fn read(db: &Db, measure: Id) -> Option<Quantity> {
        let measure = db.parse(measure)?;
        let value = measure.value("value_component")?;
        let is_count = value.keyword().text().eq_ignore_ascii_case("COUNT_MEASURE");
        let unit = units::unit_of_measure(&measure).filter(|_| !is_count);
        Some(Quantity {
            amount: measure.number("value_component")?,
            unit: unit.and_then(|unit| units::symbol(&unit)),
        })
    }

    pub(super) fn add(&mut self, other: &Quantity, times: f64) {
        if self.amount == 0.0 {
            self.unit.clone_from(&other.unit);
        } else if self.unit != other.unit && other.amount != 0.0 {
            self.unit = Some("in mixed units".to_owned());
        }
        // None of something is none, even infinitely many times.
        if other.amount != 0.0 && times != 0.0 {
            self.amount += other.amount * times;
        }
    }

    /// Whether it is one piece, which goes without saying.
    pub fn is_one(&self) -> bool {
        self.amount == 1.0 && self.unit.is_none()
    }
}

/// `6`, `2.5 kg` or `1.268e30`.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Above this, not every whole number can be told from the next.
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        /// Sums of fractions are rounded to this many parts of one.
        const PRECISION: f64 = 1e9;

        match self.amount {
            amount if !amount.is_finite() => f.write_str("more than 1e308")?,
            amount if amount.abs() > EXACT => write!(f, "{amount:.3e}")?,
            amount if amount.fract() == 0.0 => write!(f, "{amount}")?,
            amount => write!(f, "{}", (amount * PRECISION).round() / PRECISION)?,
        }
        match &self.unit {
            Some(unit) => write!(f, " {unit}"),
            None => Ok(()),
        }
    }
}
