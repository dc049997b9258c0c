//! A document's syntax trees, and what a cursor finds in them.

use rowan::{GreenNode, Language};

use super::{Document, Placed};
use crate::{Part21, Span, SyntaxKind, SyntaxNode, ast, tree};

impl<F> Document<F> {
    fn green(&self, placed: &Placed<F>) -> GreenNode {
        self.trees.get_or_build(placed.block.serial, || {
            let mut builder = tree::Builder::default();
            self.for_each_statement(placed, |statement| builder.statement(statement));
            builder.finish()
        })
    }

    /// A block's tree, built on first use and kept among the latest.
    pub fn block_tree(&self, placed: &Placed<F>) -> ast::Root {
        ast::Root::new(SyntaxNode::new_root(self.green(placed)), placed.start)
    }

    /// The tree of the whole file, whose text is the buffer's. It costs many times the file's size.
    pub fn tree(&self) -> SyntaxNode {
        let mut children = Vec::new();
        for placed in &self.blocks {
            let green = self.green(placed);
            children.extend(green.children().map(|child| child.to_owned()));
        }

        let root = GreenNode::new(Part21::kind_to_raw(SyntaxKind::Root), children);
        SyntaxNode::new_root(root)
    }

    /// The statements that overlap or meet `span`.
    pub fn statements_in(&self, span: Span) -> impl Iterator<Item = ast::Statement> {
        self.blocks_in(span)
            .iter()
            .flat_map(|placed| self.block_tree(placed).statements())
            .filter(move |statement| statement.span().meets(span))
    }

    /// The statement that a cursor is in or at the edge of.
    ///
    /// Between two it is the second, unless the first lacks its `;` and so is still being typed.
    pub fn statement_at(&self, offset: u32) -> Option<ast::Statement> {
        let mut statements = self.statements_in(Span::empty(offset));
        let first = statements.next()?;
        if !first.is_terminated() {
            return Some(first);
        }
        Some(statements.next().unwrap_or(first))
    }

    /// The last statement that starts before `offset`.
    pub fn statement_before(&self, offset: u32) -> Option<ast::Statement> {
        for placed in self.blocks_in(Span::new(0, offset)).iter().rev() {
            let last = self
                .block_tree(placed)
                .statements()
                .take_while(|statement| statement.span().start < offset)
                .last();

            if last.is_some() {
                return last;
            }
        }
        None
    }

    /// The token under a cursor.
    ///
    /// At the edge of two, a name or value wins over punctuation, that over a comment, and that
    /// over white space. Of two alike, the second wins.
    pub fn token_at(&self, offset: u32) -> Option<ast::Token> {
        self.blocks_in(Span::empty(offset))
            .iter()
            .flat_map(|placed| self.block_tree(placed).tokens_at(offset))
            .max_by_key(|token| Interest::of(token.kind()))
    }
}

/// How likely it is that a cursor beside a token means that token, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Interest {
    Whitespace,
    Comment,
    Punctuation,
    NameOrValue,
}

impl Interest {
    fn of(kind: SyntaxKind) -> Interest {
        match kind {
            SyntaxKind::Whitespace => Interest::Whitespace,
            SyntaxKind::Comment => Interest::Comment,
            _ if kind.is_punctuation() => Interest::Punctuation,
            _ => Interest::NameOrValue,
        }
    }
}
