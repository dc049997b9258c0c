//! WHERE clauses, derivations and UNIQUE rules, each as a function.

use part21_schema::ast::{self, Body, Clause, Declaration};
use part21_schema::{EntityId, Member, Type};

use super::Lowerer;
use super::types::Hint;
use crate::ir::{Expr, FunctionId, Op, Statement};
use crate::program::{AppliesTo, Rule, RuleKind};

impl Lowerer<'_> {
    /// Defines the rules of types, then what belongs to each entity, then the global rules.
    pub(super) fn rules(&mut self) {
        for (id, declaration, defined) in self.syntax.types() {
            let hint = self.hint(&Type::Defined(id));
            self.where_rules(declaration, &defined.clauses, AppliesTo::Values(id), hint);
            self.type_limits(id, declaration, defined);
        }

        for (id, declaration, entity) in self.syntax.entities() {
            let instances = AppliesTo::Instances(id);
            self.derivations(id, declaration, entity);
            self.where_rules(declaration, &entity.clauses, instances, Some(id));
            self.unique_rules(id, declaration, entity);
            self.first_indices(id, declaration, entity);
            self.attribute_limits(id, declaration, entity);
        }

        for (_, declaration) in self.syntax.others() {
            if let Body::Rule(rule) = &declaration.body {
                self.global_rule(declaration, rule);
            }
        }
    }

    /// Defines a function of `SELF` that returns what `write_result` gives.
    pub(super) fn function_of_self(
        &mut self,
        within: &Declaration,
        self_hint: Hint,
        write_result: impl FnOnce(&mut Self) -> Expr,
    ) -> FunctionId {
        let id = self.reserve();
        self.define(id, within, |this| {
            // `SELF` is the first variable, and the only parameter.
            this.temporary();
            this.add_parameter(None);
            this.context.has_self = true;
            this.context.self_hint = self_hint;

            vec![Statement::Return(write_result(this))]
        });
        id
    }

    /// Defines a function for each derived attribute, and returns them.
    pub(super) fn derivations(
        &mut self,
        id: EntityId,
        declaration: &Declaration,
        entity: &ast::Entity,
    ) -> Vec<FunctionId> {
        let mut functions = Vec::new();
        for (derived, index) in entity.derived.iter().zip(0..) {
            let function = self.function_of_self(declaration, Some(id), |this| {
                this.context.result = this.declared(&derived.ty);
                this.result(&derived.expr)
            });
            self.out.derivations.insert((id, index), function);
            functions.push(function);
        }
        functions
    }

    fn where_rules(
        &mut self,
        owner: &Declaration,
        clauses: &[Clause],
        applies_to: AppliesTo,
        self_hint: Hint,
    ) {
        for (clause, number) in clauses.iter().zip(1..) {
            let function =
                self.function_of_self(owner, self_hint, |this| this.result(&clause.expr));
            self.out.rules.push(Rule {
                name: self.clause_name(owner, clause, number),
                kind: RuleKind::Where,
                span: clause.span,
                applies_to,
                function,
                limit: None,
                member: None,
            });
        }
    }

    fn unique_rules(&mut self, id: EntityId, declaration: &Declaration, entity: &ast::Entity) {
        for (unique, written) in self.schema.entity(id).uniques.iter().zip(&entity.uniques) {
            // A rule on explicit attributes alone needs no evaluator.
            if unique.attributes.is_some() {
                continue;
            }

            let function = self.reserve();
            self.define(function, declaration, |this| {
                vec![Statement::Return(this.duplicates(id, &unique.members))]
            });
            self.out.rules.push(Rule {
                name: self.rule_name(declaration, &unique.label),
                kind: RuleKind::Unique,
                span: written.span,
                applies_to: AppliesTo::Population,
                function,
                limit: None,
                member: None,
            });
        }
    }

    /// The instances of `entity` that have the same values for `keys` as an earlier one.
    fn duplicates(&mut self, entity: EntityId, keys: &[Member]) -> Expr {
        let instance = self.temporary();
        let mut arguments = vec![Op::Extent(entity).of([])];
        for &key in keys {
            arguments.push(Op::Member(key).of([Expr::local(instance)]));
        }
        Op::Duplicates(instance).of(arguments)
    }

    /// A clause without a label goes by its number: `wr1`, `wr2` and so on.
    pub(super) fn clause_name(
        &self,
        owner: &Declaration,
        clause: &Clause,
        number: usize,
    ) -> Box<str> {
        match clause.label {
            Some(label) => self.rule_name(owner, self.text(label)),
            None => self.rule_name(owner, &format!("wr{number}")),
        }
    }

    pub(super) fn rule_name(&self, owner: &Declaration, label: &str) -> Box<str> {
        let name = format!("{}.{label}", self.text(owner.name));
        name.to_ascii_lowercase().into()
    }
}
