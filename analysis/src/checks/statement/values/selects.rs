//! Typed parameters, which name a member of a SELECT.

use part21_schema::{Type, TypeBody, TypeId};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{excerpt, nearest, suggestion};
use crate::checks::statement::slips;
use crate::layout::shape::is_size;

/// A type may be an aggregate of itself, so the search for its element must end somewhere.
const MAX_NESTING: usize = 7;

impl<'a> Checker<'a> {
    /// The type of the attribute's values or elements where it was first declared.
    pub(super) fn original(&self) -> &'a Type {
        let attribute = self.layouts.schema.attribute(self.field.slot.attribute);
        let mut ty = self.layouts.underlying(&attribute.ty);

        for _ in 0..MAX_NESTING {
            let Type::Aggregate(aggregate) = ty else {
                break;
            };
            ty = self.layouts.underlying(&aggregate.element);
        }
        ty
    }

    /// Whether `TYPE(value)` is a member of the select that was narrowed to a type with this
    /// underlying one.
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
        let name = record.keyword().text();
        if name.starts_with('!') {
            return self.give_up(record);
        }

        let members = schema
            .select(select)
            .map_or(&[][..], |select| &select.types);
        let id = match schema.type_id(&name) {
            Some(id) if self.is_member(id, select, members) => id,
            _ => return self.not_a_member(record, declared, members),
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
    fn not_a_member(&mut self, record: Value<'_>, declared: &Type, members: &[TypeId]) {
        self.give_up(record);

        let schema = &self.layouts.schema;
        let name = record.keyword().text();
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
        let span = record.keyword().span();
        let repair = nearest.map_or(Repair::None, |name| Repair::Replace(name.into()));
        self.report(Code::AttributeType, span, &predicate, repair);
    }

    #[cold]
    fn not_one_value(&mut self, record: Value<'_>) {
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

    /// A type that only narrows a member is as good as that member; so is another name for a nested
    /// select.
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
