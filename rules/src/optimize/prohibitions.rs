//! Rules of the form `NOT (a AND b …)`, which forbid the instances that pass all the tests.

use super::sizes;
use crate::ir::{Expr, Function, Op, Statement};

/// Puts first the tests that only an instance with a user in some role can pass. Few have one, and
/// the verdict on those without can stand for all that are like them.
///
/// The rule is FALSE only if all its tests are TRUE, so their order changes no violation.
pub(super) fn rewrite(rule: &mut Function) {
    if let [Statement::Return(result)] = &mut rule.body[..]
        && result.op == Op::Not
    {
        sort_tests(&mut result.args[0]);
    }
}

fn sort_tests(condition: &mut Expr) {
    if condition.op == Op::And {
        condition.args.iter_mut().for_each(sort_tests);
        condition.args.sort_by_key(|test| !needs_a_user(test));
    }
}

fn needs_a_user(test: &Expr) -> bool {
    let Some(mut aggregate) = sizes::false_when_empty(test) else {
        return false;
    };
    while let Op::Query(_) = aggregate.op {
        aggregate = &aggregate.args[0];
    }
    matches!(aggregate.op, Op::UsedIn(Some(_))) && aggregate.args[0].as_local().is_some()
}
