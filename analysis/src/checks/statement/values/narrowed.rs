//! The values of an attribute that subtypes redeclare, where one type does not say it all.

use part21_schema::{Type, TypeId};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::layout::layouts::Expected;
use crate::layout::shape::is_size;
use crate::layout::wanted::Wanted;

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn narrowed(&mut self, value: Value<'_>, wanted: &Wanted) {
        let schema = &self.layouts.schema;
        if !wanted.is_narrowed() {
            return self.value(value, wanted.written());
        }

        match (value.kind(), wanted.select(schema)) {
            (K::Unset | K::Derived | K::Missing | K::BrokenValue | K::BrokenString, _) => {
                self.value(value, wanted.narrowest())
            }
            (K::ValueName | K::Constant, _) => self.named_value(value, wanted),
            (K::InstanceName, _) if wanted.takes_references(schema) => {
                self.narrowed_reference(value, wanted)
            }
            (K::Record, Some(select)) => self.narrowed_typed(value, wanted, select),
            (_, Some(_)) => self.narrowed_mismatch(value, wanted),
            (K::List, None) => self.narrowed_list(value, wanted),
            (_, None) => self.narrowed_scalar(value, wanted),
        }
    }

    fn narrowed_reference(&mut self, value: Value<'_>, wanted: &Wanted) {
        let Some((narrowest, others)) = wanted.types().split_last() else {
            return;
        };

        self.reference(value, self.expecting(narrowest));
        if value.id().is_some() {
            for ty in others {
                let expected = self.expecting(ty);
                self.out.narrow_last_reference(expected);
            }
        }
    }

    fn expecting(&self, ty: &Type) -> Expected {
        match *self.layouts.underlying(ty) {
            Type::Entity(entity) => self.layouts.expecting_entity(entity),
            Type::Defined(select) => self.layouts.expecting_select(select),
            _ => Expected::ANY,
        }
    }

    /// `TYPE(value)`, where the type is one of the select that the attribute was first declared as.
    fn narrowed_typed(&mut self, record: Value<'_>, wanted: &Wanted, select: TypeId) {
        let schema = &self.layouts.schema;
        let name = record.keyword().text();
        if name.starts_with('!') {
            return self.give_up(record);
        }

        let named = schema
            .type_id(&name)
            .filter(|&id| self.is_member(id, select));
        let Some(inside) = named.and_then(|id| wanted.inside(schema, id)) else {
            return self.narrowed_mismatch(record, wanted);
        };

        let mut parameters = record.parameters();
        let (Some(inner), None) = (parameters.next(), parameters.next()) else {
            return self.not_one_value(record);
        };
        self.narrowed(inner, &inside);

        // The field's own sizes are looked at once the whole parameter is checked.
        if !self.field.is_size && is_size(schema, inside.narrowest()) {
            self.sizes(inner);
        }
    }

    fn narrowed_list(&mut self, list: Value<'_>, wanted: &Wanted) {
        let Some((aggregate, element)) = wanted.aggregate(&self.layouts.schema) else {
            return self.narrowed_scalar(list, wanted);
        };

        let reported = self.out.notes.findings.len();
        let mut len = 0;
        for item in list.items() {
            len += 1;
            if !(aggregate.optional && item.kind() == K::Unset) {
                self.narrowed(item, &element);
            }
        }
        self.size_and_repeats(list, &aggregate, len, reported);
    }

    /// Checks against each type in turn, the narrowest first, until one has a complaint.
    fn narrowed_scalar(&mut self, value: Value<'_>, wanted: &Wanted) {
        let layouts = self.layouts;
        let written = wanted.written();

        // A narrowing to a select brings no typed parameters, so the message must not ask for one.
        let mut types = wanted.types().iter().rev().chain([written]).filter(|ty| {
            let select = Wanted::plain(ty).select(&layouts.schema);
            select.is_none() || wanted.takes_references(&layouts.schema)
        });
        if matches!(value.kind(), K::Record | K::List) {
            return self.mismatch(value, types.next().unwrap_or(written));
        }

        // An integer is written as a real where the attribute first took reals.
        let is_whole_real = value.kind() == K::Real
            && matches!(layouts.underlying(written), Type::Real | Type::Number)
            && value.number().is_some_and(|number| number.fract() == 0.0);

        let reported = self.out.notes.findings.len();
        for ty in types {
            if is_whole_real && *layouts.underlying(ty) == Type::Integer {
                continue;
            }

            self.value(value, ty);
            if self.out.notes.findings.len() > reported {
                return;
            }
        }
    }
}
