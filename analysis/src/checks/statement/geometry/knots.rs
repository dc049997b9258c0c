//! Whether the knots of a B-spline fit its degree and its control points.

use part21_syntax::{Span, Statement, Value};

use super::parameter;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::same_rules;
use crate::base::wording::{count, excerpt};
use crate::layout::shape::Knots;

/// How many characters of a knot a message shows.
const MAX_SHOWN: usize = 24;

/// The knots of a curve, or those of a surface in one direction.
struct Spline<'a> {
    statement: Statement<'a>,
    fields: Knots,
    points: usize,
    /// `u `, `v `, or nothing for a curve.
    direction: &'static str,
}

pub(super) fn check_curve(statement: Statement<'_>, points: u8, fields: Knots) -> Option<Finding> {
    let spline = Spline {
        statement,
        fields,
        points: parameter(statement, points)?.items().count(),
        direction: "",
    };

    let (span, fault) = spline.fault()?;
    let message = format!(
        "this B-spline curve {fault}; readers cannot build it, and lose the edge that it carries"
    );
    Some(Finding::new(Code::SplineKnots, span, message).in_place_of(&same_rules::CURVE_KNOTS))
}

pub(super) fn check_surface(
    statement: Statement<'_>,
    points: u8,
    u: Knots,
    v: Knots,
) -> Option<Finding> {
    let rows = parameter(statement, points)?.items();
    let along_u = Spline {
        statement,
        fields: u,
        points: rows.clone().count(),
        direction: "u ",
    };
    let along_v = Spline {
        statement,
        fields: v,
        points: rows.clone().next()?.items().count(),
        direction: "v ",
    };

    let (span, fault) = along_u.fault().or_else(|| along_v.fault())?;
    let message = format!(
        "this B-spline surface {fault}; readers cannot build it, and lose the face that it carries"
    );
    Some(Finding::new(Code::SplineKnots, span, message).in_place_of(&same_rules::SURFACE_KNOTS))
}

impl Spline<'_> {
    /// The first thing that is wrong, in words that follow `this B-spline curve`.
    fn fault(&self) -> Option<(Span, String)> {
        let direction = self.direction;
        let multiplicities = parameter(self.statement, self.fields.multiplicities)?;
        let knots = parameter(self.statement, self.fields.values)?;

        let (given, needed) = (multiplicities.items().count(), knots.items().count());
        if given != needed {
            let fault = format!(
                "has {} but {}, and needs one for each knot",
                count(needed, &format!("{direction}knot")),
                count(given, &format!("{direction}multiplicity")),
            );
            return Some((multiplicities.span(), fault));
        }
        let mut all = multiplicities.items();
        if let Some(low) = all.find(|&it| whole(it).is_some_and(|number| number < 1)) {
            let fault = format!(
                "has the {direction}multiplicity {}, but each is at least 1",
                low.text()
            );
            return Some((low.span(), fault));
        }

        self.wrong_sum(multiplicities)
            .or_else(|| self.decrease(knots))
    }

    fn wrong_sum(&self, multiplicities: Value<'_>) -> Option<(Span, String)> {
        let Spline {
            points, direction, ..
        } = *self;
        let degree = whole(parameter(self.statement, self.fields.degree)?)?;
        let sum: i128 = multiplicities.items().map(whole).sum::<Option<_>>()?;

        let needed = degree + points as i128 + 1;
        if sum == needed {
            return None;
        }
        let fault = format!(
            "has {direction}multiplicities that add up to {sum}, but needs {needed}: \
             degree {degree} + {} + 1",
            count(points, "control point")
        );
        Some((multiplicities.span(), fault))
    }

    fn decrease(&self, knots: Value<'_>) -> Option<(Span, String)> {
        let mut knots = knots.items();
        let mut previous = knots.next()?;
        let mut previous_number = previous.number()?;

        for knot in knots {
            let number = knot.number()?;
            if number < previous_number {
                let fault = format!(
                    "has {}knots that decrease, from {} to {}",
                    self.direction,
                    excerpt(&previous.text(), MAX_SHOWN),
                    excerpt(&knot.text(), MAX_SHOWN)
                );
                return Some((knot.span(), fault));
            }
            (previous, previous_number) = (knot, number);
        }
        None
    }
}

/// An integer, with room to add up any number of them.
fn whole(value: Value<'_>) -> Option<i128> {
    value.text().parse::<i64>().ok().map(i128::from)
}
