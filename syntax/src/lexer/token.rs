//! What the lexer hands to the parser.

use crate::{ErrorKind, Span, SyntaxKind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: SyntaxKind,
    pub flaw: Flaw,
    pub span: Span,
}

impl Token {
    #[inline(always)]
    pub fn flawless(kind: SyntaxKind, span: Span) -> Token {
        Token {
            kind,
            flaw: Flaw::None,
            span,
        }
    }
}

/// What the lexer noticed about a token. The parser decides whether it is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    None,
    /// A string with a backslash, a doubled apostrophe or a character above printable ASCII.
    Encoded,
    LowerCase,
    InvalidNumber,
    InvalidBinary,
    UnclosedEnumeration,
    EmptyName,
    WrongQuotes,
    UnclosedString,
    UnclosedComment,
    UnicodeSpace,
    /// White space that is `\N\` or `\F\`.
    PrintDirective,
}

impl Flaw {
    /// The error of a flaw that leaves the statement's structure intact.
    pub fn local_error(self, kind: SyntaxKind) -> Option<ErrorKind> {
        Some(match self {
            Flaw::LowerCase => match kind {
                SyntaxKind::Real => ErrorKind::LowerCaseExponent,
                SyntaxKind::Binary => ErrorKind::LowerCaseHex,
                _ => ErrorKind::LowerCaseName,
            },
            Flaw::InvalidNumber => ErrorKind::InvalidNumber,
            Flaw::InvalidBinary => ErrorKind::InvalidBinary,
            Flaw::UnclosedEnumeration => ErrorKind::UnclosedEnumeration,
            Flaw::EmptyName => ErrorKind::EmptyName,
            Flaw::WrongQuotes => ErrorKind::WrongQuotes,
            _ => return None,
        })
    }
}
