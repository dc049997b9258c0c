//! Decides where a statement with a syntax error ends.
//!
//! It ends at its `;`, or else where the next statement visibly starts. The lexer cannot tell:
//! after one lost apostrophe it would take all the following statements for strings. So this scan
//! goes byte by byte, and trusts a string or a comment only if it is properly closed.

mod lookahead;

use crate::lexer::{LOOKAHEAD, Lexer, is_blank, is_space_or_tab, is_word};
use lookahead::Lookahead;

/// What the scan found out about a statement.
pub(super) struct Extent {
    /// Where the statement ends.
    pub end: usize,
    /// An offset past every byte that was looked at to decide that.
    pub reach: usize,
}

/// Scans the statement whose first token is at `start`.
pub(super) fn find(lexer: &mut Lexer<'_>, start: usize) -> Extent {
    let mut scan = Scan {
        text: lexer.text,
        ahead: Lookahead::new(lexer.text, start),
        lexer,
        start,
        pos: start,
        end: start,
        context: Context::Tokens,
        is_first_on_line: false,
        open_parens: 0,
    };

    let end = scan.run();
    Extent {
        end,
        reach: (scan.ahead.reach() + LOOKAHEAD).max(scan.lexer.reach()),
    }
}

/// What the scan takes the text at its position to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    /// Ordinary tokens.
    Tokens,
    /// The rest of a line on which the apostrophes do not pair up.
    LostString,
    /// The text after a `/*` that is never closed.
    UnclosedComment,
}

struct Scan<'a, 'lexer> {
    text: &'a str,
    ahead: Lookahead<'a>,
    /// Only for finding the ends of trivia. It remembers where no comment ends.
    lexer: &'lexer mut Lexer<'a>,
    start: usize,
    pos: usize,
    /// The end of what belongs to the statement so far. Comments after it go to the next one.
    end: usize,
    context: Context,
    /// Whether a line break lies between `end` and `pos`, outside comments.
    is_first_on_line: bool,
    /// Negative when there are too many `)`.
    open_parens: i64,
}

impl Scan<'_, '_> {
    /// Returns the end of the statement.
    fn run(&mut self) -> usize {
        while let Some(byte) = self.ahead.byte(self.pos) {
            if is_blank(byte) {
                self.skip_blank(byte);
                continue;
            }

            if self.at_statement_start() && self.pos > self.start {
                return self.end;
            }

            if byte == b';' && self.at_final_semicolon() {
                return self.pos + 1;
            }

            if let Some(end) = self.scope_keyword_end(byte) {
                return end;
            }

            if let Some(end) = self.print_directive_end(byte) {
                self.pos = end;
                continue;
            }
            let Some(body) = self.comment_body(byte) else {
                self.take(byte);
                continue;
            };

            if let Some(comment_end) = self.lexer.comment_end(body) {
                self.pos = comment_end;
            } else {
                // A `*/` added anywhere later would change the outcome.
                self.ahead.depend_on_all_text();

                // On a line of its own, the unclosed comment is the next statement's mistake.
                if self.is_first_on_line && self.pos > self.start {
                    return self.end;
                }
                self.context = Context::UnclosedComment;
                self.take_until(body);
            }
        }

        self.end
    }

    fn skip_blank(&mut self, byte: u8) {
        if !is_space_or_tab(byte) {
            self.is_first_on_line = true;
            if self.context == Context::LostString {
                self.context = Context::Tokens;
            }
        } else if self.end == self.pos {
            // Trailing spaces stay with the statement: a cursor there is still typing it.
            self.end += 1;
        }

        self.pos += 1;
    }

    /// Takes the string that starts with `byte`, or else one character, into the statement.
    fn take(&mut self, byte: u8) {
        match byte {
            b'(' => self.open_parens += 1,
            b')' => self.open_parens -= 1,
            _ => {}
        }

        if byte != b'\'' || self.context != Context::Tokens {
            let character_end = self.ahead.character_end(self.pos);
            self.take_until(character_end);
        } else if let Some(string_end) = self.ahead.string_end(self.pos) {
            self.take_until(string_end);
        } else {
            self.context = Context::LostString;
            self.take_until(self.pos + 1);
        }
    }

    fn take_until(&mut self, end: usize) {
        self.pos = end;
        self.end = end;
        self.is_first_on_line = false;
    }

    /// The end of the `/*` that is here, if one is.
    fn comment_body(&mut self, byte: u8) -> Option<usize> {
        if byte != b'/' || self.context != Context::Tokens {
            return None;
        }
        self.lexer.comment_body(self.pos)
    }

    /// The end of the `&SCOPE` that is here, if one is. It ends its statement without a `;`.
    fn scope_keyword_end(&mut self, byte: u8) -> Option<usize> {
        if byte != b'&' || self.context != Context::Tokens || self.open_parens != 0 {
            return None;
        }

        let end = self.lexer.wrapped_end(self.pos, "&SCOPE")?;
        match self.ahead.byte(end) {
            Some(next) if is_word(next) => None,
            _ => Some(end),
        }
    }

    fn print_directive_end(&mut self, byte: u8) -> Option<usize> {
        if byte != b'\\' || self.context != Context::Tokens {
            return None;
        }
        self.lexer.print_directive_end(self.pos)
    }

    /// Whether a statement starts here. In the middle of a line that takes more evidence.
    fn at_statement_start(&mut self) -> bool {
        if self.is_first_on_line {
            return self.ahead.starts_statement(self.pos) && !self.at_rest_of_wrapped_name();
        }

        let definition_end = self.ahead.definition_end(self.pos);
        if self.context == Context::LostString {
            // Prose may well hold `#12=`, but hardly `#12=NAME(`.
            let Some(after_equals) = definition_end else {
                return false;
            };
            return self.ahead.starts_record(after_equals);
        }

        let follows_list = self.text[..self.end].ends_with(')');
        definition_end.is_some() || (follows_list && self.ahead.starts_header_entity(self.pos))
    }

    /// Whether what looks like a section keyword here is the rest of a name from the line before.
    fn at_rest_of_wrapped_name(&self) -> bool {
        let before = &self.text[..self.end];
        let after = &self.text[self.pos..];

        (before.ends_with("END-") && after.starts_with("ISO"))
            || (before.ends_with('_') && after.starts_with("DATA"))
    }

    /// Whether the `;` here ends the statement, and is not a slip in a list or part of a string.
    fn at_final_semicolon(&mut self) -> bool {
        match self.context {
            Context::Tokens if self.open_parens <= 0 => true,
            Context::Tokens | Context::LostString => self.ahead.is_last_of_statement(self.pos),
            Context::UnclosedComment => false,
        }
    }
}
