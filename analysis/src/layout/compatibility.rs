//! Whether the values of one type may stand where another is declared.

use part21_schema::{AggregateKind, Schema, SelectMembers, Type};

/// Selects may hold themselves through aggregates, so a comparison has to stop somewhere.
const MAX_COMPARISONS: usize = 500;

pub(crate) fn takes_references(schema: &Schema, ty: &Type) -> bool {
    match select(schema, ty) {
        Some(select) => !select.entities.is_empty(),
        None => matches!(schema.underlying(ty), Type::Entity(_)),
    }
}

pub(crate) fn takes_only_references(schema: &Schema, ty: &Type) -> bool {
    takes_references(schema, ty) && select(schema, ty).is_none_or(|it| it.types.is_empty())
}

/// Whether a value that is declared as `own` may be one of `wanted`. Bounds and widths do not
/// count, and what cannot be told fits.
pub(crate) fn fits(schema: &Schema, own: &Type, wanted: &Type) -> bool {
    let mut comparison = Comparison {
        schema,
        left: MAX_COMPARISONS,
    };
    comparison.fits(own, wanted)
}

fn select<'a>(schema: &'a Schema, ty: &Type) -> Option<&'a SelectMembers> {
    match ty {
        Type::Defined(id) => schema.select(*id),
        _ => None,
    }
}

struct Comparison<'a> {
    schema: &'a Schema,
    left: usize,
}

impl Comparison<'_> {
    fn fits(&mut self, own: &Type, wanted: &Type) -> bool {
        let schema = self.schema;
        let (own_base, wanted_base) = (schema.underlying(own), schema.underlying(wanted));
        let is_generic = *own_base == Type::Generic || *wanted_base == Type::Generic;
        if own_base == wanted_base || is_generic || self.left == 0 {
            return true;
        }
        self.left -= 1;

        if let Some(choices) = select(schema, own) {
            let entities = choices.entities.iter().copied().map(Type::Entity);
            let types = choices.types.iter().copied().map(Type::Defined);
            return entities.chain(types).any(|ty| self.fits(&ty, wanted));
        }
        if let Some(choices) = select(schema, wanted) {
            return self.is_among(own, choices);
        }

        match (own_base, wanted_base) {
            (Type::Entity(own), Type::Entity(wanted)) => schema.is_a(*own, *wanted),
            (Type::Aggregate(own), Type::Aggregate(wanted)) => {
                let is_set_for_bag =
                    (own.kind, wanted.kind) == (AggregateKind::Set, AggregateKind::Bag);
                (own.kind == wanted.kind || is_set_for_bag)
                    && self.fits(&own.element, &wanted.element)
            }
            (Type::Integer, Type::Real | Type::Number)
            | (Type::Real, Type::Number)
            | (Type::Number, Type::Real)
            | (Type::Boolean, Type::Logical)
            | (Type::String(_), Type::String(_))
            | (Type::Binary(_), Type::Binary(_)) => true,
            _ => false,
        }
    }

    fn is_among(&mut self, own: &Type, choices: &SelectMembers) -> bool {
        let schema = self.schema;
        let mut members = choices.types.iter();

        match (own, schema.underlying(own)) {
            (_, Type::Entity(entity)) => choices.accepts(*entity),
            (Type::Defined(id), _) => members.any(|&member| schema.specializes(*id, member)),
            _ => members.any(|&member| self.fits(own, &Type::Defined(member))),
        }
    }
}
