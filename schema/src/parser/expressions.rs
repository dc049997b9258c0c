//! Expressions, by precedence climbing.

use super::Parser;
use crate::ast::{BinaryOp, Expr, Qualifier, UnaryOp};
use crate::error::{Fault, Result};
use crate::lexer::{Kind, Token};
use crate::names::keyword::*;

const RELATION: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

fn operator(kind: Kind) -> Option<(BinaryOp, u8)> {
    Some(match kind {
        Kind::Word(IN) => (BinaryOp::In, RELATION),
        Kind::Word(LIKE) => (BinaryOp::Like, RELATION),
        Kind::Word(OR) => (BinaryOp::Or, SUM),
        Kind::Word(XOR) => (BinaryOp::Xor, SUM),
        Kind::Word(DIV) => (BinaryOp::Div, PRODUCT),
        Kind::Word(MOD) => (BinaryOp::Mod, PRODUCT),
        Kind::Word(AND) => (BinaryOp::And, PRODUCT),
        Kind::Symbol(symbol) => match &symbol {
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

    fn simple_expression(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.operation(SUM))
    }

    fn operation(&mut self, weakest: u8) -> Result<Expr> {
        let mut left = self.unary()?;
        while let Some((_, level)) = operator(self.peek(0).kind).filter(|next| next.1 >= weakest) {
            let mut rest = Vec::with_capacity(1);
            while let Some((op, _)) = operator(self.peek(0).kind).filter(|next| next.1 == level) {
                self.at += 1;
                rest.push((op, self.operation(level + 1)?));
            }
            left = Expr::Chain(Box::new(left), rest);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr> {
        let op = match self.peek(0).kind {
            Kind::Word(NOT) => UnaryOp::Not,
            _ if self.is("-") => UnaryOp::Minus,
            _ if self.is("+") => UnaryOp::Plus,
            _ => return self.primary().and_then(|primary| self.qualified(primary)),
        };
        self.at += 1;
        Ok(Expr::Unary(op, Box::new(self.nested(Self::unary)?)))
    }

    fn primary(&mut self) -> Result<Expr> {
        if self.is_ident() {
            let name = self.ident()?;
            let arguments = self.after("(", Self::arguments)?;
            return Ok(arguments.map_or(Expr::Name(name), |arguments| Expr::Call(name, arguments)));
        }
        if self.eat("(") {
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

    fn literal(&mut self) -> Result<Expr> {
        let Token { kind, span } = self.peek(0);
        let text = span.of(self.text);
        let real = || Expr::Real(text.parse().unwrap_or(f64::INFINITY));
        let literal = match kind {
            Kind::Integer => text.parse().map_or_else(|_| real(), Expr::Integer),
            Kind::Real => real(),
            Kind::String => Expr::String(text[1..text.len() - 1].replace("''", "'").into()),
            Kind::EncodedString => {
                Expr::String(decode(&text[1..text.len() - 1]).ok_or_else(|| {
                    Fault::new(
                        span.start,
                        "an encoded string needs eight hex digits for each character",
                    )
                })?)
            }
            Kind::Binary => Expr::Binary(text[1..].into()),
            Kind::Word(TRUE) => Expr::Logical(Some(true)),
            Kind::Word(FALSE) => Expr::Logical(Some(false)),
            Kind::Word(UNKNOWN) => Expr::Logical(None),
            Kind::Word(PI) => Expr::Real(std::f64::consts::PI),
            Kind::Word(CONST_E) => Expr::Real(std::f64::consts::E),
            Kind::Word(SELF) => Expr::SelfValue,
            _ if self.is("?") => Expr::Indeterminate,
            _ => return Err(self.expected("an expression")),
        };
        self.at += 1;
        Ok(literal)
    }

    /// After the opening parenthesis.
    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        let arguments = if self.is(")") {
            Vec::new()
        } else {
            self.separated(",", Self::expression)?
        };
        self.expect(")")?;
        Ok(arguments)
    }

    pub(super) fn qualified(&mut self, base: Expr) -> Result<Expr> {
        let mut qualifiers = Vec::new();
        loop {
            if self.eat(".") {
                qualifiers.push(Qualifier::Attribute(self.ident()?));
            } else if self.eat("\\") {
                qualifiers.push(Qualifier::Group(self.ident()?));
            } else if self.eat("[") {
                let first = self.expression()?;
                qualifiers.push(Qualifier::Index(first, self.after(":", Self::expression)?));
                self.expect("]")?;
            } else if qualifiers.is_empty() {
                return Ok(base);
            } else {
                return Ok(Expr::Qualified(Box::new(base), qualifiers));
            }
        }
    }

    fn aggregate_initializer(&mut self) -> Result<Expr> {
        let element =
            |parser: &mut Self| Ok((parser.expression()?, parser.after(":", Self::expression)?));
        let elements = if self.is("]") {
            Vec::new()
        } else {
            self.separated(",", element)?
        };
        self.expect("]")?;
        Ok(Expr::Aggregate(elements))
    }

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

fn decode(hex: &str) -> Option<Box<str>> {
    let character = |digits: &[u8]| {
        let digits = str::from_utf8(digits)
            .ok()
            .filter(|digits| digits.len() == 8)?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    hex.as_bytes().chunks(8).map(character).collect()
}
