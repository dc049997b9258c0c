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
use super::uri;

/// A position past the end of its line, or of the text, means that end.
pub(super) fn offset(buffer: &Buffer, position: Position, unit: Unit) -> u32 {
    let position = part21_syntax::Position {
        line: position.line,
        column: position.character,
    };
    buffer.offset(position, unit)
}

/// A range that runs backwards means the same text.
pub(super) fn span(buffer: &Buffer, range: Range, unit: Unit) -> Span {
    let start = offset(buffer, range.start, unit);
    let end = offset(buffer, range.end, unit);
    Span::new(start.min(end), start.max(end))
}

/// The start of a line in a file on disk, where the first line is 1.
pub(super) fn line_of_file(path: &Path, line: u32) -> Option<Location> {
    let uri = Url::from_file_path(path).ok()?;
    let start = Position::new(line.saturating_sub(1), 0);
    Some(Location::new(uri, Range::new(start, start)))
}

/// The Markdown or the plain form of a text.
pub(super) fn markup(markup: Markup, as_markdown: bool) -> MarkupContent {
    let (kind, value) = if as_markdown {
        (MarkupKind::Markdown, markup.markdown)
    } else {
        (MarkupKind::PlainText, markup.plain)
    };
    MarkupContent { kind, value }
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
    /// Whether its file is an archive, which no edit could be saved to.
    pub is_read_only: bool,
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
            start: within.start,
            walked: 0,
            position: self.position(within.start),
            unit: self.abilities.unit,
        }
    }

    /// Edits as this client must get them.
    pub fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        let counting = self.abilities.line_counting;
        let mut restored = Vec::with_capacity(edits.len());
        for edit in edits {
            counting.restore(edit, self.snapshot.buffer(), &mut restored);
        }

        restored
            .into_iter()
            .map(|edit| TextEdit::new(self.range(edit.span), edit.text))
            .collect()
    }

    /// The same, tied to this version of the document if the client can check that.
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

/// Gives the positions of ascending offsets in one span of a document.
pub(super) struct Cursor {
    /// The text of the span, and the offset that it starts at.
    text: String,
    start: u32,
    /// How many bytes of `text` lie before `position`.
    walked: usize,
    position: Position,
    unit: Unit,
}

impl Cursor {
    /// The text of a span that lies in the cursor's own.
    pub fn text(&self, span: Span) -> &str {
        let relative = Span::new(span.start - self.start, span.end - self.start);
        self.text.get(relative.range()).unwrap_or("")
    }

    /// `offset` is in the cursor's span, and not before the last one asked for.
    pub fn position(&mut self, offset: u32) -> Position {
        let end = (offset - self.start) as usize;
        let passed = self.text.get(self.walked..end).unwrap_or("");

        for (at, character) in passed.char_indices() {
            match character {
                '\r' if self.text[self.walked + at..].starts_with("\r\n") => {}
                '\n' | '\r' => self.position = Position::new(self.position.line + 1, 0),
                _ => self.position.character += width(character, self.unit),
            }
        }
        self.walked = self.walked.max(end);
        self.position
    }
}

fn width(character: char, unit: Unit) -> u32 {
    match unit {
        Unit::Utf8 => character.len_utf8() as u32,
        Unit::Utf16 => character.len_utf16() as u32,
        Unit::Char => 1,
    }
}
