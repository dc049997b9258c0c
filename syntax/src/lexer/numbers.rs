//! Integers and reals.

use super::{Flaw, Lexer, is_word};
use crate::SyntaxKind as K;

/// How many bytes are tested for digits at once.
const CHUNK_LEN: usize = size_of::<u64>();

impl Lexer<'_> {
    /// `first` is a digit or a sign.
    #[inline(always)]
    pub(super) fn number(&mut self, first: u8) -> (K, Flaw) {
        let has_more_digits = self.eat_digits();
        if !has_more_digits && !first.is_ascii_digit() {
            return self.invalid_number();
        }

        let mut kind = K::Integer;
        let mut flaw = Flaw::None;
        if self.byte(self.pos) == b'.' {
            kind = K::Real;
            self.pos += 1;
            self.eat_digits();

            if let letter @ (b'E' | b'e') = self.byte(self.pos) {
                if !self.eat_exponent() {
                    return self.invalid_number();
                }
                if letter == b'e' {
                    flaw = Flaw::LowerCase;
                }
            }
        }

        // Nearly every number has a delimiter after it, so that is tested first.
        let is_at_delimiter = matches!(self.byte(self.pos), b',' | b')');
        if !is_at_delimiter && self.at_number_like_byte() {
            return self.invalid_number();
        }
        (kind, flaw)
    }

    /// Takes an `E` with its sign and digits, and tells whether it has any digits.
    #[inline(always)]
    fn eat_exponent(&mut self) -> bool {
        self.pos += 1;
        if matches!(self.byte(self.pos), b'+' | b'-') {
            self.pos += 1;
        }
        self.eat_digits()
    }

    /// Takes in all that looks like part of the number, so that `1.#INF` or `2e-06` is one mistake.
    #[cold]
    pub(super) fn invalid_number(&mut self) -> (K, Flaw) {
        while self.at_exponent_sign() || self.at_number_like_byte() {
            self.pos += 1;
        }
        (K::BrokenValue, Flaw::InvalidNumber)
    }

    fn at_exponent_sign(&self) -> bool {
        matches!(self.byte(self.pos), b'+' | b'-') && self.byte(self.pos - 1).is_ascii_alphabetic()
    }

    #[inline(always)]
    fn at_number_like_byte(&self) -> bool {
        match self.byte(self.pos) {
            b'#' => self.byte(self.pos + 1).is_ascii_alphabetic(),
            byte => is_word(byte) || byte == b'.',
        }
    }

    /// Takes a run of digits, and tells whether there was any.
    #[inline(always)]
    pub(super) fn eat_digits(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        let start = self.pos;

        // The runs in coordinates are long and of irregular length, so a loop over single bytes
        // would mispredict a branch for each number.
        while let Some(chunk) = bytes.get(self.pos..).and_then(<[u8]>::first_chunk) {
            let non_digits = non_digit_bits(*chunk);
            self.pos += (non_digits.trailing_zeros() / u8::BITS) as usize;
            if non_digits != 0 {
                return self.pos > start;
            }
        }

        while self.byte(self.pos).is_ascii_digit() {
            self.pos += 1;
        }
        self.pos > start
    }
}

/// A word whose lowest set bit is in the first byte that is no digit; 0 if all are digits.
#[inline(always)]
fn non_digit_bits(chunk: [u8; CHUNK_LEN]) -> u64 {
    const HIGH_BIT: u8 = 0x80;
    const ZERO_DIGITS: u64 = u64::from_le_bytes([b'0'; CHUNK_LEN]);
    const TEN_BELOW_HIGH_BITS: u64 = u64::from_le_bytes([HIGH_BIT - 10; CHUNK_LEN]);
    const HIGH_BITS: u64 = u64::from_le_bytes([HIGH_BIT; CHUNK_LEN]);

    // Digits become 0 to 9, and any other byte becomes 10 or more.
    let values = u64::from_le_bytes(chunk) ^ ZERO_DIGITS;

    // A value of 10 or more gets its high bit from the sum, unless it has that bit already.
    (values.wrapping_add(TEN_BELOW_HIGH_BITS) | values) & HIGH_BITS
}
