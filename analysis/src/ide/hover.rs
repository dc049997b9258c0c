//! Hover: one file for each thing that can be hovered.

mod category;
mod directive;
mod entity;
mod instance;
mod parameter;

use part21_syntax::{Span, SyntaxKind};

pub(super) use category::describe_term;

use super::markup::Markup;
use crate::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq)]
pub struct Hover {
    pub span: Span,
    pub contents: Markup,
}

pub fn hover(snapshot: &Snapshot, offset: u32) -> Option<Hover> {
    let token = snapshot.db.document.token_at(offset)?;
    let mut out = Markup::default();
    match token.kind() {
        SyntaxKind::Comment => return directive::hover(snapshot, offset),
        SyntaxKind::Keyword => entity::hover(snapshot, &token, &mut out)?,
        SyntaxKind::LeftParen | SyntaxKind::RightParen => {
            // Just outside an aggregate's parenthesis, the site is the aggregate's own.
            let outside = if token.kind() == SyntaxKind::LeftParen {
                token.span().start
            } else {
                token.span().end
            };
            let site = snapshot.db.site(outside).filter(|site| {
                site.parameter
                    .as_ref()
                    .is_some_and(|parameter| parameter.list().is_some())
            })?;
            parameter::hover(snapshot, &site, &mut out);
        }
        kind if kind.is_scalar() => {
            let site = snapshot
                .db
                .site(token.span().start + 1)
                .filter(|site| site.token() == Some(&token));
            if let Some(id) = token.id() {
                instance::hover(snapshot, id, &mut out);
            }
            if let Some(site) = &site {
                category::hover(snapshot, site, &mut out);
                parameter::hover(snapshot, site, &mut out);
            }
        }
        _ => return None,
    }
    (!out.plain.is_empty()).then_some(Hover {
        span: token.span(),
        contents: out,
    })
}
