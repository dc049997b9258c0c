//! The one Part 21 lexer. It works on bytes and never splits a character.

use memchr::{memchr2, memmem};

use crate::string::{directive_len, is_quote};
use crate::{ErrorKind, Span, SyntaxKind};

/// How far a string in the wrong quotes is followed in search of its end.
const WRONG_QUOTES_RANGE: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: SyntaxKind,
    pub flaw: Flaw,
    pub span: Span,
}

/// What the parser has to look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    None,
    /// A string with a backslash or a character outside printable ASCII.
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

const WORD: u8 = 1;
const LOWER: u8 = 2;
/// Bytes that end the quick scan of a string.
const STRING_STOP: u8 = 4;

static CLASS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'A'..=b'Z' | b'0'..=b'9' | b'_' => WORD,
            b'a'..=b'z' => WORD | LOWER,
            b'\'' | b'\\' | 0x7F.. => STRING_STOP,
            _ => 0,
        };
        byte += 1;
    }
    table
};

pub(crate) fn is_word(byte: u8) -> bool {
    CLASS[usize::from(byte)] & WORD != 0
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub text: &'a str,
    pub pos: usize,
    /// How far a search went past the tokens returned. The text's length plus one stands for its end.
    reach: usize,
    /// So many bytes at the end of the text are known to close no comment.
    pub unclosed_tail: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, pos: usize) -> Lexer<'a> {
        Lexer {
            text,
            pos,
            reach: 0,
            unclosed_tail: 0,
        }
    }

    /// An offset past every byte on which the tokens so far depend.
    pub fn reach(&self) -> usize {
        self.reach.max(self.pos + 4)
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    /// The next token that is neither white space nor a comment.
    pub fn significant(&mut self) -> Token {
        loop {
            let token = self.token();
            if !token.kind.is_trivia() || token.flaw == Flaw::UnclosedComment {
                return token;
            }
        }
    }

    /// Control characters mean nothing, so they count as white space.
    #[inline(always)]
    pub fn skip_whitespace(&mut self) {
        while self
            .text
            .as_bytes()
            .get(self.pos)
            .is_some_and(|&byte| byte <= b' ')
        {
            self.pos += 1;
        }
    }

    #[inline(always)]
    pub fn token(&mut self) -> Token {
        let start = self.pos;
        let Some(&first) = self.text.as_bytes().get(start) else {
            return Token {
                kind: SyntaxKind::End,
                flaw: Flaw::None,
                span: Span::of(start, start),
            };
        };
        self.pos += 1;
        let plain = |kind| (kind, Flaw::None);
        let (kind, flaw) = match first {
            b',' => plain(SyntaxKind::Comma),
            b'(' => plain(SyntaxKind::LeftParen),
            b')' => plain(SyntaxKind::RightParen),
            b';' => plain(SyntaxKind::Semicolon),
            b'=' => plain(SyntaxKind::Equals),
            b'$' => plain(SyntaxKind::Unset),
            b'*' => plain(SyntaxKind::Derived),
            b'#' => self.name(SyntaxKind::InstanceName),
            b'\'' => self.string(),
            b'0'..=b'9' | b'-' | b'+' => self.number(first),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => self.keyword(start),
            b'.' => self.enumeration(),
            _ => self.rare(first, start),
        };
        Token {
            kind,
            flaw,
            span: Span::of(start, self.pos),
        }
    }

    #[inline(never)]
    fn rare(&mut self, first: u8, start: usize) -> (SyntaxKind, Flaw) {
        let plain = |kind| (kind, Flaw::None);
        match first {
            ..=b' ' => {
                self.skip_whitespace();
                plain(SyntaxKind::Whitespace)
            }
            b'/' if self.byte(self.pos) == b'*' => match self.comment_end(start) {
                Some(end) => {
                    self.pos = end;
                    plain(SyntaxKind::Comment)
                }
                None => {
                    self.pos = self.text.len();
                    (SyntaxKind::Comment, Flaw::UnclosedComment)
                }
            },
            b'/' => plain(SyntaxKind::Slash),
            b'{' => plain(SyntaxKind::LeftBrace),
            b'}' => plain(SyntaxKind::RightBrace),
            b':' => plain(SyntaxKind::Colon),
            b'@' => self.name(SyntaxKind::ValueName),
            b'!' | b'&' if is_word(self.byte(self.pos)) => (SyntaxKind::Keyword, self.word()),
            b'"' => self.binary(start),
            b'<' => self.resource(),
            _ => {
                let character = self.text[start..].chars().next().unwrap_or('\0');
                self.pos = start + character.len_utf8();
                if character.is_whitespace()
                    || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
                {
                    (SyntaxKind::Whitespace, Flaw::UnicodeSpace)
                } else if is_quote(character) {
                    self.wrong_quotes()
                } else {
                    plain(SyntaxKind::Junk)
                }
            }
        }
    }

    /// The end of the comment that opens at `start`.
    pub fn comment_end(&mut self, start: usize) -> Option<usize> {
        let body = &self.text.as_bytes()[start + 2..];
        let found = (body.len() > self.unclosed_tail)
            .then(|| memmem::find(body, b"*/"))
            .flatten();
        if found.is_none() {
            self.unclosed_tail = self.unclosed_tail.max(body.len());
        }
        found.map(|at| start + at + 4)
    }

    #[inline(always)]
    fn digits(&mut self) -> bool {
        let start = self.pos;
        // Eight bytes at a time: the runs in coordinates are long and of irregular length.
        while let Some(chunk) = self
            .text
            .as_bytes()
            .get(self.pos..)
            .and_then(<[u8]>::first_chunk::<8>)
        {
            let offsets = u64::from_le_bytes(*chunk) ^ 0x3030_3030_3030_3030;
            let others =
                (offsets.wrapping_add(0x7676_7676_7676_7676) | offsets) & 0x8080_8080_8080_8080;
            self.pos += others.trailing_zeros() as usize / 8;
            if others != 0 {
                return self.pos > start;
            }
        }
        while self.byte(self.pos).is_ascii_digit() {
            self.pos += 1;
        }
        self.pos > start
    }

    #[inline(always)]
    fn word(&mut self) -> Flaw {
        let mut seen = 0;
        let mut pos = self.pos;
        loop {
            let class = CLASS[usize::from(self.byte(pos))];
            if class & WORD == 0 {
                break;
            }
            seen |= class;
            pos += 1;
        }
        self.pos = pos;
        if seen & LOWER == 0 {
            Flaw::None
        } else {
            Flaw::LowerCase
        }
    }

    #[inline(always)]
    fn keyword(&mut self, start: usize) -> (SyntaxKind, Flaw) {
        self.pos = start;
        let mut flaw = self.word();
        // Only the file's first and last keywords have hyphens; elsewhere the parser rejects the name.
        while self.byte(self.pos) == b'-' && is_word(self.byte(self.pos + 1)) {
            self.pos += 1;
            if self.word() == Flaw::LowerCase {
                flaw = Flaw::LowerCase;
            }
        }
        (SyntaxKind::Keyword, flaw)
    }

    #[inline(always)]
    fn name(&mut self, kind: SyntaxKind) -> (SyntaxKind, Flaw) {
        if self.digits() {
            (kind, Flaw::None)
        } else if is_word(self.byte(self.pos)) {
            (SyntaxKind::Constant, self.word())
        } else {
            (SyntaxKind::BrokenValue, Flaw::EmptyName)
        }
    }

    #[inline(always)]
    fn number(&mut self, first: u8) -> (SyntaxKind, Flaw) {
        if !(self.digits() | first.is_ascii_digit()) {
            return self.invalid_number();
        }
        let mut result = (SyntaxKind::Integer, Flaw::None);
        if self.byte(self.pos) == b'.' {
            result.0 = SyntaxKind::Real;
            self.pos += 1;
            self.digits();
            if let letter @ (b'E' | b'e') = self.byte(self.pos) {
                self.pos += 1 + usize::from(matches!(self.byte(self.pos + 1), b'+' | b'-'));
                if !self.digits() {
                    return self.invalid_number();
                }
                if letter == b'e' {
                    result.1 = Flaw::LowerCase;
                }
            }
        }
        match self.byte(self.pos) {
            b',' | b')' => result,
            b'#' if self.byte(self.pos + 1).is_ascii_alphabetic() => self.invalid_number(),
            next if is_word(next) || next == b'.' => self.invalid_number(),
            _ => result,
        }
    }

    /// Takes in all that looks like part of the number, so that `1.#INF` or `2e-06` is one mistake.
    #[cold]
    fn invalid_number(&mut self) -> (SyntaxKind, Flaw) {
        loop {
            match self.byte(self.pos) {
                b'+' | b'-' if self.byte(self.pos - 1).is_ascii_alphabetic() => {}
                b'#' if self.byte(self.pos + 1).is_ascii_alphabetic() => {}
                next if is_word(next) || next == b'.' => {}
                _ => return (SyntaxKind::BrokenValue, Flaw::InvalidNumber),
            }
            self.pos += 1;
        }
    }

    #[inline(always)]
    fn enumeration(&mut self) -> (SyntaxKind, Flaw) {
        let start = self.pos;
        if self.byte(start).is_ascii_digit() {
            return self.invalid_number();
        }
        let flaw = self.word();
        let closed = self.byte(self.pos) == b'.';
        self.pos += usize::from(closed);
        if closed && self.pos > start + 1 {
            (SyntaxKind::Enumeration, flaw)
        } else {
            (SyntaxKind::BrokenValue, Flaw::UnclosedEnumeration)
        }
    }

    #[inline(always)]
    fn string(&mut self) -> (SyntaxKind, Flaw) {
        let bytes = self.text.as_bytes();
        let mut pos = self.pos;
        while bytes
            .get(pos)
            .is_some_and(|&byte| CLASS[usize::from(byte)] & STRING_STOP == 0)
        {
            pos += 1;
        }
        if self.byte(pos) == b'\'' && self.byte(pos + 1) != b'\'' {
            self.pos = pos + 1;
            return (SyntaxKind::String, Flaw::None);
        }
        self.encoded_string(pos)
    }

    #[inline(never)]
    fn encoded_string(&mut self, mut pos: usize) -> (SyntaxKind, Flaw) {
        let bytes = self.text.as_bytes();
        while let Some(skipped) = memchr2(b'\'', b'\\', &bytes[pos..]) {
            pos += skipped;
            if bytes[pos] == b'\\' {
                pos += directive_len(&bytes[pos..]);
            } else if self.byte(pos + 1) == b'\'' {
                pos += 2;
            } else {
                self.pos = pos + 1;
                return (SyntaxKind::String, Flaw::Encoded);
            }
        }
        self.pos = bytes.len();
        (SyntaxKind::BrokenString, Flaw::UnclosedString)
    }

    fn binary(&mut self, start: usize) -> (SyntaxKind, Flaw) {
        let flaw = self.word();
        let digits = &self.text.as_bytes()[start + 1..self.pos];
        if self.byte(self.pos) != b'"' || !digits.iter().all(u8::is_ascii_hexdigit) {
            self.reach = self.reach();
            self.pos = start + 1;
            return self.wrong_quotes();
        }
        self.pos += 1;
        match digits {
            [] => (SyntaxKind::BrokenString, Flaw::WrongQuotes),
            [b'0'] | [b'0'..=b'3', _, ..] => (SyntaxKind::Binary, flaw),
            _ => (SyntaxKind::BrokenValue, Flaw::InvalidBinary),
        }
    }

    /// A string that opens with another quote than `'` ends at a quote of any sort before `,` or `)`.
    fn wrong_quotes(&mut self) -> (SyntaxKind, Flaw) {
        let rest = &self.text[self.pos..];
        for (at, character) in rest.char_indices() {
            if at > WRONG_QUOTES_RANGE || matches!(character, '\n' | '\r' | ';') {
                break;
            }
            let end = at + character.len_utf8();
            let after = &rest.as_bytes()[end..];
            if is_quote(character) && matches!(after, [b',' | b')', ..] | [b' ', b',' | b')', ..]) {
                self.pos += end;
                return (SyntaxKind::BrokenString, Flaw::WrongQuotes);
            }
        }
        self.reach = self.reach.max(self.pos + WRONG_QUOTES_RANGE + 16);
        (SyntaxKind::Junk, Flaw::None)
    }

    fn resource(&mut self) -> (SyntaxKind, Flaw) {
        let rest = &self.text.as_bytes()[self.pos..];
        let len = rest
            .iter()
            .position(|byte| matches!(byte, b'>' | b'<' | b'\n' | b'\r'))
            .unwrap_or(rest.len());
        if rest.get(len) == Some(&b'>') {
            self.pos += len + 1;
            return (SyntaxKind::Resource, Flaw::None);
        }
        self.reach = self.reach.max(self.pos + len + 1);
        (SyntaxKind::Junk, Flaw::None)
    }
}
