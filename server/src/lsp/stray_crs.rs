//! Neovim breaks lines only at a file's usual line ending and keeps other CRs as text, whatever the protocol says.
//! Those are swapped for a character that breaks no line, so that both sides count the same lines.

/// Like CR, it is one byte and means nothing in Part 21.
pub(super) const STAND_IN: &str = "\u{1E}";

/// Which CRs are text to the client.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum StrayCrs {
    #[default]
    None,
    All,
    /// Those not before an LF.
    Lone,
}

impl StrayCrs {
    /// For a whole text from a client that keeps them.
    pub fn of(text: &str) -> StrayCrs {
        let mut line_feeds = memchr::memchr_iter(b'\n', text.as_bytes()).peekable();
        if line_feeds.peek().is_none() {
            StrayCrs::None
        } else if line_feeds.all(|at| text[..at].ends_with('\r')) {
            StrayCrs::Lone
        } else {
            StrayCrs::All
        }
    }

    pub fn hide(self, text: String) -> String {
        let has_lone = || {
            text.match_indices('\r')
                .any(|(at, _)| !text[at..].starts_with("\r\n"))
        };
        match self {
            StrayCrs::All if text.contains('\r') => text.replace('\r', STAND_IN),
            StrayCrs::Lone if has_lone() => text
                .replace('\r', STAND_IN)
                .replace(&format!("{STAND_IN}\n"), "\r\n"),
            _ => text,
        }
    }
}
