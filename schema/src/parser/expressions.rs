//! Expressions, by precedence climbing.

use super::Parser;
use crate::ast::{BinaryOp, Expr, Qualifier, UnaryOp};
use crate::error::{Fault, Result};
use crate::interner::keyword::*;
use crate::lexer::{Token, TokenKind};

/// The hex digits for each character of an encoded string.
const ENCODED_CHARACTER_LEN: usize = 8;

/// How tightly an operator binds. Each level binds tighter than the one before.
type Precedence = u8;
const RELATION: Precedence = 0;
const SUM: Precedence = 1;
const PRODUCT: Precedence = 2;
const POWER: Precedence = 3;

fn binary_operator(kind: TokenKind) -> Option<(BinaryOp, Precedence)> {
    Some(match kind {
        TokenKind::Word(IN) => (BinaryOp::In, RELATION),
        TokenKind::Word(LIKE) => (BinaryOp::Like, RELATION),
        TokenKind::Word(OR) => (BinaryOp::Or, SUM),
        TokenKind::Word(XOR) => (BinaryOp::Xor, SUM),
        TokenKind::Word(DIV) => (BinaryOp::Div, PRODUCT),
        TokenKind::Word(MOD) => (BinaryOp::Mod, PRODUCT),
        TokenKind::Word(AND) => (BinaryOp::And, PRODUCT),
        TokenKind::Symbol(symbol) => match &symbol {
            b"<   " => (BinaryOp::Less, RELATION),
            b">   " => (BinaryOp::Greater, RELATION),
            b"<=  " => (BinaryOp::LessEqual, RELATION),
            b">=  " => (BinaryOp::GreaterEqual, RELATION),
            b"=   " => (BinaryOp::Equal, RELATION),
            b"<>  " => (BinaryOp::NotEqual, RELATION),
            b":=: " => (BinaryOp::Same, RELATION),
            b":<>:" => (BinaryOp::NotSame, RELATION),
            b"+   " => (BinaryOp::Add, SUM),
            b"-   " => (BinaryOp::Subtract, SUM),
            b"*   " => (BinaryOp::Multiply, PRODUCT),
            b"/   " => (BinaryOp::Divide, PRODUCT),
            b"||  " => (BinaryOp::Combine, PRODUCT),
            b"**  " => (BinaryOp::Power, POWER),
            _ => return None,
        },
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.operation(RELATION))
    }

    /// An expression that ends before a comparison, as in an interval or the source of a query.
    fn simple_expression(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.operation(SUM))
    }

    /// Operands with operators between them that bind at least as tightly as `weakest`.
    fn operation(&mut self, weakest: Precedence) -> Result<Expr> {
        let mut left = self.unary()?;

        while let Some((_, level)) = binary_operator(self.kind())
            && level >= weakest
        {
            let rest = self.chain(level)?;
            left = Expr::Chain(Box::new(left), rest);
        }
        Ok(left)
    }

    /// A run of operators of one level, each with its right operand.
    fn chain(&mut self, level: Precedence) -> Result<Vec<(BinaryOp, Expr)>> {
        // Most runs have a single operator.
        let mut links = Vec::with_capacity(1);

        while let Some((op, op_level)) = binary_operator(self.kind())
            && op_level == level
        {
            self.advance();
            links.push((op, self.operation(level + 1)?));
        }
        Ok(links)
    }

    fn unary(&mut self) -> Result<Expr> {
        let op = if self.eat(NOT) {
            UnaryOp::Not
        } else if self.eat("-") {
            UnaryOp::Minus
        } else if self.eat("+") {
            UnaryOp::Plus
        } else {
            let primary = self.primary()?;
            return self.qualified(primary);
        };

        let operand = self.nested(Self::unary)?;
        Ok(Expr::Unary(op, Box::new(operand)))
    }

    fn primary(&mut self) -> Result<Expr> {
        if self.at_ident() {
            self.name_or_call()
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            Ok(inner)
        } else if self.eat("[") {
            self.aggregate_initializer()
        } else if self.eat("{") {
            self.interval()
        } else if self.eat(QUERY) {
            self.query()
        } else {
            self.literal()
        }
    }

    fn name_or_call(&mut self) -> Result<Expr> {
        let name = self.ident()?;
        if !self.eat("(") {
            return Ok(Expr::Name(name));
        }
        Ok(Expr::Call(name, self.arguments()?))
    }

    fn literal(&mut self) -> Result<Expr> {
        let Token { kind, span } = self.token();
        let text = span.of(self.text);

        let literal = match kind {
            TokenKind::Integer => integer(text),
            TokenKind::Real => real(text),
            TokenKind::String => Expr::String(unquoted(text).replace("''", "'").into()),
            TokenKind::EncodedString => {
                let Some(value) = decode(unquoted(text)) else {
                    let message = "an encoded string needs eight hex digits for each character";
                    return Err(Fault::new(span.start, message));
                };
                Expr::String(value)
            }
            TokenKind::Binary => Expr::Binary(text.trim_start_matches('%').into()),
            TokenKind::Word(TRUE) => Expr::Logical(Some(true)),
            TokenKind::Word(FALSE) => Expr::Logical(Some(false)),
            TokenKind::Word(UNKNOWN) => Expr::Logical(None),
            TokenKind::Word(PI) => Expr::Real(std::f64::consts::PI),
            TokenKind::Word(CONST_E) => Expr::Real(std::f64::consts::E),
            TokenKind::Word(SELF) => Expr::SelfValue,
            _ if self.at("?") => Expr::Indeterminate,
            _ => return Err(self.expected("an expression")),
        };

        self.advance();
        Ok(literal)
    }

    /// The arguments of a call, and its `)`.
    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        if self.eat(")") {
            return Ok(Vec::new());
        }

        let arguments = self.separated(",", Self::expression)?;
        self.expect(")")?;
        Ok(arguments)
    }

    /// `base` with any `.attribute`, `\group` and `[index]` after it.
    pub(super) fn qualified(&mut self, base: Expr) -> Result<Expr> {
        let mut qualifiers = Vec::new();
        loop {
            if self.eat(".") {
                qualifiers.push(Qualifier::Attribute(self.ident()?));
            } else if self.eat("\\") {
                qualifiers.push(Qualifier::Group(self.ident()?));
            } else if self.eat("[") {
                qualifiers.push(self.index()?);
            } else {
                break;
            }
        }

        if qualifiers.is_empty() {
            return Ok(base);
        }
        Ok(Expr::Qualified(Box::new(base), qualifiers))
    }

    /// `[index]` or `[first : last]`
    fn index(&mut self) -> Result<Qualifier> {
        let first = self.expression()?;
        let last = self.optional(":", Self::expression)?;
        self.expect("]")?;
        Ok(Qualifier::Index(first, last))
    }

    /// `[a, b : 3]`
    fn aggregate_initializer(&mut self) -> Result<Expr> {
        if self.eat("]") {
            return Ok(Expr::Aggregate(Vec::new()));
        }

        let elements = self.separated(",", Self::repeated_element)?;
        self.expect("]")?;
        Ok(Expr::Aggregate(elements))
    }

    fn repeated_element(&mut self) -> Result<(Expr, Option<Expr>)> {
        let element = self.expression()?;
        let repetitions = self.optional(":", Self::expression)?;
        Ok((element, repetitions))
    }

    /// `{low < item <= high}`
    fn interval(&mut self) -> Result<Expr> {
        let low = self.simple_expression()?;
        let first = self.interval_operator()?;
        let item = self.simple_expression()?;
        let second = self.interval_operator()?;
        let high = self.simple_expression()?;
        self.expect("}")?;

        Ok(Expr::Interval(Box::new([low, item, high]), [first, second]))
    }

    fn interval_operator(&mut self) -> Result<BinaryOp> {
        if self.eat("<") {
            Ok(BinaryOp::Less)
        } else if self.eat("<=") {
            Ok(BinaryOp::LessEqual)
        } else {
            Err(self.expected("`<` or `<=`"))
        }
    }

    /// `QUERY(variable <* source | condition)`
    fn query(&mut self) -> Result<Expr> {
        self.expect("(")?;
        let variable = self.ident()?;
        self.expect("<*")?;
        let source = Box::new(self.simple_expression()?);
        self.expect("|")?;
        let condition = Box::new(self.expression()?);
        self.expect(")")?;

        Ok(Expr::Query {
            variable,
            source,
            condition,
        })
    }
}

/// An integer that is too large becomes a real.
fn integer(text: &str) -> Expr {
    match text.parse() {
        Ok(value) => Expr::Integer(value),
        Err(_) => real(text),
    }
}

fn real(text: &str) -> Expr {
    Expr::Real(text.parse().unwrap_or(f64::INFINITY))
}

fn unquoted(string: &str) -> &str {
    &string[1..string.len() - 1]
}

/// The value of an encoded string.
fn decode(mut hex: &str) -> Option<Box<str>> {
    let mut value = String::new();
    while !hex.is_empty() {
        let (digits, rest) = hex.split_at_checked(ENCODED_CHARACTER_LEN)?;
        let code = u32::from_str_radix(digits, 16).ok()?;
        value.push(char::from_u32(code)?);
        hex = rest;
    }
    Some(value.into())
}
