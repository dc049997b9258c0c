//! Tells the encoding of a file, decodes it, and encodes edited text the same way.

use std::io;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use part21_analysis::{Code, Finding, Snapshot};
use part21_syntax::Span;

use super::code_page;
use super::islands::Islands;

/// The byte order mark, and the bytes that it takes in UTF-16.
const BOM: &str = "\u{FEFF}";
const UTF16_BOM_LEN: usize = 2;

/// Some DOS programs end a file with this byte.
const CTRL_Z: u8 = 0x1A;

/// What a file is decoded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// What cannot be decoded becomes U+FFFD.
    Read,
    /// Encoding the text must give the same bytes again, even if that means reading them in a less
    /// likely code page.
    Rewrite,
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    form: Form,
    has_bom: bool,
    is_compressed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Utf8,
    /// UTF-8 but for a few bytes. For a rewrite, such a file is read as a code page instead.
    DamagedUtf8,
    /// UTF-8 that is cut off inside a character. A rewrite reads it as a code page too.
    CutUtf8,
    Utf16 {
        order: ByteOrder,
        /// A Ctrl-Z or NUL that was appended as one byte.
        padding: Option<u8>,
    },
    /// Always a guess, since nothing in a file names its code page.
    CodePage(&'static encoding_rs::Encoding),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum ByteOrder {
    LittleEndian,
    BigEndian,
}

impl ByteOrder {
    fn utf16(self) -> &'static encoding_rs::Encoding {
        match self {
            ByteOrder::LittleEndian => UTF_16LE,
            ByteOrder::BigEndian => UTF_16BE,
        }
    }

    fn bytes_of(self, unit: u16) -> [u8; 2] {
        match self {
            ByteOrder::LittleEndian => unit.to_le_bytes(),
            ByteOrder::BigEndian => unit.to_be_bytes(),
        }
    }
}

/// Tells the encoding of a whole file, and gives its text without the byte order mark.
///
/// This fails only for [`Purpose::Rewrite`], on damaged UTF-16.
pub fn decode(mut bytes: Vec<u8>, purpose: Purpose) -> io::Result<(String, Encoding)> {
    if let Some(order) = order_of_utf16_bom(&bytes) {
        let (text, form) = decode_utf16(&bytes[UTF16_BOM_LEN..], order, purpose)?;
        let has_bom = true;
        return Ok((text, Encoding::new(form, has_bom)));
    }

    if let Some(order) = order_of_unmarked_utf16(&bytes) {
        let (text, form) = decode_utf16(&bytes, order, purpose)?;
        let has_bom = false;
        return Ok((text, Encoding::new(form, has_bom)));
    }

    let has_bom = bytes.starts_with(BOM.as_bytes());
    if has_bom {
        bytes.drain(..BOM.len());
    }

    let (text, form) = match String::from_utf8(bytes) {
        Ok(text) => (text, Form::Utf8),
        Err(error) => decode_invalid_utf8(error.into_bytes(), purpose),
    };
    Ok((text, Encoding::new(form, has_bom)))
}

fn order_of_utf16_bom(bytes: &[u8]) -> Option<ByteOrder> {
    match bytes {
        [0xFF, 0xFE, ..] => Some(ByteOrder::LittleEndian),
        [0xFE, 0xFF, ..] => Some(ByteOrder::BigEndian),
        _ => None,
    }
}

/// A file starts with mostly ASCII, and in UTF-16 each such character has one zero byte.
fn order_of_unmarked_utf16(bytes: &[u8]) -> Option<ByteOrder> {
    const MIN_UNITS: usize = 4;
    const MAX_UNITS: usize = 64;

    let units = bytes.chunks_exact(2).take(MAX_UNITS);
    let unit_count = units.len();
    if unit_count < MIN_UNITS {
        return None;
    }

    let mut zero_first = 0;
    let mut zero_last = 0;
    for unit in units {
        match unit {
            [0, 0] => {}
            [0, _] => zero_first += 1,
            [_, 0] => zero_last += 1,
            _ => {}
        }
    }

    if zero_last > unit_count / 2 {
        Some(ByteOrder::LittleEndian)
    } else if zero_first > unit_count / 2 {
        Some(ByteOrder::BigEndian)
    } else {
        None
    }
}

fn decode_utf16(bytes: &[u8], order: ByteOrder, purpose: Purpose) -> io::Result<(String, Form)> {
    let has_odd_byte = bytes.len() % 2 == 1;
    let (bytes, padding) = match bytes {
        [units @ .., last @ (0 | CTRL_Z)] if has_odd_byte => (units, Some(*last)),
        _ => (bytes, None),
    };

    let (text, is_lossy) = order.utf16().decode_without_bom_handling(bytes);
    if is_lossy && purpose == Purpose::Rewrite {
        let message = "it is damaged UTF-16, which cannot be rewritten without loss";
        return Err(io::Error::new(io::ErrorKind::InvalidData, message));
    }

    Ok((text.into_owned(), Form::Utf16 { order, padding }))
}

