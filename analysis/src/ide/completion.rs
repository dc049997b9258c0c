//! Completion: one file for each sort of thing that is offered.

mod additions;
mod categories;
mod classes;
mod directives;
mod entities;
mod placeholders;
mod references;
mod statements;
mod strings;
mod values;

use part21_syntax::ast::{Record, Token};
use part21_syntax::{Edit, Span, SyntaxKind, string};

use super::markup::Markup;
use crate::authoring::scaffold::FileType;
use crate::snapshot::Snapshot;

/// What sort of thing is offered. Editors choose an icon by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// The name of a product category, or another string that is known in its attribute.
    Category,
    /// An id, such as `#12`.
    Reference,
    /// The name of an entity.
    Entity,
    /// The name of a type, to go around a value: `LENGTH_MEASURE(1.)`.
    Type,
    /// An enumeration value or a truth value, such as `.MILLI.` or `.T.`.
    Enumeration,
    /// The name of a schema, for `FILE_SCHEMA`.
    Schema,
    /// A section keyword, a word of a directive, `$` or `*`.
    Keyword,
    /// Several statements at once: the skeleton of a file, a part, or an addition to one.
    Scaffold,
}

/// One thing that can be written at the cursor.
#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    /// What the list shows.
    pub label: String,
    /// What sort of thing it is.
    pub kind: CompletionKind,
    /// A few words beside the label.
    pub detail: String,
    /// A longer text, shown while the item is selected.
    pub documentation: Option<Markup>,
    /// What is replaced: on one line, and around the cursor.
    pub span: Span,
    /// What is written in its place.
    pub text: String,
    /// The same with tab stops, in the snippet syntax of LSP.
    pub snippet: Option<String>,
    /// What typed text is matched against, if not the label.
    pub filter: Option<String>,
    /// Changes elsewhere in the document that go with it.
    pub additional: Vec<Edit>,
}

/// All that is offered at one cursor.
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
    /// The `#` and the word that stand for a reference. `#l-bracket` is several tokens.
    searched: Option<Span>,
}

impl Cursor<'_> {
    /// What a completion replaces, unless it is a string.
    fn span(&self) -> Span {
        if let Some(searched) = self.searched {
            return searched;
        }
        match &self.token {
            Some(token) => self.on_line(token.span()),
            None => Span::empty(self.offset),
        }
    }

    /// `span`, cut to the cursor's line and stretched to reach the cursor, as LSP requires.
    fn on_line(&self, span: Span) -> Span {
        let buffer = self.snapshot.buffer();
        let line = buffer.line_span(buffer.line_of(self.offset));

        let start = span.start.max(line.start).min(self.offset);
        let end = span.end.min(line.end).max(self.offset);
        Span::new(start, end)
    }

    /// The token's text up to the cursor.
    fn typed(&self) -> String {
        let span = Span::new(self.span().start, self.offset);
        self.snapshot.buffer().slice(span).into_owned()
    }

    /// Whether the token is an id, or the start of one.
    fn is_on_id(&self) -> bool {
        let token = self.token.as_ref();
        self.searched.is_some() || token.is_some_and(|token| token.raw().starts_with('#'))
    }

    /// The record whose name the cursor is on.
    fn named_record(&self) -> Option<Record> {
        self.token.as_ref()?.named_record()
    }

    /// Offers `value` as the whole of the string at the cursor, be that closed, open or not begun.
    /// There is no offer when the cursor is just outside a closed string.
    fn string(
        &self,
        kind: CompletionKind,
        value: &str,
        detail: impl Into<String>,
    ) -> Option<Completion> {
        let quoted = string::encode(value);

        // The apostrophes that are already there stay.
        let (span, text) = match &self.token {
            Some(closed) if closed.kind() == SyntaxKind::String => {
                let inside = Span::new(closed.span().start + 1, closed.span().end - 1);
                if !inside.touches(self.offset) {
                    return None;
                }
                (inside, &quoted[1..quoted.len() - 1])
            }
            Some(open) if open.raw().starts_with('\'') && open.span().start < self.offset => {
                let inside = Span::new(open.span().start + 1, open.span().end);
                (inside, &quoted[1..])
            }
            _ => (self.span(), &quoted[..]),
        };

        let mut item = Completion::new(kind, value, detail, self.on_line(span));
        item.text = text.to_owned();
        Some(item)
    }
}

/// What can be written at `offset`, in a file whose name tells nothing.
pub fn completions(snapshot: &Snapshot, offset: u32) -> Completions {
    completions_in(snapshot, offset, FileType::Any)
}

/// What can be written at `offset`. An empty file is offered the skeletons of its type.
pub fn completions_in(snapshot: &Snapshot, offset: u32, file_type: FileType) -> Completions {
    let token = snapshot.db.document.token_at(offset);
    if let Some(token) = &token
        && is_inside_comment(token, offset)
    {
        return directives::complete(token, offset);
    }

    // Blanks and punctuation, whose kinds come before `Keyword`, are never replaced.
    let token = token.filter(|token| token.kind() >= SyntaxKind::Keyword);
    let mut cursor = Cursor {
        snapshot,
        offset,
        token,
        searched: None,
    };

    let mut out = Completions::default();
    if let Some(searched) = references::searched_word(snapshot, offset)
        && let Some(site) = snapshot.db.site(searched.start + 1)
    {
        cursor.searched = Some(searched);
        references::complete(&cursor, &site, &mut out);
        return out;
    }

    match snapshot.db.site(offset) {
        Some(site) => {
            categories::complete(&cursor, &site, &mut out);
            classes::complete(&cursor, &site, &mut out);
            references::complete(&cursor, &site, &mut out);
            values::complete(&cursor, &site, &mut out);
            strings::complete(&cursor, &site, &mut out);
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

fn is_inside_comment(token: &Token, offset: u32) -> bool {
    if token.kind() != SyntaxKind::Comment || offset <= token.span().start {
        return false;
    }

    let is_closed = token.text().ends_with("*/");
    offset < token.span().end || !is_closed
}
