//! What a check reports.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZeroU64;

use part21_syntax::{ErrorKind, Id, Span};
use rustc_hash::FxHasher;

use super::code::{Code, Severity};
use super::same_rules::SameRules;

/// One thing that is wrong with a file, or that could be better.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// What kind of finding it is.
    pub code: Code,
    /// The code's usual severity, unless a profile or a setting has changed it.
    pub severity: Severity,
    /// In the document once reported; relative to its block while a block keeps it.
    pub span: Span,
    /// What is wrong, in one line.
    pub message: String,
    /// The instance that the finding is in.
    pub instance: Option<Id>,
    /// For an EXPRESS rule, its name in lower case: `direction.wr1`.
    pub rule: Option<Box<str>>,
    /// Other places that help to understand it.
    pub related: Vec<Related>,
    pub(crate) repair: Repair,
    /// The code that it was once reported under, which directives and settings may still name.
    pub(crate) former_code: Option<Code>,
    /// Findings that share this have one cause, and only the first is reported.
    pub(crate) group: Option<NonZeroU64>,
    /// A hash of what it is [about](Finding::about).
    pub(crate) topic: u32,
    /// Whether mainstream exporters write this and readers take it.
    pub(crate) is_habit: bool,
    /// The EXPRESS rules that it is shown in place of.
    pub(crate) same_rules: Option<&'static SameRules>,
    /// Whether it is a rule's, and one more reference to some instance might satisfy the rule.
    pub(crate) counts_users: bool,
    /// For a reference that is undefined or of the wrong type, the instance that it may mean.
    pub(crate) meant: Option<Id>,
}

/// Another place that has to do with a finding.
#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    /// Where it is.
    pub target: Target,
    /// What it has to do with the finding.
    pub message: String,
}

/// The place of a [`Related`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// Becomes a span when the finding is reported.
    Instance(Id),
    /// A stretch of the document.
    Span(Span),
    /// A line, from 1, of the `.exp` file that the document's schema came from.
    SchemaLine(u32),
}

/// What a check knows of the way to mend a finding; the edits are worked out on request.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Repair {
    /// Nothing beyond the span and the instance, which is enough for some fixes.
    None,
    /// The parser's error.
    Syntax(ErrorKind),
    /// Other text for the finding's span, which is a guess.
    Replace(Box<str>),
    /// Another spelling of the same value.
    Respell(Box<str>),
    /// Lines that are missing before the finding's statement.
    InsertBefore(&'static str),
    /// Lines that are missing after it.
    InsertAfter(&'static str),
    /// The header, or a part of it, is missing.
    Wrap,
    /// The implementation level must become the one that the file needs.
    Level,
    /// The instance needs an id that no other has.
    FreeId,
    /// No instance has this id.
    Create(Id),
    /// Parameters are missing from this index on.
    AddParameters(usize),
    /// A value of the slot's type in place of the finding's span.
    Fill,
    /// The finding's span covers parameters or members that must go.
    RemoveMember,
    /// The records of a complex instance are out of order.
    OrderComplex,
    /// The handler's fix needs no clue, and is right whatever is done about other findings.
    Standalone,
    /// For the fix in the handler of the finding's code, which says what they mean.
    Clues(Box<Clues>),
}

/// What a fix needs to know beside the finding's span and instance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clues {
    name: Option<Box<str>>,
    ids: Vec<Id>,
}

