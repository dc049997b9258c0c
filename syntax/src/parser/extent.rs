//! Decides where a statement with a syntax error ends: at its `;`, or where the next one visibly starts.

use crate::Marker;
use crate::lexer::{Lexer, is_word};
use crate::string::directive_len;

/// The end of the statement whose first token is at `start`, and an offset past all that was looked at.
pub(super) fn find(lexer: &mut Lexer<'_>, start: usize) -> (usize, usize) {
    let is_instance =
        !lexer.text[start..].starts_with(|first: char| first.is_ascii_alphabetic() || first == '!');
    let mut scan = Scan {
        text: lexer.text,
        reach: start,
        is_instance,
    };
    let end = scan.end(lexer, start);
    (end, scan.reach + 4)
}

struct Scan<'a> {
    text: &'a str,
    reach: usize,
    is_instance: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Tokens,
    /// The rest of a line on which the apostrophes do not pair up.
    LostString,
    UnclosedComment,
}

impl Scan<'_> {
    fn byte(&mut self, at: usize) -> Option<u8> {
        self.reach = self.reach.max(at + 1);
        self.text.as_bytes().get(at).copied()
    }

    fn skip(&mut self, mut at: usize, wanted: impl Fn(u8) -> bool) -> usize {
        while self.byte(at).is_some_and(&wanted) {
            at += 1;
        }
        at
    }

    fn end(&mut self, lexer: &mut Lexer<'_>, start: usize) -> usize {
        let mut state = State::Tokens;
        let mut pos = start;
        // The end of the last thing that belongs to the statement; comments after it go to the next.
        let mut end = start;
        let mut line_start = false;
        let mut depth = 0i64;
        while let Some(byte) = self.byte(pos) {
            if byte <= b' ' {
                if !matches!(byte, b' ' | b'\t') {
                    line_start = true;
                    if state == State::LostString {
                        state = State::Tokens;
                    }
                } else if end == pos {
                    // Spaces stay with the statement: a cursor there is still typing it.
                    end += 1;
                }
                pos += 1;
                continue;
            }
            let next_starts = match state {
                _ if line_start => self.starts_statement(pos) && !self.continues_name(end, pos),
                State::LostString => self
                    .defines(pos)
                    .is_some_and(|after| self.starts_record(after)),
                _ => {
                    self.defines(pos).is_some()
                        || (self.text[..end].ends_with(')') && self.starts_header_entity(pos))
                }
            };
            if pos > start && next_starts {
                return end;
            }
            match byte {
                b';' if (state == State::Tokens && depth <= 0)
                    || (state != State::UnclosedComment && self.ends_statement(pos)) =>
                {
                    return pos + 1;
                }
                b'/' if state == State::Tokens && self.byte(pos + 1) == Some(b'*') => {
                    match lexer.comment_end(pos) {
                        Some(after) => {
                            pos = after;
                            continue;
                        }
                        None => {
                            self.reach = self.text.len() + 1;
                            if pos > start && line_start {
                                return end;
                            }
                            state = State::UnclosedComment;
                            pos += 2;
                        }
                    }
                }
                b'\'' if state == State::Tokens => match self.string_end(pos) {
                    Some(after) => pos = after,
                    None => {
                        state = State::LostString;
                        pos += 1;
                    }
                },
                _ => pos = self.skip(pos + 1, |next| (0x80..0xC0).contains(&next)),
            }
            depth += i64::from(byte == b'(') - i64::from(byte == b')');
            end = pos;
            line_start = false;
        }
        end
    }

    /// The end of the string at `start`, if it closes before the next statement and a delimiter follows.
    fn string_end(&mut self, start: usize) -> Option<usize> {
        let mut pos = start + 1;
        loop {
            pos += match self.byte(pos)? {
                b'\\' => directive_len(&self.text.as_bytes()[pos..]),
                b'\'' if self.byte(pos + 1) == Some(b'\'') => 2,
                b'\'' => {
                    let next = self.skip(pos + 1, |byte| byte <= b' ');
                    return matches!(
                        self.byte(next),
                        None | Some(b',' | b')' | b';' | b'/' | b'{' | b'}')
                    )
                    .then_some(pos + 1);
                }
                byte @ (b';' | ..b' ') => {
                    let next = self.skip(pos + 1, |byte| byte <= b' ');
                    let starts = byte == b';' && self.defines(next).is_some();
                    let wraps = self.text.as_bytes()[pos..next]
                        .iter()
                        .any(|&byte| byte < b' ');
                    if starts || (wraps && self.starts_statement(next)) {
                        return None;
                    }
                    next - pos
                }
                _ => 1,
            };
        }
    }

    /// Whether the `;` at `pos`, which may be inside a string or a list, is the last thing before a new line or statement.
    fn ends_statement(&mut self, pos: usize) -> bool {
        let next = self.skip(pos + 1, |byte| matches!(byte, b' ' | b'\t'));
        matches!(self.byte(next), None | Some(..b' ' | b'/')) || self.starts_statement(next)
    }

    /// Whether the keyword at `pos` is the rest of a name that was wrapped at `end`.
    fn continues_name(&self, end: usize, pos: usize) -> bool {
        [("END-", "ISO"), ("_", "DATA")]
            .iter()
            .any(|(first, rest)| {
                self.text[..end].ends_with(first) && self.text[pos..].starts_with(rest)
            })
    }

    /// The end of `#12=`, which no parameter list holds.
    fn defines(&mut self, pos: usize) -> Option<usize> {
        self.byte(pos)
            .filter(|sigil| matches!(sigil, b'#' | b'@'))?;
        let digits = self.skip(pos + 1, |byte| byte.is_ascii_digit());
        let next = self.skip(digits, |byte| byte <= b' ');
        (digits > pos + 1 && self.byte(next) == Some(b'=')).then_some(next + 1)
    }

    /// `NAME(`, or the `(` of a complex instance.
    fn starts_record(&mut self, pos: usize) -> bool {
        let start = self.skip(pos, |byte| byte == b' ');
        let end = self.skip(start, is_word);
        let next = self.skip(end, |byte| byte == b' ');
        self.byte(next) == Some(b'(')
    }

    /// Any other `NAME(` may as well be a typed parameter, or a record of a complex instance that has lost its id.
    fn starts_header_entity(&mut self, pos: usize) -> bool {
        self.byte(pos + 8);
        let has = |prefix: &str| {
            self.text.as_bytes()[pos..]
                .get(..prefix.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
        };
        !self.is_instance
            && ["FILE_", "SECTION_", "SCHEMA_", "!"].into_iter().any(has)
            && self.starts_record(pos + 1)
    }

    /// Whether a statement starts at `pos`, given that a line does.
    fn starts_statement(&mut self, pos: usize) -> bool {
        if self.byte(pos) == Some(b'<') {
            let close = self.skip(pos + 1, |byte| byte > b' ' && !matches!(byte, b'<' | b'>'));
            let next = self.skip(close + 1, |byte| byte == b' ');
            return self.byte(close) == Some(b'>') && self.byte(next) == Some(b'=');
        }
        let end = self.skip(pos, |byte| is_word(byte) || matches!(byte, b'-' | b'!'));
        if end == pos {
            return self.defines(pos).is_some();
        }
        let word = &self.text[pos..end];
        let next = self.skip(end, |byte| matches!(byte, b' ' | b'\t'));
        match self.byte(next) {
            Some(b'(') if word != "ENDSCOPE" => {
                word.eq_ignore_ascii_case("DATA") || self.starts_header_entity(pos)
            }
            None | Some(b';' | ..b' ') if Marker::from_keyword(word).is_some() => true,
            _ => word == "ENDSCOPE",
        }
    }
}
