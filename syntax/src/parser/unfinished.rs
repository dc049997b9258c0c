//! Tells a statement that the end of the text cuts short from one that has a mistake.

use crate::SyntaxKind as K;
use crate::lexer::Lexer;

/// How the statements start that a string has run into when it lacks an apostrophe.
const STATEMENT_STARTS: [&str; 4] = ["#", "ENDSEC", "FILE_", "/*"];

/// Whether all of `text` may be the start of one statement, or of a comment, that has no end yet.
pub fn is_unfinished(text: &str) -> bool {
    let mut lexer = Lexer::new(text, 0);
    let mut has_equals = false;

    loop {
        let token = lexer.token();
        match token.kind {
            K::End => return true,
            K::Semicolon => return false,
            K::Equals if has_equals => return false,
            K::Equals => has_equals = true,
            kind if kind.is_string() && hides_statement(&text[token.span.range()]) => return false,
            _ => {}
        }
    }
}

fn hides_statement(string: &str) -> bool {
    string.split(");").skip(1).any(|after| {
        let next = after.trim_start();
        STATEMENT_STARTS.iter().any(|start| next.starts_with(start))
    })
}
