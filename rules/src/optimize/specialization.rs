//! Copies a function that tests types against a parameter, for each call that passes a constant.
//!
//! In the copy the test is one against a constant, which costs a bit instead of a set of strings.

use part21_schema::Schema;

use super::peephole;
use crate::ir::{
    Builtin, Expr, Function, Op, Statement, Variable, each_expr, each_statement, rewrite_exprs,
};
use crate::lower::folding;
use crate::meter::Meter;
use crate::value::Value;

/// A function with more operations and statements than this is not copied.
const MAX_SIZE: usize = 200;

pub(super) fn rewrite(schema: &Schema, functions: &mut Vec<Function>) {
    let mut meter = folding::meter();
    let templates: Vec<Option<Function>> = functions.iter_mut().map(as_template).collect();

    for index in 0..templates.len() {
        let mut body = std::mem::take(&mut functions[index].body);
        rewrite_exprs(&mut body, &mut |call| {
            if let Op::Call(callee) = call.op
                && let Some(template) = &templates[callee.index()]
                && call.args.iter().any(may_name_types)
                && let Some(copy) = specialized(schema, template, &call.args, &mut meter)
            {
                call.op = Op::Call(copy.add_to(functions));
            }
        });
        functions[index].body = body;
    }
}

/// A copy of the function, if it is small, still builds a set of type names, and changes no
/// parameter.
fn as_template(function: &mut Function) -> Option<Function> {
    let mut size = 0;
    let mut uses_typeof = false;
    each_expr(&mut function.body, &mut |expr| {
        size += expr.size();
        uses_typeof |= expr.any(&mut |expr| expr.calls(Builtin::Typeof));
    });

    let parameter_count = function.parameters.len() as Variable;
    let mut may_change_parameter = function.shares_variables;
    each_statement(&mut function.body, &mut |statement| {
        size += 1;
        may_change_parameter |= match statement {
            Statement::Assign { place, .. } => {
                (0..parameter_count).any(|parameter| place.mentions(parameter))
            }
            Statement::Call { .. } => true,
            _ => false,
        };
    });

    if !uses_typeof || size > MAX_SIZE || may_change_parameter {
        return None;
    }
    Some(function.clone())
}

fn may_name_types(argument: &Expr) -> bool {
    matches!(
        argument.as_constant(),
        Some(Value::Aggregate(..) | Value::String(..))
    )
}

/// The template, with each constant argument in place of its parameter. `None` once the meter has
/// run out.
fn specialized(
    schema: &Schema,
    template: &Function,
    arguments: &[Expr],
    meter: &mut Meter,
) -> Option<Function> {
    meter.allocate(MAX_SIZE).ok()?;
    let mut copy = template.clone();

    for ((argument, coercion), parameter) in arguments.iter().zip(&mut copy.parameters).zip(0..) {
        let Some(mut value) = argument.as_constant().cloned() else {
            continue;
        };
        if let Some(coercion) = coercion.take() {
            value = coercion.apply(value, &[], meter).ok()?;
        }

        rewrite_exprs(&mut copy.body, &mut |expr| {
            if expr.op == Op::Local(parameter) {
                *expr = Expr::constant(value.clone());
            } else {
                peephole::rewrite(schema, expr);
            }
        });
    }
    Some(copy)
}
