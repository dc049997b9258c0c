//! Constants, functions and procedures, and what is declared inside them.

use part21_schema::Item;
use part21_schema::ast::{self, Body, Declaration, Underlying};

use super::bindings::Binding;
use super::{Lowerer, is_callable, place};
use crate::ir::{FunctionId, Statement};
use crate::value::Tag;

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
        self.bind_inner_types(algorithm);
        for group in &algorithm.parameters {
            let declared = self.declared_parameter(&group.ty);
            for &name in &group.names {
                self.add_parameter(declared.coercion.clone());
                self.declare(name, declared.clone());
            }
        }

        let inner = self.bind_inner_algorithms(algorithm);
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
            self.share_variables_with(id);
        }
        self.define_inner_derivations(algorithm);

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

    fn share_variables_with(&mut self, inner: FunctionId) {
        self.function_mut(inner).shares_variables = true;
        self.function_mut(self.context.function).shares_variables = true;
    }

    /// Binds the types and entities that an algorithm declares, and the items of its enumerations.
    fn bind_inner_types(&mut self, algorithm: &'a ast::Algorithm) {
        for declaration in &algorithm.declarations {
            let item = self.locals.get(&place(declaration)).copied();
            if let Some(item) = item {
                self.bindings
                    .bind(declaration.name, Binding::Item(item, declaration));
            }

            if let Body::Type(defined) = &declaration.body
                && let Underlying::Enumeration(enumeration) = &defined.underlying
            {
                let tag = match item {
                    Some(Item::Type(id)) => Tag::of(id),
                    _ => Tag::NONE,
                };
                for &name in &enumeration.items {
                    self.bindings.bind(name, Binding::EnumerationItem(tag));
                }
            }
        }
    }

    /// Returns the declarations that still need their function defined.
    fn bind_inner_algorithms(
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
            }
        }
        inner
    }

    /// Defines the derived attributes of the entities that an algorithm declares.
    fn define_inner_derivations(&mut self, algorithm: &ast::Algorithm) {
        for declaration in &algorithm.declarations {
            let (Body::Entity(entity), Some(&Item::Entity(id))) =
                (&declaration.body, self.locals.get(&place(declaration)))
            else {
                continue;
            };

            self.first_indices(id, declaration, entity);
            for function in self.derivations(id, declaration, entity) {
                self.share_variables_with(function);
            }
        }
    }
}
