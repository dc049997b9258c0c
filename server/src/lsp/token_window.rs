//! Which part of a document gets semantic tokens, for a client that can only ask for all of them.
//!
//! Such a client asks again after every edit. So a large document has its tokens in a window around
//! the *focus*: the place of the last edit, or of the last request about a position.

use part21_syntax::Span;

/// A document up to this size has all its tokens.
const MAX_WHOLE: u32 = 2 << 20;
/// How far the window reaches to each side of the focus: over a thousand lines.
const REACH: u32 = 64 << 10;

#[derive(Default)]
pub(super) struct TokenWindow {
    focus: u32,
    /// The focus that the client's tokens lie around, unless it has all or none of them.
    sent_around: Option<u32>,
}

/// Whether the tokens that the client has still serve.
#[derive(PartialEq)]
pub(super) enum Tokens {
    Current,
    Stale,
}

impl TokenWindow {
    /// Moves the focus. The tokens are stale only once for each window that was sent.
    pub fn move_focus(&mut self, offset: u32) -> Tokens {
        self.focus = offset;

        match self.sent_around {
            Some(centre) if centre.abs_diff(offset) > REACH / 2 => {
                self.sent_around = None;
                Tokens::Stale
            }
            _ => Tokens::Current,
        }
    }

    /// The span to send tokens for now, in a text of `len` bytes.
    pub fn place(&mut self, len: u32) -> Span {
        if len <= MAX_WHOLE {
            self.sent_around = None;
            return Span::new(0, len);
        }

        let centre = self.focus.min(len);
        self.sent_around = Some(centre);
        Span::new(
            centre.saturating_sub(REACH),
            centre.saturating_add(REACH).min(len),
        )
    }
}
