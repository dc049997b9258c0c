//! Copies a function that tests types against a parameter, for each call that passes a constant.
//! In the copy the test is one against a constant, which costs a bit instead of a set of strings.

use part21_schema::Schema;

use super::{add, peephole};
use crate::ir::{Builtin, Expr, Function, Op, Statement, Variable, each_expr, each_statement};
use crate::meter::Meter;
use crate::value::Value;

const MAX_SIZE: usize = 200;

pub(super) fn rewrite(schema: &Schema, functions: &mut Vec<Function>) {
    let mut meter = crate::lower::folding::budget();
    let templates: Vec<Option<Function>> = functions
        .iter_mut()
        .map(|it| is_template(it).then(|| it.clone()))
        .collect();
    for index in 0..templates.len() {
        let mut body = std::mem::take(&mut functions[index].body);
        each_expr(&mut body, &mut |expr| {
            expr.rewrite(&mut |call| {
                if let Op::Call(callee) = call.op
                    && let Some(template) = &templates[callee.0 as usize]
                    && let Some(copy) = specialized(schema, template, &call.args, &mut meter)
                {
                    call.op = Op::Call(add(functions, copy));
                }
            });
        });
        functions[index].body = body;
    }
}

/// It is small, still builds a set of type names, and changes no parameter.
fn is_template(function: &mut Function) -> bool {
    let (mut size, mut has_test, mut writes) = (0, false, false);
    each_expr(&mut function.body, &mut |expr| {
        size += expr.size();
        has_test |= expr.any(&mut |it| it.op == Op::Builtin(Builtin::Typeof));
    });
    each_statement(&mut function.body, &mut |statement| {
        size += 1;
        writes |= match statement {
            Statement::Assign(place, _) => {
                (0..function.parameters.len() as Variable).any(|it| place.mentions(it))
            }
            other => matches!(other, Statement::Call(..)),
        };
    });
    has_test && size <= MAX_SIZE && !writes && !function.shares_variables
}

fn specialized(
    schema: &Schema,
    template: &Function,
    arguments: &[Expr],
    meter: &mut Meter,
) -> Option<Function> {
    arguments.iter().find(|it| {
        matches!(
            it.as_constant(),
            Some(Value::Aggregate(..) | Value::String(..))
        )
    })?;
    meter.allocate(MAX_SIZE).ok()?;
    let mut copy = template.clone();
    for ((argument, coercion), parameter) in arguments.iter().zip(&mut copy.parameters).zip(0..) {
        let Some(mut value) = argument.as_constant().cloned() else {
            continue;
        };
        if let Some(coercion) = coercion.take() {
            value = coercion.apply(value, None, meter).ok()?;
        }
        each_expr(&mut copy.body, &mut |expr| {
            expr.rewrite(&mut |expr| match expr.op {
                Op::Local(variable) if variable == parameter => {
                    *expr = Expr::constant(value.clone())
                }
                _ => peephole::expression(schema, expr),
            });
        });
    }
    Some(copy)
}
