//! `ENTITY` and `SUBTYPE_CONSTRAINT` declarations.

use super::Parser;
use crate::ast::{
    AttributeName, Constraint, Derived, Entity, Explicit, Inverse, SupertypeExpr, Unique,
};
use crate::error::Result;
use crate::names::keyword::*;

impl Parser<'_> {
    pub(super) fn entity(&mut self) -> Result<Entity> {
        let mut entity = Entity {
            is_abstract: self.eat(ABSTRACT),
            ..Entity::default()
        };
        if self.eat(SUPERTYPE) && (!entity.is_abstract || self.is(OF)) {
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

    fn section<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while self.is_ident() || self.is(SELF) {
            items.push(item(self)?);
            self.expect(";")?;
        }
        Ok(items)
    }

    fn attribute_name(&mut self) -> Result<AttributeName> {
        if !self.eat(SELF) {
            return Ok(AttributeName {
                group: None,
                name: self.ident()?,
                renamed: None,
            });
        }
        self.expect("\\")?;
        let group = Some(self.ident()?);
        self.expect(".")?;
        Ok(AttributeName {
            group,
            name: self.ident()?,
            renamed: self.after(RENAMED, Self::ident)?,
        })
    }

    fn explicit(&mut self) -> Result<Explicit> {
        let names = self.separated(",", Self::attribute_name)?;
        self.expect(":")?;
        Ok(Explicit {
            names,
            optional: self.eat(OPTIONAL),
            ty: self.ty()?,
        })
    }

    fn derived(&mut self) -> Result<Derived> {
        let name = self.attribute_name()?;
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect(":=")?;
        Ok(Derived {
            name,
            ty,
            expr: self.expression()?,
        })
    }

    fn inverse(&mut self) -> Result<Inverse> {
        let name = self.attribute_name()?;
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect(FOR)?;
        let first = self.ident()?;
        let attribute = match self.after(".", Self::ident)? {
            Some(name) => AttributeName {
                group: Some(first),
                name,
                renamed: None,
            },
            None => AttributeName {
                group: None,
                name: first,
                renamed: None,
            },
        };
        Ok(Inverse {
            name,
            ty,
            attribute,
        })
    }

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
        let is_abstract = self
            .after(ABSTRACT, |parser| parser.close(SUPERTYPE))?
            .is_some();
        let mut constraint = Constraint {
            entity,
            is_abstract,
            total_over: Vec::new(),
            expr: None,
        };
        if self.eat(TOTAL_OVER) {
            constraint.total_over = self.parenthesized(Self::ident)?;
            self.expect(";")?;
        }
        if !self.is(END_SUBTYPE_CONSTRAINT) {
            constraint.expr = Some(self.supertype_expression()?);
            self.expect(";")?;
        }
        self.close(END_SUBTYPE_CONSTRAINT)?;
        Ok(constraint)
    }

    fn supertype_expression(&mut self) -> Result<SupertypeExpr> {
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
        let factor = |parser: &mut Self| {
            Ok(join(
                parser.separated(AND, Self::supertype_term)?,
                SupertypeExpr::And,
            ))
        };
        self.nested(|parser| Ok(join(parser.separated(ANDOR, factor)?, SupertypeExpr::AndOr)))
    }

    fn supertype_term(&mut self) -> Result<SupertypeExpr> {
        if self.eat(ONEOF) {
            return self
                .parenthesized(Self::supertype_expression)
                .map(SupertypeExpr::OneOf);
        }
        if !self.eat("(") {
            return self.ident().map(SupertypeExpr::Entity);
        }
        let inner = self.supertype_expression()?;
        self.expect(")")?;
        Ok(inner)
    }
}
