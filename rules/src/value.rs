//! The values of EXPRESS, and the operations on them that need no population.

mod aggregate;
pub(crate) mod arithmetic;
pub(crate) mod coercion;
pub(crate) mod format;
pub(crate) mod identity;
pub(crate) mod like;
pub(crate) mod sets;

use std::hash::BuildHasher;
use std::sync::Arc;

use part21_schema::{Name, Type, TypeId};
use rustc_hash::FxBuildHasher;

pub(crate) use aggregate::{Aggregate, Aggregation, Elements};

use crate::layout::Layout;
use crate::meter::{ENTITY_CELLS, Failure, Halt, Meter, Resource, Result};
use crate::population::Node;

/// How deep values may nest. Dropping, comparing and printing them recurse.
const MAX_DEPTH: u8 = 128;

/// In the order that EXPRESS gives them, which makes AND a minimum and OR a maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Logical {
    False,
    Unknown,
    True,
}

impl From<bool> for Logical {
    fn from(value: bool) -> Logical {
        if value { Logical::True } else { Logical::False }
    }
}

impl std::ops::Not for Logical {
    type Output = Logical;

    fn not(self) -> Logical {
        match self {
            Logical::False => Logical::True,
            Logical::Unknown => Logical::Unknown,
            Logical::True => Logical::False,
        }
    }
}

/// The defined type of a value, if it has one. Only TYPEOF and the rules of types look at it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tag(u16);

impl Tag {
    pub(crate) const NONE: Tag = Tag(u16::MAX);

    pub(crate) fn of(id: TypeId) -> Tag {
        Tag(id.0)
    }

    /// For the values of something that is declared as `ty`.
    pub(crate) fn declared(ty: &Type) -> Tag {
        match ty {
            Type::Defined(id) => Tag::of(*id),
            _ => Tag::NONE,
        }
    }

    pub(crate) fn number(self) -> u16 {
        self.0
    }

    pub(crate) fn get(self) -> Option<TypeId> {
        match self {
            Tag::NONE => None,
            Tag(id) => Some(TypeId(id)),
        }
    }
}

/// The characters of a string or a binary. Unequal ones mostly differ in their hash already.
#[derive(Debug, PartialEq)]
pub(crate) struct Text {
    pub(crate) hash: u64,
    pub(crate) text: Box<str>,
}

impl Text {
    pub(crate) fn new(text: impl Into<Box<str>>) -> Arc<Text> {
        let text = text.into();
        Arc::new(Text {
            hash: FxBuildHasher.hash_one(&text),
            text,
        })
    }
}

/// An entity value that a rule made. It has no identity beyond its attribute values.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Built {
    pub(crate) layout: Arc<Layout>,
    /// One for each slot of the layout.
    pub(crate) values: Box<[Value]>,
    /// How many levels of values it has, its own included.
    depth: u8,
}

/// A value of EXPRESS. Cloning one is cheap.
///
/// `==` compares representations; see [`identity`] for the comparisons of EXPRESS.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Value {
    /// `?`
    #[default]
    Unset,
    /// A required attribute without a value. It is never the result of an expression.
    Missing,
    Logical(Logical, Tag),
    Integer(i64, Tag),
    Real(f64, Tag),
    String(Arc<Text>, Tag),
    /// The digits `0` and `1`.
    Binary(Arc<Text>, Tag),
    /// An item of an enumeration.
    Item(Name, Tag),
    Aggregate(Arc<Aggregate>, Tag),
    /// An instance that the population stores.
    Instance(Node),
    Built(Arc<Built>),
}

impl Value {
    pub(crate) fn integer(value: i64) -> Value {
        Value::Integer(value, Tag::NONE)
    }

    pub(crate) fn count(value: usize) -> Value {
        Value::integer(value as i64)
    }

    /// Fails on an infinity or a NaN, which EXPRESS does not have.
    pub(crate) fn real(value: f64) -> Result<Value> {
        if value.is_finite() {
            Ok(Value::Real(value, Tag::NONE))
        } else {
            Err(Failure::Domain.into())
        }
    }

    pub(crate) fn logical(value: impl Into<Logical>) -> Value {
        Value::Logical(value.into(), Tag::NONE)
    }

    pub(crate) fn string(text: impl Into<Box<str>>) -> Value {
        Value::String(Text::new(text), Tag::NONE)
    }

