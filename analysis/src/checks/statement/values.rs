//! Checks one parameter, and everything inside it, against its attribute's type.

mod aggregates;
mod dependent;
mod mismatch;
mod named;
mod narrowed;
mod selects;
mod sizes;

use std::mem::discriminant;

use part21_schema::{Type, TypeBody, TypeId, Width};
use part21_syntax::{Span, SyntaxKind as K, Value};

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{count, excerpt, nearest, series, suggestion};
use crate::checks::habits;
use crate::facts::Builder;
use crate::layout::layouts::{Expected, Field, Layout, Layouts, Part};
use crate::layout::wanted::Wanted;

pub(super) use dependent::check_dependent;

/// Checks the value of one field.
pub(super) struct Checker<'a> {
    layouts: &'a Layouts,
    layout: &'a Layout,
    part: &'a Part,
    field: &'a Field,
    out: &'a mut Builder,
    /// Whether all of the value so far can be read as its type.
    sound: bool,
}

impl<'a> Checker<'a> {
    #[inline]
    fn new(
        layouts: &'a Layouts,
        layout: &'a Layout,
        part: &'a Part,
        field: &'a Field,
        out: &'a mut Builder,
    ) -> Checker<'a> {
        Checker {
            layouts,
            layout,
            part,
            field,
            out,
            sound: true,
        }
    }

    /// Tells whether the value can be read as the attribute's.
    #[inline]
    pub fn check(
        layouts: &'a Layouts,
        layout: &'a Layout,
        part: &'a Part,
        field: &'a Field,
        value: Value<'_>,
        out: &'a mut Builder,
    ) -> bool {
        let mut checker = Checker::new(layouts, layout, part, field, out);
        match value.kind() {
            K::Derived if field.slot.derived => {}
            _ if field.slot.derived => checker.not_derived(value),
            K::Unset if field.slot.optional => {}
            _ => match &field.narrowed {
                None => checker.value(value, &field.slot.ty),
                Some(wanted) => checker.narrowed(value, wanted),
            },
        }
        if field.is_size && !field.slot.derived {
            checker.sizes(value);
        }
        checker.sound
    }

    /// `ENTITY.attribute`
    fn subject(&self) -> String {
        format!(
            "{}.{}",
            self.layouts.name(self.part.entity),
            self.field.slot.name
        )
    }

    fn report(&mut self, code: Code, span: Span, predicate: &str, repair: Repair) {
        let finding = self.finding(code, span, predicate, repair);
        self.out.notes.findings.push(finding);
    }

    fn finding(&self, code: Code, span: Span, predicate: &str, repair: Repair) -> Finding {
        // An inherited attribute is one topic in all its entities: an exporter that writes `$` for
        // the name of a point does so for that of a face too.
        let topic = (self.field.slot.attribute, discriminant(&repair));
        let message = format!("{} {predicate}", self.subject());
        Finding::new(code, span, message)
            .about(topic)
            .repaired_by(repair)
    }

    fn may_be_given_or_derived(&self) -> bool {
        habits::may_be_given_or_derived(self.layouts, self.layout, &self.field.slot)
    }

    /// The value cannot be read as its type, so its references may be meant for any attribute.
    #[cold]
    fn give_up(&mut self, value: Value<'_>) {
        self.sound = false;
        self.out.loose_references(value.descendants(), true);
    }

    #[cold]
    fn not_derived(&mut self, value: Value<'_>) {
        if value.kind() == K::InstanceName && self.may_be_given_or_derived() {
            return self.value(value, &self.field.slot.ty);
        }

        self.out.loose_references(value.descendants(), true);
        if !matches!(value.kind(), K::Missing | K::BrokenValue | K::BrokenString) {
            self.report(
                Code::DerivedValue,
                value.span(),
                "is derived in this instance, so its place takes `*`",
                Repair::Replace("*".into()),
            );
        }
    }

    /// The commonest cases come first, and all others stay out of line.
    #[inline]
    fn value(&mut self, value: Value<'_>, declared: &Type) {
        match (self.layouts.underlying(declared), value.kind()) {
            (Type::Real | Type::Number, K::Real) | (Type::Integer | Type::Number, K::Integer) => {}
            (Type::String(None), K::String) | (Type::Binary(None), K::Binary) => {}
            (Type::Entity(entity), K::InstanceName) => {
                self.reference(value, self.layouts.expecting_entity(*entity))
            }
            (Type::Aggregate(aggregate), K::List) => self.aggregate(value, aggregate),
            (underlying, _) => self.other(value, declared, underlying),
        }
    }

    #[inline(never)]
    fn other(&mut self, value: Value<'_>, declared: &Type, underlying: &Type) {
        match (underlying, value.kind()) {
            (Type::Boolean, K::Enumeration) => self.enumeration(value, declared, &["T", "F"]),
            (Type::Logical, K::Enumeration) => self.enumeration(value, declared, &["T", "F", "U"]),
            (Type::String(Some(width)), K::String) => {
                let len = value.string().map_or(0, |text| text.chars().count());
                self.width(value, width, len, "character");
            }
            (Type::Binary(Some(width)), K::Binary) => {
                self.width(value, width, bit_count(value), "bit")
            }
            (Type::Real, K::Integer) => self.integer_for_real(value),

            (_, K::Unset) => {
                let predicate = format!("is `$`, but needs a value: {}", self.wanted(declared));
                self.report(Code::MissingValue, value.span(), &predicate, Repair::Fill);
            }
            (_, K::Derived) if self.may_be_given_or_derived() => {}
            (_, K::Derived) => self.report(
                Code::DerivedValue,
                value.span(),
                "is not derived in this instance, so it takes a value, not `*`",
                Repair::Fill,
            ),
            (_, K::ValueName | K::Constant) => self.named_value(value, &Wanted::plain(declared)),
            // Already reported, or with no type to be checked against.
            (_, K::Missing | K::BrokenValue | K::BrokenString) | (Type::Generic, _) => {
                self.give_up(value)
            }

            (Type::Defined(id), _) => self.enumeration_or_select(value, declared, *id),
            _ => self.mismatch(value, declared),
        }
    }

    #[inline]
    fn enumeration_or_select(&mut self, value: Value<'_>, declared: &Type, id: TypeId) {
        let schema = &self.layouts.schema;
        match (&schema.type_decl(id).body, value.kind()) {
            (TypeBody::Enumeration(items), K::Enumeration) => {
                self.enumeration(value, declared, items)
            }
            (TypeBody::Select(_), K::Record) => self.typed(value, declared, id),
            (TypeBody::Select(_), K::InstanceName)
                if schema
                    .select(id)
                    .is_some_and(|select| !select.entities.is_empty()) =>
            {
                self.reference(value, self.layouts.expecting_select(id));
            }
            _ => self.mismatch(value, declared),
        }
    }

    fn integer_for_real(&mut self, value: Value<'_>) {
        let real = format!("{}.", value.text());
        let predicate = format!(
            "expects a REAL, which is written with a point: `{}`",
            excerpt(&real, 40)
        );
        let repair = Repair::Respell(real.into());
        self.report(Code::IntegerForReal, value.span(), &predicate, repair);
    }

    #[inline]
    fn reference(&mut self, value: Value<'_>, expected: Expected) {
        let Some(target) = self.out.reference(value, expected, self.field.number) else {
            self.sound = false;
            return;
        };

        let feeds = self.field.feeds.iter().map(|&inverse| (target, inverse));
        self.out.feeds.extend(feeds);
    }

    fn enumeration(&mut self, value: Value<'_>, declared: &Type, items: &[impl AsRef<str>]) {
        let Some(name) = value.enumeration() else {
            return;
        };
        let items = items.iter().map(AsRef::as_ref);
        if items.clone().any(|item| item.eq_ignore_ascii_case(&name)) {
            return;
        }
        self.sound = false;

        let nearest = nearest_item(&name, items.clone()).map(|item| format!(".{item}."));
        let allowed = series(items.map(|item| format!(".{item}.")), "or", 8);
        let predicate = format!(
            "expects {}: {allowed}; found .{}.{}",
            self.named(declared),
            excerpt(&name, 40),
            suggestion(nearest.as_ref())
        );
        self.report(
            Code::EnumValue,
            value.span(),
            &predicate,
            nearest.map_or(Repair::None, |item| Repair::Replace(item.into())),
        );
    }

    fn width(&mut self, value: Value<'_>, width: &Width, len: usize, unit: &str) {
        if let Some(allowed) = allowed_width(width, len, unit) {
            let predicate = format!("takes {allowed}, but has {len}");
            self.report(Code::StringWidth, value.span(), &predicate, Repair::None);
        }
    }
}

/// `at most 3 characters`, if `len` is not allowed.
fn allowed_width(width: &Width, len: usize, unit: &str) -> Option<String> {
    let max = width.max as usize;
    if len == max || (len < max && !width.fixed) {
        return None;
    }

    let limit = if width.fixed { "exactly" } else { "at most" };
    Some(format!("{limit} {}", count(max, unit)))
}

/// The item of an enumeration that `name` was probably meant to be.
fn nearest_item<'a>(name: &str, items: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    for (word, letter) in [("TRUE", "T"), ("FALSE", "F"), ("UNKNOWN", "U")] {
        if name.eq_ignore_ascii_case(word) && items.clone().any(|item| item == letter) {
            return Some(letter);
        }
    }

    // Any letter is one slip away from any other.
    nearest(name, items.filter(|item| item.len() > 1))
}

/// A binary is a quote, the number of unused bits, hexadecimal digits and a quote.
fn bit_count(binary: Value<'_>) -> usize {
    let text = binary.text();
    let unused = text
        .bytes()
        .nth(1)
        .map_or(0, |digit| usize::from(digit - b'0'));
    let digits = text.len().saturating_sub(r#""0""#.len());
    (digits * 4).saturating_sub(unused)
}
