//! Semantic tokens.

use part21_syntax::ast::Token;
use part21_syntax::{Span, SyntaxKind as K};

use crate::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    Keyword,
    Entity,
    Type,
    Reference,
    Definition,
    Enumeration,
    Number,
    String,
    Comment,
    /// `$` and `*`
    Placeholder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SemanticToken {
    /// It may cross lines.
    pub span: Span,
    pub kind: SemanticKind,
}

const MAX_TOKENS: usize = 50_000;

pub fn semantic_tokens(snapshot: &Snapshot, span: Span) -> Vec<SemanticToken> {
    let document = &snapshot.db.document;
    let tokens = document
        .blocks_in(span)
        .iter()
        .flat_map(|placed| document.block_tree(placed).tokens_in(span));
    tokens
        .filter_map(|token| {
            Some(SemanticToken {
                span: token.span(),
                kind: classify(&token)?,
            })
        })
        .take(MAX_TOKENS)
        .collect()
}

fn classify(token: &Token) -> Option<SemanticKind> {
    Some(match token.kind() {
        K::Keyword => match token.named_record() {
            Some(record) if record.is_typed_parameter() => SemanticKind::Type,
            Some(_) => SemanticKind::Entity,
            None => SemanticKind::Keyword,
        },
        K::InstanceName | K::ValueName | K::Resource if token.is_definition() => {
            SemanticKind::Definition
        }
        K::InstanceName | K::ValueName | K::Constant => SemanticKind::Reference,
        K::Enumeration => SemanticKind::Enumeration,
        K::Integer | K::Real | K::Binary => SemanticKind::Number,
        K::String | K::BrokenString | K::Resource | K::Base64 => SemanticKind::String,
        K::Comment => SemanticKind::Comment,
        K::Unset | K::Derived => SemanticKind::Placeholder,
        _ => return None,
    })
}
