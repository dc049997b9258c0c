//! The PLCS conventions that one instance can break: roles, ids and names belong in assignments,
//! not in attributes.

use part21_schema::Type;
use part21_syntax::{Span, Statement, SyntaxKind};

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{is_filler, quoted};
use crate::facts::reference_data::{Ignored, ReferenceFact};
use crate::layout::layouts::{Field, Layout, Layouts};

/// Readers know these by their `id` or their `name`.
const KNOWN_BY_ATTRIBUTES: [&str; 3] = ["CLASS", "EXTERNAL_CLASS_LIBRARY", "PRODUCT_CATEGORY"];

/// Reports the values that belong in assignments. Returns the attributes that say that they are in
/// one, for the check that sees the whole file.
pub(super) fn check(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    findings: &mut Vec<Finding>,
) -> Vec<ReferenceFact> {
    let instance = Instance { layouts, layout };
    let mut ignored = Vec::new();

    for (record, part) in statement.records().zip(&layout.parts) {
        if record.parameters().count() != part.fields.len() {
            continue;
        }
        for (value, field) in record.parameters().zip(&part.fields) {
            let is_text = matches!(layouts.underlying(&field.slot.ty), Type::String(_));
            if value.kind() != SyntaxKind::String || field.slot.derived || !is_text {
                continue;
            }

            let (text, span) = (value.string().unwrap_or_default(), value.span());
            if text == "/IGNORE" {
                let attribute = instance.promise(field);
                ignored
                    .extend(attribute.map(|attribute| ReferenceFact::Ignored { attribute, span }));
            } else if !is_filler(&text) {
                let finding = instance.misplaced(layouts.name(part.entity), field, &text, span);
                findings.extend(finding.map(|it| it.inside(statement.id())));
            }
        }
    }
    ignored
}

struct Instance<'a> {
    layouts: &'a Layouts,
    layout: &'a Layout,
}

impl Instance<'_> {
    /// What an `'/IGNORE'` in this field needs beside it.
    fn promise(&self, field: &Field) -> Option<Ignored> {
        match &*field.slot.name {
            "id" if self.is_a("PRODUCT") || self.is_a("PRODUCT_VERSION") => Some(Ignored::Id),
            // Its own role could only be given by another classification, and so on without end.
            "role" if self.is_a("CLASSIFICATION_ASSIGNMENT") => None,
            "role" if self.is_classifiable_assignment() => Some(Ignored::Role),
            _ => None,
        }
    }

    fn misplaced(&self, entity: &str, field: &Field, text: &str, span: Span) -> Option<Finding> {
        let attribute = &*field.slot.name;
        match attribute {
            "role" if self.is_classifiable_assignment() => {
                let message = format!(
                    "{entity}.role is {}; in PLCS the role of an assignment is given by a \
                     Classification_assignment, and the attribute is set to '/IGNORE'",
                    quoted(text)
                );
                Some(Finding::new(Code::PlcsRoleNotIgnored, span, message))
            }
            "id" | "name" if self.can_assign(field) => {
                let message = format!(
                    "{entity}.{attribute} is {}; PLCS prefers an Identification_assignment, which \
                     can have an owner and change over time, with the attribute set to '/IGNORE'",
                    quoted(text)
                );
                Some(
                    Finding::new(Code::PlcsExplicitId, span, message)
                        .with_clues(Some(attribute), []),
                )
            }
            _ => None,
        }
    }

    /// Whether an identification can take the place of the field.
    fn can_assign(&self, field: &Field) -> bool {
        // No two instances could have '/IGNORE' where a rule wants the values to differ.
        let mut rules = self.layout.uniques.iter();
        let must_differ = rules.any(|rule| rule.attributes.contains(&field.slot.attribute));

        !must_differ
            && !KNOWN_BY_ATTRIBUTES.iter().any(|entity| self.is_a(entity))
            && self
                .layouts
                .is_in_select(self.layout, "IDENTIFICATION_ITEM")
    }

    fn is_classifiable_assignment(&self) -> bool {
        let mut entities = self.layout.entities.iter();
        entities.any(|&entity| self.layouts.name(entity).ends_with("_ASSIGNMENT"))
            && self
                .layouts
                .is_in_select(self.layout, "CLASSIFICATION_ITEM")
    }

    fn is_a(&self, entity: &str) -> bool {
        self.layouts.is_a(self.layout, entity)
    }
}
