//! Resolved declarations: what a table holds, and all that a check of types needs.
//!
//! Entity and type names are in upper case, as Part 21 writes them. Attribute names are as
//! declared.

/// An entity, as its position among those of its [`Schema`](crate::Schema).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u16);

impl EntityId {
    /// It fits, because of [`crate::MAX_DECLARATIONS`].
    pub(crate) fn from_index(index: usize) -> EntityId {
        EntityId(index as u16)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// A defined type, as its position among those of its [`Schema`](crate::Schema).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u16);

impl TypeId {
    /// It fits, because of [`crate::MAX_DECLARATIONS`].
    pub(crate) fn from_index(index: usize) -> TypeId {
        TypeId(index as u16)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// An explicit attribute, which is one that takes a parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId {
    /// The entity that first declares it.
    pub entity: EntityId,
    /// Its index in [`Entity::attributes`].
    pub index: u16,
}

/// The first declaration of an attribute of any kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    /// One that takes a parameter.
    Explicit(AttributeId),
    /// An index in [`Entity::derived`].
    Derived(EntityId, u16),
    /// An index in [`Entity::inverses`].
    Inverse(EntityId, u16),
}

impl Member {
    /// The attribute's id, if it is an explicit one.
    pub fn explicit(self) -> Option<AttributeId> {
        match self {
            Member::Explicit(id) => Some(id),
            _ => None,
        }
    }

    /// The entity that first declares it.
    pub fn entity(self) -> EntityId {
        match self {
            Member::Explicit(AttributeId { entity, .. })
            | Member::Derived(entity, _)
            | Member::Inverse(entity, _) => entity,
        }
    }
}

/// The type of an attribute or an element, or what a defined type stands for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    /// `INTEGER`
    Integer,
    /// `REAL`, of any precision.
    Real,
    /// `NUMBER`: an integer or a real.
    Number,
    /// `BOOLEAN`: true or false.
    Boolean,
    /// `LOGICAL`: true, false or unknown.
    Logical,
    /// `STRING`, with a width in characters.
    String(Option<Width>),
    /// `BINARY`, with a width in bits.
    Binary(Option<Width>),
    /// An instance of the entity or of one of its subtypes.
    Entity(EntityId),
    /// A type with a name of its own.
    Defined(TypeId),
    /// An array, list, set or bag.
    Aggregate(Box<Aggregate>),
    /// Any value.
    Generic,
}

/// How long a string or a binary may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Width {
    /// The greatest length.
    pub max: u32,
    /// Whether that is also the least.
    pub fixed: bool,
}

/// How an aggregate holds its elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    /// In order, and a fixed number of them.
    Array,
    /// In order.
    List,
    /// In no order, and none twice.
    Set,
    /// In no order.
    Bag,
}

impl AggregateKind {
    /// Its name in EXPRESS.
    pub fn keyword(self) -> &'static str {
        match self {
            AggregateKind::Array => "ARRAY",
            AggregateKind::List => "LIST",
            AggregateKind::Set => "SET",
            AggregateKind::Bag => "BAG",
        }
    }
}

/// The type of a value that has elements.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Aggregate {
    /// Array, list, set or bag.
    pub kind: AggregateKind,
    /// The least size, or an array's first index. `None` when it is not a constant.
    pub lower: Option<i64>,
    /// The greatest size, or an array's last index. `None` when it is `?` or not a constant.
    pub upper: Option<i64>,
    /// Declared `OF UNIQUE`. A set has no duplicates either way.
    pub unique: bool,
    /// Declared `OF OPTIONAL`: an element may be `$`.
    pub optional: bool,
    /// The type of each element.
    pub element: Type,
}

impl Aggregate {
    /// The least and the most elements.
    #[inline]
    pub fn size(&self) -> (u64, Option<u64>) {
        if self.kind != AggregateKind::Array {
            return (self.lower.map_or(0, as_count), self.upper.map(as_count));
        }

        // The bounds of an array are its first and its last index.
        let (Some(first), Some(last)) = (self.lower, self.upper) else {
            return (0, None);
        };
        let size = as_count(last.saturating_sub(first).saturating_add(1));
        (size, Some(size))
    }
}

#[inline]
fn as_count(number: i64) -> u64 {
    number.max(0) as u64
}

/// A defined type: `TYPE name = body;`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypeDecl {
    /// In upper case.
    pub name: Box<str>,
    /// What its values are.
    pub body: TypeBody,
    /// Its line in the source, starting at 1; 0 when there is no source.
    pub line: u32,
}

/// What the values of a defined type are. Extensions (`BASED_ON`) are merged in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TypeBody {
    /// Those of another type.
    Alias(Type),
    /// These items, in upper case.
    Enumeration(Vec<Box<str>>),
    /// Those of any of these, each a [`Type::Entity`] or a [`Type::Defined`].
    Select(Vec<Type>),
}

