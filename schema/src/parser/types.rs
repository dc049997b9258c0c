//! Types, and `TYPE` declarations.

use super::Parser;
use crate::AggregateKind;
use crate::ast::{Aggregate, Choices, DefinedType, Expr, Type, Underlying, Width};
use crate::error::Result;
use crate::interner::{Name, keyword::*};
use crate::lexer::{TokenKind, symbol};

impl Parser<'_> {
    pub(super) fn defined_type(&mut self) -> Result<DefinedType> {
        self.expect("=")?;

        // Any enumeration or select may be extended here, so these words change nothing. Before a
        // `;`, `extensible` is the name of a type in a schema of the first edition.
        if self.next_kind() != symbol(";") && self.eat(EXTENSIBLE) {
            self.eat(GENERIC_ENTITY);
        }

        let underlying = if self.eat(ENUMERATION) {
            self.eat(OF);
            Underlying::Enumeration(self.choices()?)
        } else if self.eat(SELECT) {
            Underlying::Select(self.choices()?)
        } else {
            Underlying::Alias(self.ty()?)
        };
        self.expect(";")?;

        let clauses = self.clauses_until(END_TYPE)?;
        Ok(DefinedType {
            underlying,
            clauses,
        })
    }

    /// `(a, b)`, or `BASED_ON base WITH (a, b)`. The list may be left out of either.
    fn choices(&mut self) -> Result<Choices> {
        let based_on = self.optional(BASED_ON, Self::ident)?;
        let has_list = match based_on {
            Some(_) => self.eat(WITH),
            None => self.at("("),
        };

        let mut items = Vec::new();
        if has_list {
            items = self.parenthesized(Self::ident)?;
        }
        Ok(Choices { based_on, items })
    }

    pub(super) fn ty(&mut self) -> Result<Type> {
        let TokenKind::Word(word) = self.kind() else {
            return Err(self.expected("a type"));
        };

        match word {
            INTEGER => self.after_keyword(|_| Ok(Type::Integer)),
            NUMBER => self.after_keyword(|_| Ok(Type::Number)),
            BOOLEAN => self.after_keyword(|_| Ok(Type::Boolean)),
            LOGICAL => self.after_keyword(|_| Ok(Type::Logical)),
            // A precision is written like a width, and constrains no value.
            REAL => self.after_keyword(Self::width).map(|_| Type::Real),
            STRING => self.after_keyword(Self::width).map(Type::String),
            BINARY => self.after_keyword(Self::width).map(Type::Binary),
            ARRAY => self.after_keyword(|parser| parser.aggregate(AggregateKind::Array)),
            LIST => self.after_keyword(|parser| parser.aggregate(AggregateKind::List)),
            SET => self.after_keyword(|parser| parser.aggregate(AggregateKind::Set)),
            BAG => self.after_keyword(|parser| parser.aggregate(AggregateKind::Bag)),
            GENERIC | GENERIC_ENTITY | AGGREGATE => {
                self.after_keyword(|parser| parser.generic(word))
            }
            _ if word.is_reserved() => Err(self.expected("a type")),
            _ => self.ident().map(Type::Named),
        }
    }

    /// `GENERIC : label` or `AGGREGATE : label OF type`. Neither the label nor the type is kept.
    fn generic(&mut self, keyword: Name) -> Result<Type> {
        self.optional(":", Self::ident)?;
        if keyword == AGGREGATE {
            self.expect(OF)?;
            self.ty()?;
        }
        Ok(Type::Generic)
    }

    /// An optional `(80) FIXED`.
    fn width(&mut self) -> Result<Option<Box<Width>>> {
        if !self.eat("(") {
            return Ok(None);
        }

        let max = self.expression()?;
        self.expect(")")?;
        let fixed = self.eat(FIXED);
        Ok(Some(Box::new(Width { max, fixed })))
    }

    fn aggregate(&mut self, kind: AggregateKind) -> Result<Type> {
        let bounds = self.optional("[", Self::bounds)?;
        self.expect(OF)?;
        let optional = self.eat(OPTIONAL);
        let unique = self.eat(UNIQUE);
        let element = self.ty()?;

        Ok(Type::Aggregate(Box::new(Aggregate {
            kind,
            bounds,
            optional,
            unique,
            element,
        })))
    }

    fn bounds(&mut self) -> Result<(Expr, Expr)> {
        let lower = self.expression()?;
        self.expect(":")?;
        let upper = self.expression()?;
        self.expect("]")?;
        Ok((lower, upper))
    }
}
