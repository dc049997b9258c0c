//! The statements of functions, procedures and global rules.

use part21_schema::ast::{self, Ident, Qualifier};

use super::Lowerer;
use super::bindings::Binding;
use super::types::Declared;
use crate::ir::{Arm, Builtin, Counter, Expr, Op, Repeat, Statement};
use crate::type_names::TypeName;
use crate::value::{Aggregate, Aggregation, Value};

/// An alias is replaced by its target, which may itself be made of aliases.
const MAX_ALIAS_SIZE: usize = 200;

impl Lowerer<'_> {
    pub(super) fn block(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        if let Err(problem) = self.grow(statements.len()) {
            return vec![Statement::Return(problem)];
        }

        let mut block = Vec::new();
        for statement in statements {
            block.extend(self.statement(statement));
        }
        block
    }

    /// One written statement may become several, or none.
    fn statement(&mut self, statement: &ast::Statement) -> Vec<Statement> {
        match statement {
            ast::Statement::Compound(statements) => self.block(statements),
            ast::Statement::Alias { name, target, body } => self.alias(*name, target, body),
            ast::Statement::Assign { target, value } => {
                let mut statements = self.array_beginnings(target);
                statements.push(self.assignment(target, value));
                statements
            }
            ast::Statement::Call {
                procedure,
                arguments,
            } => vec![self.procedure_call(*procedure, arguments)],
            ast::Statement::Case {
                selector,
                arms,
                otherwise,
            } => vec![self.case(selector, arms, otherwise.as_deref())],
            ast::Statement::If {
                condition,
                then,
                otherwise,
            } => self.if_(condition, then, otherwise),
            ast::Statement::Repeat(repeat) => {
                let repeat = self.scoped(|this| this.repeat(repeat));
                vec![Statement::Repeat(Box::new(repeat))]
            }
            ast::Statement::Return(Some(value)) => vec![Statement::Return(self.result(value))],
            ast::Statement::Return(None) => vec![Statement::Return(Expr::constant(Value::Unset))],
            ast::Statement::Escape => vec![Statement::Escape],
            ast::Statement::Skip => vec![Statement::Skip],
        }
    }

    fn alias(
        &mut self,
        name: Ident,
        target: &ast::Expr,
        body: &[ast::Statement],
    ) -> Vec<Statement> {
        let (mut target, hint) = self.hinted(target);
        if target.size() > MAX_ALIAS_SIZE {
            target = self.problem(name, "stands for too long an expression");
        }

        self.scoped(|this| {
            this.bindings.bind(name, Binding::Alias(target, hint));
            this.block(body)
        })
    }

    fn case(
        &mut self,
        selector: &ast::Expr,
        written_arms: &[(Vec<ast::Expr>, ast::Statement)],
        otherwise: Option<&ast::Statement>,
    ) -> Statement {
        let selector = self.expr(selector);

        let mut arms = Vec::with_capacity(written_arms.len());
        for (labels, body) in written_arms {
            arms.push(Arm {
                labels: labels.iter().map(|label| self.expr(label)).collect(),
                body: self.statement(body),
            });
        }

        let otherwise = match otherwise {
            Some(statement) => self.statement(statement),
            None => Vec::new(),
        };
        Statement::Case {
            selector,
            arms,
            otherwise,
        }
    }

    fn if_(
        &mut self,
        condition: &ast::Expr,
        then: &[ast::Statement],
        otherwise: &[ast::Statement],
    ) -> Vec<Statement> {
        let condition = self.expr(condition);

        // A schema that was cut out of larger ones (a long form) drops some entities, but keeps
        // the branches for them. Those can never run, and name attributes that no longer exist.
        if self.tests_for_absent_type(&condition) {
            return self.block(otherwise);
        }

        vec![Statement::If {
            condition,
            then: self.block(then),
            otherwise: self.block(otherwise),
        }]
    }

    /// Whether it is `'NAME' IN TYPEOF(x)`, for a name that the schema does not have.
    fn tests_for_absent_type(&self, condition: &Expr) -> bool {
        let (Op::In, [name, types]) = (&condition.op, &condition.args[..]) else {
            return false;
        };
        let Some(Ok(name)) = name.as_constant().map(Value::as_text) else {
            return false;
        };
        types.calls(Builtin::Typeof) && TypeName::parse(self.schema, name).is_none()
    }

    /// A value to return, with the declared type of the function's result.
    pub(super) fn result(&mut self, value: &ast::Expr) -> Expr {
        let value = self.expr(value);
        self.fold(self.context.result.coerce(value))
    }

    pub(super) fn assignment(&mut self, target: &ast::Expr, value: &ast::Expr) -> Statement {
        let mut value = self.expr(value);
        if let Some(declared) = self.variable_type(target) {
            value = declared.coerce(value);
        }

        Statement::Assign {
            place: self.expr(target),
            value: self.fold(value),
        }
    }

    /// The declared type of `expr`, if that is a variable.
    fn variable_type(&self, expr: &ast::Expr) -> Option<Declared> {
        let ast::Expr::Name(ident) = *expr else {
            return None;
        };
        let Binding::Variable {
            owner, declared, ..
        } = self.bindings.get(ident)?
        else {
            return None;
        };

        // A computed bound names variables of the frame that declares it, and of no other.
        if *owner == self.context.function {
            Some(declared.clone())
        } else {
            Some(declared.without_computed_bounds())
        }
    }

    /// What must precede an assignment to `a[i][j]`, where `a` or `a[i]` may have no value yet.
    /// Left to itself, the machine would begin an aggregate whose first index is 1.
    fn array_beginnings(&mut self, target: &ast::Expr) -> Vec<Statement> {
        let mut statements = Vec::new();
        let ast::Expr::Qualified(variable, qualifiers) = target else {
            return statements;
        };

        let mut level = self.variable_type(variable);
        for (depth, qualifier) in qualifiers.iter().enumerate() {
            let (Some(declared), Qualifier::Index(_, None)) = (level, qualifier) else {
                break;
            };

            if declared.is_shifted_array() {
                let (place, _) = self.qualified(variable, &qualifiers[..depth]);
                let empty = Expr::constant(Aggregate::empty(Aggregation::Initializer));
                let value = Op::Builtin(Builtin::Nvl).of([place.clone(), declared.coerce(empty)]);
                statements.push(Statement::Assign { place, value });
            }
            level = declared.element();
        }
        statements
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> Repeat {
        let increment = repeat.increment.as_ref();
        Repeat {
            counter: increment.map(|increment| self.counter(increment)),
            while_: repeat.while_.as_ref().map(|condition| self.expr(condition)),
            until: repeat.until.as_ref().map(|condition| self.expr(condition)),
            body: self.block(&repeat.body),
        }
    }

    fn counter(&mut self, increment: &ast::Increment) -> Counter {
        let step = match &increment.by {
            Some(step) => self.expr(step),
            None => Expr::integer(1),
        };
        let first = self.expr(&increment.from);
        let last = self.expr(&increment.to);

        // The bounds cannot see the loop's own variable, so it is declared after them.
        let variable = self.declare(increment.variable, Declared::default());
        Counter {
            variable,
            first,
            last,
            step,
        }
    }
}
