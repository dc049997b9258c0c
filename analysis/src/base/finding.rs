//! What a check reports.

use std::hash::{DefaultHasher, Hasher};
use std::num::NonZeroU64;

use part21_syntax::{ErrorKind, Id, Span};

use super::code::{Code, Severity};

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    /// In the document once reported; relative to its block while a block keeps it.
    pub span: Span,
    pub message: String,
    /// The instance that the finding is in.
    pub instance: Option<Id>,
    /// For an EXPRESS rule, its name in lower case: `direction.wr1`.
    pub rule: Option<Box<str>>,
    pub related: Vec<Related>,
    pub(crate) repair: Repair,
    /// Findings that share this have one cause, and only the first is reported.
    pub(crate) group: Option<NonZeroU64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    pub target: Target,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// Becomes a span when the finding is reported.
    Instance(Id),
    Span(Span),
    /// A line, from 1, of the `.exp` file that the document's schema came from.
    SchemaLine(u32),
}

/// What a check knows of the way to mend a finding; the edits are worked out on request.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Repair {
    None,
    Syntax(ErrorKind),
    /// Other text for the finding's span, which is a guess.
    Replace(Box<str>),
    /// Another spelling of the same value.
    Respell(Box<str>),
    /// A line that is missing before or after the finding's statement.
    InsertBefore(&'static str),
    InsertAfter(&'static str),
    Wrap,
    FreeId,
    Create(Id),
    /// Parameters are missing from this index on.
    AddParameters(usize),
    /// A value of the slot's type in place of the finding's span.
    Fill,
    RemoveMember,
    OrderComplex,
    Category(Box<CategoryRepair>),
}

impl Finding {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding {
            code,
            severity: code.severity(),
            span,
            message: message.into(),
            instance: None,
            rule: None,
            related: Vec::new(),
            repair: Repair::None,
            group: None,
        }
    }

    pub(crate) fn inside(mut self, instance: Option<Id>) -> Finding {
        self.instance = instance;
        self
    }

    pub(crate) fn repaired_by(mut self, repair: Repair) -> Finding {
        self.repair = repair;
        self
    }

    pub(crate) fn suggesting(self, replacement: Option<impl Into<Box<str>>>) -> Finding {
        self.repaired_by(replacement.map_or(Repair::None, |text| Repair::Replace(text.into())))
    }

    pub(crate) fn related_to(mut self, target: Target, message: impl Into<String>) -> Finding {
        self.related.push(Related {
            target,
            message: message.into(),
        });
        self
    }

    pub(crate) fn grouped(mut self, cause: &str) -> Finding {
        let mut hasher = DefaultHasher::new();
        hasher.write_usize(self.code as usize);
        hasher.write(cause.as_bytes());
        self.group = NonZeroU64::new(hasher.finish() | 1);
        self
    }

    /// Against a schema that is only near the file's own, nothing is an error, and what differs only in its numbers is said once.
    pub(crate) fn approximated(mut self) -> Finding {
        self.severity = self.severity.max(Severity::Warning);
        // An unknown entity is most likely one that the file's own schema has, unless it is a near miss.
        let is_foreign = self.code == Code::UnknownEntity && self.repair == Repair::None;
        let cause = if is_foreign {
            String::new()
        } else {
            self.message
                .replace(|character: char| character.is_ascii_digit(), "")
        };
        self.grouped(&cause)
    }
}

/// What a category check knows of the way to mend its finding.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CategoryRepair {
    Rename {
        category: Id,
        name: Box<str>,
    },
    /// The nearest allowed name, if one is near.
    NotAllowed {
        category: Id,
        nearest: Option<Box<str>>,
    },
    Classify {
        product: Id,
    },
    /// Any one of the categories may stay.
    LeaveOne {
        product: Id,
        categories: Vec<Id>,
    },
    RemoveRelationship(Id),
    Merge {
        duplicate: Id,
        original: Id,
    },
    ListInAncestors {
        product: Id,
    },
    AddPart {
        category: Id,
    },
    Attach {
        category: Id,
    },
    Swap {
        relationship: Id,
    },
    RemoveCategory(Id),
    MoveToAssembly {
        product: Id,
    },
}

impl From<CategoryRepair> for Repair {
    fn from(repair: CategoryRepair) -> Repair {
        Repair::Category(Box::new(repair))
    }
}
