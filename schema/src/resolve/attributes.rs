//! Explicit, derived and inverse attributes, and UNIQUE rules.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::ast::{self, AttributeName, Scope};
use crate::error::{Fault, Result};
use crate::{
    AggregateKind, Attribute, Derived, EntityId, Inverse, Member, Redeclaration, Schema, Type,
    Unique,
};

const MAX_ATTRIBUTES: usize = 1000;

impl Resolver<'_> {
    /// `order` has supertypes first, so that a redeclaration finds its original.
    pub(super) fn attributes(&self, schema: &mut Schema, order: &[EntityId]) -> Result<()> {
        let entities: Vec<_> = self.syntax.entities().collect();
        for id in order {
            let (id, declaration, entity) = entities[usize::from(id.0)];
            self.check_names(entity)?;
            self.declare(schema, id, declaration.scope, entity)?;
        }
        for (id, declaration, entity) in entities {
            let own = usize::from(id.0);
            for (index, inverse) in entity.inverses.iter().enumerate() {
                let source = schema.entities[own].inverses[index].source;
                let member = self.member(schema, source, declaration.scope, inverse.attribute)?;
                schema.entities[own].inverses[index].attribute = member.explicit();
            }
            for (unique, position) in entity.uniques.iter().zip(1..) {
                let label = unique.label.map_or(format!("ur{position}"), |it| {
                    self.spelling(it).to_ascii_lowercase()
                });
                let members = unique
                    .attributes
                    .iter()
                    .map(|&name| self.member(schema, id, declaration.scope, name));
                let unique = Unique::new(label.into(), members.collect::<Result<_>>()?);
                schema.entities[own].uniques.push(unique);
            }
        }
        Ok(())
    }

    fn check_names(&self, entity: &ast::Entity) -> Result<()> {
        let explicit = entity.explicit.iter().flat_map(|it| &it.names);
        let derived = entity.derived.iter().map(|it| &it.name);
        let all = explicit
            .chain(derived)
            .chain(entity.inverses.iter().map(|it| &it.name));
        let mut seen = FxHashSet::default();
        for (count, it) in all.enumerate() {
            if count == MAX_ATTRIBUTES {
                let message = format!("more than {MAX_ATTRIBUTES} attributes in one entity");
                return Err(Fault::limit(it.name.span.start, message));
            }
            if it.group.is_none() && !seen.insert(it.name.name) {
                return Err(self.fault(it.name, "is declared twice"));
            }
        }
        Ok(())
    }

    fn declare(
        &self,
        schema: &mut Schema,
        id: EntityId,
        scope: Scope,
        entity: &ast::Entity,
    ) -> Result<()> {
        let own = usize::from(id.0);
        let introduce =
            |schema: &Schema, it: AttributeName| -> Result<(Box<str>, Option<Member>)> {
                let original = it
                    .group
                    .map(|_| self.member(schema, id, scope, it))
                    .transpose()?;
                Ok((
                    self.spelling(it.renamed.unwrap_or(it.name)).into(),
                    original,
                ))
            };
        for explicit in &entity.explicit {
            for &declared in &explicit.names {
                let (name, original) = introduce(schema, declared)?;
                let attribute = Attribute {
                    name,
                    ty: self.ty(scope, &explicit.ty)?,
                    optional: explicit.optional,
                };
                match original {
                    None => schema.entities[own].attributes.push(attribute),
                    Some(Member::Explicit(original)) => {
                        schema.entities[own].redeclarations.push(Redeclaration {
                            original,
                            attribute,
                        });
                    }
                    // It narrows the type of a value that is still computed, and takes no parameter.
                    Some(_) => {}
                }
            }
        }
        for derived in &entity.derived {
            let (name, redeclares) = introduce(schema, derived.name)?;
            schema.entities[own].derived.push(Derived {
                name,
                ty: self.ty(scope, &derived.ty)?,
                redeclares,
            });
        }
        for inverse in &entity.inverses {
            let (name, redeclares) = introduce(schema, inverse.name)?;
            let ty = self.ty(scope, &inverse.ty)?;
            let (element, (lower, upper), kind) = match &ty {
                Type::Aggregate(it) => (&it.element, it.size(), Some(it.kind)),
                single => (single, (1, Some(1)), None),
            };
            let (&Type::Entity(source), None | Some(AggregateKind::Set | AggregateKind::Bag)) =
                (element, kind)
            else {
                return Err(self.fault(
                    inverse.name.name,
                    "must be an entity, or a SET or BAG of one",
                ));
            };
            schema.entities[own].inverses.push(Inverse {
                name,
                source,
                attribute: None,
                lower: lower.try_into().unwrap_or(u32::MAX),
                upper: upper.and_then(|upper| upper.try_into().ok()),
                is_bag: kind == Some(AggregateKind::Bag),
                is_aggregate: kind.is_some(),
                redeclares,
            });
        }
        Ok(())
    }

    fn member(
        &self,
        schema: &Schema,
        entity: EntityId,
        scope: Scope,
        it: AttributeName,
    ) -> Result<Member> {
        let mut owner = entity;
        if let Some(group) = it.group {
            owner = self.entity_id(scope, group)?;
            if !schema.is_a(entity, owner) {
                return Err(self.fault(
                    group,
                    &format!("is not a supertype of {}", schema.entity(entity).name),
                ));
            }
        }
        schema.member(owner, self.spelling(it.name)).ok_or_else(|| {
            self.fault(
                it.name,
                &format!("is not an attribute of {}", schema.entity(owner).name),
            )
        })
    }
}
