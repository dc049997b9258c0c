//! The layout of one kind of instance: its parts and their fields.

use part21_schema::{AttributeId, CombinationError, DependentType, EntityId, Schema, Slot};
use part21_syntax::{Statement, Value, ast};

use super::{InverseId, Kind};
use crate::layout::role::Role;
use crate::layout::shape::ShapeRole;
use crate::layout::structure::StructureRole;
use crate::layout::wanted::{MADE_UP_INTEGER, Wanted};

/// The place of one parameter in a record.
pub struct Field {
    /// The attribute, as the instance's entities declare or redeclare it.
    pub slot: Slot,
    /// The inverses that a reference in this field counts for.
    pub(crate) feeds: Box<[InverseId]>,
    /// The field's position among all of the layout's.
    pub(crate) number: u8,
    /// Whether its numbers are lengths that must be above zero.
    pub(crate) is_size: bool,
    /// What its value must be, where the slot's type does not say it all.
    pub(crate) narrowed: Option<Box<Wanted>>,
}

impl Field {
    /// What its value must be, whatever the instance's other parameters are.
    pub(crate) fn wanted(&self) -> Wanted {
        match &self.narrowed {
            Some(wanted) => Wanted::clone(wanted),
            None => Wanted::plain(&self.slot.ty),
        }
    }
}

/// One record of an instance.
pub struct Part {
    /// The entity whose name the record has.
    pub entity: EntityId,
    /// One for each parameter, in order.
    pub fields: Vec<Field>,
}

/// A UNIQUE rule, with its index among those of the entity that declares it.
pub(crate) struct UniqueRule {
    pub entity: EntityId,
    pub index: u16,
    pub attributes: Vec<AttributeId>,
}

/// The records and fields of the instances that are written with the same entity names.
pub struct Layout {
    /// Its short name.
    pub kind: Kind,
    /// Whether it is written as `(A(...)B(...))`.
    pub is_complex: bool,
    /// In the order written.
    pub parts: Vec<Part>,
    /// Every entity of such an instance, supertypes included, sorted.
    pub entities: Vec<EntityId>,
    /// Whether the schema allows an instance of just these entities.
    pub combination: Result<(), CombinationError>,
    /// The inverse attributes whose bounds such an instance must keep.
    pub(crate) inverses: Vec<InverseId>,
    pub(crate) uniques: Vec<UniqueRule>,
    /// The attributes whose size or width depends on others.
    pub(crate) dependent_types: Vec<DependentType>,
    pub(crate) role: Role,
    pub(crate) structure_role: Option<StructureRole>,
    pub(crate) shape_role: Option<ShapeRole>,
}

impl Layout {
    /// Whether such an instance is of this entity or of a subtype of it.
    pub fn is_a(&self, entity: EntityId) -> bool {
        self.entities.binary_search(&entity).is_ok()
    }

    /// The fields of all records, in the order written.
    pub fn fields(&self) -> impl Iterator<Item = (&Part, &Field)> {
        self.parts
            .iter()
            .flat_map(|part| part.fields.iter().map(move |field| (part, field)))
    }

    /// The record and the position in it of an attribute.
    pub fn position(&self, attribute: AttributeId) -> Option<(usize, usize)> {
        for (record, part) in self.parts.iter().enumerate() {
            let mut fields = part.fields.iter();
            if let Some(index) = fields.position(|field| field.slot.attribute == attribute) {
                return Some((record, index));
            }
        }
        None
    }

    /// An attribute's field, and the record that it is in.
    pub(crate) fn field(&self, attribute: AttributeId) -> Option<(&Part, &Field)> {
        let (record, index) = self.position(attribute)?;
        let part = &self.parts[record];
        Some((part, &part.fields[index]))
    }

    /// What a field's value must be in an instance of the tree. A parameter that decides its size
    /// and is yet to be written counts as what would be made up for it.
    pub(crate) fn wanted_in(
        &self,
        schema: &Schema,
        field: &Field,
        statement: &ast::Statement,
    ) -> Wanted {
        let value_of = |input| {
            let parameter = self.parameter(statement, input);
            let written = parameter.and_then(|it| it.token()?.text().parse().ok());
            written.or(Some(MADE_UP_INTEGER))
        };

        let mut wanted = field.wanted();
        for dependent in &self.dependent_types {
            if dependent.attribute == field.slot.attribute {
                wanted = wanted.and(schema, dependent.given(schema, value_of));
            }
        }
        wanted
    }

    /// An attribute's value in an instance with this layout.
    pub fn value<'a>(&self, statement: Statement<'a>, attribute: AttributeId) -> Option<Value<'a>> {
        let (record, index) = self.position(attribute)?;
        statement.records().nth(record)?.parameters().nth(index)
    }

    /// The same, in the tree.
    pub fn parameter(
        &self,
        statement: &ast::Statement,
        attribute: AttributeId,
    ) -> Option<ast::Parameter> {
        let (record, index) = self.position(attribute)?;
        statement.records().nth(record)?.parameters().nth(index)
    }
}
