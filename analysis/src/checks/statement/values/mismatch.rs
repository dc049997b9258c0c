//! What to say of a value of the wrong sort, and how it might be mended.

use part21_schema::{Type, TypeBody};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{excerpt, with_article};

impl<'a> Checker<'a> {
    pub(super) fn named(&self, declared: &Type) -> String {
        with_article(&self.layouts.schema.describe(declared))
    }

    /// The type, and what it comes down to where its name does not say.
    pub(super) fn wanted(&self, declared: &Type) -> String {
        match (declared, self.layouts.underlying(declared)) {
            (_, Type::Entity(entity)) => {
                format!(
                    "a reference to {}",
                    with_article(self.layouts.name(*entity))
                )
            }
            (Type::Defined(_), Type::Defined(id)) => {
                let is_select =
                    matches!(self.layouts.schema.type_decl(*id).body, TypeBody::Select(_));
                format!(
                    "{} ({})",
                    self.named(declared),
                    if is_select {
                        "a SELECT"
                    } else {
                        "an ENUMERATION"
                    }
                )
            }
            (Type::Defined(_), underlying) => {
                format!("{} ({})", self.named(declared), self.named(underlying))
            }
            _ => self.named(declared),
        }
    }

    #[cold]
    pub(super) fn mismatch(&mut self, value: Value<'_>, declared: &Type) {
        self.give_up(value);
        let sort = match value.kind() {
            K::InstanceName => "the reference",
            K::Integer => "the integer",
            K::Real => "the real",
            K::String => "the string",
            K::Enumeration => "the enumeration value",
            K::Binary => "the binary",
            K::List => "the list",
            K::Record => "the typed parameter",
            _ => "the resource",
        };
        let (advice, repair) = self
            .advice(value, declared)
            .map_or((String::new(), Repair::None), |(advice, text)| {
                (advice, Repair::Replace(text.into()))
            });
        let predicate = format!(
            "expects {}, but has {sort} {}{advice}",
            self.wanted(declared),
            excerpt(value.raw(), 40)
        );
        self.report(Code::AttributeType, value.span(), &predicate, repair);
    }

    /// What to say and what to write where the value only lacks, or should lose, a wrapper.
    fn advice(&self, value: Value<'_>, declared: &Type) -> Option<(String, String)> {
        let is = |kind: K, ty: &Type| match self.layouts.underlying(ty) {
            Type::Real => kind == K::Real,
            Type::Number => matches!(kind, K::Real | K::Integer),
            Type::Integer => kind == K::Integer,
            Type::String(_) => kind == K::String,
            Type::Boolean | Type::Logical => kind == K::Enumeration,
            Type::Entity(_) => kind == K::InstanceName,
            _ => false,
        };
        match (self.layouts.underlying(declared), value.kind()) {
            (Type::Aggregate(aggregate), kind)
                if is(kind, &aggregate.element) && aggregate.size().0 <= 1 =>
            {
                Some((
                    "; even one element goes in parentheses".into(),
                    format!("({})", value.raw()),
                ))
            }
            (Type::Defined(select), kind) => {
                let members = &self.layouts.schema.select(*select)?.types;
                let fitting = members
                    .iter()
                    .filter(|&&member| is(kind, &Type::Defined(member)));
                // A LENGTH_MEASURE_WITH_UNIT tells which it wants; elsewhere, most measures are lengths.
                let member = fitting.min_by_key(|&&member| {
                    let name = &*self.layouts.schema.type_decl(member).name;
                    (
                        !self.layouts.name(self.part.entity).starts_with(name),
                        !matches!(name, "LENGTH_MEASURE" | "IFCLENGTHMEASURE"),
                    )
                })?;
                let typed = format!(
                    "{}({})",
                    self.layouts.schema.type_decl(*member).name,
                    value.raw()
                );
                Some((
                    format!(
                        "; a value in a SELECT names its type, as in {}",
                        excerpt(&typed, 80)
                    ),
                    typed,
                ))
            }
            (_, K::Record) => {
                let inner = value
                    .parameters()
                    .next()
                    .filter(|inner| is(inner.kind(), declared))?;
                Some((
                    "; only a value in a SELECT names its type".into(),
                    inner.raw().to_owned(),
                ))
            }
            (Type::Integer, K::Real) => {
                let (whole, fraction) = value.raw().split_once('.')?;
                fraction
                    .bytes()
                    .all(|digit| digit == b'0')
                    .then(|| (String::new(), whole.to_owned()))
            }
            (Type::String(_), K::Integer | K::Real) => {
                Some((String::new(), format!("'{}'", value.text())))
            }
            _ => None,
        }
    }
}
