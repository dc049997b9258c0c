//! The instances that a slot accepts, nearest first.

use part21_schema::{AggregateKind, Type};
use part21_syntax::{Id, SyntaxKind};
use rustc_hash::FxHashSet;

use super::{Completion, CompletionKind, Completions, Cursor};
use crate::db::Located;
use crate::db::site::Site;
use crate::ide::navigation::summary;
use crate::layout::layouts::Layout;
use crate::layout::role::Role;

const MAX_ITEMS: usize = 100;

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    let snapshot = cursor.snapshot;
    let typed = cursor.typed();
    let has_hash = cursor
        .token
        .as_ref()
        .is_some_and(|token| token.raw().starts_with('#'));
    if !has_hash
        && cursor
            .token
            .as_ref()
            .is_some_and(|token| token.kind() != SyntaxKind::Unset)
    {
        return;
    }
    let wanted = site
        .declaration
        .zip(site.ty.as_ref())
        .map(|(declared, ty)| (declared.layouts, declared.layouts.underlying(ty)));
    // Where the list is yet to be written, its first element comes with the parentheses.
    let (wanted, opens_list) = match wanted {
        Some((layouts, Type::Aggregate(aggregate))) => (Some((layouts, &aggregate.element)), true),
        _ => (wanted, false),
    };
    let has_own_layouts = wanted
        .zip(snapshot.layouts())
        .is_some_and(|((layouts, _), own)| std::ptr::eq(layouts, own));
    let accepts = |layout: &Layout| wanted.is_some_and(|(layouts, ty)| layouts.accepts(ty, layout));
    let candidates: Box<dyn Iterator<Item = Located<'_>>> = if has_own_layouts {
        Box::new(
            snapshot
                .db
                .nearest(site.statement.span().start, Some(&accepts)),
        )
    } else if let Some(mut ids) = known_without_schema(cursor, site) {
        ids.sort_by_key(|located| located.name.start.abs_diff(cursor.offset));
        Box::new(ids.into_iter())
    } else if has_hash {
        Box::new(snapshot.db.nearest(site.statement.span().start, None))
    } else {
        return;
    };
    let mut excluded = already_listed(cursor, site);
    excluded.extend(site.statement.id());
    excluded.extend(would_close_a_cycle(cursor, site).into_iter().flatten());
    let prefix: Option<u64> = typed.trim_start_matches('#').parse().ok();
    let ids = candidates
        .map(|located| located.instance.id)
        .filter(|id| prefix.is_none_or(|prefix| starts_with(id.0, prefix)) && excluded.insert(*id));
    for id in ids.take(MAX_ITEMS) {
        let detail = summary(snapshot, id)
            .map(|summary| summary.describe())
            .unwrap_or_default();
        let item = Completion::new(
            CompletionKind::Reference,
            id.to_string(),
            detail,
            cursor.span(),
        );
        out.items.push(if opens_list {
            Completion {
                text: format!("({id})"),
                snippet: Some(format!("({id}$0)")),
                ..item
            }
        } else {
            item
        });
    }
    out.is_incomplete |= out.items.len() >= MAX_ITEMS || prefix.is_some();
}

/// Whether the decimal digits of `number` start with those of `prefix`.
fn starts_with(number: u64, prefix: u64) -> bool {
    let digits = |number: u64| number.checked_ilog10().unwrap_or(0);
    digits(number)
        .checked_sub(digits(prefix))
        .is_some_and(|rest| number / 10u64.pow(rest) == prefix)
}

/// The products or the categories, in the slots that are known to take them whatever the schema.
fn known_without_schema<'a>(cursor: &Cursor<'a>, site: &Site<'_>) -> Option<Vec<Located<'a>>> {
    let (snapshot, graph) = (cursor.snapshot, cursor.snapshot.category_graph());
    let ids: Vec<Id> = match &*site.field()?.slot.name {
        "products" | "of_product" => graph.products.iter().map(|product| product.id).collect(),
        "category" | "sub_category" | "super_category" => graph
            .categories
            .iter()
            .map(|category| category.id)
            .collect(),
        _ => return None,
    };
    Some(
        ids.into_iter()
            .filter_map(|id| snapshot.instance(id))
            .collect(),
    )
}

/// The other members of the set that the cursor is in.
fn already_listed(cursor: &Cursor<'_>, site: &Site<'_>) -> FxHashSet<Id> {
    let aggregate = site
        .declaration
        .zip(site.field())
        .map(|(declared, field)| declared.layouts.underlying(&field.slot.ty));
    let is_set = matches!(aggregate, Some(Type::Aggregate(aggregate)) if aggregate.unique || aggregate.kind == AggregateKind::Set);
    let members = site.list.items().filter(|_| is_set && !site.is_top_level());
    members
        .filter_map(|member| {
            member
                .token()
                .filter(|&token| Some(token) != cursor.token.as_ref())?
                .id()
        })
        .collect()
}

/// At one end of a category relationship, the other end and all that lies beyond it.
fn would_close_a_cycle(cursor: &Cursor<'_>, site: &Site<'_>) -> Option<Vec<Id>> {
    let graph = cursor.snapshot.category_graph();
    let declared = site
        .declaration
        .filter(|declared| matches!(declared.layout.role, Role::Relationship | Role::Hierarchy))?;
    let is_child = &*site.field()?.slot.name == "sub_category";
    let other = if is_child {
        site.index.checked_sub(1)?
    } else {
        site.index + 1
    };
    declared.part.fields.get(other)?;
    let other = [graph.category_index(site.record.parameters().nth(other)?.token()?.id()?)?];
    let id = |index: usize| graph.categories[index].id;
    Some(if is_child {
        graph.upwards(&other).map(id).collect()
    } else {
        graph.downwards(&other).map(id).collect()
    })
}
