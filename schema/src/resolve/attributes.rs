//! Explicit, derived and inverse attributes, and UNIQUE rules.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::within::Within;
use crate::ast::{self, AttributeName, Ident};
use crate::error::{Fault, Result};
use crate::{
    AggregateKind, Attribute, Derived, Entity, EntityId, Inverse, Member, Redeclaration, Schema,
    Type, Unique,
};

/// The most attributes that one entity may declare.
const MAX_ATTRIBUTES: usize = 1000;

impl Resolver<'_> {
    /// Fills in the attributes and UNIQUE rules of every entity.
    ///
    /// `order` has supertypes first, so that a redeclaration finds its original.
    pub(super) fn attributes(&self, schema: &mut Schema, order: &[EntityId]) -> Result<()> {
        let entities: Vec<_> = self.syntax.entities().collect();
        for id in order {
            let (id, declaration, entity) = entities[id.index()];
            self.add_attributes(schema, id, declaration.scope.into(), entity)?;
        }
        for (id, declaration, entity) in entities {
            self.link_attributes(schema, id, declaration.scope.into(), entity)?;
        }
        Ok(())
    }

    /// The entity's supertypes must have theirs already.
    pub(super) fn add_attributes(
        &self,
        schema: &mut Schema,
        id: EntityId,
        within: Within<'_>,
        written: &ast::Entity,
    ) -> Result<()> {
        self.check_names(written)?;
        EntityBuilder::new(self, schema, id, within, written).add_attributes()
    }

    /// An inverse may name an attribute of any entity, so this waits until all are there.
    pub(super) fn link_attributes(
        &self,
        schema: &mut Schema,
        id: EntityId,
        within: Within<'_>,
        written: &ast::Entity,
    ) -> Result<()> {
        let mut builder = EntityBuilder::new(self, schema, id, within, written);
        builder.link_inverses(&written.inverses)?;
        builder.add_uniques(&written.uniques)
    }

    fn check_names(&self, entity: &ast::Entity) -> Result<()> {
        let mut seen = FxHashSet::default();
        for (count, attribute) in attribute_names(entity).enumerate() {
            let ident = attribute.name;
            if count == MAX_ATTRIBUTES {
                let message = format!("more than {MAX_ATTRIBUTES} attributes in one entity");
                return Err(Fault::limit(ident.span.start, message));
            }

            let is_redeclaration = attribute.group.is_some();
            if !is_redeclaration && !seen.insert(ident.name) {
                return Err(self.fault(ident, "is declared twice"));
            }
        }
        Ok(())
    }
}

fn attribute_names(entity: &ast::Entity) -> impl Iterator<Item = &AttributeName> {
    let explicit = entity.explicit.iter().flat_map(|explicit| &explicit.names);
    let derived = entity.derived.iter().map(|derived| &derived.name);
    let inverses = entity.inverses.iter().map(|inverse| &inverse.name);
    explicit.chain(derived).chain(inverses)
}

/// Adds to one entity of a schema.
struct EntityBuilder<'a> {
    resolver: &'a Resolver<'a>,
    schema: &'a mut Schema,
    id: EntityId,
    /// Where the entity is declared.
    within: Within<'a>,
    written: &'a ast::Entity,
}

impl<'a> EntityBuilder<'a> {
    fn new(
        resolver: &'a Resolver<'a>,
        schema: &'a mut Schema,
        id: EntityId,
        within: Within<'a>,
        written: &'a ast::Entity,
    ) -> Self {
        EntityBuilder {
            resolver,
            schema,
            id,
            within,
            written,
        }
    }

    fn entity(&mut self) -> &mut Entity {
        &mut self.schema.entities[self.id.index()]
    }

    /// In a bound, the name of an attribute hides that of a constant.
    fn ty(&self, ty: &ast::Type) -> Result<Type> {
        let is_attribute = |ident: Ident| {
            let mut own = attribute_names(self.written);
            let inherited = self.schema.member(self.id, self.resolver.spelling(ident));
            inherited.is_some() || own.any(|it| it.renamed.unwrap_or(it.name).name == ident.name)
        };
        let within = Within {
            is_attribute: Some(&is_attribute),
            ..self.within
        };
        self.resolver.ty(within, ty)
    }

    fn add_attributes(&mut self) -> Result<()> {
        let entity = self.written;
        for explicit in &entity.explicit {
            for &name in &explicit.names {
                self.add_explicit(name, explicit)?;
            }
        }
        for derived in &entity.derived {
            self.add_derived(derived)?;
        }
        for inverse in &entity.inverses {
            self.add_inverse(inverse)?;
        }
        Ok(())
    }

