//! What a name means in an expression: variables, attributes, items, extents and calls.

use part21_schema::ast::{self, Body, Declaration, Ident, Qualifier};
use part21_schema::{EntityId, Item, Member, Type, TypeBody};

use super::{Binding, Hint, Lowerer};
use crate::ir::{Builtin, Expr, FunctionId, Op, Role};
use crate::value::coercion::Coercion;
use crate::value::{Tag, Value};

impl<'a> Lowerer<'a> {
    pub(super) fn name(&mut self, ident: Ident) -> (Expr, Hint) {
        let item = |tag| (Expr::constant(Value::Item(ident.name, tag)), None);
        match self.binding(ident.name) {
            Some(Binding::Variable {
                owner,
                variable,
                declared,
            }) => {
                let is_own = *owner == self.context.function;
                let op = if is_own {
                    Op::Local(*variable)
                } else {
                    Op::Outer(*owner, *variable)
                };
                return (op.of([]), declared.hint);
            }
            Some(Binding::Alias(target, hint)) => {
                let (target, hint) = (target.clone(), *hint);
                return (self.overflow(target.size()).unwrap_or(target), hint);
            }
            Some(Binding::Extent(entity)) => return (Op::Extent(*entity).of([]), Some(*entity)),
            Some(Binding::Item) => return item(Tag::NONE),
            Some(Binding::Algorithm(..)) => return self.call(ident, &[]),
            None => {}
        }
        if let Some(member) = self.member(self.context.this.flatten(), ident) {
            return (
                Op::Member(member).of([Expr::local(0)]),
                self.member_hint(member),
            );
        }
        let global = self.syntax.resolve(self.context.scope, ident.name);
        match (self.algorithm(ident), self.items.get(&ident.name), global) {
            (Some((_, declaration)), ..) if parameters(declaration).next().is_none() => {
                self.call(ident, &[])
            }
            (_, Some(&tag), _) => item(tag),
            (_, _, Some(Item::Entity(entity))) => (Op::Extent(entity).of([]), Some(entity)),
            (_, _, Some(_)) => (self.problem(ident, "is not a value"), None),
            (_, _, None) => (self.problem(ident, "is not declared"), None),
        }
    }

    /// The function, procedure or constant of this name.
    pub(super) fn algorithm(&self, ident: Ident) -> Option<(FunctionId, &'a Declaration)> {
        let mut local = self.bindings.get(&ident.name).into_iter().flatten().rev();
        let local = local.find_map(|binding| match binding {
            Binding::Algorithm(id, declaration) => Some((*id, *declaration)),
            _ => None,
        });
        local.or_else(
            || match self.syntax.resolve(self.context.scope, ident.name)? {
                item @ Item::Other(index) => {
                    Some((*self.globals.get(&index)?, self.syntax.declaration(item)?))
                }
                _ => None,
            },
        )
    }

    pub(super) fn call(&mut self, ident: Ident, arguments: &[ast::Expr]) -> (Expr, Hint) {
        let (arguments, hints): (Vec<Expr>, Vec<Hint>) =
            arguments.iter().map(|it| self.hinted(it)).unzip();
        let first_hint = hints.first().copied().flatten();
        let (op, arity, hint) = if let Some((id, declaration)) = self.algorithm(ident) {
            if let Some(value) = self.constants.get(&id).filter(|_| arguments.is_empty()) {
                return (Expr::constant(value.clone()), None);
            }
            let result = match &declaration.body {
                Body::Constant(constant) => Some(&constant.ty),
                Body::Function(function) => function.result.as_ref(),
                _ => return (self.problem(ident, "is not a function"), None),
            };
            (
                Op::Call(id),
                parameters(declaration).count(),
                result.and_then(|ty| self.written_hint(declaration.scope, ty)),
            )
        } else if let Some((builtin, arity)) = Builtin::find(self.syntax.names().text(ident.name)) {
            let hint = match builtin {
                Builtin::Usedin => arguments
                    .get(1)
                    .and_then(|role| self.role(role))
                    .map(|role| role.entity),
                Builtin::Nvl => first_hint,
                _ => None,
            };
            (Op::Builtin(builtin), arity, hint)
        } else {
            match self.syntax.resolve(self.context.scope, ident.name) {
                Some(Item::Entity(entity)) => self.constructor(entity, arguments.len()),
                // Not in the standard, but some schemas name the type of a value so.
                Some(Item::Type(id)) => {
                    let coercion = Coercion::to(self.schema, &Type::Defined(id));
                    (
                        Op::Coerce(
                            coercion
                                .unwrap_or(Coercion {
                                    tag: Tag::NONE,
                                    aggregate: None,
                                })
                                .into(),
                        ),
                        1,
                        first_hint,
                    )
                }
                _ => return (self.problem(ident, "is not a function or an entity"), None),
            }
        };
        (
            self.with_arity(ident, arity, arguments.len())
                .unwrap_or_else(|| op.of(arguments)),
            hint,
        )
    }

