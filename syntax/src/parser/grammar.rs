//! The state of a parse: the current token, the events so far, and how errors are recorded.
//!
//! The rules of the grammar are further methods, in the files beside this one.

use crate::lexer::{Flaw, Lexer, Token};
use crate::statement::{Event, Parse};
use crate::{ErrorKind, Id, Span, SyntaxError, SyntaxKind as K, string};

/// A `#` and 19 digits. Only a longer id can be too large for 64 bits.
const LONGEST_SAFE_ID: u32 = 20;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Stops at the first error in the structure, and after the `;`.
    Strict,
    /// Takes all of the text as one statement.
    Tolerant,
}

pub(super) struct Grammar<'a, 'out> {
    /// Stands after `token`.
    pub lexer: Lexer<'a>,
    pub out: &'out mut Parse,
    /// The current token, which is not taken yet.
    pub token: Token,
    /// The last token taken.
    pub previous: Span,
    pub mode: Mode,
}

impl<'a, 'out> Grammar<'a, 'out> {
    /// Parses one statement into `out`, and returns the lexer where it stopped.
    pub fn run(lexer: Lexer<'a>, out: &'out mut Parse, mode: Mode) -> Lexer<'a> {
        out.events.clear();
        out.errors.clear();
        out.comments.clear();
        out.print_directives.clear();
        out.broken = false;

        let before_trivia = Span::of(lexer.pos, lexer.pos);
        let mut grammar = Grammar {
            lexer,
            out,
            token: Token::flawless(K::End, before_trivia),
            previous: before_trivia,
            mode,
        };
        grammar.advance();

        let start = grammar.token.span.start;
        grammar.out.kind = grammar.statement();
        let end = grammar.lexer.pos as u32;

