//! Attribute values as they are given, and their reading against a declared type.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use part21_schema::{Schema, Slot, Type, TypeBody, TypeId};

use super::Population;
use crate::Program;
use crate::value::{Aggregate, Logical, Tag, Text, Value};

/// Parameters nest no deeper than this in a population.
const MAX_DEPTH: u8 = 100;

/// Most names in a STEP file are empty, and they all share this.
static EMPTY_TEXT: LazyLock<Arc<Text>> = LazyLock::new(|| Text::new(""));

/// The value of one attribute, as it is given to [`Population::insert`].
#[derive(Debug, Clone, PartialEq)]
pub enum Parameter<'a> {
    /// No value, or that of a derived attribute.
    Unset,
    /// An integer. It also serves where a real is declared.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string, with its escapes decoded.
    String(Cow<'a, str>),
    /// A binary, as the digits `0` and `1`.
    Binary(String),
    /// An enumeration item in any case; `T`, `F` and `U` for a logical.
    Item(Cow<'a, str>),
    /// The id of an instance, which need not be inserted yet.
    Reference(u64),
    /// The elements of an array, a list, a set or a bag.
    List(Vec<Parameter<'a>>),
    /// A value that names its defined type, as one in a select does.
    Typed(TypeId, Box<Parameter<'a>>),
}

impl Parameter<'_> {
    /// Adds the ids that it refers to, at any depth.
    pub(super) fn collect_references(&self, references: &mut Vec<u64>) {
        let mut pending = vec![self];
        while let Some(parameter) = pending.pop() {
            match parameter {
                Parameter::Reference(id) => references.push(*id),
                Parameter::List(elements) => pending.extend(elements),
                Parameter::Typed(_, inner) => pending.push(inner),
                _ => {}
            }
        }
    }
}

impl Population {
    /// `None` when the parameter is not of the slot's type.
    pub(super) fn read_slot(
        &mut self,
        program: &Program,
        slot: &Slot,
        parameter: &Parameter,
    ) -> Option<Value> {
        if slot.derived {
            return Some(Value::Unset);
        }

        match parameter {
            Parameter::Unset if slot.optional => Some(Value::Unset),
            Parameter::Unset => Some(Value::Missing),
            _ => self.read(program, &slot.ty, parameter, 0),
        }
    }

    /// `None` when the parameter is not of the type `ty`, or nests too deep.
    fn read(
        &mut self,
        program: &Program,
        ty: &Type,
        parameter: &Parameter,
        depth: u8,
    ) -> Option<Value> {
        if depth == MAX_DEPTH {
            return None;
        }

        let schema = program.declarations();
        let tag = Tag::declared(ty);
        Some(match (schema.underlying(ty), parameter) {
            (Type::Entity(_) | Type::Defined(_) | Type::Generic, Parameter::Reference(id)) => {
                Value::Instance(self.find_or_add(*id))
            }
            (_, Parameter::Typed(named, inner)) => {
                let meant = Type::Defined(narrowed(schema, *named, ty));
                self.read(program, &meant, inner, depth + 1)?
            }
            // An attribute that was first declared to take any number is written as a real.
            (Type::Integer, Parameter::Real(value)) if *value as i64 as f64 == *value => {
                Value::Integer(*value as i64, tag)
            }
            (Type::Integer | Type::Number, Parameter::Integer(value)) => {
                Value::Integer(*value, tag)
            }
            (Type::Real, Parameter::Integer(value)) => Value::Real(*value as f64, tag),
            (Type::Real | Type::Number, Parameter::Real(value)) => Value::Real(*value, tag),
            (Type::String(_), Parameter::String(text)) if text.is_empty() => {
                Value::String(EMPTY_TEXT.clone(), tag)
            }
            (Type::String(_), Parameter::String(text)) => Value::String(Text::new(&**text), tag),
            (Type::Binary(_), Parameter::Binary(bits)) => Value::Binary(Text::new(&**bits), tag),
            (Type::Boolean | Type::Logical, Parameter::Item(item)) => {
                Value::Logical(logical(item)?, tag)
            }
            (Type::Defined(id), Parameter::Item(item)) => match schema.type_decl(*id).body {
                TypeBody::Enumeration(_) => Value::Item(program.name(item)?, tag),
                _ => return None,
            },
            (Type::Aggregate(declared), Parameter::List(parameters)) => {
                let mut elements = Vec::with_capacity(parameters.len());
                for parameter in parameters {
                    elements.push(match parameter {
                        Parameter::Unset if declared.optional => Value::Unset,
                        _ => self.read(program, &declared.element, parameter, depth + 1)?,
                    });
                }

                let aggregate = Aggregate::new(declared.kind.into(), elements).ok()?;
                let aggregate = aggregate.bounded(declared.lower, declared.upper);
                Value::Aggregate(Arc::new(aggregate), tag)
            }
            _ => return None,
        })
    }
}

/// The type of a value that is written with the type `named`, where one of `declared` is wanted.
///
/// A redeclaration leaves the name as the supertype has it, though the value is of a narrower type.
fn narrowed(schema: &Schema, named: TypeId, declared: &Type) -> TypeId {
    let Type::Defined(declared) = declared else {
        return named;
    };
    let choices = match schema.select(*declared) {
        Some(select) => &select.types[..],
        None => std::slice::from_ref(declared),
    };

    let mut names = schema.generalizations(named);
    if names.any(|name| choices.contains(&name)) {
        return named;
    }
    let mut narrower = choices.iter().filter(|&&id| schema.specializes(id, named));
    match (narrower.next(), narrower.next()) {
        (Some(&only), None) => only,
        _ => named,
    }
}

fn logical(item: &str) -> Option<Logical> {
    match item {
        "T" | "t" => Some(Logical::True),
        "F" | "f" => Some(Logical::False),
        "U" | "u" => Some(Logical::Unknown),
        _ => None,
    }
}
