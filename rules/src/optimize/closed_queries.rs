//! Evaluates only once a QUERY that is *closed*, which is one that uses no variable from outside.
//!
//! Such a query becomes a function without parameters, and the machine keeps the results of those.

use rustc_hash::FxHashSet;

use crate::ir::{Expr, Function, Op, Statement, Variable, rewrite_exprs};

pub(super) fn rewrite(functions: &mut Vec<Function>) {
    for index in 0..functions.len() {
        if functions[index].shares_variables {
            continue;
        }

        let frame_size = functions[index].frame_size;
        let mut body = std::mem::take(&mut functions[index].body);
        rewrite_exprs(&mut body, &mut |expr| {
            if matches!(expr.op, Op::Query(_)) && is_closed(expr, &mut FxHashSet::default()) {
                let query = Function {
                    frame_size,
                    body: vec![Statement::Return(expr.take())],
                    ..Function::default()
                };
                *expr = Op::Call(query.add_to(functions)).of([]);
            }
        });
        functions[index].body = body;
    }
}

/// Whether every variable in `expr` is that of a QUERY in it. `bound` gathers those.
fn is_closed(expr: &Expr, bound: &mut FxHashSet<Variable>) -> bool {
    if let Op::Local(variable) = expr.op {
        return bound.contains(&variable);
    }

    if let Op::Query(variable) = expr.op {
        bound.insert(variable);
    }
    expr.args.iter().all(|arg| is_closed(arg, bound))
}
