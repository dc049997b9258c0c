//! What happens to a value when it is given to something of a declared type.

use part21_schema::{Schema, Type, TypeBody};

use super::{Aggregate, Kind, Tag, Value, sets};
use crate::meter::{Meter, Result};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Coercion {
    pub(crate) tag: Tag,
    pub(crate) aggregate: Option<Container>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Container {
    pub(crate) kind: Kind,
    pub(crate) lower: Option<i64>,
    pub(crate) upper: Option<i64>,
    pub(crate) element: Option<Box<Coercion>>,
}

impl Coercion {
    /// `None` for the types that leave a value as it is.
    pub(crate) fn to(schema: &Schema, ty: &Type) -> Option<Coercion> {
        let aggregate = match schema.underlying(ty) {
            Type::Defined(id) if matches!(schema.type_decl(*id).body, TypeBody::Select(_)) => {
                return None;
            }
            Type::Aggregate(it) => Some(Container {
                kind: it.kind.into(),
                lower: it.lower,
                upper: it.upper,
                element: Coercion::to(schema, &it.element).map(Box::new),
            }),
            _ => None,
        };
        let tag = if let Type::Defined(id) = ty {
            Tag::of(*id)
        } else {
            Tag::NONE
        };
        (tag != Tag::NONE || aggregate.is_some()).then_some(Coercion { tag, aggregate })
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        self.aggregate.as_ref().map(|container| container.kind)
    }

    /// `lower` is the first index of an array whose declaration computes it.
    #[inline]
    pub(crate) fn apply(
        &self,
        value: Value,
        lower: Option<i64>,
        meter: &mut Meter,
    ) -> Result<Value> {
        Ok(match (&self.aggregate, &value) {
            (Some(container), Value::Aggregate(source, _)) if source.kind != container.kind => {
                container.refill(source, lower, meter)?.into()
            }
            _ => value,
        }
        .tagged(self.tag))
    }
}

impl Container {
    fn refill(
        &self,
        source: &Aggregate,
        lower: Option<i64>,
        meter: &mut Meter,
    ) -> Result<Aggregate> {
        let mut aggregate = sets::converted(source, self.kind, meter)?;
        if let Some(element) = &self.element {
            let items = aggregate
                .items()
                .iter()
                .map(|item| element.apply(item.clone(), None, meter));
            aggregate = Aggregate::new(self.kind, items.collect::<Result<_>>()?)?;
        }
        let inner = std::iter::successors(Some(self), |it| it.element.as_ref()?.aggregate.as_ref());
        aggregate.declared_nesting = inner.skip(1).take(u8::MAX.into()).count() as u8;
        Ok(aggregate.bounded(lower.or(self.lower), self.upper))
    }
}

impl Aggregate {
    pub(crate) fn bounded(mut self, lower: Option<i64>, upper: Option<i64>) -> Aggregate {
        self.lower = lower
            .and_then(|lower| lower.try_into().ok())
            .unwrap_or(self.lower);
        self.upper = upper.and_then(|upper| upper.try_into().ok());
        self
    }
}
