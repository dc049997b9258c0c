//! Functions that gather something from everything reachable in a graph.
//!
//! Schemas write this as two functions. A *walk* `w(x, seen)` returns every vertex that can be
//! reached from `x`, by trying each path. A *gatherer* `g(x)` unites `own(x)` with `own(n)` for
//! each `n` in `w(x, [])`. Called for every vertex, that is quadratic at best.
//!
//! Where the graph has no cycle, `g(x)` is `own(x)` plus `g(n)` for each neighbour `n` of `x`, and
//! each result serves many callers. On a cycle that form exceeds the budget of depth, and the
//! function as it is written takes over.

use super::set_builders::{Term, is_empty_aggregate, terms_of};
use super::sums::uncoerced;
use crate::ir::{Builtin, Counter, Expr, Function, FunctionId, Op, Repeat, Statement, Variable};

/// The first parameter of a gatherer and of a walk.
const X: Variable = 0;
/// The second parameter of a walk.
const SEEN: Variable = 1;

pub(super) fn rewrite(functions: &mut Vec<Function>) {
    let terms: Vec<Option<Vec<Term>>> = functions.iter_mut().map(terms_of).collect();

    for index in 0..terms.len() {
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
    let neighbours = neighbours(walk, terms[walk.index()].as_deref()?)?;
    let neighbours = Function {
        parameters: vec![None],
        frame_size: functions[walk.index()].frame_size,
        body: vec![Statement::Return(neighbours.clone())],
        ..Function::default()
    };
    let neighbours = neighbours.add_to(functions);

    let next_id = FunctionId(functions.len() as u32);
    let recursive = recursive_gatherer(next_id, functions[index].frame_size, own, neighbours);
    Some(call_on_x(recursive.add_to(functions)))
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

/// Writes the function `id`. Its first `frame_size` variables are those that `own` may use.
///
/// ```text
/// all := [] + own(x);
/// next := neighbours(x);
/// REPEAT i := 1 TO SIZEOF(next); all := all + id(next[i]); END_REPEAT;
/// RETURN (all);
/// ```
fn recursive_gatherer(
    id: FunctionId,
    frame_size: u32,
    own: &Expr,
    neighbours: FunctionId,
) -> Function {
    let [all, next, i] = [frame_size, frame_size + 1, frame_size + 2];

    let neighbour = Op::Index.of([Expr::local(next), Expr::local(i)]);
    let each_neighbour = Repeat {
        counter: Some(Counter {
            variable: i,
            first: Expr::integer(1),
            last: Op::Builtin(Builtin::Sizeof).of([Expr::local(next)]),
            step: Expr::integer(1),
        }),
        while_: None,
        until: None,
        body: vec![Statement::append(all, Op::Call(id).of([neighbour]))],
    };

    Function {
        parameters: vec![None],
        frame_size: i + 1,
        body: vec![
            Statement::assign(all, Expr::empty_set()),
            Statement::append(all, own.clone()),
            Statement::assign(next, call_on_x(neighbours)),
            Statement::Repeat(Box::new(each_neighbour)),
            Statement::Return(Expr::local(all)),
        ],
        ..Function::default()
    }
}
