//! Lengths that must be above zero, such as a radius.

use part21_syntax::Value;

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::same_rules;
use crate::base::wording::excerpt;
use crate::glossary::display_name;

/// How many characters of a number a message shows.
const MAX_SHOWN: usize = 24;

const IN_GEOMETRY: &str = "readers cannot build the shape that it measures, and leave that out";
const ELSEWHERE: &str = "most readers let it pass, but strict ones refuse the file";

impl Checker<'_> {
    /// `value` is a size, or a list of sizes.
    pub(super) fn sizes(&mut self, value: Value<'_>) {
        for size in value.descendants() {
            if let Some(number) = size.number()
                && number <= 0.0
            {
                self.not_positive(size, number);
            }
        }
    }

    #[cold]
    fn not_positive(&mut self, size: Value<'_>, number: f64) {
        let message = format!(
            "{}.{} is {}, but must be above zero; {}",
            display_name(&self.layouts.schema, self.part.entity),
            self.field.slot.name,
            excerpt(&size.text(), MAX_SHOWN),
            if self.defines_geometry() {
                IN_GEOMETRY
            } else {
                ELSEWHERE
            }
        );
        let rules = if number < 0.0 {
            &same_rules::NEGATIVE_SIZE
        } else {
            &same_rules::ZERO_SIZE
        };

        let finding = Finding::new(Code::SizeNotPositive, size.span(), message)
            .about(self.field.slot.attribute);
        self.out.notes.flaws.push(finding.in_place_of(rules));
    }

    /// Whether a shape cannot be built without the size, as it can without a fillet or a font.
    fn defines_geometry(&self) -> bool {
        const GEOMETRY: [&str; 3] = [
            "GEOMETRIC_REPRESENTATION_ITEM",
            "IFCGEOMETRICREPRESENTATIONITEM",
            "IFCPROFILEDEF",
        ];
        let schema = &self.layouts.schema;
        let is_a = |name| {
            let entity = schema.entity_id(name);
            entity.is_some_and(|entity| schema.is_a(self.part.entity, entity))
        };
        !self.field.slot.optional && GEOMETRY.into_iter().any(is_a) && !is_a("STYLED_ITEM")
    }
}
