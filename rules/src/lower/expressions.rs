//! Literals and operators.

use part21_schema::ast::{self, BinaryOp, Ident, UnaryOp};

use super::types::{Declared, Hint};
use super::{Lowerer, folding};
use crate::ir::{Builtin, Comparison, Expr, Op, SELF};
use crate::value::arithmetic::Operator;
use crate::value::{Logical, Tag, Text, Value};

/// How deep an expression may be. Evaluating and dropping one recurse.
const MAX_HEIGHT: usize = 1000;

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        self.hinted(expr).0
    }

    /// An expression, and the entity that its value is declared to be.
    pub(super) fn hinted(&mut self, expr: &ast::Expr) -> (Expr, Hint) {
        let levels = levels(expr);
        if let Err(problem) = self.grow(levels) {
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
        folding::fold(expr, &mut self.folding_meter)
    }

    fn unfolded(&mut self, expr: &ast::Expr) -> (Expr, Hint) {
        let unhinted = match expr {
            ast::Expr::SelfValue => return self.self_value(),
            ast::Expr::Name(ident) => return self.name(*ident),
            ast::Expr::Call(ident, arguments) => return self.call(*ident, arguments),
            ast::Expr::Qualified(base, qualifiers) => return self.qualified(base, qualifiers),
            ast::Expr::Chain(first, rest) => return self.chain(first, rest),
            ast::Expr::Query {
                variable,
                source,
                condition,
            } => return self.query(*variable, source, condition),

            ast::Expr::Integer(value) => Expr::integer(*value),
            ast::Expr::Real(value) => Expr::constant(Value::Real(*value, Tag::NONE)),
            ast::Expr::String(text) => Expr::constant(Value::string(text.clone())),
            ast::Expr::Binary(bits) => {
                Expr::constant(Value::Binary(Text::new(bits.clone()), Tag::NONE))
            }
            ast::Expr::Logical(Some(value)) => Expr::constant(Value::logical(*value)),
            ast::Expr::Logical(None) => Expr::constant(Value::logical(Logical::Unknown)),
            ast::Expr::Indeterminate => Expr::constant(Value::Unset),

            ast::Expr::Unary(UnaryOp::Plus, operand) => self.expr(operand),
            ast::Expr::Unary(UnaryOp::Minus, operand) => Op::Negate.of([self.expr(operand)]),
            ast::Expr::Unary(UnaryOp::Not, operand) => Op::Not.of([self.expr(operand)]),
            ast::Expr::Aggregate(elements) => self.initializer(elements),
            ast::Expr::Interval(operands, comparisons) => {
                let [below, above] = comparisons.map(|op| match op {
                    BinaryOp::Less => Comparison::Less,
                    _ => Comparison::LessEqual,
                });
                let operands = operands.each_ref().map(|operand| self.expr(operand));
                Op::Interval(below, above).of(operands)
            }
        };
        (unhinted, None)
    }

    fn self_value(&mut self) -> (Expr, Hint) {
        if !self.context.has_self {
            let message = "SELF is used outside an entity or a type".to_owned();
            return (self.problem_at(self.context.offset, message), None);
        }
        (Expr::local(SELF), self.context.self_hint)
    }

    fn initializer(&mut self, elements: &[(ast::Expr, Option<ast::Expr>)]) -> Expr {
        let mut pairs = Vec::new();
        for (element, count) in elements {
            pairs.push(self.expr(element));
            pairs.push(match count {
                Some(count) => self.expr(count),
                None => Expr::integer(1),
            });
        }
        Op::Initializer.of(pairs)
    }

    fn query(&mut self, name: Ident, source: &ast::Expr, condition: &ast::Expr) -> (Expr, Hint) {
        let (source, hint) = self.hinted(source);
        let declared = Declared {
            hint,
            ..Declared::default()
        };

        self.scoped(|this| {
            let variable = this.declare(name, declared);
            let condition = this.expr(condition);
            (Op::Query(variable).of([source, condition]), hint)
        })
    }

    /// Operators of one precedence, from left to right.
    fn chain(&mut self, first: &ast::Expr, rest: &[(BinaryOp, ast::Expr)]) -> (Expr, Hint) {
        let (mut left, mut hint) = self.hinted(first);

        // A run of AND, or of OR, becomes one operation with many operands.
        for run in rest.chunk_by(|(a, _), (b, _)| a == b && is_and_or(*a)) {
            let (op, operand) = &run[0];
            let (right, right_hint) = self.hinted(operand);
            let mut operands = vec![left, right];
            for (_, operand) in &run[1..] {
                operands.push(self.expr(operand));
            }
            left = self.fold(binary(*op, operands));

            // A difference or an intersection has only elements of its left operand.
            let keeps_left = matches!(op, BinaryOp::Subtract | BinaryOp::Multiply);
            if !keeps_left && hint != right_hint {
                hint = None;
            }
        }
        (left, hint)
    }
}

fn is_and_or(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::And | BinaryOp::Or)
}

/// How many levels of operation an expression becomes, leaving aside those of its operands.
fn levels(expr: &ast::Expr) -> usize {
    match expr {
        ast::Expr::Chain(_, rest) if rest.iter().all(|(op, _)| is_and_or(*op)) => 1,
        ast::Expr::Chain(_, rest) => rest.len(),
        ast::Expr::Qualified(_, qualifiers) => qualifiers.len(),
        _ => 1,
    }
}

/// Some operands mean something else next to `||`, `=` or `<>` than they do elsewhere.
fn adapt_operands(op: BinaryOp, operands: &mut [Expr]) {
    let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);

    // Here `x\entity` is only that entity's attributes. Elsewhere it stands for all of `x`.
    let are_groups = operands
        .iter()
        .all(|operand| matches!(operand.op, Op::Group(_)));
    if op == BinaryOp::Combine || (is_equality && are_groups) {
        for operand in operands.iter_mut() {
            if let Op::Group(entity) = operand.op {
                operand.op = Op::Partial(entity);
            }
        }
    }

    // TYPEOF of `?` is the empty set. Yet rules compare the types of optional things, and expect
    // UNKNOWN when one is absent.
    if is_equality
        && operands
            .iter()
            .all(|operand| operand.calls(Builtin::Typeof))
    {
        for operand in operands {
            operand.op = Op::TypeOfKnown;
        }
    }
}

fn binary(op: BinaryOp, mut operands: Vec<Expr>) -> Expr {
    adapt_operands(op, &mut operands);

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
