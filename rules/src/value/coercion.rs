//! What happens to a value when it is given to something of a declared type.

use part21_schema::{Schema, Type, TypeBody};

use super::{Aggregate, Aggregation, Elements, Tag, Value, sets};
use crate::meter::{Meter, Result};

/// A value takes on a defined type, and an aggregate the declared aggregation.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Coercion {
    pub(crate) tag: Tag,
    pub(crate) aggregate: Option<AggregateCoercion>,
}

/// The declared type of an aggregate. A bound that is not a constant is `None`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct AggregateCoercion {
    pub(crate) aggregation: Aggregation,
    pub(crate) lower: Option<i64>,
    pub(crate) upper: Option<i64>,
    pub(crate) element: Option<Box<Coercion>>,
}

impl Coercion {
    /// Leaves every value as it is.
    pub(crate) const NONE: Coercion = Coercion {
        tag: Tag::NONE,
        aggregate: None,
    };

    /// `None` for the types that leave a value as it is.
    pub(crate) fn to(schema: &Schema, ty: &Type) -> Option<Coercion> {
        let aggregate = match schema.underlying(ty) {
            // A value in a select keeps its own type.
            Type::Defined(id) if matches!(schema.type_decl(*id).body, TypeBody::Select(_)) => {
                return None;
            }
            Type::Aggregate(declared) => Some(AggregateCoercion {
                aggregation: declared.kind.into(),
                lower: declared.lower,
                upper: declared.upper,
                element: Coercion::to(schema, &declared.element).map(Box::new),
            }),
            _ => None,
        };

        let tag = Tag::declared(ty);
        if tag == Tag::NONE && aggregate.is_none() {
            return None;
        }
        Some(Coercion { tag, aggregate })
    }

    pub(crate) fn aggregation(&self) -> Option<Aggregation> {
        Some(self.aggregate.as_ref()?.aggregation)
    }

    /// `first_indices` are those that the declaration computes, for each level of aggregation.
    #[inline]
    pub(crate) fn apply(
        &self,
        value: Value,
        first_indices: &[Option<i64>],
        meter: &mut Meter,
    ) -> Result<Value> {
        if let Some(declared) = &self.aggregate
            && let Value::Aggregate(source, _) = &value
            && source.aggregation != declared.aggregation
        {
            let converted = declared.convert(source, first_indices, meter)?;
            return Ok(Value::from(converted).tagged(self.tag));
        }
        Ok(value.tagged(self.tag))
    }
}

impl AggregateCoercion {
    fn convert(
        &self,
        source: &Aggregate,
        first_indices: &[Option<i64>],
        meter: &mut Meter,
    ) -> Result<Aggregate> {
        let (lower, inner_indices) = match first_indices {
            [first, rest @ ..] => (*first, rest),
            [] => (None, first_indices),
        };

        // The elements go first: two that differ as lists may be the same as sets.
        let mut aggregate = match &self.element {
            Some(coercion) => {
                let mut elements = Elements::with_capacity(source.len());
                for element in source.elements() {
                    elements.push(coercion.apply(element.clone(), inner_indices, meter)?);
                }
                let coerced = Aggregate::new(source.aggregation, elements)?;
                sets::converted(&coerced, self.aggregation, meter)?
            }
            None => sets::converted(source, self.aggregation, meter)?,
        };

        aggregate.declared_nesting = self.nesting();
        Ok(aggregate.bounded(lower.or(self.lower), self.upper))
    }

    /// How many levels of aggregate each element has.
    fn nesting(&self) -> u8 {
        let mut levels = 0;
        let mut outer = self;
        while levels < u8::MAX
            && let Some(element) = &outer.element
            && let Some(inner) = &element.aggregate
        {
            levels += 1;
            outer = inner;
        }
        levels
    }
}
