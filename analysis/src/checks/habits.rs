//! Breaches of a schema that mainstream exporters write, and that readers therefore take.

use part21_schema::Slot;

use crate::base::finding::Finding;
use crate::facts::{Facts, Reference};
use crate::layout::layouts::{Layout, Layouts};

/// An attribute that exporters point at more than some schemas allow.
struct WiderUse {
    /// The entity that declares the attribute.
    entity: &'static str,
    attribute: &'static str,
    targets: &'static [&'static str],
}

const WIDER_USES: &[WiderUse] = &[
    WiderUse {
        entity: "STYLED_ITEM",
        attribute: "item",
        targets: &["REPRESENTATION"],
    },
    WiderUse {
        entity: "CC_DESIGN_APPROVAL",
        attribute: "items",
        targets: &["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_FORMATION"],
    },
];

/// Says what the finding of a reference to the wrong entity is about, and whether it is a habit.
pub(super) fn classify_reference(
    finding: Finding,
    layouts: &Layouts,
    facts: &Facts,
    reference: &Reference,
    found: &Layout,
) -> Finding {
    let Some(slot) = slot_of(layouts, facts, reference) else {
        return finding;
    };

    if is_wider_use(layouts, slot, found) || is_offset_face(layouts, slot, found) {
        return finding.about(slot.attribute).habitual();
    }
    finding.about((slot.attribute, layouts.describe(found)))
}

fn slot_of<'a>(layouts: &'a Layouts, facts: &Facts, reference: &Reference) -> Option<&'a Slot> {
    if reference.field == Reference::NO_FIELD {
        return None;
    }

    let (_, holder) = facts.holder(reference.span().start)?;
    let mut fields = layouts.layout(holder)?.fields();
    let (_, field) = fields.nth(reference.field.into())?;
    Some(&field.slot)
}

fn is_wider_use(layouts: &Layouts, slot: &Slot, found: &Layout) -> bool {
    // A subtype that narrows the attribute wants just that, as a styled curve wants a curve.
    if slot.ty != layouts.schema.attribute(slot.attribute).ty {
        return false;
    }

    WIDER_USES.iter().any(|habit| {
        is_attribute(layouts, slot, habit.entity, habit.attribute)
            && habit.targets.iter().any(|name| layouts.is_a(found, name))
    })
}

/// AP242 edition 4 forbids this by a type, where the other schemas have a rule.
fn is_offset_face(layouts: &Layouts, slot: &Slot, found: &Layout) -> bool {
    is_attribute(layouts, slot, "FACE_SURFACE", "face_geometry")
        && layouts.is_a(found, "OFFSET_SURFACE")
}

/// What a writer means by `()` where the list may not be empty, if exporters write it there.
pub(super) fn meaning_of_empty_list(layouts: &Layouts, slot: &Slot) -> Option<&'static str> {
    if slot.optional {
        return Some("$");
    }

    let names_people = is_attribute(layouts, slot, "FILE_NAME", "author")
        || is_attribute(layouts, slot, "FILE_NAME", "organization");
    names_people.then_some("('')")
}

/// Whether these are the dimensions of a conversion-based unit. Some schemas derive them and some
/// do not, and exporters write both a reference and `*` under every schema's name.
pub(super) fn may_be_given_or_derived(layouts: &Layouts, layout: &Layout, slot: &Slot) -> bool {
    let is_unit = layouts.is_a(layout, "CONVERSION_BASED_UNIT")
        || layouts.is_a(layout, "IFCCONVERSIONBASEDUNIT");
    is_unit && slot.name.eq_ignore_ascii_case("dimensions")
}

fn is_attribute(layouts: &Layouts, slot: &Slot, entity: &str, name: &str) -> bool {
    layouts.name(slot.attribute.entity) == entity && slot.name.eq_ignore_ascii_case(name)
}