/// What an entity itself declares. [`Schema::slots`](crate::Schema::slots) adds what it inherits.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Entity {
    /// In upper case.
    pub name: Box<str>,
    /// Whether an instance has to be of one of its subtypes.
    pub is_abstract: bool,
    /// The direct supertypes, in declared order.
    pub supertypes: Vec<EntityId>,
    /// The direct subtypes.
    pub subtypes: Vec<EntityId>,
    /// The explicit attributes that this entity adds.
    pub attributes: Vec<Attribute>,
    /// Inherited explicit attributes that it narrows or renames.
    pub redeclarations: Vec<Redeclaration>,
    /// The attributes of its `DERIVE` section.
    pub derived: Vec<Derived>,
    /// The attributes of its `INVERSE` section.
    pub inverses: Vec<Inverse>,
    /// The rules of its `UNIQUE` section.
    pub uniques: Vec<Unique>,
    /// From its `SUPERTYPE OF`, and from each `SUBTYPE_CONSTRAINT` for it.
    pub constraints: Vec<SubtypeConstraint>,
    /// Its line in the source, starting at 1; 0 when there is no source.
    pub line: u32,
}

impl Entity {
    /// The attributes that this entity declares or redeclares, by the names that it gives them.
    ///
    /// `id` is the entity's own.
    pub fn members(&self, id: EntityId) -> impl Iterator<Item = (&str, Member)> {
        let explicit = (0..).zip(&self.attributes).map(move |(index, attribute)| {
            let member = Member::Explicit(AttributeId { entity: id, index });
            (&*attribute.name, member)
        });

        let redeclared = self.redeclarations.iter().map(|redeclaration| {
            let member = Member::Explicit(redeclaration.original);
            (&*redeclaration.attribute.name, member)
        });

        let derived = (0..).zip(&self.derived).map(move |(index, derived)| {
            let member = derived.redeclares.unwrap_or(Member::Derived(id, index));
            (&*derived.name, member)
        });

        let inverses = (0..).zip(&self.inverses).map(move |(index, inverse)| {
            let member = inverse.redeclares.unwrap_or(Member::Inverse(id, index));
            (&*inverse.name, member)
        });

        explicit.chain(redeclared).chain(derived).chain(inverses)
    }
}

/// An explicit attribute.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attribute {
    /// As declared.
    pub name: Box<str>,
    /// The type of its value.
    pub ty: Type,
    /// Whether it may be `$`.
    pub optional: bool,
}

/// An inherited explicit attribute that a subtype declares again.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Redeclaration {
    /// Its first declaration.
    pub original: AttributeId,
    /// What it is in the subtype.
    pub attribute: Attribute,
}

/// An attribute whose value is computed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Derived {
    /// As declared.
    pub name: Box<str>,
    /// The type of its value.
    pub ty: Type,
    /// The inherited attribute that it replaces. An explicit one is then written `*`.
    pub redeclares: Option<Member>,
}

/// An attribute whose value is the instances that refer to this one. It limits their number.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inverse {
    /// As declared.
    pub name: Box<str>,
    /// The entity of the instances that refer.
    pub source: EntityId,
    /// The attribute of `source` by which they do; `None` when that is not an explicit one.
    pub attribute: Option<AttributeId>,
    /// The fewest there may be.
    pub lower: u32,
    /// The most there may be, if there is a limit.
    pub upper: Option<u32>,
    /// Whether it is a `BAG`, in which an instance counts once for each reference.
    pub is_bag: bool,
    /// False for a plain `: entity FOR attribute`, whose bounds are 1 and 1.
    pub is_aggregate: bool,
    /// The inherited attribute that it narrows.
    pub redeclares: Option<Member>,
}

/// A rule that no two instances have the same values for some attributes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unique {
    /// In lower case; `ur1`, `ur2` and so on when the schema gives none.
    pub label: Box<str>,
    /// The ids of `members`; `None` when one of them is derived or inverse.
    pub attributes: Option<Vec<AttributeId>>,
    /// The attributes whose values count together.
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

/// Which subtypes of an entity may be in one instance. It says nothing of those it does not name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SubtypeConstraint {
    /// One subtype.
    Entity(EntityId),
    /// At most one of the operands.
    OneOf(Vec<SubtypeConstraint>),
    /// All of the operands, or none.
    And(Vec<SubtypeConstraint>),
    /// Any of the operands.
    AndOr(Vec<SubtypeConstraint>),
    /// At least one of these subtypes. It is never nested in another constraint.
    TotalOver(Vec<EntityId>),
}
