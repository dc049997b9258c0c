//! Semantic tokens.

use part21_analysis::ide::{self, SemanticKind};
use part21_syntax::Span;
use tower_lsp::lsp_types::*;

use crate::lsp::convert::View;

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

/// A larger document has its tokens by range only.
const MAX_WHOLE: u32 = 100_000;
/// Of a single token, such as a comment over half the file, only so much is marked.
const MAX_TOKEN: u32 = 1 << 16;

pub fn token_legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, name)| name).to_vec(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

pub fn all_tokens(view: &View) -> Option<SemanticTokens> {
    let len = view.snapshot.buffer().len();
    (len <= MAX_WHOLE).then(|| tokens_in(view, Span::new(0, len)))
}

pub fn tokens_in(view: &View, within: Span) -> SemanticTokens {
    let mut tokens = ide::semantic_tokens(&view.snapshot, within);
    for token in tokens
        .iter_mut()
        .filter(|token| token.span.len() > MAX_TOKEN)
    {
        let start = token.span.start.max(within.start);
        token.span = view
            .snapshot
            .buffer()
            .clamp(Span::new(start, token.span.end.min(start + MAX_TOKEN)));
    }
    let mut cursor = view.cursor(
        tokens
            .first()
            .zip(tokens.last())
            .map_or(Span::default(), |(first, last)| first.span.cover(last.span)),
    );
    let (mut data, mut previous) = (Vec::with_capacity(tokens.len()), Position::default());
    let mut lengths = Vec::new();
    for token in tokens {
        let is_definition = token.kind == SemanticKind::Definition;
        let token_type = TYPES
            .iter()
            .position(|(kind, _)| *kind == token.kind)
            .unwrap_or(0) as u32;
        // Not every client takes a token that crosses lines.
        lengths.clear();
        lengths.extend(
            cursor
                .text(token.span)
                .split(['\n', '\r'])
                .map(|line| line.len() as u32),
        );
        let mut offset = token.span.start;
        for &len in &lengths {
            if len > 0 {
                let (start, end) = (cursor.position(offset), cursor.position(offset + len));
                let delta_start = start.character
                    - if start.line == previous.line {
                        previous.character
                    } else {
                        0
                    };
                let length = end.character - start.character;
                data.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset: is_definition.into(),
                });
                previous = start;
            }
            offset += len + 1;
        }
    }
    SemanticTokens {
        result_id: None,
        data,
    }
}
