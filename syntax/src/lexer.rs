//! The one Part 21 lexer. It works on bytes and never splits a character.
//!
//! Each method that reads a kind of token is called with the token's first byte already taken.

mod bytes;
mod numbers;
mod quoted;
mod token;
mod trivia;

use crate::string::is_quote;
use crate::{Span, SyntaxKind as K};
pub(crate) use bytes::{is_blank, is_line_break, is_space_or_tab, is_word};
pub(crate) use token::{Flaw, Token};

/// The most bytes after a token that decide where it ends.
pub(crate) const LOOKAHEAD: usize = 4;

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub text: &'a str,
    pub pos: usize,
    /// How far a search went past the tokens returned. Past the text's length, it met the end.
    reach: usize,
    /// So many bytes at the end of the text are known to hold no `*/`. Without this, a text with
    /// many unclosed comments would be searched once for each.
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
        self.reach.max(self.pos + LOOKAHEAD)
    }

    pub fn extend_reach(&mut self, offset: usize) {
        self.reach = self.reach.max(offset);
    }

    /// The byte at an offset, or 0 past the end.
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    /// Takes the next token that is neither white space nor a closed comment.
    pub fn significant(&mut self) -> Token {
        loop {
            let token = self.token();
            if !token.kind.is_trivia() || token.flaw == Flaw::UnclosedComment {
                return token;
            }
        }
    }

    /// The token that [`Lexer::significant`] would take.
    #[inline]
    pub fn peek(&self) -> Token {
        self.clone().significant()
    }

    #[inline(always)]
    pub fn skip_whitespace(&mut self) {
        let bytes = self.text.as_bytes();
        while bytes.get(self.pos).is_some_and(|&byte| is_blank(byte)) {
            self.pos += 1;
        }
    }

    /// Takes the next token, which may be trivia.
    #[inline(always)]
    pub fn token(&mut self) -> Token {
        let start = self.pos;
        let Some(&first) = self.text.as_bytes().get(start) else {
            return Token::flawless(K::End, Span::of(start, start));
        };
        self.pos += 1;

        let (kind, flaw) = match first {
            b',' => (K::Comma, Flaw::None),
            b'(' => (K::LeftParen, Flaw::None),
            b')' => (K::RightParen, Flaw::None),
            b';' => (K::Semicolon, Flaw::None),
            b'=' => (K::Equals, Flaw::None),
            b'$' => (K::Unset, Flaw::None),
            b'*' => (K::Derived, Flaw::None),
            b'#' => self.id_or_constant(K::InstanceName),
            b'\'' => self.string(),
            b'0'..=b'9' | b'-' | b'+' => self.number(first),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => self.keyword(start),
            b'.' => self.enumeration(),
            _ => self.rare_token(first, start),
        };

        Token {
            kind,
            flaw,
            span: Span::of(start, self.pos),
        }
    }

    /// Kept apart so that [`Lexer::token`], which is inlined in many places, stays small.
    #[inline(never)]
    fn rare_token(&mut self, first: u8, start: usize) -> (K, Flaw) {
        match first {
            _ if is_blank(first) => {
                self.skip_whitespace();
                (K::Whitespace, Flaw::None)
            }
            b'/' => self.slash(start),
            b'\\' => self.backslash(start),
            b'{' => (K::LeftBrace, Flaw::None),
            b'}' => (K::RightBrace, Flaw::None),
            b':' => (K::Colon, Flaw::None),
            b'@' => self.id_or_constant(K::ValueName),
            b'!' | b'&' if is_word(self.byte(self.pos)) => (K::Keyword, self.word()),
            b'"' => self.binary(start),
            b'<' => self.resource(),
            _ => self.stray_character(start),
        }
    }

    fn stray_character(&mut self, start: usize) -> (K, Flaw) {
        let character = self.text[start..].chars().next().unwrap_or('\0');
        self.pos = start + character.len_utf8();

        if character.is_whitespace() || is_zero_width_space(character) {
            (K::Whitespace, Flaw::UnicodeSpace)
        } else if is_quote(character) {
            self.string_in_wrong_quotes()
        } else {
            (K::Junk, Flaw::None)
        }
    }

    /// Takes letters, digits and underscores. The flaw tells whether any is in lower case.
    #[inline(always)]
    fn word(&mut self) -> Flaw {
        let mut classes_seen = 0;
        let mut pos = self.pos;

        loop {
            let class = bytes::class(self.byte(pos));
            if class & bytes::WORD == 0 {
                break;
            }
            classes_seen |= class;
            pos += 1;
        }
        self.pos = pos;

        if classes_seen & bytes::LOWER_CASE == 0 {
            Flaw::None
        } else {
            Flaw::LowerCase
        }
    }

    #[inline(always)]
    fn keyword(&mut self, start: usize) -> (K, Flaw) {
        self.pos = start;
        let mut flaw = self.word();

        // Hyphens are for `ISO-10303-21` and `END-ISO-10303-21`. Any other name with one is
        // rejected later, as a whole.
        while self.byte(self.pos) == b'-' && is_word(self.byte(self.pos + 1)) {
            self.pos += 1;
            if self.word() == Flaw::LowerCase {
                flaw = Flaw::LowerCase;
            }
        }

        (K::Keyword, flaw)
    }

    /// What follows `#` or `@`. With digits, it is of `id_kind`.
    #[inline(always)]
    fn id_or_constant(&mut self, id_kind: K) -> (K, Flaw) {
        if self.eat_digits() {
            (id_kind, Flaw::None)
        } else if is_word(self.byte(self.pos)) {
            (K::Constant, self.word())
        } else {
            (K::BrokenValue, Flaw::EmptyName)
        }
    }

    #[inline(always)]
    fn enumeration(&mut self) -> (K, Flaw) {
        // `.5` is a number without its leading zero.
        let name_start = self.pos;
        if self.byte(name_start).is_ascii_digit() {
            return self.invalid_number();
        }

        let flaw = self.word();
        let has_name = self.pos > name_start;
        let is_closed = self.byte(self.pos) == b'.';
        if is_closed {
            self.pos += 1;
        }

        if has_name && is_closed {
            (K::Enumeration, flaw)
        } else {
            (K::BrokenValue, Flaw::UnclosedEnumeration)
        }
    }
}

/// The zero-width space, the word joiner and the byte order mark.
fn is_zero_width_space(character: char) -> bool {
    matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}
