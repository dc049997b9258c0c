//! A product's name, number and version.

use part21_syntax::Id;

use super::reference_data::in_place_of;
use crate::base::wording::{excerpt, quoted};
use crate::db::Db;
use crate::db::parsed::Parsed;
use crate::db::reference_data::Assigned;

/// The longest name that is shown in a list or a path.
const MAX_TITLE: usize = 80;

/// What SolidWorks writes as the version of every product.
const NO_VERSION: &str = "ANY";

/// What people know a product by. The texts are whole, and may hold any character.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The instance that they are read from.
    pub instance: Id,
    /// Its name.
    pub name: Option<String>,
    /// Its `id`, which is the part number; in IFC, its GlobalId.
    pub number: Option<String>,
    /// The `id` of its version.
    pub version: Option<String>,
    /// Whether the number is one for programs, and not worth showing beside a name.
    has_opaque_number: bool,
}

impl Identity {
    pub(crate) fn read(db: &Db, product: Id, version: Option<Id>) -> Identity {
        let mut identity = Identity {
            instance: product,
            name: None,
            number: None,
            version: version.and_then(|id| identifier(&db.parse(id)?)),
            has_opaque_number: false,
        };
        let Some(product) = db.parse(product) else {
            return identity;
        };

        if let Some(global_id) = product.text("GlobalId") {
            identity.name = product.text("Name").or_else(|| product.text("LongName"));
            identity.number = Some(global_id);
            identity.has_opaque_number = true;
        } else {
            identity.name = name(&product);
            identity.number = identifier(&product);
        }
        identity
    }

    /// The name, or else the part number, or else the instance's id; fit for one line.
    pub fn title(&self) -> String {
        match self.name.as_ref().or(self.shown_number()) {
            Some(text) => excerpt(text, MAX_TITLE),
            None => self.instance.to_string(),
        }
    }

    /// What the [title](Identity::title) leaves out, as `P-110, A`; often nothing.
    pub fn remark(&self) -> String {
        let number = self
            .shown_number()
            .filter(|&it| self.name.as_ref().is_some_and(|name| name != it));
        let parts: Vec<String> = number
            .into_iter()
            .chain(self.version.iter().filter(|&it| it != NO_VERSION))
            .map(|it| excerpt(it, MAX_TITLE))
            .collect();
        parts.join(", ")
    }

    /// `'piston' (P-110, A)`; `None` if it has neither name nor number.
    pub(crate) fn describe(&self) -> Option<String> {
        let title = quoted(self.name.as_ref().or(self.shown_number())?);
        Some(match self.remark() {
            remark if remark.is_empty() => title,
            remark => format!("{title} ({remark})"),
        })
    }

    fn shown_number(&self) -> Option<&String> {
        self.number.as_ref().filter(|_| !self.has_opaque_number)
    }
}

/// The `name` of an instance, or the one that PLCS assigns in its place.
pub(super) fn name(instance: &Parsed<'_>) -> Option<String> {
    instance
        .text("name")
        .or_else(|| assigned(instance, "name", Assigned::Name))
}

/// The `id` of an instance, or the one that PLCS assigns in its place.
pub(super) fn identifier(instance: &Parsed<'_>) -> Option<String> {
    instance
        .text("id")
        .or_else(|| assigned(instance, "id", Assigned::Identifier))
}

fn assigned(instance: &Parsed<'_>, attribute: &str, wanted: Assigned) -> Option<String> {
    let written = instance.value(attribute)?.string().unwrap_or_default();
    Some(in_place_of(instance.db, instance.id, &written, wanted)?.to_string())
}
