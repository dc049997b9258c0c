//! Splits text into statements and parses each.
//!
//! A statement is first read strictly, so that no legal file is ever misread. Where that fails,
//! [`extent`] decides where the statement ends, and that slice alone is parsed again, tolerantly.
//! A statement's events therefore depend on its own text only, and on no section or earlier
//! statement.

mod extent;
mod grammar;
mod parameters;
mod repair;
mod signature;
mod statements;
mod unfinished;
mod wrapped;

use crate::lexer::Lexer;
use crate::statement::{OwnedStatement, Parse, Statement};
use grammar::{Grammar, Mode};
pub use unfinished::is_unfinished;

/// Reads statements one at a time into buffers that it reuses.
#[derive(Default)]
pub struct Parser {
    parse: Parse,
    reach: usize,
    /// [`Lexer::unclosed_tail`], carried from one statement to the next.
    unclosed_tail: usize,
}

impl Parser {
    /// Parses the statement whose leading trivia starts at `offset`, a character boundary.
    ///
    /// All the texts given to one parser must end at the same place.
    pub fn statement<'a>(&'a mut self, text: &'a str, offset: usize) -> Statement<'a> {
        let mut lexer = Lexer::new(text, offset);
        lexer.unclosed_tail = self.unclosed_tail;
        let mut lexer = Grammar::run(lexer, &mut self.parse, Mode::Strict);

        // Nothing that comes after the `;` of a sound statement can change how it is read.
        let ends_with_semicolon = text.as_bytes()[offset..lexer.pos].ends_with(b";");
        self.reach = if ends_with_semicolon && !self.parse.broken {
            lexer.pos
        } else {
            lexer.reach()
        };

        if self.parse.broken {
            let extent = extent::find(&mut lexer, self.parse.span.start as usize);
            self.reach = self.reach.max(extent.reach);
            recover(&text[..extent.end], offset, &mut self.parse);
        }

        self.unclosed_tail = lexer.unclosed_tail;
        Statement {
            text,
            parse: &self.parse,
        }
    }

    /// Parses a statement whose extent is known to run from `offset` to the end of `text`.
    pub fn known_statement<'a>(&'a mut self, text: &'a str, offset: usize) -> Statement<'a> {
        if !parse_all_strictly(text, offset, &mut self.parse) {
            recover(text, offset, &mut self.parse);
        }

        Statement {
            text,
            parse: &self.parse,
        }
    }

    /// An offset past every byte that decided how the last statement was read.
    ///
    /// It is past the end of the text if it mattered that the text ends there.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// Calls `visit` with each statement of `text`.
    pub fn for_each(text: &str, mut visit: impl FnMut(Statement<'_>)) {
        let mut parser = Parser::default();
        let mut offset = 0;

        while offset < text.len() {
            let statement = parser.statement(text, offset);
            offset = statement.extent().end as usize;
            visit(statement);
        }
    }

    /// Parses all of `text` as one statement, which starts at `base` in its document.
    pub(crate) fn owned(text: String, base: u32) -> OwnedStatement {
        let mut parser = Parser::default();
        parser.known_statement(&text, 0);

        OwnedStatement {
            base,
            text,
            parse: parser.parse,
        }
    }
}

/// Tells whether the text from `offset` to its end is exactly one sound statement.
#[inline]
fn parse_all_strictly(text: &str, offset: usize, parse: &mut Parse) -> bool {
    let lexer = Grammar::run(Lexer::new(text, offset), parse, Mode::Strict);
    !parse.broken && lexer.pos >= text.len()
}

/// Parses the text from `offset` to its end as one statement, in the first way that works.
#[cold]
fn recover(text: &str, offset: usize, parse: &mut Parse) {
    // Cut off from the text after it, a statement may read well after all, as a lone `&SCOPE` does.
    if parse_all_strictly(text, offset, parse) {
        return;
    }

    if wrapped::parse_joined(text, offset, parse) {
        return;
    }

    Grammar::run(Lexer::new(text, offset), parse, Mode::Tolerant);
}
