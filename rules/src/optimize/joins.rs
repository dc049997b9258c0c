//! Turns the scan of an extent into a look-up, when the condition ties the variable to something known.
//!
//! From `QUERY(y <* entity | condition)` it derives *candidates*: an expression without `y` whose
//! value includes every instance that can make the condition TRUE. The condition itself stays.

use part21_schema::{Member, Schema};
use rustc_hash::{FxHashMap, FxHashSet};

use super::peephole::empty_set;
use super::{add, sizes};
use crate::ir::{Expr, Function, FunctionId, Op, Role, Statement, Variable, each_expr};
use crate::value::arithmetic::Operator;
use crate::value::{Logical, Value};

const MAX_FINDER_DEPTH: usize = 8;

pub(super) fn rewrite(schema: &Schema, functions: &mut Vec<Function>) {
    let derived = schema
        .entities()
        .flat_map(|(_, entity)| &entity.derived)
        .filter_map(|it| it.redeclares);
    let count = functions.len();
    let mut planner = Planner {
        schema,
        functions,
        overridden: derived.collect(),
        finders: FxHashMap::default(),
        depth: 0,
    };
    for index in 0..count {
        let function = &mut planner.functions[index];
        let mut scans = false;
        each_expr(&mut function.body, &mut |expr| {
            scans |= expr.any(&mut |it| matches!(it.op, Op::Extent(_)))
        });
        if scans && !function.shares_variables {
            let mut body = function.body.clone();
            each_expr(&mut body, &mut |expr| {
                expr.rewrite(&mut |expr| planner.query(expr))
            });
            planner.functions[index].body = body;
        }
    }
}

/// Such an operand is copied, so its size bounds the growth of nested queries.
fn is_known(operand: &Expr, variable: Variable) -> bool {
    !operand.mentions(variable) && operand.size() <= 100
}

struct Planner<'a> {
    schema: &'a Schema,
    functions: &'a mut Vec<Function>,
    /// Attributes that some subtype derives, and which the index of references may therefore lack.
    overridden: FxHashSet<Member>,
    finders: FxHashMap<(FunctionId, usize), Option<FunctionId>>,
    depth: usize,
}

