//! Writes [`Op::Gather`], for the searches that `reachability` and `joins` have recognised.

use super::set_builders::{Term, terms_of_sum};
use super::sums::uncoerced;
use crate::ir::{Expr, Function, FunctionId, Op, Statement, Variable};
use crate::type_names::TypeName;

/// The first parameter of a function that gathers.
pub(super) const X: Variable = 0;

/// A function of one instance that returns `result`.
pub(super) fn function_of_x(frame_size: u32, result: Expr) -> Function {
    Function {
        parameters: vec![None],
        frame_size,
        body: vec![Statement::Return(result)],
        ..Function::default()
    }
}

/// Gives the function `id` the quick form, if it adds something of `x` and then calls itself on
/// each neighbour.
pub(super) fn rewrite_if_recursive(id: FunctionId, function: &mut Function) {
    if function.parameters != [None] {
        return;
    }
    let Some(terms) = terms_of_sum(function) else {
        return;
    };
    let [Term::Add(own), Term::Each(neighbour, neighbours, inner)] = &terms[..] else {
        return;
    };

    if inner[..] == [Term::Add(Op::Call(id).of([Expr::local(*neighbour)]))] {
        let neighbours = quick_neighbours(neighbours, |_| false);
        let gather = Op::Gather(id).of([own.clone(), neighbours]);
        function.body = vec![Statement::Return(gather)];
    }
}

/// An expression with the same elements in the same order, but perhaps some of them twice.
///
/// `is_copy` tells the functions that only make a set of their argument.
pub(super) fn quick_neighbours(neighbours: &Expr, is_copy: impl Fn(FunctionId) -> bool) -> Expr {
    users_of_types(neighbours, is_copy).unwrap_or_else(|| neighbours.clone())
}

/// For `QUERY(z <* USEDIN(x, '') | ('A' IN TYPEOF(z)) OR …)`.
fn users_of_types(query: &Expr, is_copy: impl Fn(FunctionId) -> bool) -> Option<Expr> {
    let query = uncoerced(query);
    let (&Op::Query(variable), [source, condition]) = (&query.op, &query.args[..]) else {
        return None;
    };

    let source = match (&source.op, &source.args[..]) {
        (&Op::Call(function), [argument]) if is_copy(function) => argument,
        _ => source,
    };
    let target = source.operand_of(Op::UsedIn(None))?;

    let mut types = Vec::new();
    add_tested_types(condition, variable, &mut types)?;
    Some(Op::UsersOfTypes(types.into()).of([target.clone()]))
}

/// `None` unless the condition only asks whether `variable` has one of some types.
fn add_tested_types(condition: &Expr, variable: Variable, types: &mut Vec<TypeName>) -> Option<()> {
    match condition.op {
        Op::Or => {
            let mut operands = condition.args.iter();
            operands.try_for_each(|operand| add_tested_types(operand, variable, types))
        }
        Op::IsA(name) if condition.args[0].as_local() == Some(variable) => {
            types.extend(name);
            Some(())
        }
        _ => None,
    }
}
