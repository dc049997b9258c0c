//! `axes-parallel`.

use part21_syntax::{Id, Value};

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::same_rules;
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::mark::{Mark, NOISE};
use crate::layout::shape::ShapeRole;

/// `axis` and `reference` are the placement's fields.
pub(super) fn check(db: &Db, placement: Node<'_>, axis: u8, reference: u8) -> Option<Finding> {
    let mut references = placement.references();
    let axis = references.clone().find(|it| it.field == axis)?.target;
    let reference = references.find(|it| it.field == reference)?;

    // The marks tell all sound placements from faulty ones, but for a few that are askew.
    let (first, second) = (db.any_node(axis)?, db.any_node(reference.target)?);
    if first.mark() != second.mark() || first.mark() == Mark::NONE || !db.can_judge(placement) {
        return None;
    }
    if !are_parallel(ratios(db, axis)?, ratios(db, reference.target)?) {
        return None;
    }

    let other = reference.target;
    let directions = if axis == other {
        format!("has {axis} as both its axis and its reference direction")
    } else {
        format!("has an axis {axis} that is parallel to its reference direction {other}")
    };
    let message = format!(
        "this placement {directions}, which leaves its rotation open; \
         readers pick one of their own, or drop what it places"
    );

    let finding = placement
        .finding_at(reference.span(), Code::AxesParallel, message)
        .related_to(Target::Instance(axis), "the axis")
        .related_to(Target::Instance(other), "the reference direction")
        .in_place_of(&same_rules::AXES);
    Some(finding.grouped(&format!("{axis}{other}")))
}

/// The ratios of a direction, scaled so that the largest is 1 or -1.
fn ratios(db: &Db, id: Id) -> Option<[f64; 3]> {
    let ShapeRole::Direction { ratios: field } = db.node(id)?.role()? else {
        return None;
    };
    let owned = db.read(id)?;
    let mut parameters = owned.get().records().flat_map(Value::parameters);
    let mut numbers = parameters.nth(field.into())?.items().map(Value::number);

    let ratios = [numbers.next()??, numbers.next()??, numbers.next()??];
    let largest = ratios.iter().fold(0.0, |max, it| it.abs().max(max));
    Some(ratios.map(|ratio| ratio / largest))
}

fn are_parallel([ax, ay, az]: [f64; 3], [bx, by, bz]: [f64; 3]) -> bool {
    let cross_product = [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];
    cross_product.iter().all(|it| it.abs() <= NOISE)
}
