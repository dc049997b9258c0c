//! Assignments of the form `x := x + a + b …`, by which schemas fill an aggregate.

use crate::ir::{Expr, Op, Statement};
use crate::value::Tag;
use crate::value::arithmetic::Operator;

/// Makes such an assignment add to `x` in place, where it would copy all of `x` each time.
pub(super) fn append_in_place(statement: &mut Statement) {
    let Statement::Assign { place, value } = &*statement else {
        return;
    };
    let Some(variable) = place.as_local() else {
        return;
    };

    // A sum has the aggregation of its first operand already, but not its defined type.
    if let Op::Coerce(coercion) = &value.op
        && coercion.tag != Tag::NONE
    {
        return;
    }

    if let Some(addends) = addends(uncoerced(value), place) {
        let operands = addends.into_iter().cloned().collect();
        *statement = Statement::Append { variable, operands };
    }
}

/// The expression without the coercions to an aggregate type that are around it.
pub(super) fn uncoerced(expr: &Expr) -> &Expr {
    match &expr.op {
        Op::Coerce(coercion) if coercion.aggregate.is_some() => uncoerced(&expr.args[0]),
        _ => expr,
    }
}

/// For `first + a + b …`, the operands after `first`.
pub(super) fn addends<'e>(sum: &'e Expr, first: &Expr) -> Option<Vec<&'e Expr>> {
    if sum == first {
        return Some(Vec::new());
    }

    let left = sum.operand_of(Op::Arithmetic(Operator::Add))?;
    let mut operands = addends(left, first)?;
    operands.push(&sum.args[1]);
    Some(operands)
}
