//! Schemas, their interfaces, and the choice between kinds of declaration.

use super::Parser;
use crate::ast::{Body, Clause, Declaration, File, Ident, Interface, SchemaHead, Scope, Variable};
use crate::error::Result;
use crate::lexer::Kind;
use crate::names::{Name, keyword::*};

impl Parser<'_> {
    pub(super) fn file(&mut self) -> Result<File> {
        let mut file = File::default();
        loop {
            self.scope = Scope(file.schemas.len());
            self.expect(SCHEMA)?;
            let name = self.ident()?;
            // The version identifier.
            self.at += usize::from(matches!(
                self.peek(0).kind,
                Kind::String | Kind::EncodedString
            ));
            self.expect(";")?;
            let mut interfaces = Vec::new();
            while self.is(USE) || self.is(REFERENCE) {
                interfaces.push(self.interface()?);
            }
            file.schemas.push(SchemaHead { name, interfaces });
            file.declarations.extend(self.declarations()?);
            if !self.is(END_SCHEMA) {
                return Err(self.expected("a declaration or `END_SCHEMA`"));
            }
            self.close(END_SCHEMA)?;
            if self.peek(0).kind == Kind::End {
                return Ok(file);
            }
        }
    }

    fn interface(&mut self) -> Result<Interface> {
        let is_use = self.is(USE);
        self.at += 1;
        self.expect(FROM)?;
        let schema = self.ident()?;
        let mut items = Vec::new();
        if self.is("(") {
            items = self.parenthesized(|parser| {
                let there = parser.ident()?;
                Ok((there, parser.after(AS, Self::ident)?.unwrap_or(there)))
            })?;
        }
        self.expect(";")?;
        Ok(Interface {
            is_use,
            schema,
            items,
        })
    }

    pub(super) fn declarations(&mut self) -> Result<Vec<Declaration>> {
        let mut declarations = Vec::new();
        loop {
            let body: fn(&mut Self, Ident) -> Result<Body> = match self.peek(0).kind {
                Kind::Word(CONSTANT) => {
                    self.at += 1;
                    while self.is_ident() {
                        declarations.push(self.declaration(Self::constant)?);
                    }
                    self.close(END_CONSTANT)?;
                    continue;
                }
                Kind::Word(TYPE) => |parser, _| parser.defined_type().map(Body::Type),
                Kind::Word(ENTITY) => |parser, _| parser.entity().map(Body::Entity),
                Kind::Word(SUBTYPE_CONSTRAINT) => {
                    |parser, _| parser.constraint().map(Body::Constraint)
                }
                Kind::Word(FUNCTION) => |parser, _| parser.function().map(Body::Function),
                Kind::Word(PROCEDURE) => |parser, _| parser.procedure().map(Body::Procedure),
                Kind::Word(RULE) => |parser, _| parser.rule().map(Body::Rule),
                _ => return Ok(declarations),
            };
            self.at += 1;
            declarations.push(self.declaration(body)?);
        }
    }

    fn declaration(&mut self, body: fn(&mut Self, Ident) -> Result<Body>) -> Result<Declaration> {
        let first = self.at;
        let name = self.ident()?;
        let body = self.nested(|parser| body(parser, name))?;
        Ok(Declaration {
            name,
            scope: self.scope,
            body,
            tokens: first..self.at,
        })
    }

    fn constant(&mut self, name: Ident) -> Result<Body> {
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect(":=")?;
        let initial = Some(self.expression()?);
        self.expect(";")?;
        Ok(Body::Constant(Variable {
            names: vec![name],
            ty,
            initial,
            is_var: false,
        }))
    }

    /// An optional `WHERE` section, and the keyword that ends its declaration.
    pub(super) fn clauses_until(&mut self, end: Name) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        if self.eat(WHERE) {
            while !self.is(end) {
                let label = self.label()?;
                let start = self.offset();
                let expr = self.expression()?;
                clauses.push(Clause {
                    label,
                    expr,
                    span: self.span_from(start),
                });
                self.expect(";")?;
            }
        }
        self.close(end)?;
        Ok(clauses)
    }
}
