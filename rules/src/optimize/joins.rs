//! Turns the scan of an extent into a look-up, where a condition says which instances to look at.
//!
//! From `QUERY(y <* entity | condition)` it derives *candidates*: an expression without `y` whose
//! value includes every instance that can make the condition TRUE. For `y.owner :=: x`, those are
//! the instances that refer to `x` in `owner`. The query then scans only the candidates, and still
//! tests its condition on each.

use part21_schema::{Member, Schema};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{gathers, sizes};
use crate::ir::{
    Expr, Function, FunctionId, Op, Role, Statement, Variable, each_expr, rewrite_exprs,
};
use crate::value::arithmetic::Operator;
use crate::value::{Logical, Value};

/// How many calls deep a condition is followed.
const MAX_FINDER_DEPTH: usize = 8;
/// An OR of more operands than this is left to the scan.
const MAX_ALTERNATIVES: usize = 16;
/// A known operand is copied, so this limit on its size bounds the growth of nested queries.
const MAX_KNOWN_SIZE: usize = 100;

pub(super) fn rewrite(schema: &Schema, functions: &mut Vec<Function>) {
    let derived_by_subtype = schema
        .entities()
        .flat_map(|(_, entity)| &entity.derived)
        .filter_map(|derived| derived.redeclares)
        .collect();
    let mut planner = Planner {
        schema,
        functions,
        derived_by_subtype,
        finders: FxHashMap::default(),
        depth: 0,
    };

    for index in 0..planner.functions.len() {
        let function = &mut planner.functions[index];
        if function.shares_variables || !reads_an_extent(function) {
            continue;
        }

        // The original stays in place meanwhile, since a finder may be made from it.
        let mut body = function.body.clone();
        rewrite_exprs(&mut body, &mut |expr| planner.rewrite_query(expr));
        planner.functions[index].body = body;
    }
}

fn reads_an_extent(function: &mut Function) -> bool {
    let mut is_found = false;
    each_expr(&mut function.body, &mut |expr| {
        is_found |= expr.any(&mut |expr| matches!(expr.op, Op::Extent(_)));
    });
    is_found
}

/// Whether an operand can be evaluated before the query's variable has a value.
fn is_known(operand: &Expr, variable: Variable) -> bool {
    !operand.mentions(variable) && operand.size() <= MAX_KNOWN_SIZE
}

fn is_literal(expr: &Expr, expected: Logical) -> bool {
    matches!(expr.as_constant(), Some(Value::Logical(value, _)) if *value == expected)
}

/// `set := set + added`
fn add_to(set: Variable, added: Expr) -> Statement {
    Statement::assign(set, Expr::sum(Expr::local(set), added))
}

struct Planner<'a> {
    schema: &'a Schema,
    functions: &'a mut Vec<Function>,
    /// Attributes that some subtype derives, and which the index of references may therefore lack.
    derived_by_subtype: FxHashSet<Member>,
    /// By function and position of the parameter; see [`Planner::finder`].
    finders: FxHashMap<(FunctionId, usize), Option<FunctionId>>,
    /// How many finders are being written.
    depth: usize,
}

