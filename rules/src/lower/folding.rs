//! Operations on constants, done once.

use crate::ir::{Expr, Op};
use crate::meter::{Budget, Meter};
use crate::value::{Aggregate, Kind, Value, arithmetic};

/// For the whole schema. What does not fit is left to the evaluations, and to their budgets.
pub(crate) fn budget() -> Meter<'static> {
    Meter::new(
        Budget {
            steps: 20_000_000,
            depth: 0,
            cells: 4_000_000,
        },
        &|| false,
    )
}

/// Looks no deeper than the arguments, which are folded already.
pub(super) fn fold(expr: Expr, meter: &mut Meter) -> Expr {
    value(&expr, meter).map_or(expr, Expr::constant)
}

fn value(expr: &Expr, meter: &mut Meter) -> Option<Value> {
    let arguments: Vec<&Value> = expr
        .args
        .iter()
        .map(Expr::as_constant)
        .collect::<Option<_>>()?;
    match (&expr.op, &arguments[..]) {
        (Op::Negate, [operand]) => arithmetic::negate(operand).ok(),
        (Op::Arithmetic(operator), [left, right]) => {
            arithmetic::apply(*operator, (*left).clone(), right, meter).ok()
        }
        (Op::Coerce(coercion), [value]) => coercion.apply((*value).clone(), None, meter).ok(),
        (Op::Initializer, pairs) => {
            let once = pairs
                .chunks(2)
                .map(|pair| (*pair[1] == Value::integer(1)).then(|| pair[0].clone()));
            Aggregate::value(Kind::Initializer, once.collect::<Option<_>>()?, meter).ok()
        }
        _ => None,
    }
}
