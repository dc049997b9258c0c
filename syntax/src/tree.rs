//! Builds rowan nodes from the parser's events, and keeps the latest.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rowan::{GreenNode, GreenToken, Language, NodeOrToken};

use crate::lexer::Lexer;
use crate::{Part21, Statement, SyntaxKind, SyntaxNode, Value, Values, ast};

/// A tree is several times the size of its text, so only this much text keeps its trees.
const MAX_CACHED_TEXT: usize = 512 * 1024;

/// The cache is searched from end to end, so it stays short however small the blocks are.
const MAX_CACHED_TREES: usize = 48;

/// Room for the unfinished nodes of a short statement.
const USUAL_ELEMENTS: usize = 24;

impl Statement<'_> {
    /// The typed node of this statement alone, built without the rest of its block.
    ///
    /// `base` is added to all its spans. The trivia after the last statement of a text has no node.
    pub fn to_tree(self, base: u32) -> Option<ast::Statement> {
        if self.kind() == SyntaxKind::Tail {
            return None;
        }
        let start = self.span().start;
        let mut builder = Builder {
            elements: Vec::with_capacity(USUAL_ELEMENTS),
            done: start as usize,
        };

        let node = SyntaxNode::new_root(builder.statement_node(self));
        Some(ast::Statement::new(node, base + start))
    }
}

/// Builds the tree of one block, or of one statement.
///
/// rowan's own builder looks up every token and node in a table to share equal ones. That costs
/// more than all the rest, and in Part 21 only the punctuation repeats much.
#[derive(Default)]
pub(crate) struct Builder {
    /// The children so far of all the nodes that are being built, the innermost last.
    elements: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// How much of the text is in the tree.
    done: usize,
}

impl Builder {
    pub fn statement(&mut self, statement: Statement<'_>) {
        self.fill_gap(statement.text, statement.span().start);
        if statement.kind() != SyntaxKind::Tail {
            let node = self.statement_node(statement);
            self.elements.push(node.into());
        }
    }

    fn statement_node(&mut self, statement: Statement<'_>) -> GreenNode {
        let end = statement.span().end;
        self.node(statement.text, statement.kind(), statement.children(), end)
    }

    fn node(&mut self, text: &str, kind: SyntaxKind, children: Values<'_>, end: u32) -> GreenNode {
        let first = self.elements.len();
        for child in children {
            self.value(text, child);
        }
        self.fill_gap(text, end);
        GreenNode::new(Part21::kind_to_raw(kind), self.elements.drain(first..))
    }

    fn value(&mut self, text: &str, value: Value<'_>) {
        self.fill_gap(text, value.span().start);

        if value.kind().is_token() {
            self.elements.push(token(value.kind(), value.raw()).into());
            self.done = value.span().end as usize;
        } else {
            let node = self.node(text, value.kind(), value.items(), value.span().end);
            self.elements.push(node.into());
        }
    }

    /// Adds the text up to `end`, which has no events: punctuation, trivia and skipped junk.
    fn fill_gap(&mut self, text: &str, end: u32) {
        if self.done >= end as usize {
            return;
        }
        let mut lexer = Lexer::new(&text[..end as usize], self.done);

        while lexer.pos < end as usize {
            let lexed = lexer.token();
            let kind = if lexed.kind.is_trivia() || lexed.kind.is_punctuation() {
                lexed.kind
            } else {
                SyntaxKind::Junk
            };
            self.elements
                .push(token(kind, &text[lexed.span.range()]).into());
        }

        self.done = lexer.pos;
    }

    pub fn finish(self) -> GreenNode {
        GreenNode::new(Part21::kind_to_raw(SyntaxKind::Root), self.elements)
    }
}

/// The tokens that nearly every statement has are allocated once for each thread.
fn token(kind: SyntaxKind, text: &str) -> GreenToken {
    const COMMON: [(SyntaxKind, &str); 9] = [
        (SyntaxKind::Comma, ","),
        (SyntaxKind::LeftParen, "("),
        (SyntaxKind::RightParen, ")"),
        (SyntaxKind::Equals, "="),
        (SyntaxKind::Semicolon, ";"),
        (SyntaxKind::Unset, "$"),
        (SyntaxKind::String, "''"),
        (SyntaxKind::Whitespace, " "),
        (SyntaxKind::Whitespace, "\n"),
    ];
    thread_local! {
        static SHARED: [GreenToken; COMMON.len()] =
            COMMON.map(|(kind, text)| GreenToken::new(Part21::kind_to_raw(kind), text));
    }

    match COMMON.iter().position(|&common| common == (kind, text)) {
        Some(index) => SHARED.with(|shared| shared[index].clone()),
        None => GreenToken::new(Part21::kind_to_raw(kind), text),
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
