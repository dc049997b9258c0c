//! Functions that gather something from everything reachable in a graph.
//!
//! Schemas write this as two functions. A *walk* `w(x, seen)` returns every node that can be
//! reached from `x`, by trying each path. A *gatherer* `g(x)` unites `own(x)` with `own(n)` for
//! each `n` in `w(x, [])`. Called for every node, that is quadratic at best. Where the graph has no
//! cycle, `g(x) = own(x) + g(n)` over the neighbours `n` of `x`, and each result serves many callers.

use super::add;
use super::peephole::{empty_set, uncoerced};
use super::set_builders::{Term, is_empty, replace, set_builder};
use crate::ir::{Builtin, Expr, Function, FunctionId, Op, Repeat, Statement, Variable};
use crate::value::Value;
use crate::value::arithmetic::Operator;

pub(super) fn rewrite(functions: &mut Vec<Function>) {
    let terms: Vec<Option<Vec<Term>>> = functions.iter_mut().map(set_builder).collect();
    for (index, own_terms) in terms.iter().enumerate() {
        let Some(own_terms) = own_terms
            .as_ref()
            .filter(|_| functions[index].parameters.len() == 1)
        else {
            continue;
        };
        let quick = if let [Term::Add(only)] = &own_terms[..] {
            Op::Arithmetic(Operator::Add).of([empty_set(), only.clone()])
        } else if let Some((own, walk)) = gatherer(own_terms)
            && let Some(neighbours) = terms[walk.0 as usize]
                .as_ref()
                .and_then(|terms| neighbours(walk, terms))
        {
            let frame = functions[walk.0 as usize].frame;
            let body = vec![Statement::Return(neighbours.clone())];
            let neighbours = add(
                functions,
                Function {
                    parameters: vec![None],
                    frame,
                    body,
                    ..Function::default()
                },
            );
            let recursive = recursion(
                FunctionId(functions.len() as u32),
                functions[index].frame,
                own,
                neighbours,
            );
            Op::Call(add(functions, recursive)).of([Expr::local(0)])
        } else {
            continue;
        };
        let written = functions[index].clone();
        let written = Op::Call(add(functions, written)).of([Expr::local(0)]);
        functions[index].body = vec![Statement::Return(Op::Attempt.of([quick, written]))];
    }
}

/// `own(x)`, and the walk.
fn gatherer(terms: &[Term]) -> Option<(&Expr, FunctionId)> {
    let [Term::Add(own), Term::Each(node, reached, inner)] = terms else {
        return None;
    };
    let (Op::Call(walk), [start, seen]) = (&reached.op, &reached.args[..]) else {
        return None;
    };
    let mut own_of_node = own.clone();
    replace(&mut own_of_node, &Expr::local(0), *node);
    let fits = *start == Expr::local(0) && is_empty(seen) && inner[..] == [Term::Add(own_of_node)];
    fits.then_some((own, *walk))
}

/// The neighbours of `x`, if the terms are those of a walk.
fn neighbours(walk: FunctionId, terms: &[Term]) -> Option<&Expr> {
    let [Term::Each(next, neighbours, inner)] = terms else {
        return None;
    };
    let [Term::When(unseen, added)] = &inner[..] else {
        return None;
    };
    let test = unseen.operand_of(Op::Not)?;
    let (next, seen) = (Expr::local(*next), test.args.get(1)?);
    let fits = test.operand_of(Op::In)? == &next
        && *uncoerced(seen) == Op::Arithmetic(Operator::Add).of([Expr::local(1), Expr::local(0)])
        && added[..]
            == [
                Term::Add(next.clone()),
                Term::Add(Op::Call(walk).of([next, seen.clone()])),
            ];
    (fits && !neighbours.mentions(1)).then_some(neighbours)
}

fn recursion(id: FunctionId, frame: Variable, own: &Expr, neighbours: FunctionId) -> Function {
    let [all, next, at] = [frame, frame + 1, frame + 2];
    let one = || Expr::constant(Value::integer(1));
    let counter = Some((
        at,
        [
            one(),
            Op::Builtin(Builtin::Sizeof).of([Expr::local(next)]),
            one(),
        ],
    ));
    let step = Statement::Append(
        all,
        vec![Op::Call(id).of([Op::Index.of([Expr::local(next), Expr::local(at)])])],
    );
    let body = vec![
        Statement::Assign(Expr::local(all), empty_set()),
        Statement::Append(all, vec![own.clone()]),
        Statement::Assign(Expr::local(next), Op::Call(neighbours).of([Expr::local(0)])),
        Statement::Repeat(Box::new(Repeat {
            counter,
            while_: None,
            until: None,
            body: vec![step],
        })),
        Statement::Return(Expr::local(all)),
    ];
    Function {
        parameters: vec![None],
        frame: frame + 3,
        body,
        shares_variables: false,
    }
}
