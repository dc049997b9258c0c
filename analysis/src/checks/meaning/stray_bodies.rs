//! `shape-unused`.

use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use super::claims::Claims;
use super::doubts::Doubts;
use super::shapes::Shape;
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::db::node::Node;

/// `claims` are those that another check has needed already.
pub(super) fn check<'a>(file: &'a File<'a>, claims: Option<Claims<'a>>) -> Vec<Finding> {
    let File { db, census, .. } = *file;
    if are_all_listed(file) {
        return Vec::new();
    }

    let mut claims = claims.unwrap_or_else(|| Claims::new(file));
    if census.bodies.iter().all(|&body| claims.is_claimed(body)) {
        return Vec::new();
    }
    let doubts = Doubts::new(db, file.cancel);
    let lists = [&census.representations, &census.maps, &census.bodies];
    for &node in lists.into_iter().flatten() {
        if doubts.touch(node) {
            claims.claim(node);
        }
    }

    let mut stray = census.bodies.clone();
    stray.retain(|&body| !claims.is_claimed(body));
    report(file, &stray)
}

/// Whether each body is an item of an attached shape, as it is in nearly every file.
fn are_all_listed(file: &File<'_>) -> bool {
    let mut left: FxHashSet<Id> = file.census.bodies.iter().map(|it| it.id()).collect();
    for representation in &file.census.representations {
        let shape = file.shapes.of(representation.id());
        if !left.is_empty() && shape.is_some_and(|shape| file.shapes.is_attached(shape)) {
            for item in representation.references() {
                left.remove(&item.target);
            }
        }
    }
    left.is_empty()
}

/// One finding for each shape, and one for each body that is in none.
fn report(file: &File<'_>, stray: &[Node<'_>]) -> Vec<Finding> {
    let db = file.db;
    let mut ids: Vec<Id> = stray.iter().map(|body| body.id()).collect();
    ids.sort_unstable();

    let placed = placed_representations(file);
    let mut shape_of: FxHashMap<Id, Shape> = FxHashMap::default();
    let mut operands = FxHashSet::default();
    for link in db.links_to(&ids) {
        let body = link.reference.target;
        if let Some(shape) = file.shapes.of(link.user.id) {
            // Of several shapes with the body, the one that an assembly places is the part's own.
            if placed.contains(&link.user.id) || !shape_of.contains_key(&body) {
                shape_of.insert(body, shape);
            }
        } else if db.is_a(link.user, "GEOMETRIC_REPRESENTATION_ITEM")
            && !db.is_a(link.user, "STYLED_ITEM")
        {
            operands.insert(body);
        }
    }

    let mut findings = Vec::new();
    let mut by_shape: FxHashMap<Shape, Vec<Node<'_>>> = FxHashMap::default();
    for &body in stray {
        if let Some(&shape) = shape_of.get(&body.id()) {
            by_shape.entry(shape).or_default().push(body);
        } else if !operands.contains(&body.id()) {
            findings.push(finding(file, &[body], None));
        }
    }

    for (shape, bodies) in by_shape {
        // Placements name the representation that the product had, and so must its new one.
        let members = file.shapes.members(shape).iter();
        let main = members.min_by_key(|member| !placed.contains(&member.id()));
        findings.push(finding(file, &bodies, main.map(|it| it.id())));
    }
    findings
}

fn placed_representations(file: &File<'_>) -> FxHashSet<Id> {
    let placements = file.census.placements.iter();
    placements
        .filter_map(|&placement| file.db.follow(placement, "representation_relation"))
        .flat_map(|relation| [relation.target("rep_1"), relation.target("rep_2")])
        .flatten()
        .collect()
}

/// The clue is the representation that a product should have, if there is one.
fn finding(file: &File<'_>, bodies: &[Node<'_>], representation: Option<Id>) -> Finding {
    let body = bodies[0];
    let is_solid = ["SOLID_MODEL", "TESSELLATED_SOLID"]
        .iter()
        .any(|entity| file.db.is_a(body.instance, entity));
    let noun = if is_solid { "solid" } else { "surface model" };

    let (others, them) = match bodies.len() - 1 {
        0 => (String::new(), "it"),
        more => (format!(", nor {more} more beside it"), "them"),
    };
    let message = format!(
        "no product has the {noun} {} in its shape{others}; \
         readers start from the products, so they do not show {them}",
        body.id()
    );

    let finding = body.finding(Code::ShapeUnused, message);
    match representation {
        Some(id) => finding
            .related_to(Target::Instance(id), "no product has this shape")
            .with_clues(None, [id]),
        None => finding,
    }
}
