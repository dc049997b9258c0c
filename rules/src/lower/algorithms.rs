//! Constants, functions and procedures, and what is declared inside them.

use part21_schema::ast::{self, Body, Declaration, Underlying};

use super::bindings::Binding;
use super::{Lowerer, is_callable};
use crate::ir::{FunctionId, Statement};

impl<'a> Lowerer<'a> {
    /// Defines the schema's own constants, functions and procedures.
    pub(super) fn algorithms(&mut self) {
        // Constants go first, so that their values can be folded into the rest.
        let mut others: Vec<_> = self.syntax.others().collect();
        others.sort_by_key(|(_, declaration)| !matches!(declaration.body, Body::Constant(_)));

        for (index, declaration) in others {
            if let Some(&id) = self.globals.get(&index) {
                self.define_algorithm(id, declaration);
            }
        }
    }

    fn define_algorithm(&mut self, id: FunctionId, declaration: &'a Declaration) {
        self.function_mut(id).name = Some(declaration.name.span);
        self.define(id, declaration, |this| match &declaration.body {
            Body::Constant(constant) => this.constant_body(constant),
            Body::Function(algorithm) | Body::Procedure(algorithm) => this.body(algorithm),
            _ => Vec::new(),
        });
    }

    /// A constant is a function without parameters. If its value folds, no one need call it.
    fn constant_body(&mut self, constant: &ast::Variable) -> Vec<Statement> {
        self.context.result = self.declared(&constant.ty);
        let Some(initial) = &constant.initial else {
            return Vec::new();
        };

        let result = self.result(initial);
        if let Some(value) = result.as_constant() {
            self.constants.insert(self.context.function, value.clone());
        }
        vec![Statement::Return(result)]
    }

    /// The statements of an algorithm. Its names stay bound, for the clauses of a global rule.
    pub(super) fn body(&mut self, algorithm: &'a ast::Algorithm) -> Vec<Statement> {
        for group in &algorithm.parameters {
            let declared = self.declared_parameter(&group.ty);
            for &name in &group.names {
                self.add_parameter(declared.coercion.clone());
                self.declare(name, declared.clone());
            }
        }

        let inner = self.bind_inner_declarations(algorithm);
        for group in &algorithm.locals {
            let declared = self.declared(&group.ty);
            for &name in &group.names {
                self.declare(name, declared.clone());
            }
        }
        if let Some(result) = &algorithm.result {
            self.context.result = self.declared(result);
        }

        // The inner algorithms come after the variables, since they may use them.
        for (id, declaration) in inner {
            self.define_algorithm(id, declaration);
            self.function_mut(id).shares_variables = true;
            self.function_mut(self.context.function).shares_variables = true;
        }

        let mut body = self.initial_assignments(&algorithm.locals);
        body.extend(self.block(&algorithm.statements));
        body
    }

    fn initial_assignments(&mut self, locals: &[ast::Variable]) -> Vec<Statement> {
        let mut assignments = Vec::new();
        for group in locals {
            let Some(initial) = &group.initial else {
                continue;
            };
            for &name in &group.names {
                assignments.push(self.assignment(&ast::Expr::Name(name), initial));
            }
        }
        assignments
    }

    /// Returns the declarations that still need their function defined.
    fn bind_inner_declarations(
        &mut self,
        algorithm: &'a ast::Algorithm,
    ) -> Vec<(FunctionId, &'a Declaration)> {
        let mut inner = Vec::new();
        for declaration in &algorithm.declarations {
            if is_callable(declaration) {
                let id = self.reserve();
                let binding = Binding::Algorithm(id, declaration);
                self.bindings.bind(declaration.name, binding);
                inner.push((id, declaration));
            } else if let Body::Type(defined) = &declaration.body
                && let Underlying::Enumeration(enumeration) = &defined.underlying
            {
                for &item in &enumeration.items {
                    self.bindings.bind(item, Binding::EnumerationItem);
                }
            }
        }
        inner
    }
}
