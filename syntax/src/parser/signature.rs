//! The grammar of `SIGNATURE ... ENDSEC;`.
//!
//! The lexer is of no use here: Base64 has no tokens, and its alphabet takes in `ENDSEC`.

use super::grammar::Grammar;
use crate::lexer::{is_blank, is_word};
use crate::{Span, SyntaxKind as K};

const END_KEYWORD: &str = "ENDSEC";

impl Grammar<'_, '_> {
    pub fn signature(&mut self) {
        self.push(K::Keyword, self.token.span);

        let start = self.signature_content_start();
        let content = signature_content(&self.lexer.text[start..]);
        let end = start + content.len();

        let base64 = content.trim_start_matches(is_blank_character);
        let base64_start = end - base64.len();
        let base64 = base64.trim_end_matches(is_blank_character);
        if !base64.is_empty() {
            self.token.span = Span::of(base64_start, base64_start + base64.len());
            self.push(K::Base64, self.token.span);
        }

        self.lexer.pos = end;
        self.advance();
        if self.at_keyword(END_KEYWORD) {
            self.take();
        } else {
            self.expected("`ENDSEC`");
        }
    }

    /// The offset after the keyword, its optional `;` and any comments.
    fn signature_content_start(&mut self) -> usize {
        let text = self.lexer.text;
        let mut start = self.lexer.pos;
        if text[start..].starts_with(';') {
            start += 1;
        }

        loop {
            let rest = text[start..].trim_ascii_start();
            if !rest.starts_with("/*") {
                return start;
            }

            match self.lexer.comment_end(text.len() - rest.len()) {
                Some(comment_end) => start = comment_end,
                None => return start,
            }
        }
    }
}

/// The Base64 text and white space at the start of `text`, without the `ENDSEC` after them.
fn signature_content(text: &str) -> &str {
    let mut len = text.bytes().take_while(|&byte| is_content(byte)).count();

    // The `/` of a comment is in the alphabet too.
    if text[..len].ends_with('/') && text[len..].starts_with('*') {
        len -= 1;
    }

    let run = text[..len].trim_end_matches(is_blank_character);
    let (before, last) = run.split_at(run.len().saturating_sub(END_KEYWORD.len()));
    if last.eq_ignore_ascii_case(END_KEYWORD) {
        before
    } else {
        run
    }
}

fn is_content(byte: u8) -> bool {
    is_word(byte) || is_blank(byte) || matches!(byte, b'+' | b'/' | b'=')
}

fn is_blank_character(character: char) -> bool {
    u8::try_from(character).is_ok_and(is_blank)
}