impl Planner<'_> {
    fn rewrite_query(&mut self, expr: &mut Expr) {
        if let Op::Query(variable) = expr.op
            && let [source, condition] = &mut expr.args[..]
            && let Op::Extent(entity) = source.op
            && let Some(candidates) = self.candidates(condition, variable)
        {
            let look_up = Op::Among(entity).of([candidates]);
            *source = Op::Attempt.of([look_up, source.take()]);
        }
    }

    /// An expression for all the values of `variable` that can make `condition` TRUE.
    fn candidates(&mut self, condition: &Expr, variable: Variable) -> Option<Expr> {
        let operands = &condition.args[..];
        match condition.op {
            // All must hold, so the candidates of any one will do.
            Op::And => operands
                .iter()
                .find_map(|operand| self.candidates(operand, variable)),
            Op::Or if operands.len() <= MAX_ALTERNATIVES => {
                let mut union = Expr::empty_set();
                for operand in operands {
                    union = Expr::sum(union, self.candidates(operand, variable)?);
                }
                Some(union)
            }
            Op::Same | Op::In => self.overlap_candidates(operands, variable),
            Op::Call(function) => self.call_candidates(function, operands, variable),
            // `SIZEOF(a * b) > 0` and the like.
            _ => {
                let aggregate = sizes::false_when_empty(condition)?;
                if aggregate.op != Op::Arithmetic(Operator::Multiply) {
                    return None;
                }
                self.overlap_candidates(&aggregate.args, variable)
            }
        }
    }

    /// For two operands that must have an instance in common.
    fn overlap_candidates(&self, operands: &[Expr], variable: Variable) -> Option<Expr> {
        let [left, right] = operands else {
            return None;
        };

        if is_known(left, variable) {
            self.trace_back(right, variable, left.clone())
        } else if is_known(right, variable) {
            self.trace_back(left, variable, right.clone())
        } else {
            None
        }
    }

    /// The values of `variable` from which `path`, such as `y.a.b[1]`, can lead to one of
    /// `targets`. Each step of the path is undone in turn, from the last.
    fn trace_back(&self, path: &Expr, variable: Variable, targets: Expr) -> Option<Expr> {
        let earlier_targets = match path.op {
            Op::Local(start) if start == variable => return Some(Op::Instances.of([targets])),
            Op::Group(_) | Op::Index => targets,
            Op::Member(member) | Op::Attribute(_, Some(member)) => {
                self.reverse_of(member)?.of([targets])
            }
            _ => return None,
        };
        self.trace_back(&path.args[0], variable, earlier_targets)
    }

    /// The operation that leads from the values of an attribute back to their owners.
    fn reverse_of(&self, member: Member) -> Option<Op> {
        if self.derived_by_subtype.contains(&member) {
            return None;
        }

        match member {
            Member::Explicit(attribute) => {
                let entity = attribute.entity;
                Some(Op::Referrers(Role { entity, attribute }))
            }
            Member::Inverse(entity, index) => {
                let inverse = &self.schema.entity(entity).inverses[usize::from(index)];
                Some(Op::Referents(inverse.attribute?))
            }
            Member::Derived(..) => None,
        }
    }

    /// For a call that has `variable` as one argument, and otherwise known ones.
    fn call_candidates(
        &mut self,
        function: FunctionId,
        arguments: &[Expr],
        variable: Variable,
    ) -> Option<Expr> {
        let position = arguments
            .iter()
            .position(|argument| argument.op == Op::Local(variable))?;

        let mut others = arguments.to_vec();
        others.remove(position);
        if !others.iter().all(|other| is_known(other, variable)) {
            return None;
        }
        Some(Op::Call(self.finder(function, position)?).of(others))
    }

    /// A *finder*: a function of the other parameters that returns the candidates for the one at
    /// `position`.
    ///
    /// It exists when `function` uses that parameter only in `IF … THEN RETURN (TRUE)` and in what
    /// it returns. The finder takes the path on which all those tests fail, and gathers the
    /// candidates of each. Any other value fails them all, and so does not get TRUE.
    fn finder(&mut self, function: FunctionId, position: usize) -> Option<FunctionId> {
        if let Some(&known) = self.finders.get(&(function, position)) {
            return known;
        }
        let original = self.functions[function.index()].clone();
        if original.shares_variables || self.depth == MAX_FINDER_DEPTH {
            return None;
        }

        // A recursive function needs the id of its finder before that is written. If the writing
        // fails, this placeholder stays. It returns `?`, which sends a caller back to the scan.
        let placeholder = Function {
            parameters: vec![None; original.parameters.len() - 1],
            frame_size: original.frame_size,
            ..Function::default()
        };
        let id = placeholder.add_to(self.functions);
        self.finders.insert((function, position), Some(id));

        self.depth += 1;
        let finder = self.write_finder(original, position);
        self.depth -= 1;

        let Some(mut finder) = finder else {
            self.finders.insert((function, position), None);
            return None;
        };
        gathers::rewrite_if_recursive(id, &mut finder);
        self.functions[id.index()] = finder;
        Some(id)
    }

    fn write_finder(&mut self, mut original: Function, position: usize) -> Option<Function> {
        let parameter = position as Variable;
        let found = original.frame_size;
        let gathering = self.gather(original.body, parameter, found)?;

        // The later parameters arrive one place early. They move to where the body expects them.
        let mut body = Vec::new();
        for place in (parameter + 1..original.parameters.len() as Variable).rev() {
            body.push(Statement::assign(place, Expr::local(place - 1)));
        }
        body.push(Statement::assign(found, Expr::empty_set()));
        body.extend(gathering);

        original.parameters.remove(position);
        Some(Function {
            parameters: original.parameters,
            frame_size: original.frame_size + 1,
            body,
            ..Function::default()
        })
    }

    /// Rewrites a block so that it adds to `found` the candidates of each test of `parameter`.
    /// `None` if it uses the parameter in any other way.
    fn gather(
        &mut self,
        block: Vec<Statement>,
        parameter: Variable,
        found: Variable,
    ) -> Option<Vec<Statement>> {
        let mut gathering = Vec::new();
        for mut statement in block {
            match statement {
                Statement::If {
                    condition,
                    then,
                    otherwise,
                } if condition.mentions(parameter) => {
                    let [Statement::Return(result)] = &then[..] else {
                        return None;
                    };
                    if !is_literal(result, Logical::True) {
                        return None;
                    }

                    let candidates = self.candidates(&condition, parameter)?;
                    gathering.push(add_to(found, candidates));
                    gathering.extend(self.gather(otherwise, parameter, found)?);
                }
                Statement::Return(result) => {
                    if !is_literal(&result, Logical::False) {
                        let candidates = self.candidates(&result, parameter)?;
                        gathering.push(add_to(found, candidates));
                    }
                    gathering.push(Statement::Return(Expr::local(found)));
                }
                _ => {
                    let parts = statement.parts();
                    if parts.exprs.iter().any(|expr| expr.mentions(parameter)) {
                        return None;
                    }

                    for inner in parts.blocks {
                        *inner = self.gather(std::mem::take(inner), parameter, found)?;
                    }
                    gathering.push(statement);
                }
            }
        }
        Some(gathering)
    }
}
