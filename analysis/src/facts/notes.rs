//! The rarer facts of a block: findings, sections, directives, value names and open comments.

use part21_syntax::{Id, Marker, Span, Value};

use super::Reference;
use super::context::{DataSection, ScopeEnd};
use crate::base::finding::Finding;
use crate::base::same_rules::names_rule;
use crate::layout::layouts::Kind;

#[derive(Default)]
pub(crate) struct Notes {
    pub findings: Vec<Finding>,
    /// The faults of meaning that show in one statement. They are reported with those of the whole
    /// file, which know the products that they are in.
    pub flaws: Vec<Finding>,
    pub landmarks: Vec<Landmark>,
    /// These three tell more of some of the landmarks.
    pub data_sections: Vec<DataSection>,
    pub scope_starts: Vec<Kind>,
    pub scope_ends: Vec<ScopeEnd>,
    pub waivers: Vec<Waiver>,
    pub names: Vec<Name>,
    /// Copies of references that must fit more than one type, each with one of the other types.
    pub narrowed: Vec<Reference>,
    pub swallowed: Vec<Swallowed>,
    /// Where statements that define no instance start, if they hold references or other names.
    pub ownerless: Vec<u32>,
    /// Whether a broken statement has one of the [`CONFLICT_MARKERS`] in it.
    pub has_conflict_marker: bool,
}

impl Notes {
    /// Whether they say no more than that the block is one run of instances.
    pub fn tell_only_of_instances(&self) -> bool {
        let is_one_run = matches!(
            self.landmarks[..],
            [Landmark {
                item: Item::Instances,
                id: Some(_),
                ..
            }]
        );

        is_one_run
            && self.findings.is_empty()
            && self.flaws.is_empty()
            && self.waivers.is_empty()
            && self.names.is_empty()
            && self.narrowed.is_empty()
            && self.swallowed.is_empty()
            && self.ownerless.is_empty()
    }
}

/// The entities that every header starts with, in their order.
pub(crate) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

/// What Git writes before our version, the common base and their version, and after that.
pub(crate) const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

/// What a landmark is.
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

/// A definition or use of an `@12`, an `<anchor>` or a constant.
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
    /// The instances that it hides.
    pub ids: Vec<Id>,
    /// The ids that the hidden text refers to.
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
    pub instance: Option<Id>,
}

impl Waiver {
    pub fn covers(&self, finding: &Finding) -> bool {
        let mut codes = std::iter::once(finding.code).chain(finding.former_code);
        if codes.any(|code| *self.name == *code.name()) {
            return true;
        }

        let rule = finding.rule.as_deref();
        rule.is_some_and(|rule| names_rule(&self.name, rule))
            || finding
                .same_rules
                .is_some_and(|it| it.answer_to(&self.name))
    }
}
