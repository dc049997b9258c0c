//! Constants, functions and procedures, and what is declared inside them.

use part21_schema::ast::{self, Body, Declaration, Underlying};

use super::{Binding, Lowerer};
use crate::ir::{FunctionId, Statement};

impl<'a> Lowerer<'a> {
    pub(super) fn algorithms(&mut self) {
        let mut others: Vec<_> = self.syntax.others().collect();
        // Constants go first, so that their values can be folded into the rest.
        others.sort_by_key(|(_, declaration)| !matches!(declaration.body, Body::Constant(_)));
        for (index, declaration) in others {
            if let Some(&id) = self.globals.get(&index) {
                self.define_algorithm(id, declaration);
            }
        }
    }

    fn define_algorithm(&mut self, id: FunctionId, declaration: &'a Declaration) {
        self.define(id, declaration, |this| match &declaration.body {
            Body::Constant(constant) => {
                this.context.result = this.declared(&constant.ty);
                let result = constant.initial.as_ref().map(|value| this.result(value));
                if let Some(Statement::Return(value)) = &result {
                    this.constants
                        .extend(value.as_constant().map(|value| (id, value.clone())));
                }
                result.into_iter().collect()
            }
            Body::Function(algorithm) | Body::Procedure(algorithm) => this.body(algorithm),
            _ => Vec::new(),
        });
    }

    /// Leaves the algorithm's names bound.
    pub(super) fn body(&mut self, algorithm: &'a ast::Algorithm) -> Vec<Statement> {
        for group in &algorithm.parameters {
            let declared = self.parameter(&group.ty);
            for &name in &group.names {
                self.add_parameter(declared.coercion.clone());
                self.declare(name, declared.clone());
            }
        }
        let inner = self.inner_declarations(algorithm);
        for group in &algorithm.locals {
            let declared = self.declared(&group.ty);
            for &name in &group.names {
                self.declare(name, declared.clone());
            }
        }
        if let Some(result) = &algorithm.result {
            self.context.result = self.declared(result);
        }
        for (id, declaration) in inner {
            self.define_algorithm(id, declaration);
            for shared in [id, self.context.function] {
                self.out.functions[shared.0 as usize].shares_variables = true;
            }
        }
        let mut body = Vec::new();
        for group in &algorithm.locals {
            let Some(initial) = &group.initial else {
                continue;
            };
            for &name in &group.names {
                let value = self.expr(initial);
                body.push(self.assignment(&ast::Expr::Name(name), value));
            }
        }
        body.extend(self.block(&algorithm.statements));
        body
    }

    /// Binds their names, and returns those that need a function.
    fn inner_declarations(
        &mut self,
        algorithm: &'a ast::Algorithm,
    ) -> Vec<(FunctionId, &'a Declaration)> {
        let mut inner = Vec::new();
        for declaration in &algorithm.declarations {
            match &declaration.body {
                Body::Constant(_) | Body::Function(_) | Body::Procedure(_) => {
                    let id = self.reserve();
                    self.bind(declaration.name.name, Binding::Algorithm(id, declaration));
                    inner.push((id, declaration));
                }
                Body::Type(ast::DefinedType {
                    underlying: Underlying::Enumeration(choices),
                    ..
                }) => {
                    choices
                        .items
                        .iter()
                        .for_each(|item| self.bind(item.name, Binding::Item));
                }
                _ => {}
            }
        }
        inner
    }
}