impl Finding {
    /// A finding with its code's usual severity.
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
            former_code: None,
            group: None,
            topic: 0,
            is_habit: false,
            same_rules: None,
            counts_users: false,
            meant: None,
        }
    }

    /// Says which instance it is in.
    pub(crate) fn inside(mut self, instance: Option<Id>) -> Finding {
        self.instance = instance;
        self
    }

    /// Names the entity or attribute at fault. Findings on different topics are never folded.
    pub(crate) fn about(mut self, topic: impl Hash) -> Finding {
        let mut hasher = FxHasher::default();
        topic.hash(&mut hasher);
        self.topic = hasher.finish() as u32;
        self
    }

    /// Makes it a warning, which says that mainstream exporters write this and readers take it.
    pub(crate) fn habitual(mut self) -> Finding {
        self.severity = Severity::Warning;
        self.is_habit = true;
        self
    }

    /// Says which code an earlier release reported it under.
    pub(crate) fn formerly(mut self, code: Code) -> Finding {
        self.former_code = Some(code);
        self
    }

    /// Says what is known of the way to mend it.
    pub(crate) fn repaired_by(mut self, repair: Repair) -> Finding {
        self.repair = repair;
        self
    }

    /// Offers other text for its span, if there is any. Such a fix needs no code in a handler.
    pub(crate) fn suggesting(self, replacement: Option<impl Into<Box<str>>>) -> Finding {
        self.repaired_by(replacement.map_or(Repair::None, |text| Repair::Replace(text.into())))
    }

    /// Hands a name and some instances to the fix in its code's handler.
    pub(crate) fn with_clues(
        self,
        name: Option<&str>,
        ids: impl IntoIterator<Item = Id>,
    ) -> Finding {
        let clues = Clues {
            name: name.map(Box::from),
            ids: ids.into_iter().collect(),
        };
        self.repaired_by(Repair::Clues(Box::new(clues)))
    }

    /// The name that was given to [`Finding::with_clues`].
    pub(crate) fn clue_name(&self) -> Option<&str> {
        match &self.repair {
            Repair::Clues(clues) => clues.name.as_deref(),
            _ => None,
        }
    }

    /// The instances that were given to [`Finding::with_clues`].
    pub(crate) fn clue_ids(&self) -> &[Id] {
        match &self.repair {
            Repair::Clues(clues) => &clues.ids,
            _ => &[],
        }
    }

    /// The parser's error that it reports, if it reports one.
    pub(crate) fn syntax_error(&self) -> Option<ErrorKind> {
        match self.repair {
            Repair::Syntax(kind) => Some(kind),
            _ => None,
        }
    }

    /// Whether it comes from evaluating an EXPRESS rule.
    pub(crate) fn is_evaluated(&self) -> bool {
        matches!(self.code, Code::WhereRule | Code::GlobalRule)
    }

    /// Whether it may be only because a reference to some instance is missing.
    pub(crate) fn may_lack_user(&self) -> bool {
        self.counts_users
            || matches!(
                self.code,
                Code::CategoryMissing
                    | Code::CategoryNotInParent
                    | Code::CategoryPartMissing
                    | Code::CategoryUnattached
                    | Code::CategoryEmptyLeaf
                    | Code::PlcsIdMissing
                    | Code::PlcsRoleMissing
                    | Code::PlcsIdOwnerMissing
            )
    }

    /// Points at another place.
    pub(crate) fn related_to(mut self, target: Target, message: impl Into<String>) -> Finding {
        self.related.push(Related {
            target,
            message: message.into(),
        });
        self
    }

    /// Says which EXPRESS rules the same fault breaks.
    pub(crate) fn in_place_of(mut self, rules: &'static SameRules) -> Finding {
        self.same_rules = Some(rules);
        self
    }

    /// Of the findings with this code and cause, only the first is reported.
    pub(crate) fn grouped(mut self, cause: &str) -> Finding {
        let mut hasher = DefaultHasher::new();
        hasher.write_usize(self.code as usize);
        hasher.write(cause.as_bytes());
        self.group = NonZeroU64::new(hasher.finish() | 1);
        self
    }

    /// Against a schema that is only near the file's own, nothing is an error, and what differs
    /// only in its numbers is said once.
    pub(crate) fn approximated(mut self) -> Finding {
        self.severity = self.severity.max(Severity::Warning);

        // Unless it is a near miss, an unknown entity is most likely one of the file's own schema.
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
