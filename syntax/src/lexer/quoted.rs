//! Tokens between delimiters: strings, binaries and resources.

use memchr::memchr2;

use super::{Flaw, Lexer, bytes};
use crate::SyntaxKind as K;
use crate::statement::bare_binary;
use crate::string::{directive_len, is_quote};

/// How far a string in the wrong quotes is followed in search of its end.
const MAX_WRONGLY_QUOTED_LEN: usize = 1024;

/// How far that search may look: its last character, and the delimiter after that, with room over.
const WRONG_QUOTES_REACH: usize = MAX_WRONGLY_QUOTED_LEN + 16;

impl Lexer<'_> {
    /// `'text'`. Most strings are plain ASCII, and need no second look.
    #[inline(always)]
    pub(super) fn string(&mut self) -> (K, Flaw) {
        let text = self.text.as_bytes();
        let mut pos = self.pos;
        while text.get(pos).is_some_and(|&byte| is_plain(byte)) {
            pos += 1;
        }

        if self.byte(pos) == b'\'' && self.byte(pos + 1) != b'\'' {
            self.pos = pos + 1;
            return (K::String, Flaw::None);
        }
        self.encoded_string(pos)
    }

    /// The rest of a string, from its first special byte at `pos`.
    #[inline(never)]
    fn encoded_string(&mut self, mut pos: usize) -> (K, Flaw) {
        let text = self.text.as_bytes();

        while let Some(skipped) = memchr2(b'\'', b'\\', &text[pos..]) {
            pos += skipped;
            if text[pos] == b'\\' {
                pos += directive_len(&text[pos..]);
            } else if self.byte(pos + 1) == b'\'' {
                pos += "''".len();
            } else {
                self.pos = pos + 1;
                return (K::String, Flaw::Encoded);
            }
        }

        self.pos = text.len();
        (K::BrokenString, Flaw::UnclosedString)
    }

    /// `"0FF"`, or else a string that someone has put in double quotes.
    pub(super) fn binary(&mut self, start: usize) -> (K, Flaw) {
        let mut flaw = self.word();
        while let Some(end) = self.print_directive_end(self.pos) {
            self.pos = end;
            if self.word() == Flaw::LowerCase {
                flaw = Flaw::LowerCase;
            }
        }
        let digits = bare_binary(&self.text[start + 1..self.pos]);
        let digits = digits.as_bytes();

        if self.byte(self.pos) != b'"' || !digits.iter().all(u8::is_ascii_hexdigit) {
            // The lexer goes back, but the outcome depends on what it has seen.
            self.reach = self.reach();
            self.pos = start + 1;
            return self.string_in_wrong_quotes();
        }
        self.pos += 1;

        // The first digit says how many bits of the second are unused.
        match digits {
            [] => (K::BrokenString, Flaw::WrongQuotes),
            [b'0'] | [b'0'..=b'3', _, ..] => (K::Binary, flaw),
            _ => (K::BrokenValue, Flaw::InvalidBinary),
        }
    }

    /// A string that opens with another quote than `'` ends at any quote before `,` or `)`.
    pub(super) fn string_in_wrong_quotes(&mut self) -> (K, Flaw) {
        let rest = &self.text[self.pos..];

        for (at, character) in rest.char_indices() {
            if at > MAX_WRONGLY_QUOTED_LEN || matches!(character, '\n' | '\r' | ';') {
                break;
            }

            let end = at + character.len_utf8();
            if is_quote(character) && starts_with_delimiter(&rest.as_bytes()[end..]) {
                self.pos += end;
                return (K::BrokenString, Flaw::WrongQuotes);
            }
        }

        self.extend_reach(self.pos + WRONG_QUOTES_REACH);
        (K::Junk, Flaw::None)
    }

    /// `<uri>`, on one line.
    pub(super) fn resource(&mut self) -> (K, Flaw) {
        let rest = &self.text.as_bytes()[self.pos..];
        let len = rest
            .iter()
            .position(|byte| matches!(byte, b'>' | b'<' | b'\n' | b'\r'))
            .unwrap_or(rest.len());

        if rest.get(len) == Some(&b'>') {
            self.pos += len + 1;
            return (K::Resource, Flaw::None);
        }

        self.extend_reach(self.pos + len + 1);
        (K::Junk, Flaw::None)
    }
}

#[inline(always)]
fn is_plain(byte: u8) -> bool {
    bytes::class(byte) & bytes::SPECIAL_IN_STRING == 0
}

fn starts_with_delimiter(text: &[u8]) -> bool {
    matches!(text, [b',' | b')', ..] | [b' ', b',' | b')', ..])
}