    /// An entity value, counted against the budget of memory.
    pub(crate) fn built(
        layout: Arc<Layout>,
        values: Box<[Value]>,
        meter: &mut Meter,
    ) -> Result<Value> {
        meter.allocate(values.len() + ENTITY_CELLS)?;
        let depth = depth_to_hold(&values)?;
        Ok(Value::Built(Arc::new(Built {
            layout,
            values,
            depth,
        })))
    }

    #[inline]
    pub(crate) fn is_instance(&self) -> bool {
        matches!(self, Value::Instance(_))
    }

    pub(crate) fn is_unset(&self) -> bool {
        matches!(self, Value::Unset)
    }

    /// The least depth of an aggregate or entity that holds this value.
    #[inline]
    fn holder_depth(&self) -> Result<u8> {
        let depth = match self {
            Value::Aggregate(aggregate, _) => aggregate.depth,
            Value::Built(built) => built.depth,
            _ => 0,
        };

        if depth < MAX_DEPTH {
            Ok(depth + 1)
        } else {
            Err(Halt::Exhausted(Resource::Depth))
        }
    }

    pub(crate) fn tag(&self) -> Tag {
        match self {
            Value::Logical(_, tag)
            | Value::Integer(_, tag)
            | Value::Real(_, tag)
            | Value::String(_, tag)
            | Value::Binary(_, tag)
            | Value::Item(_, tag)
            | Value::Aggregate(_, tag) => *tag,
            _ => Tag::NONE,
        }
    }

    /// Gives a defined type to a value that has none.
    pub(crate) fn tagged(mut self, new: Tag) -> Value {
        if let Value::Logical(_, tag)
        | Value::Integer(_, tag)
        | Value::Real(_, tag)
        | Value::String(_, tag)
        | Value::Binary(_, tag)
        | Value::Item(_, tag)
        | Value::Aggregate(_, tag) = &mut self
            && *tag == Tag::NONE
        {
            *tag = new;
        }
        self
    }

    /// `?` counts as UNKNOWN.
    #[inline]
    pub(crate) fn as_logical(&self) -> Result<Logical> {
        match self {
            Value::Logical(value, _) => Ok(*value),
            Value::Unset => Ok(Logical::Unknown),
            _ => Err(Failure::NotLogical.into()),
        }
    }

    #[inline]
    pub(crate) fn as_real(&self) -> Result<f64> {
        match self {
            Value::Integer(value, _) => Ok(*value as f64),
            Value::Real(value, _) => Ok(*value),
            _ => Err(Failure::NotNumber.into()),
        }
    }

    /// `None` for `?`. A real is truncated.
    #[inline]
    pub(crate) fn as_integer(&self) -> Result<Option<i64>> {
        match self {
            Value::Integer(value, _) => Ok(Some(*value)),
            Value::Unset => Ok(None),
            other => Ok(Some(other.as_real()? as i64)),
        }
    }

    pub(crate) fn as_text(&self) -> Result<&str> {
        match self {
            Value::String(text, _) | Value::Binary(text, _) => Ok(&text.text),
            _ => Err(Failure::NotText.into()),
        }
    }

    /// `None` for `?`.
    #[inline]
    pub(crate) fn as_aggregate(&self) -> Result<Option<&Aggregate>> {
        match self {
            Value::Aggregate(aggregate, _) => Ok(Some(aggregate)),
            Value::Unset => Ok(None),
            _ => Err(Failure::NotAggregate.into()),
        }
    }

    /// The elements of an aggregate, or else the value alone.
    pub(crate) fn as_slice(&self) -> &[Value] {
        match self {
            Value::Aggregate(aggregate, _) => aggregate.elements(),
            single => std::slice::from_ref(single),
        }
    }

    /// Visits the instances in a value, at any depth of aggregation.
    pub(crate) fn each_instance(&self, visit: &mut impl FnMut(Node)) {
        match self {
            Value::Instance(node) => visit(*node),
            Value::Aggregate(aggregate, _) => {
                for element in aggregate.elements() {
                    element.each_instance(visit);
                }
            }
            _ => {}
        }
    }
}

/// The depth of an aggregate or entity that holds these values.
#[inline]
fn depth_to_hold(values: &[Value]) -> Result<u8> {
    let mut depth = 1;
    for value in values {
        depth = depth.max(value.holder_depth()?);
    }
    Ok(depth)
}

impl From<Aggregate> for Value {
    fn from(aggregate: Aggregate) -> Value {
        Value::Aggregate(Arc::new(aggregate), Tag::NONE)
    }
}
