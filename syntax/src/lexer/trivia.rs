//! Comments and print directives. Line breaks mean nothing, so one may fall inside their marks.

use memchr::memchr_iter;

use super::bytes::{is_blank, is_line_break};
use super::{Flaw, Lexer};
use crate::SyntaxKind as K;

/// They tell a printer where to start a new line or page.
const PRINT_DIRECTIVES: [&str; 2] = [r"\N\", r"\F\"];

impl Lexer<'_> {
    /// The end of `word`, if that is written at `start` in any case and over any number of lines.
    pub fn wrapped_end(&mut self, start: usize, word: &str) -> Option<usize> {
        self.end_of(start, word, u8::eq_ignore_ascii_case)
    }

    fn end_of(&mut self, start: usize, word: &str, is_same: fn(&u8, &u8) -> bool) -> Option<usize> {
        let text = self.text.as_bytes();
        let mut pos = start;

        for wanted in word.as_bytes() {
            while pos > start && text.get(pos).is_some_and(|&byte| is_line_break(byte)) {
                pos += 1;
            }
            self.extend_reach(pos + 1);
            if !is_same(text.get(pos)?, wanted) {
                return None;
            }
            pos += 1;
        }
        Some(pos)
    }

    /// The end of the print directive at `start`, if there is one.
    pub fn print_directive_end(&mut self, start: usize) -> Option<usize> {
        PRINT_DIRECTIVES
            .iter()
            .find_map(|directive| self.end_of(start, directive, u8::eq))
    }

    /// The end of the `/*` at `start`, if there is one.
    pub fn comment_body(&mut self, start: usize) -> Option<usize> {
        self.wrapped_end(start, "/*")
    }

    /// A comment, or a `/` that opens none.
    pub(super) fn slash(&mut self, start: usize) -> (K, Flaw) {
        let Some(body) = self.comment_body(start) else {
            return (K::Slash, Flaw::None);
        };
        let Some(end) = self.comment_end(body) else {
            self.pos = self.text.len();
            return (K::Comment, Flaw::UnclosedComment);
        };

        self.pos = end;
        (K::Comment, Flaw::None)
    }

    /// A print directive, which counts as white space, or a backslash that starts none.
    pub(super) fn backslash(&mut self, start: usize) -> (K, Flaw) {
        let Some(end) = self.print_directive_end(start) else {
            return (K::Junk, Flaw::None);
        };

        self.pos = end;
        (K::Whitespace, Flaw::PrintDirective)
    }

    /// The end of the comment whose body starts at `body_start`, if it is closed.
    pub fn comment_end(&mut self, body_start: usize) -> Option<usize> {
        let body = &self.text.as_bytes()[body_start..];
        if body.len() <= self.unclosed_tail {
            return None;
        }

        for slash in memchr_iter(b'/', body) {
            let Some(before) = body[..slash].iter().rposition(|&byte| !is_line_break(byte)) else {
                continue;
            };

            let end = body_start + slash + 1;
            let is_wrapped = before + 1 < slash;
            if body[before] == b'*' && !(is_wrapped && self.goes_on_as_banner(end)) {
                return Some(end);
            }
        }

        self.unclosed_tail = body.len();
        None
    }

    /// In a banner, a line may end with `*` and the next start with `/*`. That would close the
    /// comment, but in a legal file the `*` at `pos` would then have to be a parameter.
    fn goes_on_as_banner(&mut self, pos: usize) -> bool {
        const AFTER_PARAMETER: &[u8] = br",);{}\";

        let [b'*', rest @ ..] = &self.text.as_bytes()[pos..] else {
            self.extend_reach(pos + 1);
            return false;
        };
        let blanks = rest.iter().take_while(|&&byte| is_blank(byte)).count();
        self.extend_reach(pos + "*".len() + blanks + 1);

        match rest.get(blanks) {
            // A line of the banner that has no text, rather than a comment on the parameter.
            Some(b'/') => rest[..blanks].iter().any(|&byte| is_line_break(byte)),
            Some(next) => !AFTER_PARAMETER.contains(next),
            None => false,
        }
    }
}
