//! The implementation level in FILE_DESCRIPTION, which says what of Part 21 a file uses.

/// Each level allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Edition1,
    /// Adds named DATA sections, and the header entities about them.
    Edition2,
    /// Adds anchors, signatures and UTF-8.
    Edition3,
    /// Adds a REFERENCE section.
    References,
    /// Adds value names and constants.
    ValueNames,
}

impl Level {
    pub fn parse(text: &str) -> Option<Level> {
        // Before edition 3 the second number is a way to write complex instances. The first files
        // had that number alone, as SolidWorks' still do.
        Some(match text.replace(' ', "").as_str() {
            "1" | "2" | "2;1" | "2;2" => Level::Edition1,
            "3;1" | "3;2" => Level::Edition2,
            "4;1" => Level::Edition3,
            "4;2" => Level::References,
            "4;3" => Level::ValueNames,
            _ => return None,
        })
    }

    /// The string that declares it, with its apostrophes.
    pub fn token(self) -> &'static str {
        match self {
            Level::Edition1 => "'2;1'",
            Level::Edition2 => "'3;1'",
            Level::Edition3 => "'4;1'",
            Level::References => "'4;2'",
            Level::ValueNames => "'4;3'",
        }
    }
}
