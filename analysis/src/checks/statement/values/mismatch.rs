//! What to say of a value of the wrong sort, and how it might be mended.

use part21_schema::{Type, TypeBody};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::{excerpt, with_article};
use crate::layout::wanted::Wanted;

/// How to mend a value.
struct Advice {
    /// What is added to the message.
    remark: String,
    replacement: String,
}

impl Advice {
    /// A mend that needs no explaining.
    fn unspoken(replacement: String) -> Advice {
        Advice {
            remark: String::new(),
            replacement,
        }
    }
}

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
                let sort = match self.layouts.schema.type_decl(*id).body {
                    TypeBody::Select(_) => "a SELECT",
                    _ => "an ENUMERATION",
                };
                format!("{} ({sort})", self.named(declared))
            }
            (Type::Defined(_), underlying) => {
                format!("{} ({})", self.named(declared), self.named(underlying))
            }
            _ => self.named(declared),
        }
    }

    #[cold]
    pub(super) fn mismatch(&mut self, value: Value<'_>, declared: &Type) {
        let advice = self.advice(value, declared);
        self.report_mismatch(value, &self.wanted(declared), advice);
    }

    /// For a value that is none of those which narrowings leave of a select.
    #[cold]
    pub(super) fn narrowed_mismatch(&mut self, value: Value<'_>, wanted: &Wanted) {
        let schema = &self.layouts.schema;
        let named = schema.type_id(&value.keyword().text());

        // Of several narrowings, name the one that rules the value out.
        let mut types = wanted.types().iter();
        let refusing = types.rfind(|&ty| {
            let alone = Wanted::plain(wanted.written()).and(schema, ty.clone());
            named.is_none_or(|named| alone.inside(schema, named).is_none())
        });

        let expected = self.wanted(refusing.unwrap_or(wanted.narrowest()));
        let advice = self.naming_advice(value, wanted);
        self.report_mismatch(value, &expected, advice);
    }

    fn report_mismatch(&mut self, value: Value<'_>, expected: &str, advice: Option<Advice>) {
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
        let (advice, repair) = match advice {
            Some(Advice {
                remark,
                replacement,
            }) => (remark, Repair::Replace(replacement.into())),
            None => (String::new(), Repair::None),
        };

        let predicate = format!(
            "expects {expected}, but has {sort} {}{advice}",
            excerpt(value.raw(), 40)
        );
        self.report(Code::AttributeType, value.span(), &predicate, repair);
    }

    /// What to say and what to write where the value only lacks, or should lose, a wrapper.
    fn advice(&self, value: Value<'_>, declared: &Type) -> Option<Advice> {
        match (self.layouts.underlying(declared), value.kind()) {
            (Type::Aggregate(aggregate), kind)
                if self.is_of_sort(kind, &aggregate.element) && aggregate.size().0 <= 1 =>
            {
                Some(Advice {
                    remark: "; even one element goes in parentheses".into(),
                    replacement: format!("({})", value.raw()),
                })
            }
            (Type::Defined(_), kind) if kind != K::Record => {
                self.naming_advice(value, &Wanted::plain(declared))
            }
            (Type::Defined(_), _) => None,
            (_, K::Record) => {
                let inner = value.parameters().next()?;
                if !self.is_of_sort(inner.kind(), declared) {
                    return None;
                }
                Some(Advice {
                    remark: "; only a value in a SELECT names its type".into(),
                    replacement: inner.raw().to_owned(),
                })
            }
            (Type::Integer, K::Real) => {
                let (whole, fraction) = value.raw().split_once('.')?;
                if fraction.bytes().any(|digit| digit != b'0') {
                    return None;
                }
                Some(Advice::unspoken(whole.to_owned()))
            }
            (Type::String(_), K::Integer | K::Real) => {
                Some(Advice::unspoken(format!("'{}'", value.text())))
            }
            _ => None,
        }
    }

    /// For a value in a select that names no type, or the wrong one.
    fn naming_advice(&self, value: Value<'_>, wanted: &Wanted) -> Option<Advice> {
        let mut parameters = value.parameters();
        let (inner, remark) = match (value.kind(), parameters.next(), parameters.next()) {
            (K::Record, Some(inner), None) => (inner, "here it is written"),
            (K::Record, ..) => return None,
            _ => (value, "a value in a SELECT names its type, as in"),
        };

        let name = self.likeliest_member(wanted, inner.kind())?;
        let typed = format!("{name}({})", inner.raw());
        Some(Advice {
            remark: format!("; {remark} {}", excerpt(&typed, 80)),
            replacement: typed,
        })
    }

    /// The name of the type in a select that a bare value was probably meant to have.
    fn likeliest_member(&self, wanted: &Wanted, kind: K) -> Option<&str> {
        let schema = &self.layouts.schema;
        let entity = self.layouts.name(self.part.entity);
        let members = wanted.members(schema);

        // A list or an item tells too little to choose by, unless there is no choice.
        if let [only] = members[..] {
            let is_of_sort = match self.layouts.underlying(&Type::Defined(only)) {
                Type::Aggregate(_) => kind == K::List,
                Type::Defined(_) => kind == K::Enumeration,
                _ => false,
            };
            if is_of_sort {
                return Some(&schema.type_decl(only).name);
            }
        }

        let fitting = members
            .into_iter()
            .filter(|&member| self.is_of_sort(kind, &Type::Defined(member)))
            .map(|member| &*schema.type_decl(member).name);

        // A LENGTH_MEASURE_WITH_UNIT tells which it wants; elsewhere, most measures are lengths.
        fitting.min_by_key(|&name| {
            let is_length = matches!(name, "LENGTH_MEASURE" | "IFCLENGTHMEASURE");
            (!entity.starts_with(name), !is_length)
        })
    }

    /// Whether a token of this kind is how a value of a simple type or entity is written.
    fn is_of_sort(&self, kind: K, ty: &Type) -> bool {
        match self.layouts.underlying(ty) {
            Type::Real => kind == K::Real,
            Type::Number => matches!(kind, K::Real | K::Integer),
            Type::Integer => kind == K::Integer,
            Type::String(_) => kind == K::String,
            Type::Boolean | Type::Logical => kind == K::Enumeration,
            Type::Entity(_) => kind == K::InstanceName,
            _ => false,
        }
    }
}
