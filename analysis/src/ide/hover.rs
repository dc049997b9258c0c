//! Hover: one file for each thing that can be hovered.

mod belonging;
mod category;
mod convention;
mod directive;
mod entity;
mod instance;
mod measure;
mod parameter;
mod reference_data;

use part21_syntax::ast::Token;
use part21_syntax::{Span, SyntaxKind};

pub(super) use category::{describe_term, standing};

use super::markup::Markup;
use crate::snapshot::Snapshot;

/// What there is to say about a token.
#[derive(Clone, Debug, PartialEq)]
pub struct Hover {
    /// The token, or the directive, that it is about.
    pub span: Span,
    /// What is shown.
    pub contents: Markup,
}

/// Describes what is at `offset`: an entity, an instance, a parameter or a directive's code.
pub fn hover(snapshot: &Snapshot, offset: u32) -> Option<Hover> {
    let token = snapshot.db.document.token_at(offset)?;
    let span = token.span();

    let mut contents = Markup::default();
    match token.kind() {
        SyntaxKind::Comment => return directive::hover(snapshot, offset),
        SyntaxKind::Keyword => entity::hover(snapshot, &token, &mut contents),
        SyntaxKind::LeftParen => aggregate(snapshot, span.start, &mut contents),
        SyntaxKind::RightParen => aggregate(snapshot, span.end, &mut contents),
        kind if kind.is_scalar() => scalar(snapshot, &token, &mut contents),
        _ => {}
    }

    if contents.plain.is_empty() {
        return None;
    }
    Some(Hover { span, contents })
}

/// `outside` is just outside a parenthesis, where the site is that of the aggregate as a whole.
fn aggregate(snapshot: &Snapshot, outside: u32, out: &mut Markup) {
    if let Some(site) = snapshot.db.site(outside)
        && let Some(parameter) = &site.parameter
        && parameter.list().is_some()
    {
        measure::hover(snapshot, &site, out);
        parameter::hover(snapshot, &site, out);
    }
}

fn scalar(snapshot: &Snapshot, token: &Token, out: &mut Markup) {
    if let Some(id) = token.id() {
        instance::hover(snapshot, id, out);
    }

    if let Some(site) = snapshot.db.site(token.span().start + 1)
        && site.token() == Some(token)
    {
        category::hover(snapshot, &site, out);
        convention::hover(snapshot, &site, out);
        reference_data::hover(snapshot, &site, out);
        measure::hover(snapshot, &site, out);
        parameter::hover(snapshot, &site, out);
    }
}
