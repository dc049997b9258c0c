//! Splits text into statements and parses each.
//!
//! A statement is first read strictly, so that no legal file is ever misread. Where that fails,
//! [`extent`] decides where the statement ends and that slice alone is parsed again, tolerantly.
//! A statement's events therefore depend on its own text only, and on no section or earlier statement.

mod extent;
mod grammar;
mod parameters;
mod repair;
mod statements;
mod wrapped;

use crate::lexer::Lexer;
use crate::statement::{OwnedStatement, Parse, Statement};
use grammar::{Grammar, Mode};

/// Reads statements one at a time into buffers that it reuses.
#[derive(Default)]
pub struct Parser {
    parse: Parse,
    reach: usize,
    unclosed_tail: usize,
}

impl Parser {
    /// Parses the statement whose leading trivia starts at `offset`, which must be a character boundary.
    /// All the texts given to one parser must end at the same place.
    pub fn statement<'a>(&'a mut self, text: &'a str, offset: usize) -> Statement<'a> {
        let mut lexer = Lexer::new(text, offset);
        lexer.unclosed_tail = self.unclosed_tail;
        let mut lexer = Grammar::run(lexer, &mut self.parse, Mode::Strict);
        self.reach =
            if lexer.text.as_bytes()[offset..lexer.pos].ends_with(b";") && !self.parse.broken {
                lexer.pos
            } else {
                lexer.reach()
            };
        if self.parse.broken {
            let (end, reach) = extent::find(&mut lexer, self.parse.span.start as usize);
            self.reach = self.reach.max(reach);
            recover(&text[..end], offset, &mut self.parse);
        }
        self.unclosed_tail = lexer.unclosed_tail;
        Statement {
            text,
            parse: &self.parse,
        }
    }

    /// Parses a statement whose extent is known to run from `offset` to the end of `text`.
    pub fn known_statement<'a>(&'a mut self, text: &'a str, offset: usize) -> Statement<'a> {
        let lexer = Grammar::run(Lexer::new(text, offset), &mut self.parse, Mode::Strict);
        if self.parse.broken || lexer.pos < text.len() {
            recover(text, offset, &mut self.parse);
        }
        Statement {
            text,
            parse: &self.parse,
        }
    }

    /// An offset past every byte that decided the last statement; past the text's end if the end did.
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

#[cold]
fn recover(text: &str, offset: usize, parse: &mut Parse) {
    // Without its surroundings a statement may read well after all: a lone `&SCOPE`, a cut comment.
    let lexer = Grammar::run(Lexer::new(text, offset), parse, Mode::Strict);
    if (parse.broken || lexer.pos < text.len()) && !wrapped::parse(text, offset, parse) {
        Grammar::run(Lexer::new(text, offset), parse, Mode::Tolerant);
    }
}
