//! The many ways of writing "this aggregate is empty" and "this aggregate is not".

use crate::ir::{Builtin, Expr, Op};
use crate::value::Value;

/// The aggregate whose size a condition compares with a constant; whether size 0 makes it TRUE;
/// and whether all, and whether any, of the other sizes do.
fn size_test(condition: &Expr) -> Option<(&Expr, bool, [bool; 2])> {
    let Op::Compare(comparison) = condition.op else {
        let (aggregate, empty, [all, any]) = size_test(condition.operand_of(Op::Not)?)?;
        return Some((aggregate, !empty, [!any, !all]));
    };
    let side = condition
        .args
        .iter()
        .position(|it| it.op == Op::Builtin(Builtin::Sizeof))?;
    let &Value::Integer(bound, _) = condition.args[1 - side].as_constant()? else {
        return None;
    };
    let holds = |size: i64| {
        comparison.holds(if side == 0 {
            size.cmp(&bound)
        } else {
            bound.cmp(&size)
        })
    };
    let others = [1, bound.max(1), i64::MAX].map(holds);
    Some((
        &condition.args[side].args[0],
        holds(0),
        [others == [true; 3], others.contains(&true)],
    ))
}

/// For `SIZEOF(x) = 0` and its equivalents, `x`.
pub(crate) fn empty_when_true(condition: &Expr) -> Option<&Expr> {
    size_test(condition)
        .filter(|&(_, empty, [_, any])| empty && !any)
        .map(|test| test.0)
}

/// For `SIZEOF(x) > 0` and its equivalents, `x`.
pub(super) fn filled_when_true(condition: &Expr) -> Option<&Expr> {
    size_test(condition)
        .filter(|&(_, empty, [all, _])| !empty && all)
        .map(|test| test.0)
}

/// For any test of `SIZEOF(x)` that an empty `x` fails, `x`.
pub(super) fn false_when_empty(condition: &Expr) -> Option<&Expr> {
    size_test(condition)
        .filter(|&(_, empty, _)| !empty)
        .map(|test| test.0)
}
