//! WHERE clauses, derivations, UNIQUE rules and global rules, each as a function.

use part21_schema::ast::{self, Body, Clause, Declaration, Span};
use part21_schema::{EntityId, Item, Type};

use super::{Binding, Hint, Lowerer};
use crate::ir::{Builtin, Expr, FunctionId, Op, Statement};
use crate::optimize::sizes::empty_when_true;
use crate::program::{Rule, RuleKind, Subject};
use crate::value::arithmetic::Operator;
use crate::value::{Aggregate, Kind, Logical, Value};

impl<'a> Lowerer<'a> {
    pub(super) fn rules(&mut self) {
        for (id, declaration, defined) in self.syntax.types() {
            let hint = self.hint(&Type::Defined(id));
            self.clauses(declaration, &defined.clauses, Subject::Values(id), hint);
        }
        for (id, declaration, entity) in self.syntax.entities() {
            for (derived, index) in entity.derived.iter().zip(0..) {
                let function = self.method(declaration, Some(id), |this| {
                    this.context.result = this.declared(&derived.ty);
                    this.result(&derived.expr)
                });
                self.out.derivations.insert((id, index), function);
            }
            self.clauses(
                declaration,
                &entity.clauses,
                Subject::Instances(id),
                Some(id),
            );
            self.uniques(id, declaration, entity);
        }
        for (_, declaration) in self.syntax.others() {
            let Body::Rule(rule) = &declaration.body else {
                continue;
            };
            for (clause, position) in rule.clauses.iter().zip(1..) {
                let (function, mut subject) = (self.reserve(), Subject::Population);
                self.define(function, declaration, |this| {
                    this.global(rule, clause, &mut subject)
                });
                let label = self.label(clause, position);
                self.add_rule(
                    declaration,
                    &label,
                    RuleKind::Global,
                    clause.span,
                    (subject, function),
                );
            }
        }
    }

    /// A function of `SELF`.
    fn method(
        &mut self,
        within: &Declaration,
        hint: Hint,
        body: impl FnOnce(&mut Self) -> Statement,
    ) -> FunctionId {
        let id = self.reserve();
        self.define(id, within, |this| {
            this.context.this = Some(hint);
            this.temporary();
            this.add_parameter(None);
            vec![body(this)]
        });
        id
    }

    fn clauses(&mut self, owner: &Declaration, clauses: &[Clause], subject: Subject, hint: Hint) {
        for (clause, position) in clauses.iter().zip(1..) {
            let function = self.method(owner, hint, |this| this.result(&clause.expr));
            let label = self.label(clause, position);
            self.add_rule(
                owner,
                &label,
                RuleKind::Where,
                clause.span,
                (subject, function),
            );
        }
    }

    fn label(&self, clause: &Clause, position: usize) -> String {
        clause.label.map_or(format!("wr{position}"), |label| {
            self.syntax.names().text(label.name).to_owned()
        })
    }

    fn add_rule(
        &mut self,
        owner: &Declaration,
        label: &str,
        kind: RuleKind,
        span: Span,
        (subject, function): (Subject, FunctionId),
    ) {
        let name =
            format!("{}.{label}", self.syntax.names().text(owner.name.name)).to_ascii_lowercase();
        self.out.rules.push(Rule {
            name: name.into(),
            kind,
            span,
            subject,
            function,
        });
    }

    fn uniques(&mut self, id: EntityId, declaration: &Declaration, entity: &ast::Entity) {
        let uniques = self.schema.entity(id).uniques.iter().zip(&entity.uniques);
        for (unique, written) in uniques.filter(|(unique, _)| unique.attributes.is_none()) {
            let function = self.reserve();
            self.define(function, declaration, |this| {
                let variable = this.temporary();
                let keys = unique
                    .members
                    .iter()
                    .map(|&member| Op::Member(member).of([Expr::local(variable)]));
                let arguments: Vec<Expr> =
                    std::iter::once(Op::Extent(id).of([])).chain(keys).collect();
                vec![Statement::Return(Op::Repeats(variable).of(arguments))]
            });
            self.add_rule(
                declaration,
                &unique.label,
                RuleKind::Unique,
                written.span,
                (Subject::Population, function),
            );
        }
    }

    fn global(
        &mut self,
        rule: &'a ast::Rule,
        clause: &Clause,
        subject: &mut Subject,
    ) -> Vec<Statement> {
        let variables: usize = rule
            .algorithm
            .locals
            .iter()
            .map(|group| group.names.len())
            .sum();
        if let Some(problem) =
            self.overflow(rule.entities.len() + rule.algorithm.declarations.len() + variables)
        {
            return vec![Statement::Return(problem)];
        }
        // Kept for the instance, in case the clause turns out to speak of each one alone.
        let instance = self.temporary();
        for &ident in &rule.entities {
            match self.syntax.resolve(self.context.scope, ident.name) {
                Some(Item::Entity(entity)) => self.bind(ident.name, Binding::Extent(entity)),
                _ => return vec![Statement::Return(self.problem(ident, "is not an entity"))],
            }
        }
        let mut body = self.body(&rule.algorithm);
        let condition = self.expr(&clause.expr);
        if body.is_empty()
            && let Some((entity, offends)) =
                empty_when_true(&condition).and_then(|it| selection(it, instance))
        {
            *subject = Subject::Instances(entity);
            self.add_parameter(None);
            return vec![Statement::Return(Op::Not.of([Op::And.of(offends)]))];
        }
        let mut blamed = Expr::constant(Aggregate::empty(Kind::Set));
        for offenders in forbidden(&condition).into_iter().take(100) {
            blamed = Op::Arithmetic(Operator::Add).of([blamed, offenders.clone()]);
        }
        let failure = Expr::constant(Value::logical(Logical::False));
        let culprits = self.temporary();
        let any = Op::Compare(crate::ir::Comparison::Greater).of([
            Op::Builtin(Builtin::Sizeof).of([Expr::local(culprits)]),
            Expr::constant(Value::integer(0)),
        ]);
        let blame = vec![
            Statement::Assign(Expr::local(culprits), blamed),
            Statement::If(
                any,
                vec![Statement::Return(Expr::local(culprits))],
                vec![Statement::Return(failure)],
            ),
        ];
        body.push(Statement::If(Op::Not.of([condition]), blame, Vec::new()));
        body
    }
}

/// For a QUERY of an extent, or of such a QUERY: the entity, and the conditions on `instance`.
fn selection(source: &Expr, instance: u32) -> Option<(EntityId, Vec<Expr>)> {
    match source.op {
        Op::Extent(entity) => Some((entity, Vec::new())),
        Op::Query(variable) => {
            let (entity, mut conditions) = selection(&source.args[0], instance)?;
            let mut condition = source.args[1].clone();
            condition.rewrite(&mut |expr| {
                if expr.op == Op::Local(variable) {
                    expr.op = Op::Local(instance);
                }
            });
            conditions.push(condition);
            Some((entity, conditions))
        }
        _ => None,
    }
}

/// The aggregates that a condition, or one of its branches, wants empty.
fn forbidden(condition: &Expr) -> Vec<&Expr> {
    match condition.op {
        Op::And | Op::Or => condition.args.iter().flat_map(forbidden).collect(),
        _ => empty_when_true(condition).into_iter().collect(),
    }
}
