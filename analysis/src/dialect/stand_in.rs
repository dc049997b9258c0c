//! Categories and products are read by their standard layouts where the file's schema does not give
//! them.

use std::sync::{LazyLock, OnceLock};

use part21_schema::{Builtin, EntityId, Schema};

use super::Dialect;
use crate::layout::layouts::{Layout, Layouts};
use crate::layout::role::Role;

/// The records of a complex instance after so many are not looked at.
const MAX_RECORDS: usize = 8;

impl Dialect {
    /// The layouts by which products, assemblies and labels are read. Where the schema is unknown
    /// they are those of AP242, whose core all of STEP's application protocols share.
    pub(crate) fn reading_layouts(&self) -> &Layouts {
        static STANDARD: LazyLock<Layouts> =
            LazyLock::new(|| Layouts::new(Builtin::Ap242e3.schema()));
        self.layouts.as_ref().unwrap_or_else(|| &STANDARD)
    }

    /// Where the schema is unknown or only approximate, the standard layout for records with these
    /// names and lengths.
    pub(crate) fn stand_in(
        &self,
        records: impl Iterator<Item = (impl AsRef<str>, usize)>,
    ) -> Option<(&'static Layouts, &'static Layout)> {
        if self.layouts.is_some() && !self.is_approximate() {
            return None;
        }

        // Every instance of a file without a schema comes here, so most must leave early.
        let mut records = records.peekable();
        let (first, len) = records.peek()?;
        let first = spelt_out(first.as_ref());
        if !may_bear_on_categories(first) {
            return None;
        }

        let layouts = standard_layouts(&first.to_ascii_uppercase(), *len);
        let entities = records
            .take(MAX_RECORDS)
            .map(|(name, _)| standard_entity(layouts, spelt_out(name.as_ref())))
            .collect::<Option<Vec<_>>>()?;
        let layout = match entities[..] {
            [entity] => layouts.simple(entity),
            _ => layouts.complex(&entities),
        };

        if matches!(layout.role, Role::None | Role::Reference(_)) {
            return None;
        }
        Some((layouts, layout))
    }
}

/// The long name for a short one; any other name as it is.
pub(crate) fn spelt_out(name: &str) -> &str {
    Schema::long_name(name).unwrap_or(name)
}

fn may_bear_on_categories(name: &str) -> bool {
    let start = name.get(.."PRODUCT".len()).unwrap_or("");
    start.eq_ignore_ascii_case("PRODUCT") || name.eq_ignore_ascii_case("PART")
}

/// The layouts of the encoding that has a record of this name and number of parameters.
fn standard_layouts(name: &str, len: usize) -> &'static Layouts {
    static AIM: OnceLock<Layouts> = OnceLock::new();
    static ARM: OnceLock<Layouts> = OnceLock::new();

    let is_arm = match name {
        "PART" | "PRODUCT_CATEGORY_ASSIGNMENT" | "PRODUCT_CATEGORY_HIERARCHY" => true,
        // Only there does a category have an id beside its name and description.
        "PRODUCT_CATEGORY" => len == 3,
        _ => false,
    };
    if is_arm {
        ARM.get_or_init(|| Layouts::new(Builtin::Ap239Arm.schema()))
    } else {
        AIM.get_or_init(|| Layouts::new(Builtin::Pdm.schema()))
    }
}

fn standard_entity(layouts: &Layouts, name: &str) -> Option<EntityId> {
    // The drafts of AP214 had PRODUCT_TYPE as a subtype of the related category.
    if name.eq_ignore_ascii_case("PRODUCT_TYPE") {
        return layouts.schema.entity_id("PRODUCT_RELATED_PRODUCT_CATEGORY");
    }
    layouts.schema.entity_id(&name.to_ascii_uppercase())
}
