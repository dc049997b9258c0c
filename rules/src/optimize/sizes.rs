//! The many ways of writing "this aggregate is empty" and "this aggregate is not".

use crate::ir::{Builtin, Expr, Op};
use crate::value::Value;

/// A comparison of `SIZEOF(aggregate)` with a constant, by the sizes that make it TRUE.
struct SizeTest<'a> {
    aggregate: &'a Expr,
    passes_empty: bool,
    /// Every size from 1 up passes.
    passes_all_others: bool,
    /// At least one size from 1 up passes.
    passes_any_other: bool,
}

impl SizeTest<'_> {
    fn of(condition: &Expr) -> Option<SizeTest<'_>> {
        if let Some(operand) = condition.operand_of(Op::Not) {
            return Some(SizeTest::of(operand)?.negated());
        }
        let (Op::Compare(comparison), [left, right]) = (&condition.op, &condition.args[..]) else {
            return None;
        };

        let (size, bound, comparison) = if left.calls(Builtin::Sizeof) {
            (left, right, *comparison)
        } else {
            (right, left, comparison.mirrored())
        };
        let aggregate = size.operand_of(Op::Builtin(Builtin::Sizeof))?;
        let &Value::Integer(bound, _) = bound.as_constant()? else {
            return None;
        };

        // The result changes only at the bound, so three sizes stand for all from 1 up.
        let others = [1, bound.max(1), i64::MAX].map(|size| comparison.holds(size.cmp(&bound)));
        Some(SizeTest {
            aggregate,
            passes_empty: comparison.holds(0.cmp(&bound)),
            passes_all_others: !others.contains(&false),
            passes_any_other: others.contains(&true),
        })
    }

    fn negated(self) -> Self {
        SizeTest {
            aggregate: self.aggregate,
            passes_empty: !self.passes_empty,
            passes_all_others: !self.passes_any_other,
            passes_any_other: !self.passes_all_others,
        }
    }
}

/// For `SIZEOF(x) = 0` and its equivalents, `x`.
pub(crate) fn empty_when_true(condition: &Expr) -> Option<&Expr> {
    match SizeTest::of(condition)? {
        test if test.passes_empty && !test.passes_any_other => Some(test.aggregate),
        _ => None,
    }
}

/// For `SIZEOF(x) > 0` and its equivalents, `x`.
pub(super) fn filled_when_true(condition: &Expr) -> Option<&Expr> {
    match SizeTest::of(condition)? {
        test if !test.passes_empty && test.passes_all_others => Some(test.aggregate),
        _ => None,
    }
}

/// For any test of `SIZEOF(x)` that an empty `x` fails, `x`.
pub(super) fn false_when_empty(condition: &Expr) -> Option<&Expr> {
    match SizeTest::of(condition)? {
        test if !test.passes_empty => Some(test.aggregate),
        _ => None,
    }
}
