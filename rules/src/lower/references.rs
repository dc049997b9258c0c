//! What a name means in an expression: a variable, an attribute, an item or an extent.

use part21_schema::ast::{self, Ident, Qualifier};
use part21_schema::{Item, Member};

use super::Lowerer;
use super::bindings::Binding;
use super::calls::parameter_count;
use super::types::Hint;
use crate::ir::{Expr, Op, SELF};
use crate::type_names::enumeration_items;
use crate::value::{Tag, Value};

impl Lowerer<'_> {
    /// A name on its own.
    pub(super) fn name(&mut self, ident: Ident) -> (Expr, Hint) {
        // The attributes of an entity inside an algorithm hide the names of that algorithm.
        let is_attribute =
            self.is_of_algorithm(ident) && self.member(self.context.self_hint, ident).is_some();
        if is_attribute {
            return self.unbound_name(ident);
        }

        match self.bindings.get(ident) {
            Some(Binding::Variable {
                owner,
                variable,
                declared,
            }) => {
                let op = if *owner == self.context.function {
                    Op::Local(*variable)
                } else {
                    Op::Outer(*owner, *variable)
                };
                (op.of([]), declared.hint)
            }
            Some(Binding::Alias(target, hint)) => {
                let (target, hint) = (target.clone(), *hint);
                match self.grow(target.size()) {
                    Ok(()) => (target, hint),
                    Err(problem) => (problem, hint),
                }
            }
            Some(Binding::Extent(entity)) => (Op::Extent(*entity).of([]), Some(*entity)),
            Some(Binding::EnumerationItem(tag)) => (item(ident, *tag), None),
            Some(Binding::Algorithm(..)) => self.call(ident, &[]),
            Some(Binding::Item(..)) | None => self.unbound_name(ident),
        }
    }

    /// Whether the name is bound, and not by the function that is being written.
    fn is_of_algorithm(&self, ident: Ident) -> bool {
        match self.bindings.get(ident) {
            Some(Binding::Variable { owner, .. }) => *owner != self.context.function,
            binding => binding.is_some(),
        }
    }

    /// A name that has no local meaning. The other meanings are tried in turn.
    fn unbound_name(&mut self, ident: Ident) -> (Expr, Hint) {
        if let Some(member) = self.member(self.context.self_hint, ident) {
            let attribute = Op::Member(member).of([Expr::local(SELF)]);
            return (attribute, self.member_hint(member));
        }

        if let Some((_, declaration)) = self.algorithm(ident)
            && parameter_count(declaration) == 0
        {
            return self.call(ident, &[]);
        }

        if let Some(&tag) = self.enumeration_items.get(&ident.name) {
            return (item(ident, tag), None);
        }

        match self.resolve(ident) {
            Some(Item::Entity(entity)) => (Op::Extent(entity).of([]), Some(entity)),
            Some(_) => (self.problem(ident, "is not a value"), None),
            None => (self.problem(ident, "is not declared"), None),
        }
    }

    /// The attribute that the hinted entity has under a name.
    pub(super) fn member(&self, entity: Hint, ident: Ident) -> Option<Member> {
        self.schema.member(entity?, self.text(ident))
    }

    /// `base.attribute\group[index]`, with qualifiers in any number and order.
    pub(super) fn qualified(&mut self, base: &ast::Expr, qualifiers: &[Qualifier]) -> (Expr, Hint) {
        if let (ast::Expr::Name(ty), [Qualifier::Attribute(name)]) = (base, qualifiers)
            && let Some(item) = self.qualified_item(*ty, *name)
        {
            return (item, None);
        }

        let (mut expr, mut hint) = self.hinted(base);
        for qualifier in qualifiers {
            (expr, hint) = match qualifier {
                Qualifier::Attribute(ident) => self.attribute(expr, hint, *ident),
                Qualifier::Group(ident) => match self.resolve(*ident) {
                    Some(Item::Entity(entity)) => (Op::Group(entity).of([expr]), Some(entity)),
                    _ => (self.problem(*ident, "is not an entity"), None),
                },
                Qualifier::Index(index, None) => (Op::Index.of([expr, self.expr(index)]), hint),
                Qualifier::Index(first, Some(last)) => {
                    let slice = Op::Slice.of([expr, self.expr(first), self.expr(last)]);
                    (slice, hint)
                }
            };
        }
        (expr, hint)
    }

    /// `ty.name`, if `ty` is an enumeration that has this item.
    fn qualified_item(&self, ty: Ident, name: Ident) -> Option<Expr> {
        let Item::Type(id) = self.resolve(ty)? else {
            return None;
        };

        let wanted = self.text(name);
        let items = enumeration_items(self.schema, id)?;
        if !items.iter().any(|item| &**item == wanted) {
            return None;
        }
        Some(item(name, Tag::of(id)))
    }

    /// `base.ident`
    fn attribute(&mut self, mut base: Expr, hint: Hint, ident: Ident) -> (Expr, Hint) {
        let member = self.member(hint, ident);
        let expr = if let (Some(member), &Op::Group(group)) = (member, &base.op) {
            // An instance that lacks the group lacks its attributes too, so one test does for both.
            if member.entity() == group {
                base = base.args[0].take();
            }
            Op::Member(member).of([base])
        } else if self.attribute_names.contains(&ident.name) {
            Op::Attribute(ident.name, member).of([base])
        } else {
            self.problem(ident, "is not an attribute of any entity")
        };

        (expr, member.and_then(|member| self.member_hint(member)))
    }
}

/// An enumeration item.
fn item(ident: Ident, tag: Tag) -> Expr {
    Expr::constant(Value::Item(ident.name, tag))
}
