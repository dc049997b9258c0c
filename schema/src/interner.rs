//! Interned words. EXPRESS ignores case, so a [`Name`] stands for the upper-case spelling.

use rustc_hash::FxHashMap;

/// A word of an EXPRESS file. Only that file's [`Names`] can spell it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

/// Declares a constant [`Name`] for each keyword, so that the parser can match on them.
///
/// That works because [`Names::new`] interns the keywords first, in this same order.
macro_rules! keywords {
    (reserved: $($reserved:ident)*; contextual: $($contextual:ident)*;) => {
        /// Numbers the keywords.
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($reserved,)* $($contextual,)* }

        pub(crate) mod keyword {
            use super::{Index, Name};
            $(pub(crate) const $reserved: Name = Name(Index::$reserved as u32);)*
            $(pub(crate) const $contextual: Name = Name(Index::$contextual as u32);)*
        }

        const RESERVED: &[&str] = &[$(stringify!($reserved)),*];
        const CONTEXTUAL: &[&str] = &[$(stringify!($contextual)),*];
    };
}

// The contextual words came with the second edition; schemas of the first may use them as names.
keywords! {
    reserved:
        ABSTRACT AGGREGATE ALIAS AND ANDOR ARRAY AS BAG BEGIN BINARY BOOLEAN BY CASE CONSTANT
        CONST_E DERIVE DIV ELSE END END_ALIAS END_CASE END_CONSTANT END_ENTITY END_FUNCTION END_IF
        END_LOCAL END_PROCEDURE END_REPEAT END_RULE END_SCHEMA END_SUBTYPE_CONSTRAINT END_TYPE
        ENTITY ENUMERATION ESCAPE FALSE FIXED FOR FROM FUNCTION GENERIC IF IN INTEGER INVERSE LIKE
        LIST LOCAL LOGICAL MOD NOT NUMBER OF ONEOF OPTIONAL OR OTHERWISE PI PROCEDURE QUERY REAL
        REFERENCE REPEAT RETURN RULE SCHEMA SELECT SELF SET SKIP STRING SUBTYPE SUPERTYPE THEN TO
        TRUE TYPE UNIQUE UNKNOWN UNTIL USE VAR WHERE WHILE XOR;
    contextual:
        BASED_ON EXTENSIBLE GENERIC_ENTITY RENAMED SUBTYPE_CONSTRAINT TOTAL_OVER WITH;
}

impl Name {
    pub(crate) fn is_reserved(self) -> bool {
        (self.0 as usize) < RESERVED.len()
    }
}

/// The words of an EXPRESS file, and the keywords.
#[derive(Debug)]
pub struct Names {
    texts: Vec<Box<str>>,
    ids: FxHashMap<Box<str>, Name>,
}

impl Names {
    pub(crate) fn new() -> Names {
        let mut names = Names {
            texts: Vec::new(),
            ids: FxHashMap::default(),
        };

        for word in RESERVED.iter().chain(CONTEXTUAL) {
            names.intern(word);
        }
        names
    }

    pub(crate) fn intern(&mut self, upper_case: &str) -> Name {
        if let Some(name) = self.find(upper_case) {
            return name;
        }

        let name = Name(self.texts.len() as u32);
        self.texts.push(upper_case.into());
        self.ids.insert(upper_case.into(), name);
        name
    }

    /// The name of a word, if it is a keyword or occurs in the file.
    pub fn find(&self, upper_case: &str) -> Option<Name> {
        self.ids.get(upper_case).copied()
    }

    /// The upper-case spelling.
    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.0 as usize]
    }
}
