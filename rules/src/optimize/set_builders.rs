//! Reads a function that builds a set as a list of what it adds.
//!
//! The list has none of the function's own variables and counters. So two functions that do the
//! same thing read the same, however they are written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sizes;
use super::sums::{addends, uncoerced};
use crate::ir::{Builtin, Expr, Function, Op, Repeat, Statement, Variable, each_statement};
use crate::value::{Aggregation, Tag, Value};

/// Bounds the expressions that come of replacing variables by their values.
const MAX_SIZE: usize = 300;

/// What a function adds to the set that it returns.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Term {
    /// One element, or all those of an aggregate.
    Add(Expr),
    /// The terms, with the variable holding each element of the aggregate in turn.
    Each(Variable, Expr, Vec<Term>),
    /// The terms, if the condition is TRUE.
    When(Expr, Vec<Term>),
}

pub(super) fn is_empty_aggregate(expr: &Expr) -> bool {
    matches!(expr.as_constant(), Some(Value::Aggregate(aggregate, _)) if aggregate.is_empty())
}

/// The terms of a function that only adds to an empty set, and then returns it.
///
/// The function's frame grows by a variable for the element of each loop that is read.
pub(super) fn terms_of(function: &mut Function) -> Option<Vec<Term>> {
    match function.body.last()? {
        Statement::Return(result) if is_coerced_to_plain_set(result) => terms_of_sum(function),
        _ => None,
    }
}

/// The same for a function whose result is known to be such a set.
pub(super) fn terms_of_sum(function: &mut Function) -> Option<Vec<Term>> {
    let [statements @ .., Statement::Return(result)] = &function.body[..] else {
        return None;
    };
    if function.shares_variables {
        return None;
    }
    let set = uncoerced(result).clone();

    // The set must be given `[]` first, with nothing but assignments before that.
    let mut body = statements.to_vec();
    let start = first_assignment(&body, &set)?;
    if !matches!(body.remove(start), Statement::Assign { value, .. } if is_empty_aggregate(&value))
    {
        return None;
    }

    let mut reader = Reader {
        set,
        assigned: assigned_variables(&mut body),
        values: FxHashMap::default(),
        frame_size: &mut function.frame_size,
    };
    reader.terms(&mut body)
}

/// Whether it becomes a set that has no defined type.
fn is_coerced_to_plain_set(expr: &Expr) -> bool {
    let Op::Coerce(coercion) = &expr.op else {
        return false;
    };
    coercion.aggregation() == Some(Aggregation::Set) && coercion.tag == Tag::NONE
}

/// Where `wanted` is first assigned to, among the assignments with which a block starts.
fn first_assignment(block: &[Statement], wanted: &Expr) -> Option<usize> {
    for (position, statement) in block.iter().enumerate() {
        let Statement::Assign { place, .. } = statement else {
            return None;
        };
        if place == wanted {
            return Some(position);
        }
    }
    None
}

fn assigned_variables(block: &mut [Statement]) -> FxHashSet<Variable> {
    let mut assigned = FxHashSet::default();
    each_statement(block, &mut |statement| {
        if let Statement::Assign { place, .. } = statement {
            assigned.extend(place.as_local());
        }
    });
    assigned
}

/// Each method gives `None` for what it cannot put into terms.
struct Reader<'a> {
    /// The variable that holds the set.
    set: Expr,
    /// The variables that the function assigns to anywhere.
    assigned: FxHashSet<Variable>,
    /// Those whose value is known here, in terms of parameters and of the elements of loops.
    values: FxHashMap<Variable, Expr>,
    frame_size: &'a mut u32,
}

impl Reader<'_> {
    fn terms(&mut self, block: &mut [Statement]) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for statement in block {
            match statement {
                Statement::Assign { place, value } if *place == self.set => {
                    for operand in addends(uncoerced(value), place)? {
                        terms.push(Term::Add(self.expand(operand)?));
                    }
                }
                Statement::Assign { place, value } => {
                    self.values.insert(place.as_local()?, self.expand(value)?);
                }
                Statement::If {
                    condition,
                    then,
                    otherwise,
                } if otherwise.is_empty() => {
                    let condition = self.expand(condition)?;
                    let inner = self.inner_terms(then)?;
                    if is_needless_guard(&condition, &inner) {
                        terms.extend(inner);
                    } else {
                        terms.push(Term::When(condition, inner));
                    }
                }
                Statement::Repeat(repeat) => terms.push(self.loop_term(repeat)?),
                _ => return None,
            }
        }
        Some(terms)
    }

    /// For a block that runs any number of times. What it assigns is unknown before and after.
    fn inner_terms(&mut self, block: &mut [Statement]) -> Option<Vec<Term>> {
        let changed = assigned_variables(block);
        self.forget(&changed);
        let terms = self.terms(block);
        self.forget(&changed);
        terms
    }

    fn forget(&mut self, variables: &FxHashSet<Variable>) {
        self.values
            .retain(|variable, _| !variables.contains(variable));
    }

    /// For `REPEAT i := 1 TO HIINDEX(x)`, or `TO SIZEOF(x)`, that uses `i` only in `x[i]`.
    fn loop_term(&mut self, repeat: &mut Repeat) -> Option<Term> {
        let counter = repeat.counter.as_ref()?;
        let counts_from_one = counter.first == Expr::integer(1) && counter.step == Expr::integer(1);
        if !counts_from_one || repeat.while_.is_some() || repeat.until.is_some() {
            return None;
        }
        let Op::Builtin(Builtin::Hiindex | Builtin::Sizeof) = counter.last.op else {
            return None;
        };
        let source = self.expand(counter.last.args.first()?)?;

        // A new variable takes the place of `x[i]`.
        let indexed = Op::Index.of([source.clone(), Expr::local(counter.variable)]);
        let element = *self.frame_size;
        *self.frame_size += 1;

        let mut inner = self.inner_terms(&mut repeat.body)?;
        let mut still_uses_counter = false;
        each_term_expr(&mut inner, &mut |expr| {
            expr.substitute(&indexed, element);
            still_uses_counter |= expr.mentions(counter.variable);
        });
        if still_uses_counter {
            return None;
        }

        // To add each element is to add the aggregate.
        let source = uncoerced(&source).clone();
        if inner[..] == [Term::Add(Expr::local(element))] {
            return Some(Term::Add(source));
        }
        Some(Term::Each(element, source, inner))
    }

    /// The expression, with the value of each assigned variable in its place.
    fn expand(&self, expr: &Expr) -> Option<Expr> {
        if expr.size() > MAX_SIZE {
            return None;
        }

        let mut expanded = expr.clone();
        let mut has_unknown = false;
        expanded.rewrite(&mut |expr| {
            if let Some(variable) = expr.as_local()
                && (self.assigned.contains(&variable) || *expr == self.set)
            {
                match self.values.get(&variable) {
                    Some(value) => *expr = value.clone(),
                    None => has_unknown = true,
                }
            }
        });

        if has_unknown || expanded.size() > MAX_SIZE {
            return None;
        }
        Some(expanded)
    }
}

/// Whether `condition` only says that the aggregate which `terms` go through is not empty. An
/// empty one would add nothing anyway.
fn is_needless_guard(condition: &Expr, terms: &[Term]) -> bool {
    let [Term::Add(source) | Term::Each(_, source, _)] = terms else {
        return false;
    };
    sizes::filled_when_true(condition).map(uncoerced) == Some(source)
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
