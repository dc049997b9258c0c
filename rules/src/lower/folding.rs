//! Operations on constants, done once.

use crate::ir::{Expr, Op};
use crate::meter::{Budget, Meter};
use crate::value::{Aggregate, Aggregation, Value, arithmetic};

/// For the whole schema. What does not fit is left to the evaluations, and to their budgets.
const BUDGET: Budget = Budget {
    steps: 20_000_000,
    depth: 0,
    cells: 4_000_000,
};

/// A meter for all the folding in one schema.
pub(crate) fn meter() -> Meter<'static> {
    Meter::new(BUDGET, &|| false)
}

/// The expression as a constant, if it can be one. Its arguments must be folded already.
pub(super) fn fold(expr: Expr, meter: &mut Meter) -> Expr {
    match constant_value(&expr, meter) {
        Some(value) => Expr::constant(value),
        None => expr,
    }
}

fn constant_value(expr: &Expr, meter: &mut Meter) -> Option<Value> {
    let arguments: Vec<&Value> = expr
        .args
        .iter()
        .map(Expr::as_constant)
        .collect::<Option<_>>()?;

    match (&expr.op, &arguments[..]) {
        (Op::Negate, &[operand]) => arithmetic::negate(operand).ok(),
        (Op::Arithmetic(operator), &[left, right]) => {
            arithmetic::apply(*operator, left.clone(), right, meter).ok()
        }
        (Op::Coerce(coercion), &[value]) => coercion.apply(value.clone(), &[], meter).ok(),
        (Op::Initializer, pairs) => initializer(pairs, meter),
        _ => None,
    }
}

/// Only an initializer that repeats no element is folded, as any other may be huge.
fn initializer(pairs: &[&Value], meter: &mut Meter) -> Option<Value> {
    let mut elements = Vec::new();
    for pair in pairs.chunks(2) {
        let (element, count) = (pair[0], pair[1]);
        if *count != Value::integer(1) {
            return None;
        }
        elements.push(element.clone());
    }
    Aggregate::value(Aggregation::Initializer, elements, meter).ok()
}
