//! Tells what the text at an offset looks like, and records how far it had to look.

use crate::Marker;
use crate::lexer::{Lexer, is_blank, is_space_or_tab, is_word};
use crate::string::directive_len;

/// How the names of the standard's header entities start, and those of user-defined ones.
const HEADER_PREFIXES: [&str; 4] = ["FILE_", "SECTION_", "SCHEMA_", "!"];
const LONGEST_HEADER_PREFIX: usize = "SECTION_".len();

/// How the lines start that Git puts around a conflict.
const CONFLICT_MARKERS: [&str; 4] = ["<<<", "|||", "===", ">>>"];

pub(super) struct Lookahead<'a> {
    text: &'a str,
    reach: usize,
    /// Whether the broken statement starts with a keyword, as a header entity does, or with the
    /// marker of a conflict, which may be anywhere.
    may_be_in_header: bool,
}

impl<'a> Lookahead<'a> {
    /// For the broken statement whose first token is at `start`.
    pub fn new(text: &'a str, start: usize) -> Lookahead<'a> {
        let rest = &text[start..];
        let may_be_in_header = rest
            .starts_with(|first: char| first.is_ascii_alphabetic() || first == '!')
            || CONFLICT_MARKERS.iter().any(|it| rest.starts_with(it));

        Lookahead {
            text,
            reach: start,
            may_be_in_header,
        }
    }

    /// An offset past every byte that was looked at.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// Records that the outcome depends on the rest of the text, and on where it ends.
    pub fn depend_on_all_text(&mut self) {
        self.reach = self.text.len() + 1;
    }

    fn depend_on(&mut self, pos: usize) {
        self.reach = self.reach.max(pos + 1);
    }

    pub fn byte(&mut self, pos: usize) -> Option<u8> {
        self.depend_on(pos);
        self.text.as_bytes().get(pos).copied()
    }

    /// The first offset from `pos` on whose byte is not `wanted`.
    fn skip(&mut self, mut pos: usize, wanted: impl Fn(u8) -> bool) -> usize {
        while self.byte(pos).is_some_and(&wanted) {
            pos += 1;
        }
        pos
    }

    fn skip_spaces(&mut self, pos: usize) -> usize {
        self.skip(pos, |byte| byte == b' ')
    }

    /// The end of the character that starts at `pos`.
    pub fn character_end(&mut self, pos: usize) -> usize {
        self.skip(pos + 1, is_utf8_continuation)
    }

    /// The end of the string that opens at `start`, if it is to be trusted: it closes before the
    /// next statement, and a delimiter follows it.
    pub fn string_end(&mut self, start: usize) -> Option<usize> {
        let mut pos = start + 1;

        loop {
            match self.byte(pos)? {
                b'\\' => pos += directive_len(&self.text.as_bytes()[pos..]),
                b'\'' if self.byte(pos + 1) == Some(b'\'') => pos += "''".len(),
                b'\'' if self.is_before_delimiter(pos) => return Some(pos + 1),
                b'\'' => return None,
                byte @ (b';' | ..b' ') => {
                    let next = self.skip(pos + 1, is_blank);
                    if byte == b';' && self.definition_end(next).is_some() {
                        return None;
                    }

                    let skipped = &self.text.as_bytes()[pos..next];
                    let is_new_line = skipped.iter().any(|&byte| byte < b' ');
                    if is_new_line && self.starts_statement(next) {
                        return None;
                    }
                    pos = next;
                }
                _ => pos += 1,
            }
        }
    }

    /// Whether the byte at `pos` comes before something that may follow a parameter.
    fn is_before_delimiter(&mut self, pos: usize) -> bool {
        let next = self.skip(pos + 1, is_blank);
        matches!(
            self.byte(next),
            None | Some(b',' | b')' | b';' | b'/' | b'{' | b'}')
        ) || self.starts_print_directive(next)
    }

    fn starts_print_directive(&mut self, pos: usize) -> bool {
        if self.byte(pos) != Some(b'\\') {
            return false;
        }

        let mut lexer = Lexer::new(self.text, pos);
        let is_directive = lexer.print_directive_end(pos).is_some();
        self.depend_on(lexer.reach());
        is_directive
    }

    /// Whether the byte at `pos` comes before the end of a line, trivia or a new statement.
    pub fn is_last_of_statement(&mut self, pos: usize) -> bool {
        let next = self.skip(pos + 1, is_space_or_tab);
        matches!(self.byte(next), None | Some(..b' ' | b'/'))
            || self.starts_print_directive(next)
            || self.starts_statement(next)
    }

    /// The end of the `#12=` or `@12=` at `pos`. No parameter list holds such a thing.
    pub fn definition_end(&mut self, pos: usize) -> Option<usize> {
        if !matches!(self.byte(pos), Some(b'#' | b'@')) {
            return None;
        }

        let digits_start = pos + 1;
        let digits_end = self.skip(digits_start, |byte| byte.is_ascii_digit());
        let next = self.skip(digits_end, is_blank);
        if digits_end == digits_start || self.byte(next) != Some(b'=') {
            return None;
        }
        Some(next + 1)
    }

    /// Whether `NAME(` is at `pos`, or the `(` of a complex instance.
    pub fn starts_record(&mut self, pos: usize) -> bool {
        let name_start = self.skip_spaces(pos);
        let name_end = self.skip(name_start, is_word);
        let next = self.skip_spaces(name_end);
        self.byte(next) == Some(b'(')
    }

    /// Whether something like `FILE_NAME(` is at `pos`.
    ///
    /// Any other `NAME(` may as well be a typed parameter, or a record of a complex instance that
    /// has lost its id.
    pub fn starts_header_entity(&mut self, pos: usize) -> bool {
        self.depend_on(pos + LONGEST_HEADER_PREFIX);
        if !self.may_be_in_header {
            return false;
        }

        let rest = &self.text.as_bytes()[pos..];
        let has_prefix = HEADER_PREFIXES
            .iter()
            .any(|prefix| starts_with_ignoring_case(rest, prefix));

        // The first byte is left out because it may be `!`.
        has_prefix && self.starts_record(pos + 1)
    }

    /// Whether `<name>=` is at `pos`, where there is a `<`.
    fn starts_anchor(&mut self, pos: usize) -> bool {
        let name_end = self.skip(pos + 1, |byte| {
            !is_blank(byte) && !matches!(byte, b'<' | b'>')
        });
        let next = self.skip_spaces(name_end + 1);
        self.byte(name_end) == Some(b'>') && self.byte(next) == Some(b'=')
    }

    /// Whether a statement starts at `pos`, given that a line does.
    pub fn starts_statement(&mut self, pos: usize) -> bool {
        if self.byte(pos) == Some(b'<') {
            return self.starts_anchor(pos);
        }

        let word_end = self.skip(pos, |byte| is_word(byte) || matches!(byte, b'-' | b'!'));
        if word_end == pos {
            return self.definition_end(pos).is_some();
        }

        let word = &self.text[pos..word_end];
        let next = self.skip(word_end, is_space_or_tab);
        match self.byte(next) {
            _ if word == "ENDSCOPE" => true,
            Some(b'(') => word.eq_ignore_ascii_case("DATA") || self.starts_header_entity(pos),
            None | Some(b';' | ..b' ') => Marker::from_keyword(word).is_some(),
            Some(_) => false,
        }
    }
}

fn is_utf8_continuation(byte: u8) -> bool {
    matches!(byte, 0x80..0xC0)
}

fn starts_with_ignoring_case(bytes: &[u8], prefix: &str) -> bool {
    bytes
        .get(..prefix.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
}
