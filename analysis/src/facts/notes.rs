//! The rarer facts of a block: findings, sections, directives, value names and open comments.

use part21_syntax::{Id, Marker, Span, Value};

use crate::base::finding::Finding;

#[derive(Default)]
pub(crate) struct Notes {
    pub findings: Vec<Finding>,
    pub landmarks: Vec<Landmark>,
    pub waivers: Vec<Waiver>,
    pub names: Vec<Name>,
    pub swallowed: Vec<Swallowed>,
    /// Where statements that define no instance start, if they hold references or other names.
    pub ownerless: Vec<u32>,
}

pub(crate) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Marker(Marker),
    /// The index among the required header entities.
    Required(usize),
    OtherHeader,
    UnknownHeader,
    Instances,
    Anchors,
    References,
    Signature,
    ScopeStart,
    ScopeEnd,
    /// A statement with a syntax error, which may be whatever then seems to be missing.
    Doubt,
}

/// A statement that bears on the file's structure, or the first of a run of like ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmark {
    pub item: Item,
    /// The statement's first token.
    pub span: Span,
    pub id: Option<Id>,
}

impl Landmark {
    pub fn only_instances(landmarks: &[Landmark]) -> bool {
        matches!(
            landmarks,
            [Landmark {
                item: Item::Instances,
                id: Some(_),
                ..
            }]
        )
    }
}

pub(crate) struct Name {
    pub text: Box<str>,
    pub span: Span,
    pub defines: bool,
}

impl Name {
    pub fn used(value: Value<'_>) -> Name {
        Name {
            text: canonical(&value.text()).into(),
            span: value.span(),
            defines: false,
        }
    }
}

/// `@007` is `@7`.
pub(crate) fn canonical(text: &str) -> String {
    Id::parse(text).map_or_else(|| text.to_owned(), |id| format!("@{}", id.0))
}

/// A comment with the start of another in it.
pub(crate) struct Swallowed {
    pub opening: Span,
    /// The statement that it may have taken a part of.
    pub damaged: Option<Span>,
    /// Whether it hides a section keyword or a header entity.
    pub hides_structure: bool,
    /// Whether the other comment starts a line, as one does that was meant to stand alone.
    pub is_telling: bool,
    pub ids: Vec<Id>,
    pub mentioned: Vec<Id>,
}

/// One code or rule that is allowed or expected in one statement, or allowed in the whole file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Waiver {
    pub name: Box<str>,
    pub expected: bool,
    /// Where the name is written.
    pub span: Span,
    /// The statement with its leading comments; `None` for the whole file.
    pub scope: Option<Span>,
    pub instance: Option<part21_syntax::Id>,
}

impl Waiver {
    pub fn covers(&self, finding: &Finding) -> bool {
        let is_rule = |rule: &str| {
            *self.name == *rule
                || rule
                    .split_once('.')
                    .is_some_and(|(owner, _)| *self.name == *owner)
        };
        *self.name == *finding.code.name() || finding.rule.as_deref().is_some_and(is_rule)
    }
}
