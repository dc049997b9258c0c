//! Sizes and widths that other parameters of the same instance decide.

use part21_schema::{AttributeId, DependentType, Type};
use part21_syntax::{Statement, SyntaxKind as K, Value};

use super::aggregates::allowed_size;
use super::{Checker, allowed_width, bit_count};
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::series;
use crate::facts::Builder;
use crate::layout::layouts::{Layout, Layouts};

/// How many of the deciding attributes a message names.
const MAX_NAMED: usize = 3;

/// Tells whether the instance keeps them all. Its parameters must be sound otherwise.
#[cold]
pub(crate) fn check_dependent(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    out: &mut Builder,
) -> bool {
    let schema = &layouts.schema;
    let mut is_sound = true;

    for dependent in &layout.dependent_types {
        let attribute = dependent.attribute;
        let (Some((part, field)), Some(value), Some(declared)) = (
            layout.field(attribute),
            layout.value(statement, attribute),
            schema.declared_type(dependent.entity, attribute),
        ) else {
            continue;
        };

        let source = Source {
            dependent,
            layout,
            statement,
        };
        let given = dependent.given(schema, |input| source.integer(input));

        let mut checker = Checker::new(layouts, layout, part, field, out);
        checker.dependent(value, declared, &given, &source);
        is_sound &= checker.sound;
    }
    is_sound
}

/// Where the bounds of one attribute come from.
struct Source<'a> {
    dependent: &'a DependentType,
    layout: &'a Layout,
    statement: Statement<'a>,
}

impl Source<'_> {
    fn integer(&self, attribute: AttributeId) -> Option<i64> {
        let value = untyped(self.layout.value(self.statement, attribute)?);
        let number = value.number().filter(|number| number.fract() == 0.0)?;
        Some(number as i64)
    }

    /// `rows is 2 and columns is 3`
    fn describe(&self) -> String {
        let facts = self.dependent.inputs().into_iter().filter_map(|input| {
            let (_, field) = self.layout.field(input)?;
            Some(format!("{} is {}", field.slot.name, self.integer(input)?))
        });
        series(facts, "and", MAX_NAMED)
    }
}

impl Checker<'_> {
    /// `given` is the `declared` type with this instance's bounds.
    fn dependent(&mut self, value: Value<'_>, declared: &Type, given: &Type, source: &Source<'_>) {
        let value = untyped(value);
        if declared == given {
            return;
        }

        let (code, allowed, len) = match (declared, given, value.kind()) {
            (Type::Aggregate(declared), Type::Aggregate(given), K::List) => {
                let mut len = 0;
                for item in value.items() {
                    len += 1;
                    self.dependent(item, &declared.element, &given.element, source);
                }
                (Code::AggregateSize, allowed_size(given, len), len as usize)
            }
            (_, Type::String(Some(width)), K::String) => {
                let len = value.string().map_or(0, |text| text.chars().count());
                (
                    Code::StringWidth,
                    allowed_width(width, len, "character"),
                    len,
                )
            }
            (_, Type::Binary(Some(width)), K::Binary) => {
                let len = bit_count(value);
                (Code::StringWidth, allowed_width(width, len, "bit"), len)
            }
            _ => return,
        };

        if let Some(allowed) = allowed {
            // This also keeps the rules from saying the same again.
            self.sound = false;
            let predicate = format!("takes {allowed} when {}, but has {len}", source.describe());
            self.report(code, value.span(), &predicate, Repair::None);
        }
    }
}

/// The value inside `TYPE(value)`, or else the value itself.
fn untyped(value: Value<'_>) -> Value<'_> {
    value.parameters().next().unwrap_or(value)
}
