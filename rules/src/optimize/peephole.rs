//! Rewrites of one operation and its arguments.

use part21_schema::Schema;

use crate::ir::{Builtin, Expr, Op, Role};
use crate::type_names::TypeName;
use crate::value::Value;
use crate::value::arithmetic::Operator;

pub(super) fn rewrite(schema: &Schema, expr: &mut Expr) {
    let quicker = match (&expr.op, &mut expr.args[..]) {
        (Op::In, [name, types]) => is_a(schema, name, types),
        (Op::Builtin(Builtin::Sizeof), [aggregate]) => count_types(schema, aggregate),
        (Op::Builtin(Builtin::Usedin), [target, role]) => used_in(schema, target, role),
        (Op::And | Op::Or, operands) => {
            // Their order does not change the result, and the first that decides saves the rest.
            operands.sort_by_cached_key(may_be_slow);
            None
        }
        _ => None,
    };

    if let Some(quicker) = quicker {
        *expr = quicker;
    }
}

fn may_be_slow(expr: &Expr) -> bool {
    expr.any(&mut |expr| matches!(expr.op, Op::Call(_) | Op::Query(_)))
}

/// `'NAME' IN TYPEOF(x)` needs no set of strings.
fn is_a(schema: &Schema, name: &Expr, types: &mut Expr) -> Option<Expr> {
    if !types.calls(Builtin::Typeof) {
        return None;
    }

    let name = TypeName::parse(schema, as_string(name.as_constant()?)?);
    Some(Op::IsA(name).of([types.args[0].take()]))
}

/// Nor does `SIZEOF(['NAME', …] * TYPEOF(x))`, with its operands in either order.
fn count_types(schema: &Schema, intersection: &mut Expr) -> Option<Expr> {
    let (Op::Arithmetic(Operator::Multiply), [left, right]) =
        (&intersection.op, &mut intersection.args[..])
    else {
        return None;
    };
    let (types, listed) = if left.calls(Builtin::Typeof) {
        (left, right)
    } else if right.calls(Builtin::Typeof) {
        (right, left)
    } else {
        return None;
    };
    let Value::Aggregate(listed, _) = listed.as_constant()? else {
        return None;
    };

    // A name that the schema lacks can never be counted, and is left out.
    let mut names = Vec::new();
    for name in listed.elements() {
        names.extend(TypeName::parse(schema, as_string(name)?));
    }
    names.sort();
    names.dedup();
    Some(Op::CountTypes(names.into()).of([types.args[0].take()]))
}

/// The role in `USEDIN(x, 'ROLE')` need be looked up only once.
fn used_in(schema: &Schema, target: &mut Expr, role: &Expr) -> Option<Expr> {
    let role = match as_string(role.as_constant()?)? {
        "" => None,
        text => Some(Role::parse(schema, text)?),
    };
    Some(Op::UsedIn(role).of([target.take()]))
}

fn as_string(value: &Value) -> Option<&str> {
    match value {
        Value::String(text, _) => Some(&text.text),
        _ => None,
    }
}
