//! The intermediate representation: rules and functions with every name resolved.
//!
//! `lower` writes it, `optimize` rewrites it, and `machine` evaluates it.

mod builtin;
mod expr;
mod statement;

use std::sync::Arc;

use part21_schema::ast::Span;

pub(crate) use builtin::Builtin;
pub(crate) use expr::{Comparison, Constructor, Expr, Op, Role};
pub(crate) use statement::{
    Argument, Arm, Counter, Repeat, Statement, each_expr, each_statement, rewrite_exprs,
};

use crate::value::coercion::Coercion;

/// A place among the functions of a program.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId(pub(crate) u32);

impl FunctionId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in the frame of a call. Parameters come first. No two variables of a function share one.
pub(crate) type Variable = u32;

/// `SELF` is the first parameter of the functions that have one.
pub(crate) const SELF: Variable = 0;

/// A function, a procedure, a constant, a derivation or a clause.
#[derive(Debug, Clone, Default)]
pub(crate) struct Function {
    /// For each parameter, what its declared type does to an argument.
    pub(crate) parameters: Vec<Option<Arc<Coercion>>>,
    /// How many variables it has, parameters included.
    pub(crate) frame_size: u32,
    pub(crate) body: Vec<Statement>,
    /// It is declared inside another algorithm or has one inside it, so they may share variables.
    pub(crate) shares_variables: bool,
    /// Where the schema spells its name. Only constants, functions and procedures have one.
    pub(crate) name: Option<Span>,
    /// The same for those of its variables that have a name.
    pub(crate) variable_names: Vec<(Variable, Span)>,
}

impl Function {
    /// Appends it to the functions of a program.
    pub(crate) fn add_to(self, functions: &mut Vec<Function>) -> FunctionId {
        functions.push(self);
        FunctionId(functions.len() as u32 - 1)
    }
}
