//! Tells the encoding of a file, decodes it, and encodes edited text the same way.

use std::io;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, GBK, SHIFT_JIS, WINDOWS_1252};
use part21_analysis::{Code, Finding, Snapshot};
use part21_syntax::{ErrorKind, Parser, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// What cannot be decoded becomes U+FFFD.
    Read,
    /// Encoding the text gives the same bytes again, even if that means reading them as another code page.
    Rewrite,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    form: Form,
    has_bom: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Utf8,
    /// With a few bytes that are not. It is only ever read; for a rewrite it passes as a code page.
    DamagedUtf8,
    Utf16 {
        little_endian: bool,
        /// A Ctrl-Z or NUL that was appended as one byte.
        padding: Option<u8>,
    },
    /// A guess.
    Legacy(&'static encoding_rs::Encoding),
}

const BOM: &str = "\u{FEFF}";

/// Tells the encoding of a whole file, and gives its text without the byte order mark.
pub fn decode(mut bytes: Vec<u8>, purpose: Purpose) -> io::Result<(String, Encoding)> {
    if let Some((little_endian, has_bom)) = utf16(&bytes) {
        let is_odd = bytes.len() % 2 == 1;
        let padding = bytes.pop_if(|last| is_odd && matches!(last, 0 | 0x1A));
        let decoder = if little_endian {
            encoding_rs::UTF_16LE
        } else {
            encoding_rs::UTF_16BE
        };
        let (text, is_lossy) =
            decoder.decode_without_bom_handling(&bytes[if has_bom { 2 } else { 0 }..]);
        if is_lossy && purpose == Purpose::Rewrite {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "it is damaged UTF-16, which cannot be rewritten without loss",
            ));
        }
        return Ok((
            text.into_owned(),
            Encoding {
                form: Form::Utf16 {
                    little_endian,
                    padding,
                },
                has_bom,
            },
        ));
    }
    let has_bom = bytes.starts_with(BOM.as_bytes());
    if has_bom {
        bytes.drain(..BOM.len());
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => {
            return Ok((
                text,
                Encoding {
                    form: Form::Utf8,
                    has_bom,
                },
            ));
        }
        Err(error) => error.into_bytes(),
    };
    if purpose == Purpose::Read && is_mostly_utf8(&bytes) {
        return Ok((
            String::from_utf8_lossy(&bytes).into_owned(),
            Encoding {
                form: Form::DamagedUtf8,
                has_bom,
            },
        ));
    }
    let mut guess = legacy(&bytes);
    let mut text = guess.decode_without_bom_handling(&bytes).0;
    if purpose == Purpose::Rewrite && *guess.encode(&text).0 != *bytes {
        // This code page maps every byte to a character of its own.
        guess = WINDOWS_1252;
        text = guess.decode_without_bom_handling(&bytes).0;
    }
    Ok((
        text.into_owned(),
        Encoding {
            form: Form::Legacy(guess),
            has_bom,
        },
    ))
}

/// Whether it is little-endian and has a mark. Without one, mostly ASCII text shows by its zero bytes.
fn utf16(bytes: &[u8]) -> Option<(bool, bool)> {
    let pairs = || bytes.chunks_exact(2).take(64);
    let is_mostly = |zero: usize| {
        pairs().len() >= 4
            && pairs()
                .filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0)
                .count()
                * 2
                > pairs().len()
    };
    match bytes {
        [0xFF, 0xFE, ..] => Some((true, true)),
        [0xFE, 0xFF, ..] => Some((false, true)),
        _ if is_mostly(1) => Some((true, false)),
        _ => is_mostly(0).then_some((false, false)),
    }
}

/// Text in a code page forms a character of UTF-8 only now and then.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut characters, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    characters >= 4 * faults
}

