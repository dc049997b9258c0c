//! What can be wrong inside one statement.

use crate::Span;

/// A mistake in a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// What is wrong.
    pub kind: ErrorKind,
    /// Where. Each kind says what its span holds, unless that is simply the faulty text.
    pub span: Span,
}

/// The mistakes that the parser tells apart. Their messages are up to its user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The span holds something else than what is described, or is empty at the statement's end.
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
    /// A `)` that closes nothing.
    ExtraParen,
    /// A `;` that ends nothing.
    ExtraSemicolon,
    /// The span ends where the closing apostrophe most likely belongs.
    UnterminatedString,
    /// The span starts where the opening apostrophe belongs.
    UnopenedString,
    /// A string holds an apostrophe that is not doubled.
    LoneApostrophe,
    /// A string in typographic or double quotes.
    WrongQuotes,
    /// On a `/*` with no `*/` after it.
    UnterminatedComment,
    /// Something like a number that is none: `2e-06`, `.5`, `NaN`.
    InvalidNumber,
    /// Hex digits in double quotes, whose first is no possible count of unused bits.
    InvalidBinary,
    /// An enumeration value without its second point, or without a name.
    UnclosedEnumeration,
    /// `#` or `@` with no number.
    EmptyName,
    /// A word where a parameter belongs.
    BareWord,
    /// A space from outside ASCII.
    UnicodeSpace,
    /// U+FEFF outside strings and comments.
    ByteOrderMark,
    /// A keyword, constant or enumeration value with lower-case letters.
    LowerCaseName,
    /// A real with `e` for `E`.
    LowerCaseExponent,
    /// A binary or a directive with hex digits in lower case.
    LowerCaseHex,
    /// A backslash that starts no directive.
    LoneBackslash,
    /// A directive that is started but malformed.
    MalformedDirective,
    /// A string with raw characters outside ASCII, which is legal from edition 3 on.
    NonAscii,
    /// The definition of `#0`.
    ZeroId,
    /// An id that does not fit 64 bits.
    IdTooLarge,
    /// On the `(` that nests deeper than [`MAX_DEPTH`](crate::MAX_DEPTH).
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
