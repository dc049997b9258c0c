//! Guesses the code page of bytes that are not Unicode.

use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use memchr::{memchr, memrchr};
use part21_syntax::{ErrorKind, Parser};

use super::islands::Islands;

/// The most bytes that a guess goes by.
const MAX_SAMPLE_LEN: usize = 64 * 1024;

/// Where Windows-1252 has its accented letters and signs such as `µ` and `°`.
const LATIN_BYTES: RangeInclusive<u8> = 0xA0..=0xFF;

/// In the East Asian code pages, a character of two bytes starts with this byte or a higher one.
const LOWEST_LEAD_BYTE: u8 = 0x81;

const HALF_WIDTH_KATAKANA: RangeInclusive<char> = '\u{FF61}'..='\u{FF9F}';

/// The likeliest code page of a whole file.
pub(super) fn guess(bytes: &[u8], islands: &Islands) -> &'static Encoding {
    let sample = sample(bytes, islands);
    let detected = detect(&sample);
    if !has_backslash_after_lead_byte(&sample) {
        return detected;
    }

    // Such a backslash may be the second half of a character. The detector often misses that when
    // it has only a few names to go by, so the code pages that have such characters are tried too.
    [detected, SHIFT_JIS, GBK, BIG5]
        .into_iter()
        .min_by_key(|&candidate| Doubts::about(candidate, detected, &sample))
        .unwrap_or(detected)
}

/// Only the statements that are not plain ASCII tell anything.
fn sample(bytes: &[u8], islands: &Islands) -> Vec<u8> {
    let mut sample = Vec::new();
    let mut done = 0;

    for island in islands.ranges() {
        if island.end <= done || sample.len() >= MAX_SAMPLE_LEN {
            continue;
        }
        let before = &bytes[done..island.start.max(done)];
        let start = done + memrchr(b';', before).map_or(0, |at| at + 1);
        done = memchr(b';', &bytes[island.end..]).map_or(bytes.len(), |at| island.end + at + 1);

        let statements = bytes[start..done].split_inclusive(|&byte| byte == b';');
        let telling = statements.filter(|it| !it.is_ascii()).flatten();
        sample.extend(telling.take(MAX_SAMPLE_LEN - sample.len()));
    }
    sample
}

fn detect(sample: &[u8]) -> &'static Encoding {
    let is_end_of_file = false;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, is_end_of_file);
    let detected = detector.guess(None, Utf8Detection::Deny);

    // The two bytes of `µm` are also one Chinese character. Real Chinese text has runs of several
    // bytes that are not ASCII, so text without any is taken for Western.
    // So is a single such byte, as in `Ø 8`, which is too little for any other guess.
    let is_single = sample.iter().filter(|byte| !byte.is_ascii()).count() == 1;
    if (is_single || !detected.is_single_byte()) && has_only_lone_latin_bytes(sample) {
        return WINDOWS_1252;
    }
    detected
}

fn has_only_lone_latin_bytes(sample: &[u8]) -> bool {
    sample.split(u8::is_ascii).all(|run| match run {
        [] => true,
        [byte] => LATIN_BYTES.contains(byte),
        _ => false,
    })
}

fn has_backslash_after_lead_byte(sample: &[u8]) -> bool {
    sample
        .windows(2)
        .any(|pair| pair[0] >= LOWEST_LEAD_BYTE && pair[1] == b'\\')
}

/// What speaks against a code page. Each field outweighs all those below it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Doubts {
    cannot_decode: bool,
    /// A backslash that starts no escape is probably half of a character. They are not counted:
    /// `D:\café\x` has some in any code page, and one fewer does not make it Japanese.
    leaves_lone_backslash: bool,
    differs_from_detected: bool,
    /// This is what GBK looks like when it is read as Shift-JIS.
    gives_half_width_katakana: bool,
}

impl Doubts {
    fn about(candidate: &'static Encoding, detected: &'static Encoding, sample: &[u8]) -> Doubts {
        let (text, is_lossy) = candidate.decode_without_bom_handling(sample);
        // A sample that was cut off may end in the middle of a character.
        let is_whole = sample.len() < MAX_SAMPLE_LEN;
        let has_katakana = text.contains(|character| HALF_WIDTH_KATAKANA.contains(&character));

        Doubts {
            cannot_decode: is_lossy && is_whole,
            leaves_lone_backslash: has_lone_backslash(&text),
            differs_from_detected: candidate != detected,
            gives_half_width_katakana: has_katakana,
        }
    }
}

fn has_lone_backslash(text: &str) -> bool {
    let mut is_found = false;
    Parser::for_each(text, |statement| {
        for error in statement.errors() {
            if error.kind == ErrorKind::LoneBackslash {
                is_found = true;
            }
        }
    });
    is_found
}
