//! Categories and products are read by their standard layouts where the file's schema does not give them.

use std::sync::OnceLock;

use part21_schema::Builtin;

use super::Dialect;
use crate::layout::layouts::{Layout, Layouts};
use crate::layout::role::Role;

impl Dialect {
    /// Where the schema is unknown or only approximate, the standard layout for records with these names and lengths.
    pub(crate) fn stand_in(
        &self,
        records: impl Iterator<Item = (impl AsRef<str>, usize)>,
    ) -> Option<(&'static Layouts, &'static Layout)> {
        static AIM: OnceLock<Layouts> = OnceLock::new();
        static ARM: OnceLock<Layouts> = OnceLock::new();
        if self.layouts.is_some() && !self.is_approximate() {
            return None;
        }
        let mut records = records.peekable();
        let first = records.peek()?.0.as_ref();
        if !(first
            .get(..7)
            .is_some_and(|start| start.eq_ignore_ascii_case("PRODUCT"))
            || first.eq_ignore_ascii_case("PART"))
        {
            return None;
        }
        let records: Vec<(String, usize)> = records
            .map(|(name, len)| (name.as_ref().to_ascii_uppercase(), len))
            .collect();
        let is_arm = matches!(
            (records[0].0.as_str(), records[0].1),
            ("PRODUCT_CATEGORY", 3)
                | (
                    "PART" | "PRODUCT_CATEGORY_ASSIGNMENT" | "PRODUCT_CATEGORY_HIERARCHY",
                    _
                )
        );
        let layouts = if is_arm {
            ARM.get_or_init(|| Layouts::new(Builtin::Ap239Arm.schema()))
        } else {
            AIM.get_or_init(|| Layouts::new(Builtin::Pdm.schema()))
        };
        // The drafts of AP214 had PRODUCT_TYPE as a subtype of the related category.
        let entity = |name: &str| {
            layouts.schema.entity_id(if name == "PRODUCT_TYPE" {
                "PRODUCT_RELATED_PRODUCT_CATEGORY"
            } else {
                name
            })
        };
        let layout = match records.as_slice() {
            [(name, _)] => layouts.simple(entity(name)?),
            _ => layouts.complex(
                &records
                    .iter()
                    .map(|(name, _)| entity(name))
                    .take(8)
                    .collect::<Option<Vec<_>>>()?,
            ),
        };
        (layout.role != Role::None).then_some((layouts, layout))
    }
}
