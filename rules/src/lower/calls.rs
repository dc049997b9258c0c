//! `name(arguments)`: a function, a built-in, an entity constructor or a procedure.

use part21_schema::ast::{self, Body, Declaration, Ident};
use part21_schema::{EntityId, Item, Type, TypeId};

use super::Lowerer;
use super::types::Hint;
use crate::ir::{Argument, Builtin, Constructor, Expr, FunctionId, Op, Role, Statement};
use crate::value::coercion::Coercion;

/// What a call in an expression turns out to be.
struct Callee {
    op: Op,
    /// How many arguments it takes.
    arity: usize,
    result: Hint,
}

impl<'a> Lowerer<'a> {
    /// The function, procedure or constant of this name.
    pub(super) fn algorithm(&self, ident: Ident) -> Option<(FunctionId, &'a Declaration)> {
        if let Some(local) = self.bindings.algorithm(ident) {
            return Some(local);
        }

        let item @ Item::Other(index) = self.resolve(ident)? else {
            return None;
        };
        Some((*self.globals.get(&index)?, self.syntax.declaration(item)?))
    }

    /// A call in an expression.
    pub(super) fn call(&mut self, ident: Ident, written: &[ast::Expr]) -> (Expr, Hint) {
        let mut arguments = Vec::with_capacity(written.len());
        let mut first_hint = None;
        for argument in written {
            let (argument, hint) = self.hinted(argument);
            if arguments.is_empty() {
                first_hint = hint;
            }
            arguments.push(argument);
        }

        let callee = if let Some((id, declaration)) = self.algorithm(ident) {
            if arguments.is_empty()
                && let Some(value) = self.constants.get(&id)
            {
                return (Expr::constant(value.clone()), None);
            }
            match self.function_callee(id, declaration) {
                Some(callee) => callee,
                None => return (self.problem(ident, "is not a function"), None),
            }
        } else if let Some(builtin) = Builtin::find(self.text(ident)) {
            self.builtin_callee(builtin, &arguments, first_hint)
        } else {
            match self.resolve(ident) {
                Some(Item::Entity(entity)) => self.entity_callee(entity, arguments.len()),
                Some(Item::Type(id)) => self.type_callee(id, first_hint),
                _ => return (self.problem(ident, "is not a function or an entity"), None),
            }
        };

        let call = if arguments.len() == callee.arity {
            callee.op.of(arguments)
        } else {
            self.arity_problem(ident, callee.arity, arguments.len())
        };
        (call, callee.result)
    }

    /// `None` for a procedure, which has no value.
    fn function_callee(&self, id: FunctionId, declaration: &Declaration) -> Option<Callee> {
        let result_type = match &declaration.body {
            Body::Constant(constant) => Some(&constant.ty),
            Body::Function(function) => function.result.as_ref(),
            _ => return None,
        };
        Some(Callee {
            op: Op::Call(id),
            arity: parameter_count(declaration),
            result: result_type.and_then(|ty| self.written_hint(declaration.scope, ty)),
        })
    }

    fn builtin_callee(&self, builtin: Builtin, arguments: &[Expr], first_hint: Hint) -> Callee {
        let result = match (builtin, arguments) {
            (Builtin::Usedin, [_, role, ..]) => self.role_hint(role),
            (Builtin::Nvl, _) => first_hint,
            _ => None,
        };
        Callee {
            op: Op::Builtin(builtin),
            arity: builtin.arity(),
            result,
        }
    }

    /// The entity that a constant role names.
    fn role_hint(&self, role: &Expr) -> Hint {
        let text = role.as_constant()?.as_text().ok()?;
        Some(Role::parse(self.schema, text)?.entity)
    }

    /// The number of arguments tells whether the inherited attributes are among them.
    fn entity_callee(&self, entity: EntityId, arguments: usize) -> Callee {
        let own = self.schema.entity(entity).attributes.len();
        let has_inherited = arguments != own && arguments == self.schema.slots(entity).len();
        let (constructor, arity) = if has_inherited {
            (Constructor::AllAttributes, arguments)
        } else {
            (Constructor::OwnAttributes, own)
        };

        Callee {
            op: Op::Construct(entity, constructor),
            arity,
            result: Some(entity),
        }
    }

    /// `length_measure(2.5)` is not in the standard, but some schemas give a value its type so.
    fn type_callee(&self, id: TypeId, argument_hint: Hint) -> Callee {
        let coercion = Coercion::to(self.schema, &Type::Defined(id)).unwrap_or(Coercion::NONE);
        Callee {
            op: Op::Coerce(coercion.into()),
            arity: 1,
            result: argument_hint,
        }
    }

    /// A call that is a statement. One that does not compile becomes the RETURN of its problem.
    pub(super) fn procedure_call(&mut self, ident: Ident, written: &[ast::Expr]) -> Statement {
        if let Some((procedure, declaration)) = self.algorithm(ident)
            && matches!(declaration.body, Body::Procedure(_))
        {
            let arity = parameter_count(declaration);
            if written.len() != arity {
                return Statement::Return(self.arity_problem(ident, arity, written.len()));
            }

            let mut arguments = Vec::with_capacity(arity);
            for (argument, is_var) in written.iter().zip(var_flags(declaration)) {
                let value = self.expr(argument);
                arguments.push(Argument { value, is_var });
            }
            return Statement::Call {
                procedure,
                arguments,
            };
        }

        let (call, _) = self.call(ident, written);
        match call.op {
            Op::Builtin(Builtin::Insert | Builtin::Remove) => Statement::Assign {
                place: call.args[0].clone(),
                value: call,
            },
            Op::Invalid(_) => Statement::Return(call),
            _ => Statement::Return(self.problem(ident, "is not a procedure")),
        }
    }

    fn arity_problem(&mut self, ident: Ident, expected: usize, found: usize) -> Expr {
        let complaint = format!("is given {found} arguments, but takes {expected}");
        self.problem(ident, &complaint)
    }
}

pub(super) fn parameter_count(declaration: &Declaration) -> usize {
    var_flags(declaration).count()
}

/// For each parameter, whether it is a `VAR`.
fn var_flags(declaration: &Declaration) -> impl Iterator<Item = bool> {
    let groups = match &declaration.body {
        Body::Function(algorithm) | Body::Procedure(algorithm) => &algorithm.parameters[..],
        _ => &[],
    };
    groups
        .iter()
        .flat_map(|group| group.names.iter().map(|_| group.is_var))
}
