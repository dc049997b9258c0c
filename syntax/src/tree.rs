//! Builds rowan nodes from the parser's events, and keeps the latest.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use rowan::{GreenNode, GreenNodeBuilder, Language};

use crate::lexer::Lexer;
use crate::{Part21, Statement, SyntaxKind, Value};

pub(crate) struct Builder {
    green: GreenNodeBuilder<'static>,
    /// How much of the text is in the tree.
    done: usize,
}

impl Default for Builder {
    fn default() -> Builder {
        let mut green = GreenNodeBuilder::new();
        green.start_node(Part21::kind_to_raw(SyntaxKind::Root));
        Builder { green, done: 0 }
    }
}

impl Builder {
    pub fn statement(&mut self, statement: Statement<'_>) {
        self.fill(statement.text, statement.span().start);
        if statement.kind() != SyntaxKind::Tail {
            self.green.start_node(Part21::kind_to_raw(statement.kind()));
            statement
                .children()
                .for_each(|child| self.value(statement.text, child));
            self.fill(statement.text, statement.span().end);
            self.green.finish_node();
        }
    }

    fn value(&mut self, text: &str, value: Value<'_>) {
        let kind = Part21::kind_to_raw(value.kind());
        self.fill(text, value.span().start);
        if value.kind().is_token() {
            self.green.token(kind, value.raw());
            self.done = value.span().end as usize;
        } else {
            self.green.start_node(kind);
            value.items().for_each(|item| self.value(text, item));
            self.fill(text, value.span().end);
            self.green.finish_node();
        }
    }

    /// Adds the punctuation and trivia that lie between events.
    fn fill(&mut self, text: &str, end: u32) {
        let mut lexer = Lexer::new(&text[..end as usize], self.done);
        while lexer.pos < end as usize {
            let token = lexer.token();
            let kind = if token.kind < SyntaxKind::Keyword {
                token.kind
            } else {
                SyntaxKind::Junk
            };
            self.green
                .token(Part21::kind_to_raw(kind), &text[token.span.range()]);
        }
        self.done = lexer.pos;
    }

    pub fn finish(mut self) -> GreenNode {
        self.green.finish_node();
        self.green.finish()
    }
}

/// A tree is several times the size of its text, so only this much text keeps its trees.
const CACHED_TEXT: usize = 512 * 1024;

/// The trees of the blocks used last, by serial number, latest first.
#[derive(Default)]
pub(crate) struct TreeCache(Mutex<VecDeque<(u64, GreenNode)>>);

impl TreeCache {
    pub fn get_or_build(&self, serial: u64, build: impl FnOnce() -> GreenNode) -> GreenNode {
        const MAX_TREES: usize = 48;
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cached = lock()
            .iter()
            .find(|entry| entry.0 == serial)
            .map(|entry| entry.1.clone());
        let green = cached.unwrap_or_else(build);
        let mut trees = lock();
        trees.retain(|entry| entry.0 != serial);
        let mut total = 0;
        let kept = trees.iter().take(MAX_TREES).take_while(|entry| {
            total += usize::from(entry.1.text_len());
            total <= CACHED_TEXT
        });
        let kept = kept.count();
        trees.truncate(kept);
        trees.push_front((serial, green.clone()));
        green
    }
}
