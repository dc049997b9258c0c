//! The faults of geometry that show in one statement, and the [`Mark`] for those that do not.

mod knots;

use part21_syntax::{Statement, Value};

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::same_rules;
use crate::facts::mark::Mark;
use crate::layout::shape::ShapeRole;

/// The statement must be sound, so that each field has its parameter.
#[inline]
pub(super) fn check(role: ShapeRole, statement: Statement<'_>, flaws: &mut Vec<Finding>) -> Mark {
    let mark = match role {
        ShapeRole::Direction { ratios } => {
            parameter(statement, ratios).and_then(|ratios| direction(ratios, flaws))
        }
        ShapeRole::OrientedEdge(it) | ShapeRole::Bound(it) | ShapeRole::OrientedFace(it) => {
            parameter(statement, it.orientation).map(orientation)
        }
        ShapeRole::SplineCurve { points, knots } => {
            flaws.extend(knots::check_curve(statement, points, knots));
            None
        }
        ShapeRole::SplineSurface { points, u, v } => {
            flaws.extend(knots::check_surface(statement, points, u, v));
            None
        }
        _ => None,
    };
    mark.unwrap_or(Mark::NONE)
}

#[inline]
fn parameter(statement: Statement<'_>, field: u8) -> Option<Value<'_>> {
    let mut parameters = statement.records().flat_map(Value::parameters);
    parameters.nth(field.into())
}

fn orientation(value: Value<'_>) -> Mark {
    match &*value.text() {
        ".T." | ".t." => Mark::FORWARD,
        ".F." | ".f." => Mark::BACKWARD,
        _ => Mark::NONE,
    }
}

fn direction(list: Value<'_>, flaws: &mut Vec<Finding>) -> Option<Mark> {
    let mut ratios = [0.0; 3];
    let mut len = 0;
    for item in list.items() {
        *ratios.get_mut(len)? = ratio(item)?;
        len += 1;
    }

    if len > 0 && ratios == [0.0; 3] {
        let message = "this direction is all zeros, so it points nowhere; \
            readers drop what is built on it, or put an axis of their own in its place";
        let finding = Finding::new(Code::DirectionZero, list.span(), message);
        flaws.push(finding.in_place_of(&same_rules::DIRECTION));
    }
    if len < ratios.len() {
        return None;
    }
    Some(Mark::of_direction(ratios))
}

/// Most ratios are zero, and some exporters write that with twenty digits, which are slow to parse.
#[inline]
fn ratio(value: Value<'_>) -> Option<f64> {
    let digits = value.raw().as_bytes();
    if matches!(digits, [b'0', b'.', rest @ ..] if rest.iter().all(|&digit| digit == b'0')) {
        return Some(0.0);
    }
    value.number()
}
