//! Types, and `TYPE` declarations.

use super::Parser;
use crate::AggregateKind;
use crate::ast::{Aggregate, Choices, DefinedType, Expr, Type, Underlying, Width};
use crate::error::Result;
use crate::lexer::{Kind, symbol};
use crate::names::keyword::*;

impl Parser<'_> {
    pub(super) fn defined_type(&mut self) -> Result<DefinedType> {
        self.expect("=")?;
        if self.peek(1).kind != symbol(";") && self.eat(EXTENSIBLE) {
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
        Ok(DefinedType {
            underlying,
            clauses: self.clauses_until(END_TYPE)?,
        })
    }

    fn choices(&mut self) -> Result<Choices> {
        let based_on = self.after(BASED_ON, Self::ident)?;
        let listed = if based_on.is_some() {
            self.eat(WITH)
        } else {
            self.is("(")
        };
        let items = if listed {
            self.parenthesized(Self::ident)?
        } else {
            Vec::new()
        };
        Ok(Choices { based_on, items })
    }

    pub(super) fn ty(&mut self) -> Result<Type> {
        let Kind::Word(word) = self.peek(0).kind else {
            return Err(self.expected("a type"));
        };
        let rest: fn(&mut Self) -> Result<Type> = match word {
            INTEGER => |_| Ok(Type::Integer),
            NUMBER => |_| Ok(Type::Number),
            BOOLEAN => |_| Ok(Type::Boolean),
            LOGICAL => |_| Ok(Type::Logical),
            // A precision constrains no value.
            REAL => |parser| parser.width().map(|_| Type::Real),
            STRING => |parser| parser.width().map(Type::String),
            BINARY => |parser| parser.width().map(Type::Binary),
            ARRAY => |parser| parser.aggregate(AggregateKind::Array),
            LIST => |parser| parser.aggregate(AggregateKind::List),
            SET => |parser| parser.aggregate(AggregateKind::Set),
            BAG => |parser| parser.aggregate(AggregateKind::Bag),
            GENERIC | GENERIC_ENTITY => {
                |parser| parser.after(":", Self::ident).map(|_| Type::Generic)
            }
            AGGREGATE => |parser| {
                parser.after(":", Self::ident)?;
                parser.expect(OF)?;
                parser.ty().map(|_| Type::Generic)
            },
            _ if word.is_reserved() => return Err(self.expected("a type")),
            _ => return self.ident().map(Type::Named),
        };
        self.at += 1;
        self.nested(rest)
    }

    fn width(&mut self) -> Result<Option<Box<Width>>> {
        self.after("(", |parser| {
            let max = parser.expression()?;
            parser.expect(")")?;
            Ok(Box::new(Width {
                max,
                fixed: parser.eat(FIXED),
            }))
        })
    }

    fn aggregate(&mut self, kind: AggregateKind) -> Result<Type> {
        let bounds = self.after("[", Self::bounds)?;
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
