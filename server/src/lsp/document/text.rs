//! Our copy of the client's text.

use part21_syntax::{Buffer, Changes, MAX_LEN, Span};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

use crate::lsp::capabilities::Abilities;
use crate::lsp::convert;
use crate::lsp::stray_crs::{self, LineCounting, StrayCrs};

/// How far our copy can be relied on.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(in crate::lsp) enum Trust {
    /// An edit was missed, or the text is too large to keep.
    Lost,
    /// The client may count lines otherwise, so an edit of ours could land in the wrong place.
    UnsureOfLines,
    Full,
}

/// One replacement, in the offsets of the text just before it.
pub(super) struct Replacement {
    pub span: Span,
    new_len: u32,
}

/// What leads from one version to another.
pub(super) enum Difference {
    Edits(Vec<Replacement>),
    /// A new text, or new settings.
    Everything,
}

impl Difference {
    /// Makes this lead on from wherever `earlier` started.
    pub fn prepend(&mut self, earlier: Difference) {
        let later = std::mem::replace(self, Difference::Everything);
        if let (Difference::Edits(mut all), Difference::Edits(later)) = (earlier, later) {
            all.extend(later);
            *self = Difference::Edits(all);
        }
    }

    /// The edits in the form that the analysis takes.
    pub fn changes(&self) -> Option<Changes> {
        let Difference::Edits(edits) = self else {
            return None;
        };

        let mut changes = Changes::default();
        for edit in edits {
            changes.record(edit.span, edit.new_len);
        }
        Some(changes)
    }
}

pub(super) struct Text {
    pub buffer: Buffer,
    pub version: i32,
    pub trust: Trust,
    stray_crs: StrayCrs,
    /// The offset of the first CR in an unedited text that Neovim may have read as one line.
    doubtful_cr: Option<usize>,
}

impl Default for Text {
    fn default() -> Text {
        Text {
            buffer: Buffer::flat(String::new()),
            version: 0,
            trust: Trust::Full,
            stray_crs: StrayCrs::None,
            doubtful_cr: None,
        }
    }
}

impl Text {
    /// Applies the changes of one notification, in order.
    pub fn apply(
        &mut self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        abilities: &Abilities,
    ) -> Difference {
        self.version = version;
        let mut edits = Vec::new();
        let mut is_new_text = false;

        for change in changes {
            if let Some(range) = change.range {
                edits.extend(self.replace(range, change.text, abilities));
            } else {
                self.replace_all(change.text, abilities.line_counting);
                is_new_text = true;
            }
        }

        if is_new_text {
            Difference::Everything
        } else {
            Difference::Edits(edits)
        }
    }

    /// Takes a position from the client as evidence of how it counts lines.
    pub fn learn_from(&mut self, position: Position) {
        let Some(first_cr) = self.doubtful_cr else {
            return;
        };

        let is_past_cr = position.line == 0 && position.character as usize > first_cr;
        if is_past_cr && self.trust == Trust::UnsureOfLines {
            self.trust = Trust::Full;
        }
    }

    fn replace_all(&mut self, text: String, counting: LineCounting) {
        if text.len() > MAX_LEN {
            self.trust = Trust::Lost;
            return;
        }

        self.doubtful_cr = counting.doubtful_cr(&text);
        self.trust = if self.doubtful_cr.is_some() || counting.is_unknown_for(&text) {
            Trust::UnsureOfLines
        } else {
            Trust::Full
        };
        self.stray_crs = counting.stray_crs(&text);
        self.buffer = Buffer::flat(self.stray_crs.hide(text));
    }

    /// `None` if the text would become too large.
    fn replace(
        &mut self,
        range: Range,
        text: String,
        abilities: &Abilities,
    ) -> Option<Replacement> {
        self.learn_from(range.start);
        self.doubtful_cr = None;

        let span = self.replaced_span(range, abilities);
        let kept_len = (self.buffer.len() - span.len()) as usize;
        if kept_len + text.len() > MAX_LEN {
            self.trust = Trust::Lost;
            return None;
        }

        if abilities.line_counting.is_unknown_for(&text) {
            self.trust = self.trust.min(Trust::UnsureOfLines);
        }
        let text = self.stray_crs.hide(text);
        self.buffer.replace(span, &text);
        Some(Replacement {
            span,
            new_len: text.len() as u32,
        })
    }

    fn replaced_span(&self, range: Range, abilities: &Abilities) -> Span {
        if abilities.line_counting == LineCounting::Helix && range.start.line < range.end.line {
            return stray_crs::span_replaced_by_helix(&self.buffer, range, abilities.unit);
        }
        convert::span(&self.buffer, range, abilities.unit)
    }
}
