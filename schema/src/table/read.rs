use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

use crate::{
    Aggregate, AggregateKind, Attribute, AttributeId, Derived, Entity, EntityId, Inverse, Member,
    Redeclaration, Schema, SubtypeConstraint, Type, TypeBody, TypeDecl, TypeId, Unique, Width,
};

/// Reads what [`Schema::to_table`] wrote. Ids are not checked: only the built-in tables come here.
pub(crate) fn read(table: &str) -> Option<Schema> {
    let mut name = "";
    let mut types = Vec::new();
    let mut entities = Vec::new();
    for line in table.lines() {
        let mut words = Words(line.split_ascii_whitespace().peekable());
        match words.word()? {
            "S" => name = words.word()?,
            tag @ ("T" | "N" | "C") => {
                let name = words.name()?;
                let body = match tag {
                    "T" => TypeBody::Alias(words.ty()?),
                    "N" => TypeBody::Enumeration(words.rest(Words::name)?),
                    _ => TypeBody::Select(words.rest(Words::ty)?),
                };
                types.push(TypeDecl {
                    name,
                    body,
                    line: 0,
                });
            }
            tag @ ("E" | "A") => entities.push(Entity {
                name: words.name()?,
                is_abstract: tag == "A",
                supertypes: words.rest(Words::entity)?,
                ..Entity::default()
            }),
            tag => words.detail(tag, entities.last_mut()?)?,
        }
    }
    Some(Schema::new(name.into(), entities, types))
}

struct Words<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    fn word(&mut self) -> Option<&'a str> {
        self.0.next()
    }

    fn name(&mut self) -> Option<Box<str>> {
        self.word().map(Box::from)
    }

    fn number<T: FromStr>(&mut self) -> Option<T> {
        self.word()?.parse().ok()
    }

    fn entity(&mut self) -> Option<EntityId> {
        self.number().map(EntityId)
    }

    fn rest<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while self.0.peek().is_some() {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn counted<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number::<usize>()?).map(|_| item(self)).collect()
    }

    fn detail(&mut self, tag: &str, entity: &mut Entity) -> Option<()> {
        match tag {
            "a" | "o" => entity.attributes.push(self.attribute(tag)?),
            "r" => {
                let original = self.member()?.explicit()?;
                let tag = self.word()?;
                entity.redeclarations.push(Redeclaration {
                    original,
                    attribute: self.attribute(tag)?,
                });
            }
            "d" => entity.derived.push(Derived {
                name: self.name()?,
                redeclares: self.member(),
                ty: self.ty()?,
            }),
            "i" => {
                let (name, redeclares, source) = (self.name()?, self.member(), self.entity()?);
                let (attribute, kind) = (self.member().and_then(Member::explicit), self.word()?);
                let (lower, upper) = (self.number()?, self.number());
                let (is_bag, is_aggregate) = (kind == "B", kind != "1");
                entity.inverses.push(Inverse {
                    name,
                    source,
                    attribute,
                    lower,
                    upper,
                    is_bag,
                    is_aggregate,
                    redeclares,
                });
            }
            "u" => entity
                .uniques
                .push(Unique::new(self.name()?, self.rest(Self::member)?)),
            "c" => entity.constraints.push(self.constraint()?),
            _ => return None,
        }
        Some(())
    }

    fn attribute(&mut self, tag: &str) -> Option<Attribute> {
        Some(Attribute {
            name: self.name()?,
            ty: self.ty()?,
            optional: tag == "o",
        })
    }

    fn member(&mut self) -> Option<Member> {
        let (tag, numbers) = self.word()?.split_at_checked(1)?;
        let (entity, index) = numbers.split_once('.')?;
        let (entity, index) = (EntityId(entity.parse().ok()?), index.parse().ok()?);
        match tag {
            "x" => Some(Member::Explicit(AttributeId { entity, index })),
            "d" => Some(Member::Derived(entity, index)),
            "i" => Some(Member::Inverse(entity, index)),
            _ => None,
        }
    }

    fn ty(&mut self) -> Option<Type> {
        let width = |text: &str| {
            Some(Width {
                max: text.get(1..)?.parse().ok()?,
                fixed: text.starts_with('='),
            })
        };
        let word = self.word()?;
        Some(match word.split_at_checked(1)? {
            ("e", id) => Type::Entity(EntityId(id.parse().ok()?)),
            ("t", id) => Type::Defined(TypeId(id.parse().ok()?)),
            ("s", rest) => Type::String(width(rest)),
            ("b", rest) => Type::Binary(width(rest)),
            ("I", "") => Type::Integer,
            ("R", "") => Type::Real,
            ("N", "") => Type::Number,
            ("B", "") => Type::Boolean,
            ("L", "") => Type::Logical,
            ("G", "") => Type::Generic,
            _ => {
                let kinds = [
                    AggregateKind::Array,
                    AggregateKind::List,
                    AggregateKind::Set,
                    AggregateKind::Bag,
                ];
                Type::Aggregate(Box::new(Aggregate {
                    kind: kinds.into_iter().find(|kind| kind.keyword() == word)?,
                    lower: self.number(),
                    upper: self.number(),
                    optional: self.0.next_if_eq(&"OPTIONAL").is_some(),
                    unique: self.0.next_if_eq(&"UNIQUE").is_some(),
                    element: self.ty()?,
                }))
            }
        })
    }

    fn constraint(&mut self) -> Option<SubtypeConstraint> {
        Some(match self.word()? {
            "ONEOF" => SubtypeConstraint::OneOf(self.counted(Self::constraint)?),
            "AND" => SubtypeConstraint::And(self.counted(Self::constraint)?),
            "ANDOR" => SubtypeConstraint::AndOr(self.counted(Self::constraint)?),
            "TOTAL" => SubtypeConstraint::TotalOver(self.counted(Self::entity)?),
            id => SubtypeConstraint::Entity(EntityId(id.parse().ok()?)),
        })
    }
}
