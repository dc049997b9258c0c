//! Instance ids.

use std::fmt;

/// The number in `#12`. Leading zeros mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u64);

impl Id {
    /// Reads `#12`, `@12` or `12`, skipping white space; `None` past 64 bits.
    #[inline]
    pub fn parse(text: &str) -> Option<Id> {
        let digits = match text.as_bytes() {
            [b'#' | b'@', digits @ ..] | digits => digits,
        };
        let mut number = 0u64;
        for &byte in digits {
            match byte {
                b'0'..=b'9' => {
                    number = number
                        .checked_mul(10)?
                        .checked_add(u64::from(byte - b'0'))?
                }
                ..=b' ' => {}
                _ => return None,
            }
        }
        (!digits.is_empty()).then_some(Id(number))
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}
