//! Semantic tokens.

use part21_analysis::ide::{self, SemanticKind};
use part21_syntax::Span;
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;

/// A token's type is its index here.
const TYPES: [(SemanticKind, SemanticTokenType); 9] = [
    (SemanticKind::Reference, SemanticTokenType::VARIABLE),
    (SemanticKind::Keyword, SemanticTokenType::KEYWORD),
    (SemanticKind::Entity, SemanticTokenType::CLASS),
    (SemanticKind::Type, SemanticTokenType::TYPE),
    (SemanticKind::Enumeration, SemanticTokenType::ENUM_MEMBER),
    (SemanticKind::Number, SemanticTokenType::NUMBER),
    (SemanticKind::String, SemanticTokenType::STRING),
    (SemanticKind::Comment, SemanticTokenType::COMMENT),
    (SemanticKind::Placeholder, SemanticTokenType::OPERATOR),
];

/// The analysis caps the tokens of one call, but never for a piece of this many bytes.
const PIECE_LEN: u32 = 32 << 10;
/// Of a single token, such as a comment over half the file, only so many bytes are marked.
const MAX_TOKEN_LEN: u32 = 64 << 10;

/// The names of the types and modifiers that tokens give by number.
pub fn token_legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, name)| name).to_vec(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

/// The tokens in a range that the client chose, up to the analysis's cap.
pub fn tokens_in(view: &View, within: Span) -> SemanticTokens {
    encode(view, ide::semantic_tokens(&view.snapshot, within), within)
}

/// Every token in a span, which the caller keeps to a size that is quick to send.
pub fn all_tokens_in(view: &View, within: Span) -> SemanticTokens {
    let mut tokens = Vec::new();
    let mut covered = 0;

    for start in (within.start..within.end).step_by(PIECE_LEN as usize) {
        let piece = Span::new(start, start.saturating_add(PIECE_LEN).min(within.end));
        for token in ide::semantic_tokens(&view.snapshot, piece) {
            // A token on the border comes with both pieces.
            if token.span.start >= covered {
                covered = token.span.end;
                tokens.push(token);
            }
        }
    }
    encode(view, tokens, within)
}

/// Each token's place is given relative to the one before it.
fn encode(view: &View, mut tokens: Vec<ide::SemanticToken>, within: Span) -> SemanticTokens {
    for token in &mut tokens {
        if token.span.len() > MAX_TOKEN_LEN {
            let start = token.span.start.max(within.start);
            let end = token.span.end.min(start.saturating_add(MAX_TOKEN_LEN));
            token.span = view.snapshot.buffer().clamp(Span::new(start, end));
        }
    }
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        return SemanticTokens::default();
    };

    let mut cursor = view.cursor(first.span.cover(last.span));
    let mut data = Vec::with_capacity(tokens.len());
    let mut previous = Position::default();
    for token in tokens {
        // Not every client takes a token that crosses lines.
        for line in lines(cursor.text(token.span), token.span.start) {
            let start = cursor.position(line.start);
            let end = cursor.position(line.end);
            if start.line != previous.line {
                previous.character = 0;
            }

            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - previous.character,
                length: end.character - start.character,
                token_type: type_number(token.kind),
                token_modifiers_bitset: u32::from(token.kind == SemanticKind::Definition),
            });
            previous = start;
        }
    }
    SemanticTokens {
        result_id: None,
        data,
    }
}

/// The spans of the lines that are not empty, in a text that starts at `start`.
fn lines(text: &str, mut start: u32) -> Vec<Span> {
    let mut spans = Vec::new();
    for line in text.split(['\n', '\r']) {
        let end = start + line.len() as u32;
        if !line.is_empty() {
            spans.push(Span::new(start, end));
        }
        start = end.saturating_add(1);
    }
    spans
}

fn type_number(kind: SemanticKind) -> u32 {
    // A definition is not listed: it has the first type, like a reference, and a modifier.
    let index = TYPES.iter().position(|(listed, _)| *listed == kind);
    index.unwrap_or(0) as u32
}
