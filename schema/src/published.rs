//! The published schemas that are known by name, whether built in or only to be downloaded.

use std::sync::Arc;

use crate::builtin::ap242_edition_4;
use crate::{Builtin, Schema};

/// The editions of AP242, oldest first, each with its number of entities.
const AP242_EDITIONS: [(Published, usize); 4] = [
    (Published::Builtin(Builtin::Ap242e1), 1726),
    (Published::Builtin(Builtin::Ap242e2), 2122),
    (Published::Builtin(Builtin::Ap242e3), 2140),
    (Published::Ap242e4, 2407),
];

/// A corrigendum or a patch adds or drops a few entities. Editions 2 and 3 differ by 18.
const CORRIGENDUM: usize = 8;

/// One edition of a published schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Published {
    /// One of the closed list of built-in schemas.
    Builtin(Builtin),
    /// AP242 edition 4, which is built in too.
    Ap242e4,
    /// AP210 edition 2.
    Ap210e2,
    /// AP210 edition 3.
    Ap210e3,
    /// AP238 edition 1.
    Ap238,
}

impl From<Builtin> for Published {
    fn from(builtin: Builtin) -> Published {
        Published::Builtin(builtin)
    }
}

impl Published {
    /// The built-in ones first. The editions of a schema are in a row, oldest first.
    pub fn all() -> impl Iterator<Item = Published> {
        let mut all = Vec::new();
        for builtin in Builtin::ALL {
            all.push(builtin.into());
            if builtin == Builtin::Ap242e3 {
                all.push(Published::Ap242e4);
            }
        }

        all.extend([Published::Ap210e2, Published::Ap210e3, Published::Ap238]);
        all.into_iter()
    }

    /// Those whose declarations are in the binary.
    pub fn built_in() -> impl Iterator<Item = Published> {
        Published::all().filter(|published| published.is_built_in())
    }

    /// The one of a name such as `ap214`, `ap214e3` or `AUTOMOTIVE_DESIGN`, in any case. A name
    /// that editions share means the newest, but `ap242` is the short name of edition 3.
    pub fn named(name: &str) -> Option<Published> {
        if name.eq_ignore_ascii_case("ap210") {
            return Some(Published::Ap210e3);
        }

        let is_named = |published: &Published| {
            let with_edition = published.location().map(|location| location.name);
            published.short_name().eq_ignore_ascii_case(name)
                || with_edition.is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        Published::all()
            .find(is_named)
            .or_else(|| Published::newest_of(name))
    }

    /// The newest edition that has this name in FILE_SCHEMA.
    pub fn newest_of(schema_name: &str) -> Option<Published> {
        Published::all()
            .filter(|published| published.schema_name().eq_ignore_ascii_case(schema_name))
            .last()
    }

    /// The name in FILE_SCHEMA. Editions may share one.
    pub fn schema_name(self) -> &'static str {
        match self {
            Published::Builtin(builtin) => builtin.schema_name(),
            Published::Ap242e4 => Builtin::Ap242e3.schema_name(),
            Published::Ap210e2 | Published::Ap210e3 => {
                "AP210_ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN_MIM_LF"
            }
            Published::Ap238 => "INTEGRATED_CNC_SCHEMA",
        }
    }

    /// The name in settings and on the command line.
    pub fn short_name(self) -> &'static str {
        match self {
            Published::Builtin(builtin) => builtin.short_name(),
            Published::Ap242e4 => "ap242e4",
            Published::Ap210e2 => "ap210e2",
            Published::Ap210e3 => "ap210e3",
            Published::Ap238 => "ap238",
        }
    }

    /// The name in messages.
    pub fn title(self) -> &'static str {
        match self {
            Published::Builtin(builtin) => builtin.title(),
            Published::Ap242e4 => "AP242 edition 4",
            Published::Ap210e2 => "AP210 edition 2",
            Published::Ap210e3 => "AP210 edition 3",
            Published::Ap238 => "AP238",
        }
    }

    /// The [`Builtin`] that it is, or whose conventions it has: edition 3 for AP242 edition 4.
    pub fn builtin(self) -> Option<Builtin> {
        match self {
            Published::Builtin(builtin) => Some(builtin),
            Published::Ap242e4 => Some(Builtin::Ap242e3),
            Published::Ap210e2 | Published::Ap210e3 | Published::Ap238 => None,
        }
    }

    /// Whether its declarations are in the binary.
    pub fn is_built_in(self) -> bool {
        self.builtin().is_some()
    }

    /// Its declarations, if they are in the binary.
    pub fn schema(self) -> Option<Arc<Schema>> {
        match self {
            Published::Ap242e4 => Some(ap242_edition_4()),
            _ => self.builtin().map(Builtin::schema),
        }
    }
}

/// The files of AP242 do not say which edition they are, so their size has to tell.
impl Published {
    /// The editions of AP242, oldest first.
    pub fn ap242_editions() -> [Published; 4] {
        AP242_EDITIONS.map(|(edition, _)| edition)
    }

    /// The edition of AP242 that has this many entities, but for corrections.
    pub fn ap242_of_size(entity_count: usize) -> Option<Published> {
        let mut editions = AP242_EDITIONS.into_iter();
        let (edition, _) = editions.find(|(_, size)| size.abs_diff(entity_count) <= CORRIGENDUM)?;
        Some(edition)
    }

    /// Whether an AP242 with this many entities goes beyond every edition that is known.
    pub fn is_ap242_of_later_size(entity_count: usize) -> bool {
        let [.., (_, newest)] = AP242_EDITIONS;
        entity_count > newest + CORRIGENDUM
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sizes_are_those_of_the_tables() {
        for (edition, size) in AP242_EDITIONS {
            assert_eq!(edition.schema().unwrap().entities().len(), size);
            assert_eq!(Published::ap242_of_size(size), Some(edition));
        }
    }

    #[test]
    fn each_is_found_by_its_names() {
        for published in Published::all() {
            assert_eq!(Published::named(published.short_name()), Some(published));
        }
        for (name, short_name) in [
            ("AP242E3", "ap242"),
            ("pdm12", "pdm"),
            ("ap210", "ap210e3"),
            ("automotive_design", "ap214"),
            (Builtin::Ap242e1.schema_name(), "ap242e4"),
        ] {
            assert_eq!(Published::named(name).unwrap().short_name(), short_name);
        }
    }
}
