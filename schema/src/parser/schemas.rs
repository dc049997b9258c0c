//! Schemas, their interfaces, and the choice between kinds of declaration.

use super::Parser;
use crate::ast::{
    Body, Clause, Declaration, File, Ident, Interface, InterfaceItem, SchemaHead, Scope, Variable,
};
use crate::error::Result;
use crate::interner::{Name, keyword::*};
use crate::lexer::TokenKind;

impl Parser<'_> {
    /// One schema or more.
    pub(super) fn file(&mut self) -> Result<File> {
        let mut file = File::default();

        loop {
            self.scope = Scope(file.schemas.len());
            file.schemas.push(self.schema_head()?);
            file.declarations.extend(self.declarations()?);

            if !self.at(END_SCHEMA) {
                return Err(self.expected("a declaration or `END_SCHEMA`"));
            }
            self.expect_end(END_SCHEMA)?;

            if self.kind() == TokenKind::End {
                return Ok(file);
            }
        }
    }

    /// From `SCHEMA` to the last interface.
    fn schema_head(&mut self) -> Result<SchemaHead> {
        self.expect(SCHEMA)?;
        let name = self.ident()?;

        let has_version = matches!(self.kind(), TokenKind::String | TokenKind::EncodedString);
        if has_version {
            self.advance();
        }
        self.expect(";")?;

        let mut interfaces = Vec::new();
        while self.at(USE) || self.at(REFERENCE) {
            interfaces.push(self.interface()?);
        }
        Ok(SchemaHead { name, interfaces })
    }

    /// From `USE` or `REFERENCE` to the `;`.
    fn interface(&mut self) -> Result<Interface> {
        let is_use = self.at(USE);
        self.advance();
        self.expect(FROM)?;
        let schema = self.ident()?;

        let mut items = Vec::new();
        if self.at("(") {
            items = self.parenthesized(Self::interface_item)?;
        }
        self.expect(";")?;

        Ok(Interface {
            is_use,
            schema,
            items,
        })
    }

    fn interface_item(&mut self) -> Result<InterfaceItem> {
        let original = self.ident()?;
        let local = self.optional(AS, Self::ident)?.unwrap_or(original);
        Ok(InterfaceItem { original, local })
    }

    /// The declarations of a schema or an algorithm, up to the first thing that is none.
    pub(super) fn declarations(&mut self) -> Result<Vec<Declaration>> {
        let mut declarations = Vec::new();

        while let TokenKind::Word(keyword) = self.kind() {
            match keyword {
                CONSTANT => {
                    self.advance();
                    while self.at_ident() {
                        declarations.push(self.declaration(CONSTANT)?);
                    }
                    self.expect_end(END_CONSTANT)?;
                }
                TYPE | ENTITY | SUBTYPE_CONSTRAINT | FUNCTION | PROCEDURE | RULE => {
                    self.advance();
                    declarations.push(self.declaration(keyword)?);
                }
                _ => break,
            }
        }
        Ok(declarations)
    }

    /// A declaration of the kind that `keyword` opens, from its name on.
    fn declaration(&mut self, keyword: Name) -> Result<Declaration> {
        let first_token = self.pos;
        let name = self.ident()?;
        let body = self.nested(|parser| parser.declaration_body(keyword, name))?;

        Ok(Declaration {
            name,
            scope: self.scope,
            body,
            tokens: first_token..self.pos,
        })
    }

    fn declaration_body(&mut self, keyword: Name, name: Ident) -> Result<Body> {
        match keyword {
            TYPE => self.defined_type().map(Body::Type),
            ENTITY => self.entity().map(Body::Entity),
            SUBTYPE_CONSTRAINT => self.constraint().map(Body::Constraint),
            FUNCTION => self.function().map(Body::Function),
            PROCEDURE => self.procedure().map(Body::Procedure),
            RULE => self.rule().map(Body::Rule),
            _ => self.constant(name).map(Body::Constant),
        }
    }

    fn constant(&mut self, name: Ident) -> Result<Variable> {
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect(":=")?;
        let value = self.expression()?;
        self.expect(";")?;

        Ok(Variable {
            names: vec![name],
            ty,
            initial: Some(value),
            is_var: false,
        })
    }

    /// An optional `WHERE` section, and the keyword that ends its declaration.
    pub(super) fn clauses_until(&mut self, end: Name) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        if self.eat(WHERE) {
            while !self.at(end) {
                clauses.push(self.clause()?);
            }
        }

        self.expect_end(end)?;
        Ok(clauses)
    }

    /// `label : expression;`
    fn clause(&mut self) -> Result<Clause> {
        let label = self.label()?;
        let start = self.offset();
        let expr = self.expression()?;
        let span = self.span_from(start);
        self.expect(";")?;

        Ok(Clause { label, expr, span })
    }
}
