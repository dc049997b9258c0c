//! What can be wrong inside one statement.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The span holds something else than what is described; it is empty at the end of the statement.
    Expected(&'static str),
    /// On the token that the `=` should follow.
    MissingEquals,
    /// On the parameter that the comma should follow.
    MissingComma,
    /// On the token that this many `)` should follow.
    MissingParens(u16),
    /// On the statement's last token.
    MissingSemicolon,
    /// On the delimiters around the gap, as in `(,`.
    MissingParameter,
    ExtraParen,
    ExtraSemicolon,
    /// The span ends where the closing apostrophe most likely belongs.
    UnterminatedString,
    /// The span starts where the opening apostrophe belongs.
    UnopenedString,
    /// A string holds an apostrophe that is not doubled.
    LoneApostrophe,
    /// A string in typographic or double quotes.
    WrongQuotes,
    UnterminatedComment,
    InvalidNumber,
    InvalidBinary,
    UnclosedEnumeration,
    /// `#` or `@` with no number.
    EmptyName,
    /// A word where a parameter belongs.
    BareWord,
    /// A space from outside ASCII.
    UnicodeSpace,
    ByteOrderMark,
    /// A keyword, constant or enumeration value with lower-case letters.
    LowerCaseName,
    LowerCaseExponent,
    LowerCaseHex,
    /// A backslash that starts no directive.
    LoneBackslash,
    /// A directive that is started but malformed.
    MalformedDirective,
    /// A string with raw characters outside ASCII, which is legal from edition 3 on.
    NonAscii,
    ZeroId,
    IdTooLarge,
    TooDeep,
}

impl ErrorKind {
    pub(crate) fn is_half_typed_value(self) -> bool {
        matches!(
            self,
            Self::EmptyName | Self::BareWord | Self::InvalidNumber | Self::UnclosedEnumeration
        )
    }
}
