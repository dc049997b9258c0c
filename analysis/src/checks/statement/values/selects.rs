//! Typed parameters, which name a member of a SELECT.

use part21_schema::{Type, TypeBody, TypeId};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{excerpt, nearest, suggestion};
use crate::checks::statement::slips;
use crate::layout::shape::is_size;

impl<'a> Checker<'a> {
    /// `TYPE(value)` in a select.
    pub(super) fn typed(&mut self, record: Value<'_>, declared: &Type, select: TypeId) {
        let schema = &self.layouts.schema;
        let name = record.keyword().text();
        if name.starts_with('!') {
            return self.give_up(record);
        }

        let id = match schema.type_id(&name) {
            Some(id) if self.is_member(id, select) => id,
            _ => return self.not_a_member(record, declared, select),
        };

        let mut parameters = record.parameters();
        match (parameters.next(), parameters.next()) {
            (Some(inner), None) => {
                let ty = Type::Defined(id);
                self.value(inner, &ty);
                if is_size(schema, &ty) {
                    self.sizes(inner);
                }
            }
            _ => self.not_one_value(record),
        }
    }

    #[cold]
    fn not_a_member(&mut self, record: Value<'_>, declared: &Type, select: TypeId) {
        self.give_up(record);

        let schema = &self.layouts.schema;
        let name = record.keyword().text();
        let names = self
            .members(select)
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
        let span = record.keyword().span();
        let repair = nearest.map_or(Repair::None, |name| Repair::Replace(name.into()));
        self.report(Code::AttributeType, span, &predicate, repair);
    }

    #[cold]
    pub(super) fn not_one_value(&mut self, record: Value<'_>) {
        self.give_up(record);

        let name = record.keyword().text();
        let values: Vec<Value<'_>> = record.parameters().collect();
        let predicate = format!(
            "has a typed parameter {name}, which takes one value, but has {}",
            values.len()
        );

        if values.len() == 2
            && let Some((span, real)) = slips::decimal_commas(&values).pop()
        {
            let predicate =
                format!("{predicate}: a decimal comma splits a number in two; write `{real}`");
            let repair = Repair::Replace(real.into());
            return self.report(Code::AttributeType, span, &predicate, repair);
        }

        let has_syntax_error = values
            .iter()
            .any(|value| matches!(value.kind(), K::Missing | K::BrokenValue));
        if !has_syntax_error {
            self.report(Code::AttributeType, record.span(), &predicate, Repair::None);
        }
    }

    fn members(&self, select: TypeId) -> &'a [TypeId] {
        let select = self.layouts.schema.select(select);
        select.map_or(&[], |select| &select.types)
    }

    /// A type that only narrows a member is as good as that member; so is another name for a nested
    /// select.
    pub(super) fn is_member(&self, mut id: TypeId, select: TypeId) -> bool {
        let members = self.members(select);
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
