//! Diagnostic codes and severities. The names are a public contract.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::wording::nearest;

/// How much a finding matters, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// A conforming reader may refuse or misread the file.
    Error,
    /// A breach that readers commonly tolerate.
    Warning,
    /// Advice that is worth following.
    Info,
    /// Advice that many files have reason to ignore.
    Hint,
    /// Only in settings: the finding is not reported.
    Off,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
            Severity::Off => "off",
        })
    }
}

/// What a code is about. Programs match on these, so a release adds none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The grammar of Part 21.
    Syntax,
    /// Ids and what refers to them.
    References,
    /// Entities, attributes and types, and [what they describe](Code::is_of_meaning).
    Schema,
    /// Product categories.
    Categories,
    /// The rules of an EXPRESS schema.
    Rules,
    /// Directives, and the limit on findings.
    Reporting,
}

/// The sections of the manual's page on diagnostics: the families, with meaning on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Syntax,
    References,
    Schema,
    Meaning,
    Categories,
    Rules,
    Reporting,
}

macro_rules! codes {
    ($($section:ident { $($code:ident $name:literal $severity:ident,)* })*) => {
        /// A kind of finding. Findings at one place are reported in the order of their codes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($(#[doc = concat!("`", $name, "`")] $code,)*)* }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Code] = &[$($(Code::$code,)*)*];

            /// The name that output, settings and directives use.
            pub fn name(self) -> &'static str {
                match self { $($(Code::$code => $name,)*)* }
            }

            /// The usual severity; a profile, an approximate schema or a setting may change it.
            pub fn severity(self) -> Severity {
                match self { $($(Code::$code => Severity::$severity,)*)* }
            }

            pub(crate) fn section(self) -> Section {
                match self { $($(Code::$code => Section::$section,)*)* }
            }
        }
    };
}

// Each code needs a handler: see `handlers.rs`.
codes! {
    Syntax {
        SyntaxError "syntax-error" Error,
        UnterminatedString "unterminated-string" Error,
        UnterminatedComment "unterminated-comment" Error,
        MissingParameter "missing-parameter" Error,
        InvalidNumber "invalid-number" Error,
        MissingHeader "missing-header" Error,
        NotPart21 "not-part21" Error,
        LimitExceeded "limit-exceeded" Error,
        InvalidEscape "invalid-escape" Warning,
        LetterCase "letter-case" Warning,
        NonAscii "non-ascii" Warning,
        Encoding "encoding" Warning,
        InvalidId "invalid-id" Warning,
        Truncated "truncated" Error,
        MergeConflict "merge-conflict" Error,
        Concatenated "concatenated" Error,
        DataSection "data-section" Warning,
        ImplementationLevel "implementation-level" Warning,
        HeaderValue "header-value" Hint,
    }
    References {
        DuplicateId "duplicate-id" Error,
        UndefinedReference "undefined-reference" Error,
    }
    Schema {
        UnknownEntity "unknown-entity" Error,
        AbstractEntity "abstract-entity" Error,
        AttributeCount "attribute-count" Error,
        AttributeType "attribute-type" Error,
        ReferenceType "reference-type" Error,
        EnumValue "enum-value" Error,
        AggregateSize "aggregate-size" Error,
        ComplexInstance "complex-instance" Error,
        UnknownSchema "unknown-schema" Warning,
        MissingValue "missing-value" Warning,
        DerivedValue "derived-value" Warning,
        IntegerForReal "integer-for-real" Warning,
        DuplicateMember "duplicate-member" Warning,
        StringWidth "string-width" Warning,
        ComplexOrder "complex-order" Warning,
        ApproximateSchema "approximate-schema" Info,
    }
    Meaning {
        AssemblyCycle "assembly-cycle" Error,
        ShapeUnused "shape-unused" Warning,
        ShapeEmpty "shape-empty" Info,
        UnitMissing "unit-missing" Warning,
        UnitFactor "unit-factor" Warning,
        PlacementReversed "placement-reversed" Info,
        ShellOpen "shell-open" Warning,
        ShellOrientation "shell-orientation" Warning,
        LoopOpen "loop-open" Warning,
        SplineKnots "spline-knots" Warning,
        DirectionZero "direction-zero" Warning,
        AxesParallel "axes-parallel" Warning,
        SizeNotPositive "size-not-positive" Warning,
        ExternalFileMissing "external-file-missing" Warning,
        UnusedInstance "unused-instance" Hint,
    }
    Categories {
        CategoryNameNotAllowed "category-name-not-allowed" Error,
        CategoryMissing "category-missing" Warning,
        CategoryConflict "category-conflict" Warning,
        CategoryCycle "category-cycle" Error,
        CategoryNameTypo "category-name-typo" Warning,
        CategoryDuplicate "category-duplicate" Warning,
        CategoryNotInParent "category-not-in-parent" Info,
        CategoryPartMissing "category-part-missing" Info,
        CategoryUnattached "category-unattached" Info,
        CategoryMisplaced "category-misplaced" Info,
        CategoryEmptyLeaf "category-empty-leaf" Info,
        CategoryDetailHasComponents "category-detail-has-components" Info,
        CategoryDepth "category-depth" Hint,
        CategoryCustomName "category-custom-name" Hint,
        PlcsCategoryTooSpecific "plcs-category-too-specific" Info,
        PlcsRoleNotIgnored "plcs-role-not-ignored" Info,
        PlcsExplicitId "plcs-explicit-id" Hint,
        PlcsCategoryKind "plcs-category-kind" Info,
        PlcsIdMissing "plcs-id-missing" Hint,
        PlcsRoleMissing "plcs-role-missing" Hint,
        PlcsIdOwnerMissing "plcs-id-owner-missing" Hint,
    }
    Rules {
        WhereRule "where-rule" Warning,
        UniqueRule "unique-rule" Warning,
        InverseRule "inverse-rule" Warning,
        GlobalRule "global-rule" Warning,
        RuleSkipped "rule-skipped" Info,
    }
    Reporting {
        UnmetExpectation "unmet-expectation" Error,
        InvalidDirective "invalid-directive" Warning,
        TooManyFindings "too-many-findings" Info,
    }
}

impl Code {
    /// What the code is about.
    pub fn family(self) -> Family {
        match self.section() {
            Section::Syntax => Family::Syntax,
            Section::References => Family::References,
            Section::Schema | Section::Meaning => Family::Schema,
            Section::Categories => Family::Categories,
            Section::Rules => Family::Rules,
            Section::Reporting => Family::Reporting,
        }
    }

    /// Whether it is about what a file describes: its assembly, shapes, units and geometry.
    pub fn is_of_meaning(self) -> bool {
        self.section() == Section::Meaning
    }

    /// The code of exactly this name.
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// The code whose name is most like `name`.
    pub fn nearest(name: &str) -> Option<&'static str> {
        nearest(name, Code::ALL.iter().map(|code| code.name()))
    }

    /// Whether `name` can be that of an EXPRESS rule, which unlike a code has no hyphen.
    pub fn is_rule_name(name: &str) -> bool {
        let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.'));
        if !is_identifier || Code::from_name(&name.replace('_', "-")).is_some() {
            return false;
        }

        // A single word that is near a code is more likely a slip for that code.
        name.contains(['_', '.']) || Code::nearest(name).is_none()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
