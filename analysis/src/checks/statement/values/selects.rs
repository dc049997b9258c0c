//! Typed parameters, which name a member of a SELECT.

use part21_schema::{Type, TypeBody, TypeId};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{excerpt, nearest, suggestion};
use crate::checks::statement::slips;

impl<'a> Checker<'a> {
    /// The type of the attribute's values or elements where it was first declared.
    pub(super) fn original(&self) -> &'a Type {
        let first = self
            .layouts
            .underlying(&self.layouts.schema.attribute(self.field.slot.attribute).ty);
        let element = |ty: &&'a Type| {
            if let Type::Aggregate(aggregate) = ty {
                Some(self.layouts.underlying(&aggregate.element))
            } else {
                None
            }
        };
        std::iter::successors(Some(first), element)
            .take(8)
            .last()
            .unwrap_or(first)
    }

    /// Whether `TYPE(value)` is a member of the select that was narrowed to a type with this underlying one.
    pub(super) fn names_redeclared_type(&self, record: Value<'_>, underlying: &Type) -> bool {
        let schema = &self.layouts.schema;
        let (Type::Defined(select), Some(named)) =
            (self.original(), schema.type_id(&record.keyword().text()))
        else {
            return false;
        };
        let is_select = |ty: &Type| matches!(ty, Type::Defined(id) if schema.select(*id).is_some());
        !is_select(underlying)
            && record.parameters().count() == 1
            && self.layouts.underlying(&Type::Defined(named)) == underlying
            && schema
                .select(*select)
                .is_some_and(|members| self.is_member(named, *select, &members.types))
    }

    /// `TYPE(value)` in a select.
    pub(super) fn typed(&mut self, record: Value<'_>, declared: &Type, select: TypeId) {
        let schema = &self.layouts.schema;
        let (name, members) = (
            record.keyword().text(),
            schema
                .select(select)
                .map_or(&[][..], |select| &select.types),
        );
        if name.starts_with('!') {
            return self.give_up(record);
        }
        let Some(id) = schema
            .type_id(&name)
            .filter(|&id| self.is_member(id, select, members))
        else {
            self.give_up(record);
            let names = members
                .iter()
                .map(|&member| &*schema.type_decl(member).name);
            let nearest = nearest(&name, names);
            let found = if schema.entity_id(&name).is_some() {
                "an entity, which is given by reference"
            } else {
                "not one of its types"
            };
            let predicate = format!(
                "expects {}, but {} is {found}{}",
                self.named(declared),
                excerpt(&name, 60),
                suggestion(nearest)
            );
            return self.report(
                Code::AttributeType,
                record.keyword().span(),
                &predicate,
                nearest.map_or(Repair::None, |name| Repair::Replace(name.into())),
            );
        };
        let mut parameters = record.parameters();
        if let (Some(inner), None) = (parameters.next(), parameters.next()) {
            return self.value(inner, &Type::Defined(id));
        }
        self.give_up(record);
        let values: Vec<Value<'_>> = record.parameters().collect();
        let predicate = format!(
            "has a typed parameter {name}, which takes one value, but has {}",
            values.len()
        );
        match (slips::decimal_commas(&values).pop(), values.len()) {
            (Some((span, real)), 2) => {
                let predicate =
                    format!("{predicate}: a decimal comma splits a number in two; write `{real}`");
                self.report(
                    Code::AttributeType,
                    span,
                    &predicate,
                    Repair::Replace(real.into()),
                );
            }
            _ if values
                .iter()
                .any(|value| matches!(value.kind(), K::Missing | K::BrokenValue)) => {}
            _ => self.report(Code::AttributeType, record.span(), &predicate, Repair::None),
        }
    }

    /// A type that only narrows a member is as good as that member; so is another name for a nested select.
    fn is_member(&self, mut id: TypeId, select: TypeId, members: &[TypeId]) -> bool {
        let schema = &self.layouts.schema;
        let mut renamed = false;
        while !members.contains(&id) {
            match &schema.type_decl(id).body {
                TypeBody::Alias(Type::Defined(inner)) => id = *inner,
                TypeBody::Select(_) if renamed => {
                    let (Some(inner), Some(outer)) = (schema.select(id), schema.select(select))
                    else {
                        return false;
                    };
                    return inner.types.iter().all(|member| members.contains(member))
                        && inner.entities.iter().all(|&entity| outer.accepts(entity));
                }
                _ => return false,
            }
            renamed = true;
        }
        true
    }
}
