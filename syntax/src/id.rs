//! Instance ids.

use std::fmt;

use crate::lexer::is_blank;

/// The number in `#12`. Leading zeros mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u64);

impl Id {
    /// Reads `#12`, `@12` or `12`, skipping white space; `None` past 64 bits.
    #[inline]
    pub fn parse(text: &str) -> Option<Id> {
        let digits = match text.as_bytes() {
            [b'#' | b'@', after_sign @ ..] => after_sign,
            all => all,
        };
        if digits.is_empty() {
            return None;
        }

        let mut number = 0u64;
        for &byte in digits {
            if byte.is_ascii_digit() {
                let digit = u64::from(byte - b'0');
                number = number.checked_mul(10)?.checked_add(digit)?;
            } else if !is_blank(byte) {
                return None;
            }
        }
        Some(Id(number))
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}
