//! Literals and operators.

use part21_schema::ast::{self, BinaryOp, UnaryOp};

use super::{Declared, Hint, Lowerer, folding};
use crate::ir::{Builtin, Comparison, Expr, Op};
use crate::value::arithmetic::Operator;
use crate::value::{Logical, Tag, Text, Value};

/// Evaluating and dropping an expression recurse.
const MAX_HEIGHT: usize = 1000;

impl Lowerer<'_> {
    pub(super) fn hinted(&mut self, expr: &ast::Expr) -> (Expr, Hint) {
        let levels = match expr {
            ast::Expr::Chain(_, rest)
                if !rest
                    .iter()
                    .all(|(op, _)| matches!(op, BinaryOp::And | BinaryOp::Or)) =>
            {
                rest.len()
            }
            ast::Expr::Qualified(_, qualifiers) => qualifiers.len(),
            _ => 1,
        };
        if let Some(problem) = self.overflow(levels) {
            return (problem, None);
        }
        if self.height + levels > MAX_HEIGHT {
            let message = format!("an expression chains more than {MAX_HEIGHT} operations");
            return (self.problem_at(self.context.offset, message), None);
        }
        self.height += levels;
        let (expr, hint) = self.unfolded(expr);
        self.height -= levels;
        (self.fold(expr), hint)
    }

    pub(super) fn fold(&mut self, expr: Expr) -> Expr {
        folding::fold(expr, &mut self.folding)
    }

    fn unfolded(&mut self, expr: &ast::Expr) -> (Expr, Hint) {
        let plain = match expr {
            ast::Expr::Integer(value) => Expr::constant(Value::integer(*value)),
            ast::Expr::Real(value) => Expr::constant(Value::Real(*value, Tag::NONE)),
            ast::Expr::String(text) => Expr::constant(Value::string(text.clone())),
            ast::Expr::Binary(bits) => {
                Expr::constant(Value::Binary(Text::new(bits.clone()), Tag::NONE))
            }
            ast::Expr::Logical(value) => Expr::constant(Value::logical(
                value.map_or(Logical::Unknown, Logical::from),
            )),
            ast::Expr::Indeterminate => Expr::constant(Value::Unset),
            ast::Expr::SelfValue => match self.context.this {
                Some(hint) => return (Expr::local(0), hint),
                None => self.problem_at(
                    self.context.offset,
                    "SELF is used outside an entity or a type".to_owned(),
                ),
            },
            ast::Expr::Name(ident) => return self.name(*ident),
            ast::Expr::Call(ident, arguments) => return self.call(*ident, arguments),
            ast::Expr::Qualified(base, qualifiers) => return self.qualified(base, qualifiers),
            ast::Expr::Unary(UnaryOp::Plus, operand) => self.expr(operand),
            ast::Expr::Unary(UnaryOp::Minus, operand) => Op::Negate.of([self.expr(operand)]),
            ast::Expr::Unary(UnaryOp::Not, operand) => Op::Not.of([self.expr(operand)]),
            ast::Expr::Chain(first, rest) => return self.chain(first, rest),
            ast::Expr::Aggregate(elements) => {
                let mut pairs = Vec::new();
                for (element, count) in elements {
                    pairs.push(self.expr(element));
                    pairs.push(
                        count
                            .as_ref()
                            .map_or(Expr::constant(Value::integer(1)), |count| self.expr(count)),
                    );
                }
                Op::Initializer.of(pairs)
            }
            ast::Expr::Interval(operands, comparisons) => {
                let [low, high] = comparisons.map(|op| {
                    if op == BinaryOp::Less {
                        Comparison::Less
                    } else {
                        Comparison::LessEqual
                    }
                });
                Op::Interval(low, high).of(operands.each_ref().map(|operand| self.expr(operand)))
            }
            ast::Expr::Query {
                variable,
                source,
                condition,
            } => {
                let (source, hint) = self.hinted(source);
                return self.scoped(|this| {
                    let variable = this.declare(
                        *variable,
                        Declared {
                            hint,
                            ..Declared::default()
                        },
                    );
                    (Op::Query(variable).of([source, this.expr(condition)]), hint)
                });
            }
        };
        (plain, None)
    }

    fn chain(&mut self, first: &ast::Expr, rest: &[(BinaryOp, ast::Expr)]) -> (Expr, Hint) {
        let (mut left, mut hint) = self.hinted(first);
        for run in rest.chunk_by(|a, b| a.0 == b.0 && matches!(a.0, BinaryOp::And | BinaryOp::Or)) {
            let (op, operand) = &run[0];
            let (right, right_hint) = self.hinted(operand);
            let mut operands = vec![left, right];
            operands.extend(run[1..].iter().map(|(_, operand)| self.expr(operand)));
            left = self.fold(binary(*op, operands));
            hint = hint.filter(|_| {
                hint == right_hint || matches!(op, BinaryOp::Subtract | BinaryOp::Multiply)
            });
        }
        (left, hint)
    }
}

fn binary(op: BinaryOp, mut operands: Vec<Expr>) -> Expr {
    // Elsewhere `x\entity` stands for all of `x`.
    let is_group = |operand: &Expr| matches!(operand.op, Op::Group(_));
    if op == BinaryOp::Combine
        || matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) && operands.iter().all(is_group)
    {
        for operand in &mut operands {
            if let Op::Group(entity) = operand.op {
                operand.op = Op::Partial(entity);
            }
        }
    }
    // TYPEOF of `?` is the empty set, yet rules compare the types of optional things expecting UNKNOWN.
    if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
        && operands
            .iter()
            .all(|it| it.op == Op::Builtin(Builtin::Typeof))
    {
        operands
            .iter_mut()
            .for_each(|operand| operand.op = Op::TypeOfKnown);
    }
    let op = match op {
        BinaryOp::Less => Op::Compare(Comparison::Less),
        BinaryOp::Greater => Op::Compare(Comparison::Greater),
        BinaryOp::LessEqual => Op::Compare(Comparison::LessEqual),
        BinaryOp::GreaterEqual => Op::Compare(Comparison::GreaterEqual),
        BinaryOp::Equal => Op::Compare(Comparison::Equal),
        BinaryOp::NotEqual => Op::Compare(Comparison::NotEqual),
        BinaryOp::Same => Op::Same,
        BinaryOp::NotSame => return Op::Not.of([Op::Same.of(operands)]),
        BinaryOp::In => Op::In,
        BinaryOp::Like => Op::Like,
        BinaryOp::And => Op::And,
        BinaryOp::Or => Op::Or,
        BinaryOp::Xor => Op::Xor,
        BinaryOp::Combine => Op::Combine,
        BinaryOp::Add => Op::Arithmetic(Operator::Add),
        BinaryOp::Subtract => Op::Arithmetic(Operator::Subtract),
        BinaryOp::Multiply => Op::Arithmetic(Operator::Multiply),
        BinaryOp::Divide => Op::Arithmetic(Operator::Divide),
        BinaryOp::Div => Op::Arithmetic(Operator::Div),
        BinaryOp::Mod => Op::Arithmetic(Operator::Mod),
        BinaryOp::Power => Op::Arithmetic(Operator::Power),
    };
    op.of(operands)
}
