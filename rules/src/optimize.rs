//! Rewrites that keep the verdict of every rule and change what it costs.
//!
//! They look only at the form of an expression, never at the name of a schema, rule or function.

mod closures;
mod joins;
mod peephole;
mod set_builders;
pub(crate) mod sizes;
mod specialization;

use part21_schema::Schema;
use rustc_hash::FxHashSet;

use crate::ir::{Expr, Function, FunctionId, Op, Statement, each_expr, each_statement};

pub(crate) fn optimize(schema: &Schema, functions: &mut Vec<Function>) {
    for function in functions.iter_mut() {
        each_expr(&mut function.body, &mut |expr| {
            expr.rewrite(&mut |expr| peephole::expression(schema, expr))
        });
    }
    specialization::rewrite(schema, functions);
    closures::rewrite(functions);
    joins::rewrite(schema, functions);
    share_closed_queries(functions);
    for function in functions {
        each_statement(&mut function.body, &mut peephole::statement);
    }
}

fn add(functions: &mut Vec<Function>, function: Function) -> FunctionId {
    functions.push(function);
    FunctionId(functions.len() as u32 - 1)
}

/// A QUERY that uses no variable from outside is the same each time round. As a function without
/// parameters it is evaluated once.
fn share_closed_queries(functions: &mut Vec<Function>) {
    for index in 0..functions.len() {
        if functions[index].shares_variables {
            continue;
        }
        let frame = functions[index].frame;
        let mut body = std::mem::take(&mut functions[index].body);
        each_expr(&mut body, &mut |expr| {
            expr.rewrite(&mut |expr| {
                if matches!(expr.op, Op::Query(_)) && is_closed(expr) {
                    let body = vec![Statement::Return(expr.take())];
                    *expr = Op::Call(add(
                        functions,
                        Function {
                            frame,
                            body,
                            ..Function::default()
                        },
                    ))
                    .of([]);
                }
            });
        });
        functions[index].body = body;
    }
}

fn is_closed(expr: &Expr) -> bool {
    let mut bound = FxHashSet::default();
    !expr.any(&mut |expr| match expr.op {
        Op::Query(variable) => {
            bound.insert(variable);
            false
        }
        Op::Local(variable) => !bound.contains(&variable),
        _ => false,
    })
}
