//! Which product reaches each instance, worked out from the top for the whole file.
//!
//! The model finds the owners of one instance by climbing from it, which costs a pass over the
//! blocks. Findings may be as many as instances, so here each product claims all that is below it.

use part21_syntax::Id;
use rustc_hash::FxHashMap;

use super::File;
use super::shapes::Shape;
use crate::base::finding::Finding;
use crate::db::node::Node;
use crate::layout::shape::ShapeRole;

/// These give properties, a type or a material to the objects that they list.
const IFC_RELATIONSHIPS: [&str; 3] = [
    "IFCRELDEFINESBYPROPERTIES",
    "IFCRELDEFINESBYTYPE",
    "IFCRELASSOCIATES",
];

/// An instance's claim changes twice at most, which keeps the whole linear.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    None,
    /// Something reaches it that is no product, or not a known one.
    Nameless,
    /// The index of an item of the structure.
    One(u32),
    /// That of the first item among several.
    Shared(u32),
}

pub(super) struct Claims<'a> {
    file: &'a File<'a>,
    /// By slot, the position of a block's first instance in `claims`.
    starts: Vec<usize>,
    claims: Vec<Claim>,
}

impl<'a> Claims<'a> {
    pub fn new(file: &'a File<'a>) -> Claims<'a> {
        let (starts, len) = file.db.instance_numbers();
        let mut claims = Claims {
            file,
            starts,
            claims: vec![Claim::None; len],
        };

        if file.structure().is_spatial {
            claims.claim_for_objects();
        }
        let mut attached = file.shapes.attached.clone();
        attached.sort_by_key(|(_, item)| item.is_none());
        // Each further product of a shape would only look at its representations again.
        let mut visits: FxHashMap<Shape, usize> = FxHashMap::default();
        for (shape, item) in attached {
            let visits = visits.entry(shape).or_default();
            *visits += 1;
            if *visits <= 2 {
                claims.spread(file.shapes.members(shape).to_vec(), item);
            }
        }
        claims
    }

    /// An element's placement rests on its storey's, so the storey must come first.
    fn claim_for_objects(&mut self) {
        let (db, structure) = (self.file.db, self.file.structure());
        for &item in &structure.top_down {
            let object = db.any_node(structure.items[item].id);
            self.spread(Vec::from_iter(object), Some(item));
        }

        for located in db.instances_of(&IFC_RELATIONSHIPS) {
            let Some(relationship) = db.any_node(located.instance.id) else {
                continue;
            };
            let objects = relationship.targets("RelatedObjects");
            for item in objects.filter_map(|id| structure.item(id)).take(2) {
                self.spread(vec![relationship], Some(item));
            }
        }
    }

    pub fn is_claimed(&self, node: Node<'_>) -> bool {
        self.claims[self.position(node)] != Claim::None
    }

    /// Takes an instance for reached, with all that is below it.
    pub fn claim(&mut self, node: Node<'a>) {
        if !self.is_claimed(node) {
            let shape = self.file.shapes.of(node.id());
            let members = shape.map(|shape| self.file.shapes.members(shape).to_vec());
            self.spread(members.unwrap_or_else(|| vec![node]), None);
        }
    }

    fn position(&self, node: Node<'_>) -> usize {
        self.starts[node.placed.slot.0 as usize] + node.index
    }

    /// Claims the `pending` instances for `item`, and all below them that is not another product.
    fn spread(&mut self, mut pending: Vec<Node<'a>>, item: Option<usize>) {
        let File { db, shapes, .. } = self.file;
        pending.retain(|&node| self.add(node, item));

        while let Some(node) = pending.pop() {
            if self.file.cancel.is_cancelled() {
                return;
            }
            for next in node.references().filter_map(|it| db.any_node(it.target)) {
                if next.layout.is_some_and(|it| it.structure_role.is_some()) {
                    continue;
                }
                let shape = match next.role() {
                    Some(ShapeRole::Representation) => shapes.of(next.id()),
                    _ => None,
                };
                // An assembly may map the shape of a component, which stays the component's.
                if shape.is_some_and(|shape| shapes.is_attached(shape)) || !self.add(next, item) {
                    continue;
                }

                pending.push(next);
                let joined = shape.map_or(&[][..], |shape| shapes.members(shape));
                pending.extend(joined.iter().filter(|&&member| self.add(member, item)));
            }
        }
    }

    /// Tells whether it changed the instance's claim.
    fn add(&mut self, node: Node<'_>, item: Option<usize>) -> bool {
        let position = self.position(node);
        let claim = &mut self.claims[position];
        *claim = match (*claim, item.map(|item| item as u32)) {
            (Claim::None, None) => Claim::Nameless,
            (Claim::None, Some(item)) => Claim::One(item),
            (Claim::One(first), Some(item)) if first != item => Claim::Shared(first),
            _ => return false,
        };
        true
    }

    /// Starts each message with the product that its instance belongs to: `in 'piston', …`.
    pub fn name_owners(&self, findings: &mut [Finding]) {
        let mut names: FxHashMap<u32, String> = FxHashMap::default();
        for finding in findings {
            let (item, others) = match self.claim_on(finding.instance) {
                Some(Claim::One(item)) => (item, ""),
                Some(Claim::Shared(item)) => (item, " and other products"),
                _ => continue,
            };
            let name = names
                .entry(item)
                .or_insert_with(|| self.file.name_of(item as usize));
            finding.message = format!("in {name}{others}, {}", finding.message);
        }
    }

    fn claim_on(&self, id: Option<Id>) -> Option<Claim> {
        let node = self.file.db.any_node(id?)?;
        Some(self.claims[self.position(node)])
    }
}
