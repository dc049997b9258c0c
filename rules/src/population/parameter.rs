//! Attribute values as they are given, and their packing by a declared type.

use std::borrow::Cow;

use part21_schema::{Schema, Slot, Type, TypeBody, TypeId};

use super::Population;
use super::packed::{Form, Piece};
use crate::Program;
use crate::value::{Aggregate, Logical, Tag};

/// Parameters nest no deeper than this in a population.
const MAX_DEPTH: u8 = 100;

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
    pub(super) fn pack_slot(
        &mut self,
        program: &Program,
        slot: &Slot,
        parameter: &Parameter,
    ) -> Option<()> {
        match parameter {
            _ if slot.derived => self.packer.push(Piece::Unset, Tag::NONE),
            Parameter::Unset if slot.optional => self.packer.push(Piece::Unset, Tag::NONE),
            Parameter::Unset => self.packer.push(Piece::Missing, Tag::NONE),
            _ => self.pack(program, &slot.ty, parameter, 0)?,
        }
        Some(())
    }

    /// `None` when the parameter is not of the type `ty`, or nests too deep.
    fn pack(
        &mut self,
        program: &Program,
        ty: &Type,
        parameter: &Parameter,
        depth: u8,
    ) -> Option<()> {
        if depth == MAX_DEPTH {
            return None;
        }

        let schema = program.declarations();
        let tag = Tag::declared(ty);
        let piece = match (schema.underlying(ty), parameter) {
            (Type::Entity(_) | Type::Defined(_) | Type::Generic, Parameter::Reference(id)) => {
                Piece::Instance(self.find_or_add(*id))
            }
            (_, Parameter::Typed(named, inner)) => {
                let meant = Type::Defined(narrowed(schema, *named, ty));
                return self.pack(program, &meant, inner, depth + 1);
            }
            // An attribute that was first declared to take any number is written as a real.
            (Type::Integer, Parameter::Real(value)) if *value as i64 as f64 == *value => {
                Piece::Integer(*value as i64)
            }
            (Type::Integer | Type::Number, Parameter::Integer(value)) => Piece::Integer(*value),
            (Type::Real, Parameter::Integer(value)) => Piece::Real(*value as f64),
            (Type::Real | Type::Number, Parameter::Real(value)) => Piece::Real(*value),
            (Type::String(_), Parameter::String(text)) => Piece::String(text.as_bytes()),
            (Type::Binary(_), Parameter::Binary(bits)) => Piece::Binary(bits.as_bytes()),
            (Type::Boolean | Type::Logical, Parameter::Item(item)) => {
                Piece::Logical(logical(item)?)
            }
            (Type::Defined(id), Parameter::Item(item)) => match schema.type_decl(*id).body {
                TypeBody::Enumeration(_) => Piece::Item(self.item_number(program.name(item)?)),
                _ => return None,
            },
            (Type::Aggregate(declared), Parameter::List(parameters)) => {
                let aggregate = self.packer.open(form(declared), tag);
                for parameter in parameters {
                    if declared.optional && *parameter == Parameter::Unset {
                        self.packer.push(Piece::Unset, Tag::NONE);
                    } else {
                        self.pack(program, &declared.element, parameter, depth + 1)?;
                    }
                }
                self.packer.close(aggregate);
                return Some(());
            }
            _ => return None,
        };

        self.packer.push(piece, tag);
        Some(())
    }
}

fn form(declared: &part21_schema::Aggregate) -> Form {
    let empty = Aggregate::empty(declared.kind.into()).bounded(declared.lower, declared.upper);
    Form {
        aggregation: empty.aggregation,
        lower: empty.lower,
        upper: empty.upper,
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
