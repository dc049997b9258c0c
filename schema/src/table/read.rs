//! Reads a table back into a schema. The parent module describes the format.

use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

use crate::dependent::{BOUND_KINDS, Bound, OPERATORS, Term};
use crate::{
    Aggregate, AggregateKind, Attribute, AttributeId, Constant, DependentType, Derived, Entity,
    EntityId, Inverse, Member, Redeclaration, Schema, SubtypeConstraint, Type, TypeBody, TypeDecl,
    TypeId, Unique, Width,
};

const AGGREGATE_KINDS: [AggregateKind; 4] = [
    AggregateKind::Array,
    AggregateKind::List,
    AggregateKind::Set,
    AggregateKind::Bag,
];

/// Reads what [`Schema::to_table`] wrote. Ids are not checked: only the built-in tables come here.
pub(crate) fn read(table: &str) -> Option<Schema> {
    let mut name = "";
    let mut types = Vec::new();
    let mut entities = Vec::new();
    let mut constants = Vec::new();
    let mut dependent_types = Vec::new();

    for line in table.lines() {
        let mut words = Words(line.split_ascii_whitespace().peekable());
        let tag = words.word()?;
        match tag {
            "S" => name = words.word()?,
            "T" | "N" | "C" => types.push(words.type_decl(tag)?),
            "E" | "A" => entities.push(words.entity(tag)?),
            "K" => constants.push(words.constant()?),
            "D" => dependent_types.push(words.dependent_type()?),
            _ => words.add_to_entity(tag, entities.last_mut()?)?,
        }
    }

    let mut schema = Schema::new(name.into(), entities, types);
    schema.constants = constants;
    schema.dependent_types = dependent_types;
    Some(schema)
}

/// The rest of a line.
///
/// Each method takes the words that it needs, so a struct's fields are listed in the table's order.
/// For a word that stands for nothing, `-` or `?`, a method takes it and returns `None`.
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

    fn entity_id(&mut self) -> Option<EntityId> {
        self.number().map(EntityId)
    }

    /// Takes the next word if it is `word`.
    fn eat(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    /// Items up to the end of the line.
    fn rest<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while self.0.peek().is_some() {
            items.push(item(self)?);
        }
        Some(items)
    }

    /// A number, and then so many items.
    fn counted<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = self.number()?;
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn type_decl(&mut self, tag: &str) -> Option<TypeDecl> {
        let name = self.name()?;
        let body = match tag {
            "T" => TypeBody::Alias(self.ty()?),
            "N" => TypeBody::Enumeration(self.rest(Self::name)?),
            _ => TypeBody::Select(self.rest(Self::ty)?),
        };

        Some(TypeDecl {
            name,
            body,
            line: 0,
        })
    }

    fn entity(&mut self, tag: &str) -> Option<Entity> {
        Some(Entity {
            name: self.name()?,
            is_abstract: tag == "A",
            supertypes: self.rest(Self::entity_id)?,
            ..Entity::default()
        })
    }

    fn constant(&mut self) -> Option<Constant> {
        Some(Constant {
            name: self.name()?,
            ty: self.ty()?,
        })
    }

    fn dependent_type(&mut self) -> Option<DependentType> {
        Some(DependentType {
            entity: self.entity_id()?,
            attribute: self.member()?.explicit()?,
            bounds: self.rest(Self::bound)?,
        })
    }

    fn bound(&mut self) -> Option<Bound> {
        Some(Bound {
            depth: self.number()?,
            kind: self.one_of(&BOUND_KINDS)?,
            formula: self.counted(Self::term)?,
        })
    }

    fn term(&mut self) -> Option<Term> {
        if let Some(op) = self.one_of(&OPERATORS) {
            return Some(Term::Operator(op));
        }
        if self.0.peek()?.starts_with('x') {
            return self.member()?.explicit().map(Term::Attribute);
        }
        self.number().map(Term::Integer)
    }

    /// Takes the next word if it is among `spellings`, and gives what it stands for.
    fn one_of<T: Copy>(&mut self, spellings: &[(T, &str)]) -> Option<T> {
        let next = *self.0.peek()?;
        let &(meaning, _) = spellings.iter().find(|&&(_, word)| word == next)?;
        self.0.next();
        Some(meaning)
    }

    fn add_to_entity(&mut self, tag: &str, entity: &mut Entity) -> Option<()> {
        match tag {
            "a" | "o" => entity.attributes.push(self.attribute(tag)?),
            "r" => entity.redeclarations.push(self.redeclaration()?),
            "d" => entity.derived.push(self.derived()?),
            "i" => entity.inverses.push(self.inverse()?),
            "u" => entity.uniques.push(self.unique()?),
            "c" => entity.constraints.push(self.constraint()?),
            _ => return None,
        }
        Some(())
    }

    fn redeclaration(&mut self) -> Option<Redeclaration> {
        let original = self.member()?.explicit()?;
        let tag = self.word()?;

        Some(Redeclaration {
            original,
            attribute: self.attribute(tag)?,
        })
    }

    fn derived(&mut self) -> Option<Derived> {
        Some(Derived {
            name: self.name()?,
            redeclares: self.member(),
            ty: self.ty()?,
        })
    }

    fn inverse(&mut self) -> Option<Inverse> {
        let name = self.name()?;
        let redeclares = self.member();
        let source = self.entity_id()?;
        let attribute = self.member().and_then(Member::explicit);
        let kind = self.word()?;

        Some(Inverse {
            name,
            redeclares,
            source,
            attribute,
            is_bag: kind == "B",
            is_aggregate: kind != "1",
            lower: self.number()?,
            upper: self.number(),
        })
    }

    fn unique(&mut self) -> Option<Unique> {
        let label = self.name()?;
        let members = self.rest(Self::member)?;
        Some(Unique::new(label, members))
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
        let entity = EntityId(entity.parse().ok()?);
        let index = index.parse().ok()?;

        match tag {
            "x" => Some(Member::Explicit(AttributeId { entity, index })),
            "d" => Some(Member::Derived(entity, index)),
            "i" => Some(Member::Inverse(entity, index)),
            _ => None,
        }
    }

    fn ty(&mut self) -> Option<Type> {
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
            _ => Type::Aggregate(Box::new(self.aggregate(word)?)),
        })
    }

    fn aggregate(&mut self, keyword: &str) -> Option<Aggregate> {
        let kind = AGGREGATE_KINDS
            .into_iter()
            .find(|kind| kind.keyword() == keyword)?;

        Some(Aggregate {
            kind,
            lower: self.number(),
            upper: self.number(),
            optional: self.eat("OPTIONAL"),
            unique: self.eat("UNIQUE"),
            element: self.ty()?,
        })
    }

    fn constraint(&mut self) -> Option<SubtypeConstraint> {
        Some(match self.word()? {
            "ONEOF" => SubtypeConstraint::OneOf(self.counted(Self::constraint)?),
            "AND" => SubtypeConstraint::And(self.counted(Self::constraint)?),
            "ANDOR" => SubtypeConstraint::AndOr(self.counted(Self::constraint)?),
            "TOTAL" => SubtypeConstraint::TotalOver(self.counted(Self::entity_id)?),
            id => SubtypeConstraint::Entity(EntityId(id.parse().ok()?)),
        })
    }
}

/// Reads `:80` or `=22`.
fn width(text: &str) -> Option<Width> {
    let (tag, max) = text.split_at_checked(1)?;
    Some(Width {
        max: max.parse().ok()?,
        fixed: tag == "=",
    })
}
