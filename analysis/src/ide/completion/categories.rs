//! The names that a category may have, likeliest first.

use super::{CompletionKind, Completions, Cursor};
use crate::db::site::Site;
use crate::dialect::profile::Encoding;
use crate::dialect::vocabulary::{Source, Term};
use crate::ide::hover::describe_term;
use crate::ide::markup::Markup;
use crate::layout::role::Role;

/// Of a category's parents, only so many decide the order of the names.
const MAX_PARENTS: usize = 8;

/// From this level of the category tree on, a name is a refinement that fits under any parent.
const REFINEMENT_LEVEL: u8 = 3;

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let Some(declared) = site.declaration else {
        return;
    };
    if !site.is_top_level() || !site.is_in("PRODUCT_CATEGORY", "name") {
        return;
    }

    let vocabulary = cursor.snapshot.vocabulary();
    let is_related = declared.layout.role == Role::RelatedCategory;
    let mut terms: Vec<&Term> = vocabulary.terms.iter().collect();
    if is_related {
        terms.retain(|term| vocabulary.allows_related(&term.name));
    }

    let parents = parent_names(cursor, site);
    let encoding = vocabulary.profile.map(|profile| profile.encoding);
    if !parents.is_empty() {
        terms.sort_by_key(|term| fit_under(term, &parents));
    } else if !is_related && encoding == Some(Encoding::Aim) {
        // A plain category groups others, so the general names come first.
        terms.sort_by_key(|term| !term.is_root());
    }

    for term in terms {
        let Some(mut item) = cursor.string(CompletionKind::Category, &term.name, detail(term))
        else {
            continue;
        };

        let mut documentation = Markup::default();
        describe_term(vocabulary, term, is_related, &mut documentation);
        item.documentation = Some(documentation);
        out.items.push(item);
    }
}

/// The names of the categories directly above the one that is being named.
fn parent_names<'a>(cursor: &Cursor<'a>, site: &Site<'_>) -> Vec<&'a str> {
    let graph = cursor.snapshot.category_graph();
    let Some(index) = site.statement.id().and_then(|id| graph.category_index(id)) else {
        return Vec::new();
    };

    graph
        .parents(index)
        .take(MAX_PARENTS)
        .map(|parent| graph.categories[parent].name())
        .collect()
}

/// How well a name suits a sub-category, the best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    BelongsThere,
    Refinement,
    BelongsElsewhere,
}

fn fit_under(term: &Term, parents: &[&str]) -> Fit {
    let usual_parent = term.parent.as_deref();

    if usual_parent.is_some_and(|parent| parents.contains(&parent)) {
        Fit::BelongsThere
    } else if term.level.is_some_and(|level| level >= REFINEMENT_LEVEL) {
        Fit::Refinement
    } else {
        Fit::BelongsElsewhere
    }
}

fn detail(term: &Term) -> &str {
    if term.source == Source::Agreed && term.summary().is_empty() {
        "Agreed with partners."
    } else {
        term.summary()
    }
}
