//! Resolved declarations: what a table holds, and all that a check of types needs.
//!
//! Entity and type names are in upper case, as Part 21 writes them; attribute names are as declared.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u16);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u16);

/// An explicit attribute: the entity that first declares it, and its index in [`Entity::attributes`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId {
    pub entity: EntityId,
    pub index: u16,
}

/// The first declaration of an attribute of any kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    Explicit(AttributeId),
    /// An index in [`Entity::derived`].
    Derived(EntityId, u16),
    /// An index in [`Entity::inverses`].
    Inverse(EntityId, u16),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<Aggregate>),
    Generic,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Width {
    pub max: u32,
    pub fixed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    Array,
    List,
    Set,
    Bag,
}

impl AggregateKind {
    pub fn keyword(self) -> &'static str {
        match self {
            AggregateKind::Array => "ARRAY",
            AggregateKind::List => "LIST",
            AggregateKind::Set => "SET",
            AggregateKind::Bag => "BAG",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Aggregate {
    pub kind: AggregateKind,
    /// `None` when it is not a constant.
    pub lower: Option<i64>,
    /// `None` when it is `?` or not a constant.
    pub upper: Option<i64>,
    /// Declared `OF UNIQUE`. A set has no duplicates either way.
    pub unique: bool,
    pub optional: bool,
    pub element: Type,
}

impl Aggregate {
    /// The least and the most elements.
    #[inline]
    pub fn size(&self) -> (u64, Option<u64>) {
        let count = |bound: i64| bound.max(0) as u64;
        match (self.kind, self.lower, self.upper) {
            (AggregateKind::Array, Some(lower), Some(upper)) => {
                let size = count(upper.saturating_sub(lower).saturating_add(1));
                (size, Some(size))
            }
            (AggregateKind::Array, ..) => (0, None),
            (_, lower, upper) => (lower.map_or(0, count), upper.map(count)),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypeDecl {
    pub name: Box<str>,
    pub body: TypeBody,
    /// Starts at 1; 0 when there is no source.
    pub line: u32,
}

/// Extensions (`BASED_ON`) are merged in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TypeBody {
    Alias(Type),
    /// In upper case.
    Enumeration(Vec<Box<str>>),
    /// Each is a [`Type::Entity`] or a [`Type::Defined`].
    Select(Vec<Type>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Entity {
    pub name: Box<str>,
    pub is_abstract: bool,
    /// Direct ones, in declared order.
    pub supertypes: Vec<EntityId>,
    /// Direct ones.
    pub subtypes: Vec<EntityId>,
    /// The explicit attributes that this entity adds.
    pub attributes: Vec<Attribute>,
    /// Inherited explicit attributes that it narrows or renames.
    pub redeclarations: Vec<Redeclaration>,
    pub derived: Vec<Derived>,
    pub inverses: Vec<Inverse>,
    pub uniques: Vec<Unique>,
    pub constraints: Vec<SubtypeConstraint>,
    /// Starts at 1; 0 when there is no source.
    pub line: u32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attribute {
    pub name: Box<str>,
    pub ty: Type,
    pub optional: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Redeclaration {
    pub original: AttributeId,
    pub attribute: Attribute,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Derived {
    pub name: Box<str>,
    pub ty: Type,
    pub redeclares: Option<Member>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inverse {
    pub name: Box<str>,
    pub source: EntityId,
    /// `None` when the attribute of `source` is not explicit.
    pub attribute: Option<AttributeId>,
    pub lower: u32,
    pub upper: Option<u32>,
    pub is_bag: bool,
    /// False for a plain `: entity FOR attribute`, whose bounds are 1 and 1.
    pub is_aggregate: bool,
    pub redeclares: Option<Member>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unique {
    /// In lower case; `ur1`, `ur2` and so on when the schema gives none.
    pub label: Box<str>,
    /// `None` when one of `members` is derived or inverse.
    pub attributes: Option<Vec<AttributeId>>,
    pub members: Vec<Member>,
}

impl Unique {
    pub(crate) fn new(label: Box<str>, members: Vec<Member>) -> Unique {
        Unique {
            label,
            attributes: members.iter().map(|member| member.explicit()).collect(),
            members,
        }
    }
}

impl Member {
    pub fn explicit(self) -> Option<AttributeId> {
        match self {
            Member::Explicit(id) => Some(id),
            _ => None,
        }
    }

    pub fn entity(self) -> EntityId {
        match self {
            Member::Explicit(AttributeId { entity, .. })
            | Member::Derived(entity, _)
            | Member::Inverse(entity, _) => entity,
        }
    }
}

/// Which subtypes of an entity may be in one instance. It says nothing of those it does not name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SubtypeConstraint {
    Entity(EntityId),
    OneOf(Vec<SubtypeConstraint>),
    And(Vec<SubtypeConstraint>),
    AndOr(Vec<SubtypeConstraint>),
    /// Never nested in another constraint.
    TotalOver(Vec<EntityId>),
}

impl Entity {
    /// The attributes that this entity declares or redeclares, by the names that it gives them.
    pub fn members(&self, id: EntityId) -> impl Iterator<Item = (&str, Member)> {
        let explicit = self
            .attributes
            .iter()
            .zip(0..)
            .map(move |(attribute, index)| {
                (
                    &*attribute.name,
                    Member::Explicit(AttributeId { entity: id, index }),
                )
            });
        let redeclared = self.redeclarations.iter();
        let redeclared = redeclared.map(|it| (&*it.attribute.name, Member::Explicit(it.original)));
        let derived = self.derived.iter().zip(0..).map(move |(derived, index)| {
            (
                &*derived.name,
                derived.redeclares.unwrap_or(Member::Derived(id, index)),
            )
        });
        let inverse = self.inverses.iter().zip(0..).map(move |(inverse, index)| {
            (
                &*inverse.name,
                inverse.redeclares.unwrap_or(Member::Inverse(id, index)),
            )
        });
        explicit.chain(redeclared).chain(derived).chain(inverse)
    }
}
