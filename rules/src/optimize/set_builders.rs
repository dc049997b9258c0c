//! Reads a function that builds a set as a list of what it adds, without its variables and counters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::peephole::{addends, uncoerced};
use super::sizes;
use crate::ir::{Builtin, Expr, Function, Op, Repeat, Statement, Variable, each_statement};
use crate::value::{Kind, Value};

/// Bounds the expressions that come of replacing variables by their values.
const MAX_SIZE: usize = 300;

/// What a function adds to the set that it returns.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Term {
    Add(Expr),
    /// For each element of the aggregate, held in the variable.
    Each(Variable, Expr, Vec<Term>),
    When(Expr, Vec<Term>),
}

pub(super) fn is_empty(expr: &Expr) -> bool {
    matches!(expr.as_constant(), Some(Value::Aggregate(aggregate, _)) if aggregate.len() == 0)
}

pub(super) fn replace(expr: &mut Expr, old: &Expr, new: Variable) {
    expr.rewrite(&mut |expr| {
        if expr == old {
            *expr = Expr::local(new);
        }
    });
}

/// The terms of a function that only adds to an empty set, and then returns it.
pub(super) fn set_builder(function: &mut Function) -> Option<Vec<Term>> {
    let Some(Statement::Return(result)) =
        function.body.last().filter(|_| !function.shares_variables)
    else {
        return None;
    };
    matches!(&result.op, Op::Coerce(it) if it.kind() == Some(Kind::Set) && it.tag.get().is_none())
        .then_some(())?;
    let set = uncoerced(result).clone();
    let mut body = function.body[..function.body.len() - 1].to_vec();
    let start = body
        .iter()
        .position(|it| matches!(it, Statement::Assign(place, _) if *place == set))?;
    let starts_empty =
        matches!(body.remove(start), Statement::Assign(_, value) if is_empty(&value));
    let before = &body[..start];
    let untouched = before.iter().all(|it| matches!(it, Statement::Assign(..)));
    let assigned = assigned(&mut body);
    let mut builder = Builder {
        set,
        assigned,
        values: FxHashMap::default(),
        frame: &mut function.frame,
    };
    (starts_empty && untouched).then(|| builder.terms(&mut body))?
}

fn assigned(block: &mut [Statement]) -> FxHashSet<Variable> {
    let mut assigned = FxHashSet::default();
    each_statement(block, &mut |statement| {
        if let Statement::Assign(
            Expr {
                op: Op::Local(variable),
                ..
            },
            _,
        ) = statement
        {
            assigned.insert(*variable);
        }
    });
    assigned
}

struct Builder<'a> {
    set: Expr,
    assigned: FxHashSet<Variable>,
    /// The variables whose value is known here, in terms of parameters and loop elements.
    values: FxHashMap<Variable, Expr>,
    frame: &'a mut u32,
}

impl Builder<'_> {
    fn terms(&mut self, block: &mut [Statement]) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for statement in block {
            match statement {
                Statement::Assign(place, value) if *place == self.set => {
                    for operand in addends(uncoerced(value), place)? {
                        terms.push(Term::Add(self.expand(operand)?));
                    }
                }
                Statement::Assign(
                    Expr {
                        op: Op::Local(variable),
                        ..
                    },
                    value,
                ) => {
                    self.values.insert(*variable, self.expand(value)?);
                }
                Statement::If(condition, then, otherwise) if otherwise.is_empty() => {
                    let condition = self.expand(condition)?;
                    let inner = self.branch(then)?;
                    // A loop over an empty aggregate needs no guard.
                    match (
                        sizes::filled_when_true(&condition).map(uncoerced),
                        &inner[..],
                    ) {
                        (Some(guarded), [Term::Add(source) | Term::Each(_, source, _)])
                            if guarded == source =>
                        {
                            terms.extend(inner)
                        }
                        _ => terms.push(Term::When(condition, inner)),
                    }
                }
                Statement::Repeat(repeat) => terms.push(self.each(repeat)?),
                _ => return None,
            }
        }
        Some(terms)
    }

    /// A block that runs any number of times, so that what it assigns is unknown before and after.
    fn branch(&mut self, block: &mut [Statement]) -> Option<Vec<Term>> {
        let changed = assigned(block);
        self.values
            .retain(|variable, _| !changed.contains(variable));
        let terms = self.terms(block);
        self.values
            .retain(|variable, _| !changed.contains(variable));
        terms
    }

    /// `REPEAT i := 1 TO HIINDEX(x)` that uses `i` only in `x[i]`.
    fn each(&mut self, repeat: &mut Repeat) -> Option<Term> {
        let Repeat {
            counter: Some((counter, [first, last, step])),
            while_: None,
            until: None,
            body,
        } = repeat
        else {
            return None;
        };
        let one = Expr::constant(Value::integer(1));
        let written = last
            .operand_of(Op::Builtin(Builtin::Hiindex))
            .or(last.operand_of(Op::Builtin(Builtin::Sizeof)))?;
        let source = self
            .expand(written)
            .filter(|_| *first == one && *step == one)?;
        let (indexed, element) = (
            Op::Index.of([source.clone(), Expr::local(*counter)]),
            *self.frame,
        );
        *self.frame += 1;
        let mut inner = self.branch(body)?;
        let mut counted = false;
        each_term_expr(&mut inner, &mut |expr| {
            replace(expr, &indexed, element);
            counted |= expr.mentions(*counter);
        });
        let source = uncoerced(&source).clone();
        let copies = inner[..] == [Term::Add(Expr::local(element))];
        (!counted).then(|| {
            if copies {
                Term::Add(source)
            } else {
                Term::Each(element, source, inner)
            }
        })
    }

    fn expand(&self, expr: &Expr) -> Option<Expr> {
        let mut expanded = (expr.size() <= MAX_SIZE).then(|| expr.clone())?;
        let mut known = true;
        expanded.rewrite(&mut |expr| match expr.op {
            Op::Local(variable) if self.assigned.contains(&variable) || *expr == self.set => {
                match self.values.get(&variable) {
                    Some(value) => *expr = value.clone(),
                    None => known = false,
                }
            }
            _ => {}
        });
        (known && expanded.size() <= MAX_SIZE).then_some(expanded)
    }
}

fn each_term_expr(terms: &mut [Term], visit: &mut impl FnMut(&mut Expr)) {
    for term in terms {
        match term {
            Term::Add(expr) => visit(expr),
            Term::Each(_, expr, inner) | Term::When(expr, inner) => {
                visit(expr);
                each_term_expr(inner, visit);
            }
        }
    }
}
