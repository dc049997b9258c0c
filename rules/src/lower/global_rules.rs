//! The clauses of a RULE, each as a function that says which instances are to blame.
//!
//! As written, a clause is only TRUE or FALSE for the whole file. Most have the form
//! `SIZEOF(QUERY(x <* entity | condition)) = 0`, and then the instances that the query finds are
//! the ones to show to the user.

use part21_schema::ast::{self, Clause, Declaration};
use part21_schema::{EntityId, Item};

use super::Lowerer;
use super::bindings::Binding;
use crate::ir::{Builtin, Comparison, Expr, Op, Statement, Variable};
use crate::optimize::sizes::empty_when_true;
use crate::program::{AppliesTo, Rule, RuleKind};
use crate::value::{Logical, Value};

/// How many aggregates of one clause are searched for culprits. Each makes the expression deeper.
const MAX_BLAMED_AGGREGATES: usize = 100;

/// The function for one clause.
struct ClauseBody {
    applies_to: AppliesTo,
    statements: Vec<Statement>,
}

impl ClauseBody {
    fn invalid(problem: Expr) -> ClauseBody {
        ClauseBody {
            applies_to: AppliesTo::Population,
            statements: vec![Statement::Return(problem)],
        }
    }
}

/// The instances of an entity for which all the conditions are TRUE.
struct Selection {
    entity: EntityId,
    conditions: Vec<Expr>,
}

impl<'a> Lowerer<'a> {
    /// Each clause becomes a rule of its own, with its own copy of the statements.
    pub(super) fn global_rule(&mut self, declaration: &Declaration, rule: &'a ast::Rule) {
        for (clause, number) in rule.clauses.iter().zip(1..) {
            let function = self.reserve();
            let mut applies_to = AppliesTo::Population;
            self.define(function, declaration, |this| {
                let body = this.clause_body(rule, clause);
                applies_to = body.applies_to;
                body.statements
            });

            self.out.rules.push(Rule {
                name: self.clause_name(declaration, clause, number),
                kind: RuleKind::Global,
                span: clause.span,
                applies_to,
                function,
                limit: None,
                member: None,
            });
        }
    }

    fn clause_body(&mut self, rule: &'a ast::Rule, clause: &Clause) -> ClauseBody {
        let algorithm = &rule.algorithm;
        let variables: usize = algorithm.locals.iter().map(|group| group.names.len()).sum();
        let names = rule.entities.len() + algorithm.declarations.len() + variables;
        if let Err(problem) = self.grow(names) {
            return ClauseBody::invalid(problem);
        }

        // The first variable is kept free, in case the function turns out to take an instance.
        let instance = self.temporary();
        for &ident in &rule.entities {
            let Some(Item::Entity(entity)) = self.resolve(ident) else {
                return ClauseBody::invalid(self.problem(ident, "is not an entity"));
            };
            self.bindings.bind(ident, Binding::Extent(entity));
        }
        let mut statements = self.body(algorithm);
        let condition = self.expr(&clause.expr);

        // A clause that only forbids some instances of an entity is checked on each one alone.
        // After an edit it then need not visit them all again.
        if statements.is_empty()
            && let Some(forbidden) = empty_when_true(&condition)
            && let Some(selection) = selection(forbidden, instance)
        {
            self.add_parameter(None);
            let is_allowed = Op::Not.of([Op::And.of(selection.conditions)]);
            return ClauseBody {
                applies_to: AppliesTo::Instances(selection.entity),
                statements: vec![Statement::Return(is_allowed)],
            };
        }

        statements.push(self.blame_unless(condition));
        ClauseBody {
            applies_to: AppliesTo::Population,
            statements,
        }
    }

    /// Writes:
    ///
    /// ```text
    /// IF NOT condition THEN
    ///   culprits := [] + each aggregate that the condition wants empty;
    ///   IF SIZEOF(culprits) > 0 THEN RETURN (culprits); ELSE RETURN (FALSE); END_IF;
    /// END_IF;
    /// ```
    fn blame_unless(&mut self, condition: Expr) -> Statement {
        let mut union = Expr::empty_set();
        for aggregate in wanted_empty(&condition).iter().take(MAX_BLAMED_AGGREGATES) {
            union = Expr::sum(union, Expr::clone(aggregate));
        }

        let culprits = self.temporary();
        let count = Op::Builtin(Builtin::Sizeof).of([Expr::local(culprits)]);
        let blameless = Expr::constant(Value::logical(Logical::False));
        let return_culprits = Statement::If {
            condition: Op::Compare(Comparison::Greater).of([count, Expr::integer(0)]),
            then: vec![Statement::Return(Expr::local(culprits))],
            otherwise: vec![Statement::Return(blameless)],
        };

        Statement::If {
            condition: Op::Not.of([condition]),
            then: vec![Statement::assign(culprits, union), return_culprits],
            otherwise: Vec::new(),
        }
    }
}

/// For an extent, or a QUERY of a selection. The conditions are rewritten to speak of `instance`.
fn selection(source: &Expr, instance: Variable) -> Option<Selection> {
    match source.op {
        Op::Extent(entity) => Some(Selection {
            entity,
            conditions: Vec::new(),
        }),
        Op::Query(variable) => {
            let mut selection = selection(&source.args[0], instance)?;
            let mut condition = source.args[1].clone();
            condition.substitute(&Expr::local(variable), instance);
            selection.conditions.push(condition);
            Some(selection)
        }
        _ => None,
    }
}

/// The aggregates that a condition, or one of its branches, wants empty.
fn wanted_empty(condition: &Expr) -> Vec<&Expr> {
    match condition.op {
        Op::And | Op::Or => condition.args.iter().flat_map(wanted_empty).collect(),
        _ => Vec::from_iter(empty_when_true(condition)),
    }
}
