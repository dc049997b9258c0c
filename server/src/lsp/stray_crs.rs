//! Keeps our count of lines in step with the client's.
//!
//! The protocol says that a lone CR ends a line, but several editors keep it as text. Such a
//! *stray* CR is swapped for a stand-in as the text comes in, and swapped back in our edits.

use part21_syntax::{Buffer, Edit, Position, Span, Unit};
use tower_lsp::lsp_types::Range;

/// Like CR, it is one byte and means nothing in Part 21. Unlike CR, it ends no line.
pub(super) const STAND_IN: &str = "\u{1E}";

/// The starts of the names that VS Code and its rebuilds give, in lower case.
const VS_CODE_NAMES: [&str; 4] = [
    "visual studio code",
    "code-server",
    "code - oss",
    "vscodium",
];

/// Where a client ends its lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LineCounting {
    /// At LF, CRLF and CR, as the protocol says.
    Protocol,
    /// At the one line ending that it has chosen for the file.
    Neovim,
    /// At LF and CRLF.
    Helix,
    /// At LF, to which it turns the file's own line ending.
    Emacs,
    /// We count as the protocol says, but do not rely on it.
    Unknown,
}

impl LineCounting {
    /// No capability tells this, so the client's name has to.
    pub fn of_client(name: &str) -> LineCounting {
        match name.to_lowercase().as_str() {
            "neovim" => LineCounting::Neovim,
            "helix" => LineCounting::Helix,
            "eglot" | "emacs" => LineCounting::Emacs,
            name if VS_CODE_NAMES.iter().any(|it| name.starts_with(it)) => LineCounting::Protocol,
            _ => LineCounting::Unknown,
        }
    }

    /// Which CRs are stray in a whole text, and in the edits that follow it.
    pub fn stray_crs(self, text: &str) -> StrayCrs {
        match self {
            LineCounting::Protocol | LineCounting::Unknown => StrayCrs::None,
            LineCounting::Emacs => StrayCrs::All,
            LineCounting::Neovim if has_lone_lf(text) => StrayCrs::All,
            LineCounting::Neovim | LineCounting::Helix => StrayCrs::Lone,
        }
    }

    /// The offset of the first CR, if Neovim could have read this text in two ways.
    ///
    /// By default it reads a file of CR endings as one line, which is what we assume. With
    /// `fileformat=mac` it reads many lines, and sends the very same text.
    pub fn doubtful_cr(self, text: &str) -> Option<usize> {
        if self != LineCounting::Neovim || text.contains('\n') {
            return None;
        }
        text.find('\r')
    }

    /// Whether a text has a line ending that we do not know the client's view of.
    pub fn is_unknown_for(self, text: &str) -> bool {
        self == LineCounting::Unknown && has_lone_cr(text)
    }

    /// Adds an edit of ours to `edits`, in a form that writes no stand-in into the client's text.
    pub fn restore(self, edit: Edit, buffer: &Buffer, edits: &mut Vec<Edit>) {
        let has_stand_ins = !matches!(self, LineCounting::Protocol | LineCounting::Unknown);
        if !has_stand_ins || !edit.text.contains(STAND_IN) {
            edits.push(edit);
            return;
        }

        // Best is to leave the client's CRs where they are, and edit between them.
        let old = buffer.slice(edit.span);
        if old.matches(STAND_IN).count() == edit.text.matches(STAND_IN).count() {
            let mut start = edit.span.start;
            for (old, new) in old.split(STAND_IN).zip(edit.text.split(STAND_IN)) {
                let span = Span::new(start, start + old.len() as u32);
                start = span.end + STAND_IN.len() as u32;
                if old != new {
                    edits.push(Edit {
                        span,
                        text: new.to_owned(),
                    });
                }
            }
            return;
        }

        let mut text = edit.text.replace(STAND_IN, "\r");
        if self == LineCounting::Neovim {
            // It turns each CR in an edit into a line break, so this would give an empty line.
            text = text.replace("\r\r\n", "\r\n");
        }
        edits.push(Edit { text, ..edit });
    }
}

/// Which CRs are text to the client.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum StrayCrs {
    None,
    All,
    /// Those that no LF follows.
    Lone,
}

impl StrayCrs {
    /// The text with a stand-in for each stray CR.
    pub fn hide(self, text: String) -> String {
        match self {
            StrayCrs::All if text.contains('\r') => text.replace('\r', STAND_IN),
            StrayCrs::Lone if has_lone_cr(&text) => {
                let lines = text.split("\r\n").map(|line| line.replace('\r', STAND_IN));
                lines.collect::<Vec<_>>().join("\r\n")
            }
            _ => text,
        }
    }
}

fn has_lone_cr(text: &str) -> bool {
    memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| !text[at..].starts_with("\r\n"))
}

fn has_lone_lf(text: &str) -> bool {
    memchr::memchr_iter(b'\n', text.as_bytes()).any(|at| !text[..at].ends_with('\r'))
}

/// The span of a change from Helix whose range ends on a later line than it starts.
///
/// Helix finds the start by its own lines. But it finds the end by walking over the replaced text,
/// and on that walk it does count a lone CR as a line ending.
pub(super) fn span_replaced_by_helix(buffer: &Buffer, range: Range, unit: Unit) -> Span {
    let start = Position {
        line: range.start.line,
        column: range.start.character,
    };
    let start = buffer.offset(start, unit);

    // Its count of lines is never below ours, so the replaced text ends within this one.
    let bound = buffer.line_start(range.end.line.saturating_add(1));
    let walked = Buffer::flat(
        buffer
            .slice(Span::new(start, bound))
            .replace(STAND_IN, "\r"),
    );
    let end = Position {
        line: range.end.line - range.start.line,
        column: range.end.character,
    };
    Span::new(start, start + walked.offset(end, unit))
}
