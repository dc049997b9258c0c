//! The statements of functions, procedures and global rules.

use part21_schema::ast::{self, Body, Ident};

use super::references::parameters;
use super::{Binding, Declared, Lowerer};
use crate::ir::{Builtin, Expr, Op, Repeat, Statement};
use crate::type_names::TypeName;
use crate::value::Value;

/// An alias is replaced by its target, which may itself be made of aliases.
const MAX_ALIAS_SIZE: usize = 200;

impl Lowerer<'_> {
    pub(super) fn block(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        if let Some(problem) = self.overflow(statements.len()) {
            return vec![Statement::Return(problem)];
        }
        statements
            .iter()
            .flat_map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &ast::Statement) -> Vec<Statement> {
        vec![match statement {
            ast::Statement::Compound(statements) => return self.block(statements),
            ast::Statement::Alias { name, target, body } => {
                let (mut target, hint) = self.hinted(target);
                if target.size() > MAX_ALIAS_SIZE {
                    target = self.problem(*name, "stands for too long an expression");
                }
                return self.scoped(|this| {
                    this.bind(name.name, Binding::Alias(target, hint));
                    this.block(body)
                });
            }
            ast::Statement::Assign { target, value } => {
                let value = self.expr(value);
                self.assignment(target, value)
            }
            ast::Statement::Call {
                procedure,
                arguments,
            } => self.procedure_call(*procedure, arguments),
            ast::Statement::Case {
                selector,
                arms,
                otherwise,
            } => {
                let selector = self.expr(selector);
                let arms = arms.iter().map(|(labels, body)| {
                    (
                        labels.iter().map(|it| self.expr(it)).collect(),
                        self.statement(body),
                    )
                });
                Statement::Case(
                    selector,
                    arms.collect(),
                    otherwise
                        .as_ref()
                        .map(|it| self.statement(it))
                        .unwrap_or_default(),
                )
            }
            ast::Statement::If {
                condition,
                then,
                otherwise,
            } => {
                let condition = self.expr(condition);
                // A long form drops entities but keeps the branches for them, which name their attributes.
                if self.tests_for_absent_type(&condition) {
                    return self.block(otherwise);
                }
                Statement::If(condition, self.block(then), self.block(otherwise))
            }
            ast::Statement::Repeat(repeat) => {
                Statement::Repeat(Box::new(self.scoped(|this| this.repeat(repeat))))
            }
            ast::Statement::Return(Some(value)) => self.result(value),
            ast::Statement::Return(None) => Statement::Return(Expr::constant(Value::Unset)),
            ast::Statement::Escape => Statement::Escape,
            ast::Statement::Skip => Statement::Skip,
        }]
    }

    fn tests_for_absent_type(&self, condition: &Expr) -> bool {
        let name = condition
            .operand_of(Op::In)
            .and_then(Expr::as_constant)
            .and_then(|name| name.as_text().ok());
        name.is_some_and(|name| {
            condition.args[1].op == Op::Builtin(Builtin::Typeof)
                && TypeName::parse(self.schema, name).is_none()
        })
    }

    pub(super) fn result(&mut self, value: &ast::Expr) -> Statement {
        let value = self.expr(value);
        Statement::Return(self.fold(self.context.result.coerce(value)))
    }

    pub(super) fn assignment(&mut self, target: &ast::Expr, mut value: Expr) -> Statement {
        if let ast::Expr::Name(ident) = target
            && let Some(Binding::Variable {
                owner, declared, ..
            }) = self.binding(ident.name)
        {
            // A computed bound names variables of the frame that declares it.
            let lower = declared
                .lower
                .clone()
                .filter(|_| *owner == self.context.function);
            value = Declared {
                lower,
                ..declared.clone()
            }
            .coerce(value);
        }
        Statement::Assign(self.expr(target), self.fold(value))
    }

    fn procedure_call(&mut self, ident: Ident, arguments: &[ast::Expr]) -> Statement {
        if let Some((id, declaration)) = self.algorithm(ident)
            && matches!(declaration.body, Body::Procedure(_))
        {
            if let Some(problem) =
                self.with_arity(ident, parameters(declaration).count(), arguments.len())
            {
                return Statement::Return(problem);
            }
            return Statement::Call(
                id,
                arguments
                    .iter()
                    .map(|it| self.expr(it))
                    .zip(parameters(declaration))
                    .collect(),
            );
        }
        let (call, _) = self.call(ident, arguments);
        match call.op {
            Op::Builtin(Builtin::Insert | Builtin::Remove) => {
                Statement::Assign(call.args[0].clone(), call)
            }
            Op::Invalid(_) => Statement::Return(call),
            _ => Statement::Return(self.problem(ident, "is not a procedure")),
        }
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> Repeat {
        let counter = repeat.increment.as_ref().map(|it| {
            let step = it
                .by
                .as_ref()
                .map_or(Expr::constant(Value::integer(1)), |by| self.expr(by));
            let bounds = [self.expr(&it.from), self.expr(&it.to), step];
            (self.declare(it.variable, Declared::default()), bounds)
        });
        Repeat {
            counter,
            while_: repeat.while_.as_ref().map(|it| self.expr(it)),
            until: repeat.until.as_ref().map(|it| self.expr(it)),
            body: self.block(&repeat.body),
        }
    }
}
