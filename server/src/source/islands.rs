//! The stretches of a file that are not ASCII. An export has few, so only these are decoded, and
//! their text is put into the file's own memory.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::Encoding;

/// So many ASCII bytes in a row end an island. Only the first can be part of a character.
const SHORE_LEN: usize = 16;

/// In file order. Each starts with a character, and ends after one.
pub(super) struct Islands(Vec<Range<usize>>);

impl Islands {
    pub fn of(bytes: &[u8]) -> Islands {
        let mut islands = Vec::new();
        let mut start = Encoding::ascii_valid_up_to(bytes);

        while start < bytes.len() {
            let rest = &bytes[start..];
            let shore = rest.windows(SHORE_LEN).position(<[u8]>::is_ascii);
            let end = shore.map_or(bytes.len(), |shore| start + shore + SHORE_LEN);

            islands.push(start..end);
            start = end + Encoding::ascii_valid_up_to(&bytes[end..]);
        }
        Islands(islands)
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.0.iter().cloned()
    }

    pub fn in_bytes<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        self.ranges().map(|range| &bytes[range])
    }

    /// The text of `bytes`, which are those that the islands were found in.
    pub fn decode(&self, mut bytes: Vec<u8>, decode: impl Fn(&[u8]) -> Cow<'_, str>) -> String {
        let texts: Vec<String> = self.in_bytes(&bytes).map(|it| decode(it).into()).collect();
        let pairs = self.0.iter().zip(&texts);

        // Moving bytes back would overwrite some that are yet to move. Text hardly ever shrinks.
        if pairs
            .clone()
            .any(|(island, text)| text.len() < island.len())
        {
            return decode(&bytes).into_owned();
        }
        let growth: usize = pairs.clone().map(|(old, new)| new.len() - old.len()).sum();

        let mut unmoved = bytes.len();
        let mut free_end = unmoved + growth;
        bytes.reserve_exact(growth);
        bytes.resize(free_end, 0);

        for (island, text) in pairs.rev() {
            free_end -= unmoved - island.end;
            bytes.copy_within(island.end..unmoved, free_end);

            bytes[free_end - text.len()..free_end].copy_from_slice(text.as_bytes());
            free_end -= text.len();
            unmoved = island.start;
        }

        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, SHIFT_JIS, UTF_8, WINDOWS_1252};
    use part21_test_support::check_property;
    use proptest::collection::vec;
    use proptest::sample::select;

    use super::*;

    #[test]
    fn decoding_the_islands_gives_the_text_of_the_whole() {
        let pieces: Vec<&[u8]> = vec![
            b"#1=A('');\n",
            b"a stretch of ASCII that is long",
            b"\\",
            b"0",
            b"\x81",
            b"\x8F",
            b"\xB2\xBF",
            b"\xC3\xA9",
            b"\x81\x30\x81\x30",
            b"\xFF",
        ];

        check_property(300, vec(select(pieces), 0..20), |pieces| {
            let bytes = pieces.concat();
            for encoding in [BIG5, EUC_JP, EUC_KR, GBK, SHIFT_JIS, UTF_8, WINDOWS_1252] {
                let text = Islands::of(&bytes).decode(bytes.clone(), |it| {
                    encoding.decode_without_bom_handling(it).0
                });
                assert_eq!(text, encoding.decode_without_bom_handling(&bytes).0);
            }
        });
    }
}
