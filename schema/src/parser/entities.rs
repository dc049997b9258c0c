//! `ENTITY` and `SUBTYPE_CONSTRAINT` declarations.

use super::Parser;
use crate::ast::{
    AttributeName, Constraint, Derived, Entity, Explicit, Inverse, SupertypeExpr, Unique,
};
use crate::error::Result;
use crate::interner::keyword::*;

impl Parser<'_> {
    pub(super) fn entity(&mut self) -> Result<Entity> {
        let mut entity = Entity {
            is_abstract: self.eat(ABSTRACT),
            ..Entity::default()
        };

        // `ABSTRACT SUPERTYPE` may stand without an expression.
        if self.eat(SUPERTYPE) && (!entity.is_abstract || self.at(OF)) {
            self.expect(OF)?;
            entity.supertype_of = Some(self.supertype_expression()?);
        }
        if self.eat(SUBTYPE) {
            self.expect(OF)?;
            entity.supertypes = self.parenthesized(Self::ident)?;
        }
        self.expect(";")?;

        entity.explicit = self.section(Self::explicit)?;
        if self.eat(DERIVE) {
            entity.derived = self.section(Self::derived)?;
        }
        if self.eat(INVERSE) {
            entity.inverses = self.section(Self::inverse)?;
        }
        if self.eat(UNIQUE) {
            entity.uniques = self.section(Self::unique)?;
        }

        entity.clauses = self.clauses_until(END_ENTITY)?;
        Ok(entity)
    }

    /// Items that each end with `;`, up to the next keyword.
    fn section<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while self.at_ident() || self.at(SELF) {
            items.push(item(self)?);
            self.expect(";")?;
        }
        Ok(items)
    }

    /// `name`, or `SELF\group.name RENAMED other`.
    fn attribute_name(&mut self) -> Result<AttributeName> {
        if !self.eat(SELF) {
            return Ok(AttributeName::plain(self.ident()?));
        }

        self.expect("\\")?;
        let group = self.ident()?;
        self.expect(".")?;
        let name = self.ident()?;
        let renamed = self.optional(RENAMED, Self::ident)?;

        Ok(AttributeName {
            group: Some(group),
            name,
            renamed,
        })
    }

    /// `a, b : OPTIONAL type`
    fn explicit(&mut self) -> Result<Explicit> {
        let names = self.separated(",", Self::attribute_name)?;
        self.expect(":")?;
        let optional = self.eat(OPTIONAL);
        let ty = self.ty()?;

        Ok(Explicit {
            names,
            optional,
            ty,
        })
    }

    /// `name : type := expression`
    fn derived(&mut self) -> Result<Derived> {
        let name = self.attribute_name()?;
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect(":=")?;
        let expr = self.expression()?;

        Ok(Derived { name, ty, expr })
    }

    /// `name : type FOR attribute`, or `FOR entity.attribute`.
    fn inverse(&mut self) -> Result<Inverse> {
        let name = self.attribute_name()?;
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect(FOR)?;

        let mut attribute = AttributeName::plain(self.ident()?);
        if self.eat(".") {
            attribute.group = Some(attribute.name);
            attribute.name = self.ident()?;
        }

        Ok(Inverse {
            name,
            ty,
            attribute,
        })
    }

    /// `label : a, b`
    fn unique(&mut self) -> Result<Unique> {
        let label = self.label()?;
        let start = self.offset();
        let attributes = self.separated(",", Self::attribute_name)?;

        Ok(Unique {
            label,
            attributes,
            span: self.span_from(start),
        })
    }

    pub(super) fn constraint(&mut self) -> Result<Constraint> {
        self.expect(FOR)?;
        let entity = self.ident()?;
        self.expect(";")?;

        let is_abstract = self.eat(ABSTRACT);
        if is_abstract {
            self.expect(SUPERTYPE)?;
            self.expect(";")?;
        }

        let mut total_over = Vec::new();
        if self.eat(TOTAL_OVER) {
            total_over = self.parenthesized(Self::ident)?;
            self.expect(";")?;
        }

        let mut expr = None;
        if !self.at(END_SUBTYPE_CONSTRAINT) {
            expr = Some(self.supertype_expression()?);
            self.expect(";")?;
        }

        self.expect_end(END_SUBTYPE_CONSTRAINT)?;
        Ok(Constraint {
            entity,
            is_abstract,
            total_over,
            expr,
        })
    }

    /// `factor ANDOR factor ...`
    fn supertype_expression(&mut self) -> Result<SupertypeExpr> {
        let factors = self.nested(|parser| parser.separated(ANDOR, Self::supertype_factor))?;
        Ok(join(factors, SupertypeExpr::AndOr))
    }

    /// `term AND term ...`
    fn supertype_factor(&mut self) -> Result<SupertypeExpr> {
        let terms = self.separated(AND, Self::supertype_term)?;
        Ok(join(terms, SupertypeExpr::And))
    }

    fn supertype_term(&mut self) -> Result<SupertypeExpr> {
        if self.eat(ONEOF) {
            let operands = self.parenthesized(Self::supertype_expression)?;
            return Ok(SupertypeExpr::OneOf(operands));
        }

        if self.eat("(") {
            let inner = self.supertype_expression()?;
            self.expect(")")?;
            return Ok(inner);
        }

        Ok(SupertypeExpr::Entity(self.ident()?))
    }
}

/// A single operand stands for itself.
fn join(
    mut operands: Vec<SupertypeExpr>,
    operator: fn(Vec<SupertypeExpr>) -> SupertypeExpr,
) -> SupertypeExpr {
    if operands.len() == 1 {
        operands.remove(0)
    } else {
        operator(operands)
    }
}
