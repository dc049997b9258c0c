//! Functions that gather something from everything reachable in a graph.
//!
//! Schemas write this as two functions. A *walk* `w(x, seen)` returns every vertex that can be
//! reached from `x`, by trying each path. A *gatherer* `g(x)` unites `own(x)` with `own(n)` for
//! each `n` in `w(x, [])`. Called for every vertex, that is quadratic at best.
//!
//! Where the graph has no cycle, `g(x)` is `own(x)` plus `g(n)` for each neighbour `n` of `x`, and
//! each result serves many callers. On a cycle that form exceeds the budget of depth, and the
//! function as it is written takes over. The same goes for `w(x, [])` itself.

use super::gathers::{X, function_of_x, quick_neighbours};
use super::set_builders::{Term, is_empty_aggregate, terms_of};
use super::sums::uncoerced;
use crate::ir::{Expr, Function, FunctionId, Op, Statement, Variable, rewrite_exprs};

/// The second parameter of a walk.
const SEEN: Variable = 1;

pub(super) fn rewrite(functions: &mut Vec<Function>) {
    let terms: Vec<Option<Vec<Term>>> = functions.iter_mut().map(terms_of).collect();

    for index in 0..terms.len() {
        rewrite_starts_of_walk(FunctionId(index as u32), &terms, functions);

        if functions[index].parameters.len() != 1 {
            continue;
        }
        let Some(quick) = quick_form(index, &terms, functions) else {
            continue;
        };

        let written = functions[index].clone().add_to(functions);
        let attempt = Op::Attempt.of([quick, call_on_x(written)]);
        functions[index].body = vec![Statement::Return(attempt)];
    }
}

/// A quicker expression for the result of the function at `index`. It adds the functions that
/// this expression needs.
fn quick_form(
    index: usize,
    terms: &[Option<Vec<Term>>],
    functions: &mut Vec<Function>,
) -> Option<Expr> {
    let own_terms = terms[index].as_deref()?;

    // A function that copies one aggregate, element by element, needs no loop at all.
    if let [Term::Add(only)] = own_terms {
        return Some(Expr::sum(Expr::empty_set(), only.clone()));
    }

    let Gatherer { own, walk } = as_gatherer(own_terms)?;
    let neighbours = neighbours_of_walk(walk, terms)?;

    let next_id = FunctionId(functions.len() as u32);
    let gather = Op::Gather(next_id).of([own.clone(), neighbours]);

    // The two expressions come from two functions, and have only their own queries' variables.
    let frame_size = functions[index].frame_size;
    let frame_size = frame_size.max(functions[walk.index()].frame_size);
    functions[index].frame_size = frame_size;
    function_of_x(frame_size, gather.clone()).add_to(functions);
    Some(gather)
}

/// If `walk` is one, gives each call `walk(x, [])` a quicker form.
fn rewrite_starts_of_walk(
    walk: FunctionId,
    terms: &[Option<Vec<Term>>],
    functions: &mut Vec<Function>,
) {
    let Some(neighbours) = neighbours_of_walk(walk, terms) else {
        return;
    };

    let frame_size = functions[walk.index()].frame_size;
    let with_itself = FunctionId(functions.len() as u32);
    let [_, without_itself] = [Expr::local(X), Expr::empty_set()].map(|own| {
        let gather = Op::Gather(with_itself).of([own, neighbours.clone()]);
        function_of_x(frame_size, gather).add_to(functions)
    });

    for function in &mut functions[..terms.len()] {
        rewrite_exprs(&mut function.body, &mut |call| {
            if call.op == Op::Call(walk)
                && let [start, seen] = &call.args[..]
                && start.as_local().is_some()
                && is_empty_aggregate(seen)
            {
                let quick = Op::Call(without_itself).of([start.clone()]);
                *call = Op::Attempt.of([quick, call.take()]);
            }
        });
    }
}

fn neighbours_of_walk(walk: FunctionId, terms: &[Option<Vec<Term>>]) -> Option<Expr> {
    let terms_of = |function: FunctionId| terms.get(function.index())?.as_deref();
    let is_copy = |function| terms_of(function) == Some(&[Term::Add(Expr::local(X))]);
    Some(quick_neighbours(
        neighbours(walk, terms_of(walk)?)?,
        is_copy,
    ))
}

fn call_on_x(function: FunctionId) -> Expr {
    Op::Call(function).of([Expr::local(X)])
}

struct Gatherer<'a> {
    /// `own(x)`
    own: &'a Expr,
    /// What it calls as its walk. That may turn out not to be one.
    walk: FunctionId,
}

/// Recognises "add `own(x)`; for each `n` in `walk(x, [])`, add `own(n)`".
fn as_gatherer(terms: &[Term]) -> Option<Gatherer<'_>> {
    let [Term::Add(own), Term::Each(vertex, reached, inner)] = terms else {
        return None;
    };
    let (&Op::Call(walk), [start, seen]) = (&reached.op, &reached.args[..]) else {
        return None;
    };
    if *start != Expr::local(X) || !is_empty_aggregate(seen) {
        return None;
    }

    let mut own_of_vertex = own.clone();
    own_of_vertex.substitute(&Expr::local(X), *vertex);
    if inner[..] != [Term::Add(own_of_vertex)] {
        return None;
    }
    Some(Gatherer { own, walk })
}

/// Recognises "for each `n` in `neighbours`, when `NOT (n IN seen + x)`, add `n` and
/// `walk(n, seen + x)`", and returns `neighbours`.
fn neighbours(walk: FunctionId, terms: &[Term]) -> Option<&Expr> {
    let [Term::Each(neighbour, neighbours, inner)] = terms else {
        return None;
    };
    let [Term::When(is_unseen, added)] = &inner[..] else {
        return None;
    };
    if neighbours.mentions(SEEN) {
        return None;
    }

    let neighbour = Expr::local(*neighbour);
    let is_seen = is_unseen.operand_of(Op::Not)?;
    let (Op::In, [tested, path]) = (&is_seen.op, &is_seen.args[..]) else {
        return None;
    };
    if *tested != neighbour || *uncoerced(path) != Expr::sum(Expr::local(SEEN), Expr::local(X)) {
        return None;
    }

    let onward = Op::Call(walk).of([neighbour.clone(), path.clone()]);
    if added[..] != [Term::Add(neighbour), Term::Add(onward)] {
        return None;
    }
    Some(neighbours)
}
