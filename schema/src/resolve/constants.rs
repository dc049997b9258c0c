//! Works out the bounds of aggregates and the widths of strings, where they are constant.

use super::Resolver;
use crate::MAX_NESTING;
use crate::ast::{BinaryOp, Body, Expr, Scope, UnaryOp};

impl Resolver<'_> {
    /// The value of `expr`, if it is a constant integer.
    pub(super) fn constant_integer(&self, scope: Scope, expr: &Expr) -> Option<i64> {
        let mut steps_left = MAX_NESTING;
        self.evaluate(scope, expr, &mut steps_left)
    }

    /// The steps are counted because constants may be defined by each other.
    fn evaluate(&self, scope: Scope, expr: &Expr, steps_left: &mut usize) -> Option<i64> {
        *steps_left = steps_left.checked_sub(1)?;

        match expr {
            Expr::Integer(value) => Some(*value),
            Expr::Unary(UnaryOp::Plus, operand) => self.evaluate(scope, operand, steps_left),
            Expr::Unary(UnaryOp::Minus, operand) => {
                self.evaluate(scope, operand, steps_left)?.checked_neg()
            }
            Expr::Name(ident) => {
                let item = self.syntax.resolve(scope, ident.name)?;
                let declaration = self.syntax.declaration(item)?;
                let Body::Constant(constant) = &declaration.body else {
                    return None;
                };
                self.evaluate(declaration.scope, constant.initial.as_ref()?, steps_left)
            }
            Expr::Chain(first, rest) => {
                let mut value = self.evaluate(scope, first, steps_left)?;
                for (op, operand) in rest {
                    let right = self.evaluate(scope, operand, steps_left)?;
                    value = apply(*op, value, right)?;
                }
                Some(value)
            }
            _ => None,
        }
    }
}

fn apply(op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Div => left.checked_div_euclid(right),
        BinaryOp::Power => left.checked_pow(right.try_into().ok()?),
        _ => None,
    }
}
