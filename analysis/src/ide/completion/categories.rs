//! The names that a category may have, likeliest first.

use super::{CompletionKind, Completions, Cursor};
use crate::db::site::Site;
use crate::dialect::profile::Encoding;
use crate::dialect::vocabulary::Source;
use crate::ide::hover::describe_term;
use crate::ide::markup::Markup;
use crate::layout::role::Role;

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let Some(declared) = site
        .declaration
        .filter(|_| site.is_top_level() && site.is_in("PRODUCT_CATEGORY", "name"))
    else {
        return;
    };
    let (graph, vocabulary) = (
        cursor.snapshot.category_graph(),
        cursor.snapshot.vocabulary(),
    );
    let is_related = declared.layout.role == Role::RelatedCategory;
    let index = site.statement.id().and_then(|id| graph.category_index(id));
    let parents: Vec<&str> = index
        .into_iter()
        .flat_map(|index| graph.parents(index))
        .take(8)
        .map(|parent| graph.categories[parent].name())
        .collect();
    let is_plain_aim = !is_related
        && vocabulary
            .profile
            .is_some_and(|profile| profile.encoding == Encoding::Aim);
    let mut terms: Vec<_> = vocabulary
        .terms
        .iter()
        .filter(|term| !is_related || vocabulary.allows_related(&term.name))
        .collect();
    // Under a parent, the names that belong there come first; on a plain category, the general ones.
    terms.sort_by_key(|term| match parents.as_slice() {
        [] => u8::from(is_plain_aim && !term.is_root()),
        _ if term
            .parent
            .as_deref()
            .is_some_and(|parent| parents.contains(&parent)) =>
        {
            0
        }
        _ => 1 + u8::from(term.level.is_none_or(|level| level < 3)),
    });
    out.items.extend(terms.into_iter().filter_map(|term| {
        let summary = term.summary();
        let detail = if term.source == Source::Agreed && summary.is_empty() {
            "Agreed with partners."
        } else {
            summary
        };
        let mut item = cursor.string(CompletionKind::Category, &term.name, detail)?;
        describe_term(
            vocabulary,
            term,
            is_related,
            item.documentation.insert(Markup::default()),
        );
        Some(item)
    }));
}
