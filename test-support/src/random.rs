//! Strategies for edits to a text, and for texts that edits have damaged.

use part21_syntax::Span;
use proptest::collection::{SizeRange, vec};
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select};

/// What an edit puts into a Part 21 file: mostly what changes how the text after it is read.
///
/// A test adds its own with `&[PART21_PIECES, &["more"]].concat()`.
#[rustfmt::skip]
pub const PART21_PIECES: &[&str] = &[
    // Plain deletions, which are to be frequent.
    "", "", "", "",
    // Strings and comments.
    "'", "''", "\"", "\\", "\\S\\", "/*", "*/", "/* c */",
    // Blanks.
    " ", "  ", "\t", "\n", "\r\n", "\r", "\n\n\n",
    // Punctuation.
    ";", "(", ")", ",", "=", "$", "*", ".", "-", "<", ">", "/", "{",
    // Ids, numbers and names.
    "#", "#7", "#8=", "@1", "0", "1", "1.E", "a", "_", "NAME(", "\n#9=A('x',(#1));\n",
    // Keywords.
    "DATA", "ENDSEC", "ENDSEC;", "SIGNATURE", "&SCOPE", "ENDSCOPE",
    // Characters of two, three and four bytes.
    "é", "\u{A0}", "‘", "\u{FFFD}", "🔧",
];

/// What an edit puts into an EXPRESS schema.
#[rustfmt::skip]
pub const EXPRESS_PIECES: &[&str] = &[
    "", "(", ")", "[", ";", "\n", "'", "\"", "(*", "*)", "--", "%", "1e", "é",
    "SELF\\", "END_ENTITY",
];

/// The ways in which files end their lines, the usual one twice. Some files are a single line.
pub const LINE_ENDINGS: &[&str] = &["\n", "\n", "\r\n", "\r", "\r\r\n", ""];

/// How many bytes an edit removes: mostly what a key does, and at times a selection.
const REMOVED_LENGTHS: &[usize] = &[0, 0, 0, 1, 1, 2, 5, 40];

/// A replacement whose place is relative, so that it fits a text of any length.
#[derive(Clone, Debug)]
pub struct RandomEdit {
    start: Index,
    removed_length: usize,
    /// The text that it puts in.
    pub inserted: &'static str,
}

impl RandomEdit {
    /// What it replaces in `text`. The span splits no character, but it may split a CR LF.
    pub fn span_in(&self, text: &str) -> Span {
        let start = self.start.index(text.len() + 1);
        let end = start + self.removed_length;
        Span::new(boundary_before(text, start), boundary_before(text, end))
    }

    /// Makes the edit, and returns the span that it replaced.
    pub fn apply(&self, text: &mut String) -> Span {
        let span = self.span_in(text);
        text.replace_range(span.range(), self.inserted);
        span
    }
}

/// The last offset up to `offset` at which `text` can be cut.
fn boundary_before(text: &str, mut offset: usize) -> u32 {
    while !text.is_char_boundary(offset) {
        offset -= 1;
    }
    offset as u32
}

/// An edit that puts in one of `pieces`.
pub fn edit(pieces: &[&'static str]) -> impl Strategy<Value = RandomEdit> + use<> {
    let parts = (
        any::<Index>(),
        select(REMOVED_LENGTHS),
        select(pieces.to_vec()),
    );
    parts.prop_map(|(start, removed_length, inserted)| RandomEdit {
        start,
        removed_length,
        inserted,
    })
}

/// A number of edits, such as `1..4`, each to be made in the text that the one before leaves.
pub fn edits<Count: Into<SizeRange>>(
    pieces: &[&'static str],
    count: Count,
) -> impl Strategy<Value = Vec<RandomEdit>> + use<Count> {
    vec(edit(pieces), count)
}

/// `text` after at most `max_edits` edits.
pub fn damaged(
    text: &str,
    pieces: &[&'static str],
    max_edits: usize,
) -> impl Strategy<Value = String> + use<> {
    let text = text.to_owned();
    edits(pieces, 0..=max_edits).prop_map(move |edits| edited(text.clone(), &edits))
}

/// One of the Part 21 `samples`, with any of the [`LINE_ENDINGS`], after at most `max_edits` edits.
pub fn damaged_file(samples: &[&str], max_edits: usize) -> impl Strategy<Value = String> + use<> {
    let samples: Vec<String> = samples.iter().map(|text| text.to_string()).collect();
    let parts = (
        select(samples),
        select(LINE_ENDINGS),
        edits(PART21_PIECES, 0..=max_edits),
    );
    parts.prop_map(|(text, line_ending, edits)| edited(text.replace('\n', line_ending), &edits))
}

fn edited(mut text: String, edits: &[RandomEdit]) -> String {
    for edit in edits {
        edit.apply(&mut text);
    }
    text
}