impl Planner<'_> {
    fn query(&mut self, expr: &mut Expr) {
        if let Op::Query(variable) = expr.op
            && let Op::Extent(entity) = expr.args[0].op
            && let Some(candidates) = self.candidates(&expr.args[1], variable)
        {
            expr.args[0] =
                Op::Attempt.of([Op::Among(entity).of([candidates]), expr.args[0].take()]);
        }
    }

    fn candidates(&mut self, condition: &Expr, variable: Variable) -> Option<Expr> {
        match condition.op {
            Op::And => condition
                .args
                .iter()
                .find_map(|operand| self.candidates(operand, variable)),
            Op::Or if condition.args.len() <= 16 => {
                condition.args.iter().try_fold(empty_set(), |all, operand| {
                    Some(
                        Op::Arithmetic(Operator::Add)
                            .of([all, self.candidates(operand, variable)?]),
                    )
                })
            }
            Op::Same | Op::In => self.meeting(&condition.args, variable),
            Op::Call(function) => {
                let mut arguments = condition.args.to_vec();
                let position = arguments
                    .iter()
                    .position(|it| it.op == Op::Local(variable))?;
                arguments[position].take();
                let is_known = arguments.iter().all(|it| is_known(it, variable));
                let finder = is_known.then(|| self.finder(function, position))??;
                arguments.remove(position);
                Some(Op::Call(finder).of(arguments))
            }
            _ => {
                let common = sizes::false_when_empty(condition)?;
                (common.op == Op::Arithmetic(Operator::Multiply))
                    .then(|| self.meeting(&common.args, variable))?
            }
        }
    }

    /// For two operands that must have an instance in common.
    fn meeting(&self, operands: &[Expr], variable: Variable) -> Option<Expr> {
        let known = operands.iter().position(|it| is_known(it, variable))?;
        self.sources(&operands[1 - known], variable, operands[known].clone())
    }

    /// The values of `variable` from which `path` can lead to one of `targets`.
    fn sources(&self, path: &Expr, variable: Variable, targets: Expr) -> Option<Expr> {
        let earlier = match path.op {
            Op::Local(found) => return (found == variable).then(|| Op::Instances.of([targets])),
            Op::Group(_) | Op::Index => targets,
            Op::Member(member) | Op::Attribute(_, Some(member))
                if !self.overridden.contains(&member) =>
            {
                match member {
                    Member::Explicit(attribute) => Op::Referrers(Role {
                        entity: attribute.entity,
                        attribute,
                    })
                    .of([targets]),
                    Member::Inverse(entity, index) => Op::Referents(
                        self.schema.entity(entity).inverses[usize::from(index)].attribute?,
                    )
                    .of([targets]),
                    Member::Derived(..) => return None,
                }
            }
            _ => return None,
        };
        self.sources(&path.args[0], variable, earlier)
    }

    /// A function of the other parameters that returns the candidates for the one at `position`.
    ///
    /// It exists when `function` uses that parameter only in `IF … THEN RETURN (TRUE)` and otherwise
    /// returns FALSE. The finder takes the path on which all those tests fail, and gathers the
    /// candidates of each: any other value fails them all, and so gets FALSE.
    fn finder(&mut self, function: FunctionId, position: usize) -> Option<FunctionId> {
        if let Some(&known) = self.finders.get(&(function, position)) {
            return known;
        }
        let mut finder = self.functions[function.0 as usize].clone();
        if finder.shares_variables || self.depth == MAX_FINDER_DEPTH {
            return None;
        }
        // Until it is written it returns `?`, which sends a caller back to the scan.
        let id = add(
            self.functions,
            Function {
                parameters: vec![None; finder.parameters.len() - 1],
                frame: finder.frame,
                ..Function::default()
            },
        );
        self.finders.insert((function, position), Some(id));
        let (parameter, found) = (position as Variable, finder.frame);
        self.depth += 1;
        let body = self.gather(std::mem::take(&mut finder.body), parameter, found);
        self.depth -= 1;
        let Some(body) = body else {
            self.finders.insert((function, position), None);
            return None;
        };
        // The later parameters arrive one place early, and are moved to where the body expects them.
        let moves = (parameter + 1..finder.parameters.len() as Variable).rev();
        finder.body = moves
            .map(|to| Statement::Assign(Expr::local(to), Expr::local(to - 1)))
            .collect();
        finder
            .body
            .push(Statement::Assign(Expr::local(found), empty_set()));
        finder.body.extend(body);
        finder.parameters.remove(position);
        finder.frame += 1;
        self.functions[id.0 as usize] = finder;
        Some(id)
    }

    fn gather(
        &mut self,
        block: Vec<Statement>,
        parameter: Variable,
        found: Variable,
    ) -> Option<Vec<Statement>> {
        let is = |expr: &Expr, value| matches!(expr.as_constant(), Some(Value::Logical(it, _)) if *it == value);
        let mut gathered = Vec::new();
        for mut statement in block {
            match statement {
                Statement::If(condition, then, otherwise) if condition.mentions(parameter) => {
                    matches!(&then[..], [Statement::Return(result)] if is(result, Logical::True))
                        .then_some(())?;
                    gathered.push(Statement::Append(
                        found,
                        vec![self.candidates(&condition, parameter)?],
                    ));
                    gathered.extend(self.gather(otherwise, parameter, found)?);
                }
                Statement::Return(result) => {
                    if !is(&result, Logical::False) {
                        gathered.push(Statement::Append(
                            found,
                            vec![self.candidates(&result, parameter)?],
                        ));
                    }
                    gathered.push(Statement::Return(Expr::local(found)));
                }
                _ => {
                    let (expressions, blocks) = statement.parts();
                    (!expressions.iter().any(|expr| expr.mentions(parameter))).then_some(())?;
                    for inner in blocks {
                        *inner = self.gather(std::mem::take(inner), parameter, found)?;
                    }
                    gathered.push(statement);
                }
            }
        }
        Some(gathered)
    }
}