fn decode_invalid_utf8(bytes: Vec<u8>, purpose: Purpose) -> (String, Form) {
    let islands = Islands::of(&bytes);
    if purpose == Purpose::Read && is_cut_utf8(&bytes) {
        return (
            islands.decode(bytes, String::from_utf8_lossy),
            Form::CutUtf8,
        );
    }
    if purpose == Purpose::Read && is_mostly_utf8(islands.in_bytes(&bytes)) {
        let text = islands.decode(bytes, String::from_utf8_lossy);
        return (text, Form::DamagedUtf8);
    }

    let mut guess = code_page::guess(&bytes, &islands);
    if purpose == Purpose::Rewrite && !islands.in_bytes(&bytes).all(|it| survives(guess, it)) {
        // This code page gives every byte a character of its own, so none is lost on the way back.
        guess = WINDOWS_1252;
    }

    let text = islands.decode(bytes, |it| guess.decode_without_bom_handling(it).0);
    (text, Form::CodePage(guess))
}

/// Whether decoding and encoding gives the same bytes again.
fn survives(code_page: &'static encoding_rs::Encoding, bytes: &[u8]) -> bool {
    let (text, _) = code_page.decode_without_bom_handling(bytes);
    let (encoded, _, _) = code_page.encode(&text);
    *encoded == *bytes
}

/// Whether the only fault is a last character that lacks its end, with or without zeros after it.
fn is_cut_utf8(bytes: &[u8]) -> bool {
    let padding = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
    let content = &bytes[..bytes.len() - padding];
    str::from_utf8(content).is_err_and(|error| error.error_len().is_none())
}

/// Text in a code page forms a valid character of UTF-8 only now and then, by chance.
fn is_mostly_utf8<'a>(islands: impl Iterator<Item = &'a [u8]>) -> bool {
    const MIN_CHARACTERS_PER_FAULT: usize = 4;
    /// Each character that is not ASCII has exactly one byte this high, its first.
    const LOWEST_LEAD_BYTE: u8 = 0xC0;

    let mut characters = 0;
    let mut faults = 0;
    for chunk in islands.flat_map(<[u8]>::utf8_chunks) {
        let valid = chunk.valid().bytes();
        characters += valid.filter(|&byte| byte >= LOWEST_LEAD_BYTE).count();

        if !chunk.invalid().is_empty() {
            faults += 1;
        }
    }

    characters >= MIN_CHARACTERS_PER_FAULT * faults
}

impl Encoding {
    fn new(form: Form, has_bom: bool) -> Encoding {
        Encoding {
            form,
            has_bom,
            is_compressed: false,
        }
    }

    pub(super) fn in_archive(self) -> Encoding {
        Encoding {
            is_compressed: true,
            ..self
        }
    }

    /// Whether the text came out of an archive. [`Encoding::encode`] does not put it back into one.
    pub fn is_compressed(self) -> bool {
        self.is_compressed
    }

    /// The name of the code page, if the file is in one and its text is therefore a guess.
    pub fn guess(self) -> Option<&'static str> {
        match self.form {
            Form::CodePage(code_page) => Some(code_page.name()),
            _ => None,
        }
    }

    /// The warning about the file as a whole, if it is not plain UTF-8.
    pub fn finding(self, snapshot: &Snapshot) -> Option<Finding> {
        let message = match self.form {
            Form::Utf16 { order, .. } => format!(
                "the file is saved as {}, which most readers refuse; \
                 save it as UTF-8 without a BOM",
                order.utf16().name()
            ),
            _ if self.has_bom => String::from(
                "the file starts with a byte order mark (BOM), and some readers stop at it; \
                 save it as UTF-8 without one",
            ),
            Form::Utf8 | Form::CutUtf8 => return None,
            // The strings that hold the odd bytes have warnings of their own.
            _ if snapshot.has_raw_text_findings() => return None,
            Form::DamagedUtf8 => {
                String::from("the file is UTF-8 but for a few bytes, which cannot be decoded")
            }
            Form::CodePage(code_page) => format!(
                "the file is neither ASCII nor UTF-8; it is read as {}, which is a guess",
                code_page.name()
            ),
        };

        Some(Finding::new(Code::Encoding, Span::default(), message))
    }

    /// Rewords a finding about raw text, which must not quote a guess as if the file said so.
    pub fn name_guess(self, finding: &mut Finding) {
        let Some(guess) = self.guess() else {
            return;
        };

        if finding.code == Code::NonAscii {
            finding.message = format!(
                "this string has raw bytes that are neither ASCII nor UTF-8 \
                 (read here as {guess}, which is a guess); write such text with `\\X2\\`"
            );
        }
    }

    /// The bytes of a file that has this text and is saved this way. Fails if any would be lost.
    pub fn encode(self, text: &str) -> io::Result<Vec<u8>> {
        let bom = if self.has_bom { BOM } else { "" };

        match self.form {
            Form::Utf8 => Ok([bom, text].concat().into_bytes()),
            Form::DamagedUtf8 | Form::CutUtf8 => {
                Err(io::Error::other("it has bytes that cannot be decoded"))
            }
            Form::Utf16 { order, padding } => {
                let units = bom.encode_utf16().chain(text.encode_utf16());
                let bytes = units.flat_map(|unit| order.bytes_of(unit));
                Ok(bytes.chain(padding).collect())
            }
            Form::CodePage(code_page) => {
                let (bytes, _, is_lossy) = code_page.encode(text);
                if is_lossy {
                    let message = format!("the new text cannot be written in {}", code_page.name());
                    return Err(io::Error::other(message));
                }
                Ok([bom.as_bytes(), &bytes].concat())
            }
        }
    }
}
