//! Classes of bytes. A table gives each byte's classes as bits, in one look-up.

/// A letter, a digit or `_`.
pub(super) const WORD: u8 = 1 << 0;
pub(super) const LOWER_CASE: u8 = 1 << 1;
/// An apostrophe, a backslash or a byte above printable ASCII.
pub(super) const SPECIAL_IN_STRING: u8 = 1 << 2;

static CLASSES: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'A'..=b'Z' | b'0'..=b'9' | b'_' => WORD,
            b'a'..=b'z' => WORD | LOWER_CASE,
            b'\'' | b'\\' | 0x7F.. => SPECIAL_IN_STRING,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[inline(always)]
pub(super) fn class(byte: u8) -> u8 {
    CLASSES[usize::from(byte)]
}

#[inline]
pub(crate) fn is_word(byte: u8) -> bool {
    class(byte) & WORD != 0
}

/// A space or a control character. Those mean nothing in Part 21, so they count as white space.
#[inline(always)]
pub(crate) fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

/// White space that does not end a line.
#[inline]
pub(crate) fn is_space_or_tab(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// A line break, or another control character that means as little, even inside a token.
#[inline]
pub(crate) fn is_line_break(byte: u8) -> bool {
    byte < b' ' && byte != b'\t'
}