    fn add_explicit(&mut self, name: AttributeName, explicit: &ast::Explicit) -> Result<()> {
        let redeclares = self.redeclared_member(name)?;
        let attribute = Attribute {
            name: self.new_name(name),
            ty: self.ty(&explicit.ty)?,
            optional: explicit.optional,
        };

        match redeclares {
            None => self.entity().attributes.push(attribute),
            Some(Member::Explicit(original)) => self.entity().redeclarations.push(Redeclaration {
                original,
                attribute,
            }),
            // It narrows the type of a value that is still computed, and takes no parameter.
            Some(Member::Derived(..) | Member::Inverse(..)) => {}
        }
        Ok(())
    }

    fn add_derived(&mut self, derived: &ast::Derived) -> Result<()> {
        let derived = Derived {
            name: self.new_name(derived.name),
            redeclares: self.redeclared_member(derived.name)?,
            ty: self.ty(&derived.ty)?,
        };

        self.entity().derived.push(derived);
        Ok(())
    }

    /// Leaves [`Inverse::attribute`] to [`EntityBuilder::link_inverses`].
    fn add_inverse(&mut self, inverse: &ast::Inverse) -> Result<()> {
        let redeclares = self.redeclared_member(inverse.name)?;
        let ty = self.ty(&inverse.ty)?;

        let (element, aggregate) = match &ty {
            Type::Aggregate(aggregate) => (&aggregate.element, Some(aggregate)),
            single => (single, None),
        };
        let kind = aggregate.map(|aggregate| aggregate.kind);
        let (lower, upper) = aggregate.map_or((1, Some(1)), |aggregate| aggregate.size());

        let is_ordered = matches!(kind, Some(AggregateKind::Array | AggregateKind::List));
        let source = match element {
            Type::Entity(source) if !is_ordered => *source,
            _ => {
                let complaint = "must be an entity, or a SET or BAG of one";
                return Err(self.resolver.fault(inverse.name.name, complaint));
            }
        };

        let name = self.new_name(inverse.name);
        self.entity().inverses.push(Inverse {
            name,
            source,
            attribute: None,
            lower: lower.try_into().unwrap_or(u32::MAX),
            upper: upper.and_then(|upper| upper.try_into().ok()),
            is_bag: kind == Some(AggregateKind::Bag),
            is_aggregate: kind.is_some(),
            redeclares,
        });
        Ok(())
    }

    /// Finds the attribute after each `FOR`.
    fn link_inverses(&mut self, inverses: &[ast::Inverse]) -> Result<()> {
        for (index, inverse) in inverses.iter().enumerate() {
            let source = self.entity().inverses[index].source;
            let member = self.find_member(source, inverse.attribute)?;
            self.entity().inverses[index].attribute = member.explicit();
        }
        Ok(())
    }

    fn add_uniques(&mut self, uniques: &[ast::Unique]) -> Result<()> {
        for (index, unique) in uniques.iter().enumerate() {
            let label = match unique.label {
                Some(label) => self.resolver.spelling(label).to_ascii_lowercase(),
                None => format!("ur{}", index + 1),
            };

            let mut members = Vec::new();
            for &name in &unique.attributes {
                members.push(self.find_member(self.id, name)?);
            }

            let unique = Unique::new(label.into(), members);
            self.entity().uniques.push(unique);
        }
        Ok(())
    }

    /// What the attribute is called from this entity on.
    fn new_name(&self, name: AttributeName) -> Box<str> {
        let ident = name.renamed.unwrap_or(name.name);
        self.resolver.spelling(ident).into()
    }

    /// The inherited attribute that `SELF\group.name` declares again.
    fn redeclared_member(&self, name: AttributeName) -> Result<Option<Member>> {
        if name.group.is_none() {
            return Ok(None);
        }
        self.find_member(self.id, name).map(Some)
    }

    /// The attribute that `name` means in `entity`.
    fn find_member(&self, entity: EntityId, name: AttributeName) -> Result<Member> {
        let resolver = self.resolver;
        let schema = &*self.schema;

        let mut owner = entity;
        if let Some(group) = name.group {
            owner = resolver.entity_within(self.within, group)?;
            if !schema.is_a(entity, owner) {
                let complaint = format!("is not a supertype of {}", schema.entity(entity).name);
                return Err(resolver.fault(group, &complaint));
            }
        }

        let Some(member) = schema.member(owner, resolver.spelling(name.name)) else {
            let complaint = format!("is not an attribute of {}", schema.entity(owner).name);
            return Err(resolver.fault(name.name, &complaint));
        };
        Ok(member)
    }
}
