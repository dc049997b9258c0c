//! Completion: one file for each sort of thing that is offered.

mod categories;
mod directives;
mod entities;
mod placeholders;
mod references;
mod statements;
mod values;

use part21_syntax::ast::Token;
use part21_syntax::{Edit, Span, SyntaxKind, string};

use super::markup::Markup;
use crate::authoring::scaffold::FileType;
use crate::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Category,
    Reference,
    Entity,
    Type,
    Enumeration,
    Schema,
    Keyword,
    Scaffold,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    pub documentation: Option<Markup>,
    /// What is replaced: on one line, and around the cursor.
    pub span: Span,
    pub text: String,
    /// The same with tab stops, in the snippet syntax of LSP.
    pub snippet: Option<String>,
    /// What typed text is matched against, if not the label.
    pub filter: Option<String>,
    /// Changes elsewhere in the document that go with it.
    pub additional: Vec<Edit>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completions {
    /// Likeliest first.
    pub items: Vec<Completion>,
    /// Whether typing on may bring others.
    pub is_incomplete: bool,
}

impl Completion {
    fn new(
        kind: CompletionKind,
        label: impl Into<String>,
        detail: impl Into<String>,
        span: Span,
    ) -> Completion {
        let label = label.into();
        Completion {
            text: label.clone(),
            label,
            kind,
            detail: detail.into(),
            documentation: None,
            span,
            snippet: None,
            filter: None,
            additional: Vec::new(),
        }
    }
}

/// A cursor, and the token that it is typing.
struct Cursor<'a> {
    snapshot: &'a Snapshot,
    offset: u32,
    token: Option<Token>,
}

impl Cursor<'_> {
    /// What a completion replaces, but for strings.
    fn span(&self) -> Span {
        self.on_line(
            self.token
                .as_ref()
                .map_or(Span::empty(self.offset), Token::span),
        )
    }

    fn on_line(&self, span: Span) -> Span {
        let buffer = self.snapshot.buffer();
        let line = buffer.line_span(buffer.line_of(self.offset));
        Span::new(
            span.start.max(line.start).min(self.offset),
            span.end.min(line.end).max(self.offset),
        )
    }

    /// The token's text up to the cursor.
    fn typed(&self) -> String {
        self.snapshot
            .buffer()
            .slice(Span::new(self.span().start, self.offset))
            .into_owned()
    }

    /// Offers `value` as the whole of the string at the cursor, whether that is closed, open or not yet begun.
    fn string(
        &self,
        kind: CompletionKind,
        value: &str,
        detail: impl Into<String>,
    ) -> Option<Completion> {
        let quoted = string::encode(value);
        let (span, text) = match &self.token {
            Some(token) if token.kind() == SyntaxKind::String => {
                let inside = Span::new(token.span().start + 1, token.span().end - 1);
                (
                    Some(inside).filter(|inside| inside.touches(self.offset))?,
                    &quoted[1..quoted.len() - 1],
                )
            }
            Some(token) if token.raw().starts_with('\'') && token.span().start < self.offset => (
                Span::new(token.span().start + 1, token.span().end),
                &quoted[1..],
            ),
            _ => (self.span(), &quoted[..]),
        };
        Some(Completion {
            text: text.to_owned(),
            ..Completion::new(kind, value, detail, self.on_line(span))
        })
    }
}

/// What can be written at `offset`, in a file whose name tells nothing.
pub fn completions(snapshot: &Snapshot, offset: u32) -> Completions {
    completions_in(snapshot, offset, FileType::Any)
}

/// What can be written at `offset`. An empty file is offered the skeletons of its type.
pub fn completions_in(snapshot: &Snapshot, offset: u32, file_type: FileType) -> Completions {
    let token = snapshot.db.document.token_at(offset);
    if let Some(comment) = token
        .as_ref()
        .filter(|token| token.kind() == SyntaxKind::Comment && token.span().start < offset)
        && (offset < comment.span().end || !comment.raw().ends_with("*/"))
    {
        return directives::complete(comment, offset);
    }
    let cursor = Cursor {
        snapshot,
        offset,
        token: token.filter(|token| token.kind() >= SyntaxKind::Keyword),
    };
    let mut out = Completions::default();
    match snapshot.db.site(offset) {
        Some(site) => {
            categories::complete(&cursor, &site, &mut out);
            references::complete(&cursor, &site, &mut out);
            values::complete(&cursor, &site, &mut out);
        }
        None => statements::complete(&cursor, file_type, &mut out),
    }

    // Editors show only what matches the text before the cursor, and nothing matches a `$`.
    if cursor.typed() == "$" {
        for item in &mut out.items {
            item.filter = Some(format!("$ {}", item.label));
        }
        out.is_incomplete = true;
    }
    out
}
