//! Rewrites of one operation and its arguments.

use part21_schema::Schema;

use crate::ir::{Builtin, Expr, Op, Role, Statement};
use crate::type_names::TypeName;
use crate::value::arithmetic::Operator;
use crate::value::{Aggregate, Kind, Value};

pub(super) fn expression(schema: &Schema, expr: &mut Expr) {
    if let Some(quicker) = quicker(schema, expr) {
        *expr = quicker;
    } else if matches!(expr.op, Op::And | Op::Or) {
        // The order of the operands does not change the result, and the first that decides ends it.
        expr.args.sort_by_cached_key(|operand| {
            operand.any(&mut |it| matches!(it.op, Op::Call(_) | Op::Query(_)))
        });
    }
}

fn quicker(schema: &Schema, expr: &mut Expr) -> Option<Expr> {
    match (&expr.op, &mut expr.args[..]) {
        (Op::In, [name, types]) if types.op == Op::Builtin(Builtin::Typeof) => Some(
            Op::IsA(TypeName::parse(schema, string(name.as_constant()?)?))
                .of([types.args[0].take()]),
        ),
        (Op::Builtin(Builtin::Sizeof), [common])
            if common.op == Op::Arithmetic(Operator::Multiply) =>
        {
            let side = common
                .args
                .iter()
                .position(|it| it.op == Op::Builtin(Builtin::Typeof))?;
            let listed = common.args[1 - side].as_constant()?.as_aggregate().ok()??;
            let listed: Vec<&str> = listed.items().iter().map(string).collect::<Option<_>>()?;
            let mut names: Vec<TypeName> = listed
                .iter()
                .filter_map(|name| TypeName::parse(schema, name))
                .collect();
            names.sort();
            names.dedup();
            Some(Op::CountTypes(names.into()).of([common.args[side].args[0].take()]))
        }
        (Op::Builtin(Builtin::Usedin), [target, role]) => match string(role.as_constant()?)? {
            "" => Some(Op::UsedIn(None).of([target.take()])),
            role => Some(Op::UsedIn(Some(Role::parse(schema, role)?)).of([target.take()])),
        },
        _ => None,
    }
}

fn string(value: &Value) -> Option<&str> {
    if let Value::String(text, _) = value {
        Some(&text.text)
    } else {
        None
    }
}

pub(super) fn empty_set() -> Expr {
    Expr::constant(Aggregate::empty(Kind::Set))
}

/// Takes off what only changes the kind of an aggregate.
pub(super) fn uncoerced(expr: &Expr) -> &Expr {
    match &expr.op {
        Op::Coerce(coercion) if coercion.kind().is_some() => uncoerced(&expr.args[0]),
        _ => expr,
    }
}

/// For `first + a + b …`, the operands after `first`.
pub(super) fn addends<'e>(sum: &'e Expr, first: &Expr) -> Option<Vec<&'e Expr>> {
    if sum == first {
        return Some(Vec::new());
    }
    let mut operands = addends(sum.operand_of(Op::Arithmetic(Operator::Add))?, first)?;
    operands.push(&sum.args[1]);
    Some(operands)
}

pub(super) fn statement(statement: &mut Statement) {
    if let Statement::Assign(place @ Expr { op: Op::Local(_), .. }, value) = &*statement
        && let Op::Local(variable) = place.op
        // A sum has the kind of its first operand already, but not its defined type.
        && !matches!(&value.op, Op::Coerce(coercion) if coercion.tag.get().is_some())
        && let Some(operands) = addends(uncoerced(value), place)
    {
        *statement = Statement::Append(variable, operands.into_iter().cloned().collect());
    }
}