    /// The problem, if a call has the wrong number of arguments.
    pub(super) fn with_arity(
        &mut self,
        ident: Ident,
        expected: usize,
        found: usize,
    ) -> Option<Expr> {
        (expected != found).then(|| {
            self.problem(
                ident,
                &format!("is given {found} arguments, but takes {expected}"),
            )
        })
    }

    fn constructor(&self, entity: EntityId, arguments: usize) -> (Op, usize, Hint) {
        let own = self.schema.entity(entity).attributes.len();
        let inherited = arguments != own && arguments == self.schema.slots(entity).len();
        (
            Op::Construct(entity, inherited),
            if inherited { arguments } else { own },
            Some(entity),
        )
    }

    fn role(&self, role: &Expr) -> Option<Role> {
        Role::parse(self.schema, role.as_constant()?.as_text().ok()?)
    }

    fn member(&self, entity: Hint, ident: Ident) -> Option<Member> {
        self.schema
            .member(entity?, self.syntax.names().text(ident.name))
    }

    pub(super) fn qualified(&mut self, base: &ast::Expr, qualifiers: &[Qualifier]) -> (Expr, Hint) {
        if let (ast::Expr::Name(ty), [Qualifier::Attribute(item)]) = (base, qualifiers)
            && let Some(item) = self.enumeration_item(*ty, *item)
        {
            return (Expr::constant(item), None);
        }
        let (mut expr, mut hint) = self.hinted(base);
        for qualifier in qualifiers {
            (expr, hint) = match qualifier {
                Qualifier::Attribute(ident) => self.attribute(expr, hint, *ident),
                Qualifier::Group(ident) => {
                    match self.syntax.resolve(self.context.scope, ident.name) {
                        Some(Item::Entity(entity)) => (Op::Group(entity).of([expr]), Some(entity)),
                        _ => (self.problem(*ident, "is not an entity"), None),
                    }
                }
                Qualifier::Index(index, None) => (Op::Index.of([expr, self.expr(index)]), hint),
                Qualifier::Index(first, Some(last)) => (
                    Op::Slice.of([expr, self.expr(first), self.expr(last)]),
                    hint,
                ),
            };
        }
        (expr, hint)
    }

    fn enumeration_item(&self, ty: Ident, item: Ident) -> Option<Value> {
        let Item::Type(id) = self.syntax.resolve(self.context.scope, ty.name)? else {
            return None;
        };
        let Type::Defined(underlying) = *self.schema.underlying(&Type::Defined(id)) else {
            return None;
        };
        let TypeBody::Enumeration(items) = &self.schema.type_decl(underlying).body else {
            return None;
        };
        let wanted = self.syntax.names().text(item.name);
        items
            .iter()
            .any(|it| &**it == wanted)
            .then_some(Value::Item(item.name, Tag::of(id)))
    }

    fn attribute(&mut self, mut base: Expr, hint: Hint, ident: Ident) -> (Expr, Hint) {
        let member = self.member(hint, ident);
        let expr = match (member, &base.op) {
            // An instance without the group lacks the attribute too.
            (Some(member), Op::Group(group)) if member.entity() == *group => {
                Op::Member(member).of([base.args[0].take()])
            }
            (Some(member), Op::Group(_)) => Op::Member(member).of([base]),
            _ if self.attribute_names.contains(&ident.name) => {
                Op::Attribute(ident.name, member).of([base])
            }
            _ => self.problem(ident, "is not an attribute of any entity"),
        };
        (expr, member.and_then(|member| self.member_hint(member)))
    }
}

/// For each parameter, whether it is a `VAR`.
pub(super) fn parameters(declaration: &Declaration) -> impl Iterator<Item = bool> {
    let groups = match &declaration.body {
        Body::Function(algorithm) | Body::Procedure(algorithm) => &algorithm.parameters[..],
        _ => &[],
    };
    groups
        .iter()
        .flat_map(|group| group.names.iter().map(|_| group.is_var))
}
