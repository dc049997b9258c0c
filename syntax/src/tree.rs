//! Builds rowan nodes from the parser's events, and keeps the latest.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rowan::{GreenNode, GreenNodeBuilder, Language};

use crate::lexer::Lexer;
use crate::{Part21, Statement, SyntaxKind, SyntaxNode, Value, ast};

/// A tree is several times the size of its text, so only this much text keeps its trees.
const MAX_CACHED_TEXT: usize = 512 * 1024;

/// The cache is searched from end to end, so it stays short however small the blocks are.
const MAX_CACHED_TREES: usize = 48;

impl Statement<'_> {
    /// The typed node of this statement alone, built without the rest of its block.
    ///
    /// `base` is added to all its spans. The trivia after the last statement of a text has no node.
    pub fn to_tree(self, base: u32) -> Option<ast::Statement> {
        let start = self.span().start;
        let mut builder = Builder {
            done: start as usize,
            ..Builder::default()
        };
        builder.statement(self);

        let root = SyntaxNode::new_root(builder.finish());
        Some(ast::Statement::new(root.first_child()?, base + start))
    }
}

/// Builds the tree of one block, or of one statement.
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
        self.fill_gap(statement.text, statement.span().start);
        if statement.kind() == SyntaxKind::Tail {
            return;
        }

        self.green.start_node(Part21::kind_to_raw(statement.kind()));
        for child in statement.children() {
            self.value(statement.text, child);
        }
        self.fill_gap(statement.text, statement.span().end);
        self.green.finish_node();
    }

    fn value(&mut self, text: &str, value: Value<'_>) {
        let kind = Part21::kind_to_raw(value.kind());
        self.fill_gap(text, value.span().start);

        if value.kind().is_token() {
            self.green.token(kind, value.raw());
            self.done = value.span().end as usize;
            return;
        }

        self.green.start_node(kind);
        for item in value.items() {
            self.value(text, item);
        }
        self.fill_gap(text, value.span().end);
        self.green.finish_node();
    }

    /// Adds the text up to `end`, which has no events: punctuation, trivia and skipped junk.
    fn fill_gap(&mut self, text: &str, end: u32) {
        let mut lexer = Lexer::new(&text[..end as usize], self.done);

        while lexer.pos < end as usize {
            let token = lexer.token();
            let kind = if token.kind.is_trivia() || token.kind.is_punctuation() {
                token.kind
            } else {
                SyntaxKind::Junk
            };

            let token_text = &text[token.span.range()];
            self.green.token(Part21::kind_to_raw(kind), token_text);
        }

        self.done = lexer.pos;
    }

    pub fn finish(mut self) -> GreenNode {
        self.green.finish_node();
        self.green.finish()
    }
}

/// The trees of the blocks used last, latest first.
#[derive(Default)]
pub(crate) struct TreeCache(Mutex<VecDeque<CachedTree>>);

struct CachedTree {
    /// That of its block.
    serial: u64,
    green: GreenNode,
}

impl TreeCache {
    /// The tree of the block with this serial number. No lock is held while `build` runs.
    pub fn get_or_build(&self, serial: u64, build: impl FnOnce() -> GreenNode) -> GreenNode {
        let green = match self.get(serial) {
            Some(green) => green,
            None => build(),
        };

        self.put_first(serial, green.clone());
        green
    }

    fn get(&self, serial: u64) -> Option<GreenNode> {
        let trees = self.lock();
        let tree = trees.iter().find(|tree| tree.serial == serial)?;
        Some(tree.green.clone())
    }

    /// The limits hold for the other trees, so that even a huge one is kept while it is in use.
    fn put_first(&self, serial: u64, green: GreenNode) {
        let mut trees = self.lock();
        trees.retain(|tree| tree.serial != serial);

        let mut kept_trees = 0;
        let mut kept_text = 0;
        for tree in trees.iter().take(MAX_CACHED_TREES) {
            kept_text += usize::from(tree.green.text_len());
            if kept_text > MAX_CACHED_TEXT {
                break;
            }
            kept_trees += 1;
        }

        trees.truncate(kept_trees);
        trees.push_front(CachedTree { serial, green });
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<CachedTree>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
