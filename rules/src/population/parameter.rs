//! Attribute values as they are given, and their reading against a declared type.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use part21_schema::{Slot, Type, TypeBody, TypeId};

use super::Population;
use crate::value::{Aggregate, Logical, Tag, Text, Value};

#[derive(Debug, Clone, PartialEq)]
pub enum Parameter<'a> {
    /// No value, or that of a derived attribute.
    Unset,
    Integer(i64),
    Real(f64),
    String(Cow<'a, str>),
    /// The digits `0` and `1`.
    Binary(String),
    /// An enumeration item in any case; `T`, `F` and `U` for a logical.
    Item(Cow<'a, str>),
    Reference(u64),
    List(Vec<Parameter<'a>>),
    Typed(TypeId, Box<Parameter<'a>>),
}

impl Parameter<'_> {
    pub(super) fn collect_references(&self, references: &mut Vec<u64>) {
        let mut pending = vec![self];
        while let Some(parameter) = pending.pop() {
            match parameter {
                Parameter::Reference(id) => references.push(*id),
                Parameter::List(items) => pending.extend(items),
                Parameter::Typed(_, inner) => pending.push(inner),
                _ => {}
            }
        }
    }
}

/// Most names in a STEP file are empty.
static EMPTY: LazyLock<Arc<Text>> = LazyLock::new(|| Text::new(""));

/// Parameters nest no deeper than this in a population.
const MAX_DEPTH: u8 = 100;

impl Population {
    /// `None` when the parameter is not of the slot's type.
    pub(super) fn read_slot(
        &mut self,
        program: &crate::Program,
        slot: &Slot,
        parameter: &Parameter,
    ) -> Option<Value> {
        match parameter {
            _ if slot.derived => Some(Value::Unset),
            Parameter::Unset if slot.optional => Some(Value::Unset),
            Parameter::Unset => Some(Value::Missing),
            _ => self.read(program, &slot.ty, parameter, 0),
        }
    }

    fn read(
        &mut self,
        program: &crate::Program,
        ty: &Type,
        parameter: &Parameter,
        depth: u8,
    ) -> Option<Value> {
        let schema = program.schema();
        let tag = if let Type::Defined(id) = ty {
            Tag::of(*id)
        } else {
            Tag::NONE
        };
        Some(match (schema.underlying(ty), parameter) {
            _ if depth == MAX_DEPTH => return None,
            (Type::Entity(_) | Type::Defined(_) | Type::Generic, Parameter::Reference(id)) => {
                Value::Instance(self.node(*id))
            }
            (_, Parameter::Typed(id, inner)) => {
                self.read(program, &Type::Defined(*id), inner, depth + 1)?
            }
            (Type::Integer | Type::Number, Parameter::Integer(value)) => {
                Value::Integer(*value, tag)
            }
            (Type::Real, Parameter::Integer(value)) => Value::Real(*value as f64, tag),
            (Type::Real | Type::Number, Parameter::Real(value)) => Value::Real(*value, tag),
            (Type::String(_), Parameter::String(text)) if text.is_empty() => {
                Value::String(EMPTY.clone(), tag)
            }
            (Type::String(_), Parameter::String(text)) => Value::String(Text::new(&**text), tag),
            (Type::Binary(_), Parameter::Binary(bits)) => Value::Binary(Text::new(&**bits), tag),
            (Type::Boolean | Type::Logical, Parameter::Item(item)) => match &**item {
                "T" | "t" => Value::Logical(Logical::True, tag),
                "F" | "f" => Value::Logical(Logical::False, tag),
                "U" | "u" => Value::Logical(Logical::Unknown, tag),
                _ => return None,
            },
            (Type::Defined(id), Parameter::Item(item))
                if matches!(schema.type_decl(*id).body, TypeBody::Enumeration(_)) =>
            {
                Value::Item(program.name(item)?, tag)
            }
            (Type::Aggregate(declared), Parameter::List(items)) => {
                let mut values = Vec::with_capacity(items.len());
                for item in items {
                    values.push(match item {
                        Parameter::Unset if declared.optional => Value::Unset,
                        _ => self.read(program, &declared.element, item, depth + 1)?,
                    });
                }
                let aggregate = Aggregate::new(declared.kind.into(), values).ok()?;
                Value::Aggregate(
                    Arc::new(aggregate.bounded(declared.lower, declared.upper)),
                    tag,
                )
            }
            _ => return None,
        })
    }
}
