//! Types, their constant bounds, and extensions.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::ast::{self, BinaryOp, Body, Expr, Ident, Scope, UnaryOp, Underlying};
use crate::error::{Fault, Result};
use crate::{Aggregate, AggregateKind, Item, MAX_NESTING, Type, TypeBody, TypeDecl, Width};

impl Resolver<'_> {
    pub(super) fn types(&self) -> Result<Vec<TypeDecl>> {
        let mut types = Vec::new();
        for (id, declaration, defined) in self.syntax.types() {
            let scope = declaration.scope;
            let body = match &defined.underlying {
                Underlying::Alias(ty) => TypeBody::Alias(self.ty(scope, ty)?),
                Underlying::Enumeration(choices) => TypeBody::Enumeration(
                    choices
                        .items
                        .iter()
                        .map(|item| self.syntax.names().text(item.name).into())
                        .collect(),
                ),
                Underlying::Select(choices) => TypeBody::Select(
                    choices
                        .items
                        .iter()
                        .map(|&item| self.named(scope, item))
                        .collect::<Result<_>>()?,
                ),
            };
            let name = self.local_name(self.syntax.types[usize::from(id.0)]);
            types.push(TypeDecl {
                name,
                body,
                line: self.line(declaration),
            });
        }
        self.check_aliases(&types)?;
        self.merge_extensions(&mut types)?;
        Ok(types)
    }

    pub(super) fn ty(&self, scope: Scope, ty: &ast::Type) -> Result<Type> {
        let width = |width: &Option<Box<ast::Width>>| {
            let width = width.as_ref()?;
            Some(Width {
                max: self.integer(scope, &width.max)?.try_into().ok()?,
                fixed: width.fixed,
            })
        };
        Ok(match ty {
            ast::Type::Integer => Type::Integer,
            ast::Type::Real => Type::Real,
            ast::Type::Number => Type::Number,
            ast::Type::Boolean => Type::Boolean,
            ast::Type::Logical => Type::Logical,
            ast::Type::Generic => Type::Generic,
            ast::Type::String(it) => Type::String(width(it)),
            ast::Type::Binary(it) => Type::Binary(width(it)),
            ast::Type::Named(ident) => self.named(scope, *ident)?,
            ast::Type::Aggregate(it) => {
                let (lower, upper) = match &it.bounds {
                    Some((lower, upper)) => {
                        (self.integer(scope, lower), self.integer(scope, upper))
                    }
                    None => ((it.kind != AggregateKind::Array).then_some(0), None),
                };
                let ast::Aggregate {
                    kind,
                    unique,
                    optional,
                    ..
                } = **it;
                let element = self.ty(scope, &it.element)?;
                Type::Aggregate(Box::new(Aggregate {
                    kind,
                    lower,
                    upper,
                    unique,
                    optional,
                    element,
                }))
            }
        })
    }

    fn named(&self, scope: Scope, ident: Ident) -> Result<Type> {
        match self.syntax.resolve(scope, ident.name) {
            Some(Item::Entity(id)) => Ok(Type::Entity(id)),
            Some(Item::Type(id)) => Ok(Type::Defined(id)),
            Some(Item::Other(_)) => Err(self.fault(ident, "is neither a type nor an entity")),
            None => Err(self.fault(ident, "is not declared")),
        }
    }

    fn integer(&self, scope: Scope, expr: &Expr) -> Option<i64> {
        self.fold(scope, expr, &mut { MAX_NESTING })
    }

    /// `fuel` ends constants that are defined by each other.
    fn fold(&self, scope: Scope, expr: &Expr, fuel: &mut usize) -> Option<i64> {
        *fuel = fuel.checked_sub(1)?;
        match expr {
            Expr::Integer(value) => Some(*value),
            Expr::Unary(UnaryOp::Plus, operand) => self.fold(scope, operand, fuel),
            Expr::Unary(UnaryOp::Minus, operand) => self.fold(scope, operand, fuel)?.checked_neg(),
            Expr::Name(ident) => {
                let declaration = self
                    .syntax
                    .declaration(self.syntax.resolve(scope, ident.name)?)?;
                let Body::Constant(constant) = &declaration.body else {
                    return None;
                };
                self.fold(declaration.scope, constant.initial.as_ref()?, fuel)
            }
            Expr::Chain(first, rest) => {
                rest.iter()
                    .try_fold(self.fold(scope, first, fuel)?, |left, (op, right)| {
                        let right = self.fold(scope, right, fuel)?;
                        match op {
                            BinaryOp::Add => left.checked_add(right),
                            BinaryOp::Subtract => left.checked_sub(right),
                            BinaryOp::Multiply => left.checked_mul(right),
                            BinaryOp::Div => left.checked_div_euclid(right),
                            BinaryOp::Power => left.checked_pow(right.try_into().ok()?),
                            _ => None,
                        }
                    })
            }
            _ => None,
        }
    }

    /// Only a SELECT may lead a type back to itself.
    fn check_aliases(&self, types: &[TypeDecl]) -> Result<()> {
        for (id, declaration, _) in self.syntax.types() {
            let start = Type::Defined(id);
            let mut ty = &start;
            let mut seen = Vec::new();
            for depth in 0.. {
                if depth > MAX_NESTING {
                    return Err(too_deep(declaration.name));
                }
                ty = match ty {
                    Type::Aggregate(aggregate) => &aggregate.element,
                    Type::Defined(id) if seen.contains(id) => {
                        return Err(self.fault(
                            declaration.name,
                            "rests on a type that is defined by itself",
                        ));
                    }
                    Type::Defined(id) => {
                        seen.push(*id);
                        let TypeBody::Alias(inner) = &types[usize::from(id.0)].body else {
                            break;
                        };
                        inner
                    }
                    _ => break,
                };
            }
        }
        Ok(())
    }

    /// An extension has the items of its bases, and they have its items.
    fn merge_extensions(&self, types: &mut [TypeDecl]) -> Result<()> {
        let mut bases = Vec::new();
        for (_, declaration, defined) in self.syntax.types() {
            let base = match &defined.underlying {
                Underlying::Enumeration(choices) | Underlying::Select(choices) => choices.based_on,
                Underlying::Alias(_) => None,
            };
            bases.push(
                match base.map(|ident| (ident, self.named(declaration.scope, ident))) {
                    None => None,
                    Some((ident, Ok(Type::Defined(id)))) => Some((ident, usize::from(id.0))),
                    Some((ident, other)) => {
                        return Err(other
                            .err()
                            .unwrap_or_else(|| self.fault(ident, "is not a type")));
                    }
                },
            );
        }
        if bases.iter().any(Option::is_some) {
            let own: Vec<TypeBody> = types.iter().map(|decl| decl.body.clone()).collect();
            let mut merged = 0;
            for extension in 0..types.len() {
                let chain = std::iter::successors(bases[extension], |&(_, base)| bases[base]);
                for (depth, (ident, base)) in chain.enumerate() {
                    if base == extension {
                        return Err(self.fault(ident, "is based on itself"));
                    }
                    if depth == MAX_NESTING || merged > 10_000_000 {
                        return Err(too_deep(ident));
                    }
                    for (into, from) in [(extension, base), (base, extension)] {
                        merged += append(&mut types[into].body, &own[from]).ok_or_else(|| {
                            self.fault(ident, "is another kind of type than its extension")
                        })?;
                    }
                }
            }
        }
        for decl in types {
            match &mut decl.body {
                TypeBody::Enumeration(items) => drop_repeats(items),
                TypeBody::Select(items) => drop_repeats(items),
                TypeBody::Alias(_) => {}
            }
        }
        Ok(())
    }
}

/// How many items were added, or `None` when the two are of different kinds.
fn append(into: &mut TypeBody, from: &TypeBody) -> Option<usize> {
    match (into, from) {
        (TypeBody::Enumeration(into), TypeBody::Enumeration(from)) => {
            into.extend_from_slice(from);
            Some(from.len())
        }
        (TypeBody::Select(into), TypeBody::Select(from)) => {
            into.extend_from_slice(from);
            Some(from.len())
        }
        _ => None,
    }
}

fn drop_repeats<T: Clone + Eq + std::hash::Hash>(items: &mut Vec<T>) {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
}

fn too_deep(at: Ident) -> Fault {
    Fault::limit(
        at.span.start,
        format!("types rest on each other more than {MAX_NESTING} levels deep"),
    )
}