        grammar.out.span = Span::new(start, end);
        grammar.out.extent = Span::new(before_trivia.start, end);
        grammar.lexer
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.lexer.text[span.range()]
    }

    pub fn at_keyword(&self, keyword: &str) -> bool {
        self.token.kind == K::Keyword && self.text(self.token.span).eq_ignore_ascii_case(keyword)
    }

    pub fn at_statement_end(&self) -> bool {
        matches!(self.token.kind, K::Semicolon | K::End)
    }

    /// Moves to the next significant token.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.previous = self.token.span;
        self.lexer.skip_whitespace();
        self.token = self.lexer.token();

        if self.token.kind.is_trivia() {
            self.skip_trivia();
        }
    }

    #[inline(never)]
    fn skip_trivia(&mut self) {
        while self.token.kind.is_trivia() {
            let span = self.token.span;
            match self.token.flaw {
                Flaw::UnclosedComment => {
                    // The comment runs to the end of the text.
                    self.token.kind = K::End;
                    let start = span.start as usize;
                    let opener = Span::of(start, self.lexer.comment_body(start).unwrap_or(start));
                    self.fail(ErrorKind::UnterminatedComment, opener);
                    return;
                }
                Flaw::UnicodeSpace if self.text(span) == BYTE_ORDER_MARK => {
                    self.report(ErrorKind::ByteOrderMark, span);
                }
                Flaw::UnicodeSpace => self.report(ErrorKind::UnicodeSpace, span),
                Flaw::PrintDirective => self.out.print_directives.push(span),
                _ if self.token.kind == K::Comment => self.out.comments.push(span),
                _ => {}
            }

            self.token = self.lexer.token();
        }
    }

    /// Moves past the current token if it is the punctuation `kind`, which gets no event.
    #[inline(always)]
    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    /// Takes the current token into the tree.
    #[inline(always)]
    pub fn take(&mut self) {
        let Token { kind, flaw, span } = self.token;
        self.push(kind, span);

        if flaw != Flaw::None || is_long_id(kind, span) {
            self.report_token_errors();
        }

        // After a failure in strict mode, the parse has to stay at its end.
        if self.token.kind != K::End {
            self.advance();
        }
    }

    /// Takes each flawless scalar that has a comma straight after it, with that comma. Most of an
    /// export is such, and this spares the lexer a turn for each.
    #[inline(always)]
    pub fn take_plain_scalars(&mut self) {
        loop {
            let Token { kind, flaw, span } = self.token;
            let is_plain = self.mode == Mode::Strict
                && self.lexer.text.as_bytes().get(self.lexer.pos) == Some(&b',')
                && kind.is_scalar()
                && flaw == Flaw::None
                && !is_long_id(kind, span);
            if !is_plain {
                return;
            }

            self.push(kind, span);
            self.token.span = Span::of(self.lexer.pos, self.lexer.pos + 1);
            self.lexer.pos += 1;
            self.advance();
        }
    }

    /// Takes the current token as one that fits nowhere. A reference still counts as one.
    pub fn take_as_junk(&mut self) {
        if self.token.kind == K::End {
            return;
        }

        // As the first event, an id would be what the statement defines.
        let is_reference = self.token.kind == K::InstanceName && !self.out.events.is_empty();
        let kind = if is_reference {
            K::InstanceName
        } else {
            K::Junk
        };

        self.push(kind, self.token.span);
        self.advance();
    }

    #[inline(always)]
    pub fn push(&mut self, kind: K, span: Span) {
        self.out.events.push(Event {
            kind,
            wrapped: false,
            span,
            descendants: 0,
        });
    }

    /// Starts a node at the current token, and returns the index that [`Grammar::close`] wants.
    #[inline(always)]
    pub fn open(&mut self, kind: K) -> usize {
        self.push(kind, self.token.span);
        self.out.events.len() - 1
    }

    /// Ends a node after the last token taken.
    #[inline(always)]
    pub fn close(&mut self, node: usize) {
        let last = self.out.events.len() - 1;
        // A node that ends in a missing parameter reaches as far as that gap.
        let end = self.previous.end.max(self.out.events[last].span.end);

        let event = &mut self.out.events[node];
        event.descendants = (last - node) as u32;
        event.span.end = end;
    }

    /// Looks into a token that has a flaw or is a long id.
    #[inline(never)]
    fn report_token_errors(&mut self) {
        let Token { kind, flaw, span } = self.token;
        let text = self.text(span);

        match flaw {
            Flaw::None if Id::parse(text).is_none() => self.report(ErrorKind::IdTooLarge, span),
            Flaw::Encoded => string::check(text, &mut |error, span_in_token| {
                self.report(error, span_in_token.shifted(span.start));
            }),
            Flaw::UnclosedString => self.fail(ErrorKind::UnterminatedString, span),
            _ => {
                if let Some(error) = flaw.local_error(kind) {
                    self.report(error, span);
                }
            }
        }
    }

    /// Records an error that leaves the structure intact.
    ///
    /// Once the structure is broken, further errors are likely to be its effects and are dropped.
    #[cold]
    pub fn report(&mut self, kind: ErrorKind, span: Span) {
        if !self.out.broken {
            self.out.errors.push(SyntaxError { kind, span });
        }
    }

    /// Records an error in the structure.
    #[cold]
    pub fn fail(&mut self, kind: ErrorKind, span: Span) {
        // A half-typed value and what fails to follow it are one mistake. At the end of the text,
        // the mistake is that the statement stops short. Anywhere else it is the value.
        if !self.follows_half_typed_value() {
            self.report(kind, span);
        } else if self.token.kind == K::End && !self.out.broken {
            self.out.errors.pop();
            self.report(kind, span);
        }
        self.out.broken = true;

        // Every rule returns at the end of the text, so pretending to be there stops the parse.
        if self.mode == Mode::Strict {
            self.token.kind = K::End;
        }
    }

    fn follows_half_typed_value(&self) -> bool {
        let Some(last) = self.out.errors.last() else {
            return false;
        };
        last.span == self.previous && last.kind.is_half_typed_value()
    }

    /// Fails because the current token is not `what`.
    #[cold]
    pub fn expected(&mut self, what: &'static str) {
        let span = if self.token.kind == K::End {
            Span::empty(self.previous.end)
        } else {
            self.token.span
        };
        self.fail(ErrorKind::Expected(what), span);
    }
}

#[inline(always)]
fn is_long_id(kind: K, span: Span) -> bool {
    span.len() > LONGEST_SAFE_ID && matches!(kind, K::InstanceName | K::ValueName)
}