fn legacy(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    const SAMPLE: usize = 64 * 1024;
    let statements = bytes
        .split_inclusive(|&byte| byte == b';')
        .filter(|statement| !statement.is_ascii());
    let sample: Vec<u8> = statements.flatten().copied().take(SAMPLE).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let mut guess = detector.guess(None, Utf8Detection::Deny);
    // `µm` is also a Chinese character, but Chinese text does not get by on such pairs alone.
    let is_latin = |run: &[u8]| matches!(run, [] | [0xA0..=0xFF]);
    if !guess.is_single_byte() && sample.split(u8::is_ascii).all(is_latin) {
        guess = WINDOWS_1252;
    }
    if !sample
        .windows(2)
        .any(|pair| pair[0] >= 0x81 && pair[1] == b'\\')
    {
        return guess;
    }
    // A few names are little to go by. A backslash that starts no escape tells that it is half of a character.
    let doubts = |encoding: &&'static encoding_rs::Encoding| {
        let (text, is_lossy) = encoding.decode_without_bom_handling(&sample);
        let mut count = 0;
        Parser::for_each(&text, |statement| {
            count += statement
                .errors()
                .iter()
                .filter(|error| error.kind == ErrorKind::LoneBackslash)
                .count();
        });
        // GBK read as Shift-JIS comes out as half-width katakana.
        let has_half_width =
            text.contains(|character| ('\u{FF61}'..='\u{FF9F}').contains(&character));
        // `D:\café\x` has other lone backslashes, and is better left as it is.
        (
            is_lossy && sample.len() < SAMPLE,
            count > 0,
            *encoding != guess,
            has_half_width,
        )
    };
    [guess, SHIFT_JIS, GBK, BIG5]
        .into_iter()
        .min_by_key(doubts)
        .unwrap_or(guess)
}

impl Encoding {
    /// The name of the code page, if the file is in one and its text is therefore a guess.
    pub fn guess(self) -> Option<&'static str> {
        match self.form {
            Form::Legacy(encoding) => Some(encoding.name()),
            _ => None,
        }
    }

    /// The warning about the file as a whole. Legacy text gets one only if no string has drawn its own.
    pub fn finding(self, snapshot: &Snapshot) -> Option<Finding> {
        let message = match self.form {
            Form::Utf16 { little_endian, .. } => {
                let name = if little_endian { "UTF-16LE" } else { "UTF-16BE" };
                format!("the file is saved as {name}, which most readers refuse; save it as UTF-8 without a BOM")
            }
            _ if self.has_bom => {
                "the file starts with a byte order mark (BOM), and some readers stop at it; save it as UTF-8 without one"
                    .to_owned()
            }
            Form::DamagedUtf8 if !snapshot.has_raw_text_findings() => {
                "the file is UTF-8 but for a few bytes, which cannot be decoded".to_owned()
            }
            Form::Legacy(encoding) if !snapshot.has_raw_text_findings() => {
                format!("the file is neither ASCII nor UTF-8; it is read as {}, which is a guess", encoding.name())
            }
            _ => return None,
        };
        Some(Finding::new(Code::Encoding, Span::default(), message))
    }

    /// Rewords a finding about raw text, which must not quote a guess as if the file said so.
    pub fn name_guess(self, finding: &mut Finding) {
        if let (Code::NonAscii, Some(guess)) = (finding.code, self.guess()) {
            finding.message = format!(
                "this string has raw bytes that are neither ASCII nor UTF-8 (read here as {guess}, which is a guess); \
                 write such text with `\\X2\\`"
            );
        }
    }

    pub fn encode(self, text: &str) -> io::Result<Vec<u8>> {
        let bom = if self.has_bom { BOM } else { "" };
        Ok(match self.form {
            Form::Utf8 => [bom, text].concat().into_bytes(),
            Form::DamagedUtf8 => {
                return Err(io::Error::other("it has bytes that cannot be decoded"));
            }
            Form::Utf16 {
                little_endian,
                padding,
            } => {
                let units = bom.encode_utf16().chain(text.encode_utf16());
                units
                    .flat_map(if little_endian {
                        u16::to_le_bytes
                    } else {
                        u16::to_be_bytes
                    })
                    .chain(padding)
                    .collect()
            }
            Form::Legacy(encoding) => match encoding.encode(text) {
                (bytes, _, false) => [bom.as_bytes(), &bytes].concat(),
                _ => {
                    return Err(io::Error::other(format!(
                        "the new text cannot be written in {}",
                        encoding.name()
                    )));
                }
            },
        })
    }
}
