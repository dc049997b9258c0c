//! Between the protocol's positions and the analysis's offsets.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21_analysis::Snapshot;
use part21_analysis::edits::FileType;
use part21_analysis::ide::Markup;
use part21_analysis::rules::RuleFindings;
use part21_syntax::{Buffer, Edit, Span, Unit};
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::stray_crs::STAND_IN;
use super::uri;

pub(super) fn offset(buffer: &Buffer, position: Position, unit: Unit) -> u32 {
    buffer.offset(
        part21_syntax::Position {
            line: position.line,
            column: position.character,
        },
        unit,
    )
}

/// A range that runs backwards means the same text.
pub(super) fn span(buffer: &Buffer, range: Range, unit: Unit) -> Span {
    let (start, end) = (
        offset(buffer, range.start, unit),
        offset(buffer, range.end, unit),
    );
    Span::new(start.min(end), start.max(end))
}

pub(super) fn markup(markup: Markup, as_markdown: bool) -> MarkupContent {
    if as_markdown {
        MarkupContent {
            kind: MarkupKind::Markdown,
            value: markup.markdown,
        }
    } else {
        MarkupContent {
            kind: MarkupKind::PlainText,
            value: markup.plain,
        }
    }
}

/// One version of a document, as one client sees it.
#[derive(Clone)]
pub(super) struct View {
    /// Wrapped, so only good for naming the document in a message, at any depth: see [`uri`].
    pub uri: Url,
    pub path: Option<PathBuf>,
    pub version: i32,
    pub snapshot: Arc<Snapshot>,
    pub rules: Option<Arc<RuleFindings>>,
    pub abilities: Arc<Abilities>,
}

impl View {
    /// The document's file, if this machine has a path for it.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What the document's name says that it holds, whether or not it is a local file.
    pub fn file_type(&self) -> FileType {
        let name = uri::file_name(&self.uri).to_lowercase();
        FileType::of_extension(name.rsplit_once('.').map_or("", |(_, extension)| extension))
    }

    pub fn offset(&self, position: Position) -> u32 {
        offset(self.snapshot.buffer(), position, self.abilities.unit)
    }

    pub fn span(&self, range: Range) -> Span {
        span(self.snapshot.buffer(), range, self.abilities.unit)
    }

    pub fn position(&self, offset: u32) -> Position {
        let position = self.snapshot.buffer().position(offset, self.abilities.unit);
        Position::new(position.line, position.column)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    /// A walk over ascending offsets, which is far quicker than a look-up for each.
    pub fn cursor(&self, within: Span) -> Cursor {
        let within = self.snapshot.buffer().clamp(within);
        Cursor {
            text: self.snapshot.buffer().slice(within).into_owned(),
            base: within.start,
            done: 0,
            position: self.position(within.start),
            unit: self.abilities.unit,
        }
    }

    pub fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        let text = |text: String| {
            if self.abilities.keeps_stray_crs {
                text.replace(STAND_IN, "")
            } else {
                text
            }
        };
        edits
            .into_iter()
            .map(|edit| TextEdit::new(self.range(edit.span), text(edit.text)))
            .collect()
    }

    pub fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let edits = self.text_edits(edits);
        if !self.abilities.versioned_edits {
            return WorkspaceEdit::new(HashMap::from([(self.uri.clone(), edits)]));
        }
        let text_document =
            OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
        let edit = TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(vec![edit])),
            ..Default::default()
        }
    }
}

pub(super) struct Cursor {
    text: String,
    base: u32,
    done: usize,
    position: Position,
    unit: Unit,
}

impl Cursor {
    pub fn text(&self, span: Span) -> &str {
        self.text
            .get(Span::new(span.start - self.base, span.end - self.base).range())
            .unwrap_or("")
    }

    /// `offset` is in the cursor's span, and not before the last one asked for.
    pub fn position(&mut self, offset: u32) -> Position {
        let end = (offset - self.base) as usize;
        for (at, character) in self.text.get(self.done..end).unwrap_or("").char_indices() {
            match (character, self.unit) {
                ('\r', _) if self.text[self.done + at..].starts_with("\r\n") => {}
                ('\n' | '\r', _) => self.position = Position::new(self.position.line + 1, 0),
                (_, Unit::Utf8) => self.position.character += character.len_utf8() as u32,
                (_, Unit::Utf16) => self.position.character += character.len_utf16() as u32,
                (_, Unit::Char) => self.position.character += 1,
            }
        }
        self.done = end.max(self.done);
        self.position
    }
}
