//! The instances that an attribute accepts, nearest first, narrowed by an id or a word.

use part21_schema::{AggregateKind, Type};
use part21_syntax::{Id, Span, SyntaxKind};
use rustc_hash::FxHashSet;

use super::{Completion, CompletionKind, Completions, Cursor};
use crate::db::Located;
use crate::db::site::Site;
use crate::ide::search::starts_with;
use crate::layout::layouts::{Layout, Layouts};
use crate::layout::role::Role;
use crate::layout::wanted::Wanted;
use crate::snapshot::Snapshot;

const MAX_ITEMS: usize = 100;

/// Among how many of the nearest instances a typed word is looked for.
const MAX_LABELLED: usize = 5000;

/// How many bytes of a word after `#` are looked at, on either side of the cursor.
const MAX_WORD: u32 = 80;

/// The `#l-bracket` or `#für` that the cursor is in or at the end of. An id is no such word.
pub(super) fn searched_word(snapshot: &Snapshot, offset: u32) -> Option<Span> {
    let is_in_word = |it: char| it.is_alphanumeric() || matches!(it, '-' | '_' | '.');
    let buffer = snapshot.buffer();
    let near = buffer.slice(Span::new(offset.saturating_sub(MAX_WORD), offset));
    let (_, typed) = near.rsplit_once('#')?;
    if !typed.chars().all(is_in_word) || typed.chars().all(|it| it.is_ascii_digit()) {
        return None;
    }

    // In a string or a comment, the token starts earlier.
    let start = offset - typed.len() as u32 - 1;
    let token = snapshot.db.document.token_at(start)?;
    if token.span().start != start {
        return None;
    }

    let line_end = buffer.line_span(buffer.line_of(offset)).end;
    let end = line_end.min(offset.saturating_add(MAX_WORD));
    let after = buffer.slice(Span::new(offset, end.max(offset)));
    let rest = after.len() - after.trim_start_matches(is_in_word).len();
    Some(Span::new(start, offset + rest as u32))
}

pub(super) fn complete(cursor: &Cursor<'_>, site: &Site<'_>, out: &mut Completions) {
    if let Some(token) = &cursor.token
        && token.kind() != SyntaxKind::Unset
        && !cursor.is_on_id()
    {
        return;
    }

    let target = Target::at(site);
    let Some(candidates) = candidates(cursor, site, target.as_ref()) else {
        return;
    };

    let mut excluded = already_listed(cursor, site);
    excluded.extend(site.statement.id());
    excluded.extend(would_close_a_cycle(cursor, site).unwrap_or_default());

    let typed = cursor.typed();
    let word = typed.trim_start_matches(['#', '$']).to_lowercase();
    let opens_list = target.is_some_and(|target| target.opens_list);
    // An id that is defined twice is offered once.
    let ids = candidates
        .map(|located| located.instance.id)
        .filter(|&id| excluded.insert(id));

    let ids: Vec<Id> = match word.parse() {
        Ok(prefix) => ids
            .filter(|id| starts_with(id.0, prefix))
            .take(MAX_ITEMS)
            .collect(),
        Err(_) if word.is_empty() => ids.take(MAX_ITEMS).collect(),
        Err(_) => labelled(cursor.snapshot, ids, &word),
    };

    // The next letter may start a word, which the editor cannot match by itself.
    out.is_incomplete |= cursor.is_on_id() || ids.len() == MAX_ITEMS;
    let is_word = word.contains(|character: char| !character.is_ascii_digit());
    for id in ids {
        let mut item = reference_item(cursor, id, opens_list);
        if is_word {
            // Editors would look for the word in the id, and drop every item.
            item.filter = Some(format!("{typed} {}", item.label));
        }
        out.items.push(item);
    }
}

/// Where in a label a word was found, from best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    StartOfName,
    InDetail,
    InEntity,
}

/// The instances whose label has `word`, which is in lower case. Equal matches keep their order.
fn labelled(snapshot: &Snapshot, ids: impl Iterator<Item = Id>, word: &str) -> Vec<Id> {
    let mut matches = Vec::new();
    for id in ids.take(MAX_LABELLED) {
        let Some(label) = snapshot.label(id) else {
            continue;
        };

        let detail = label.detail().unwrap_or_default().to_lowercase();
        if detail.trim_start_matches('\'').starts_with(word) {
            matches.push((Match::StartOfName, id));
        } else if detail.contains(word) {
            matches.push((Match::InDetail, id));
        } else if label.entity().to_lowercase().contains(word) {
            matches.push((Match::InEntity, id));
        }
    }

    matches.sort_by(|(left, _), (right, _)| left.cmp(right));
    let best = matches.into_iter().take(MAX_ITEMS);
    best.map(|(_, id)| id).collect()
}

/// What a reference at the cursor must be.
struct Target<'a> {
    layouts: &'a Layouts,
    wanted: Wanted,
    /// A list is yet to be written, so its first element comes with the parentheses.
    opens_list: bool,
}

impl<'a> Target<'a> {
    fn at(site: &'a Site<'_>) -> Option<Target<'a>> {
        let layouts = site.declaration?.layouts;
        let wanted = site.wanted.as_ref()?;
        let (wanted, opens_list) = match wanted.aggregate(&layouts.schema) {
            Some((_, element)) => (element, true),
            None => (wanted.clone(), false),
        };

        Some(Target {
            layouts,
            wanted,
            opens_list,
        })
    }
}

/// The instances that may be meant, nearest first, or `None` if nothing speaks for a reference.
fn candidates<'a>(
    cursor: &Cursor<'a>,
    site: &Site<'_>,
    target: Option<&Target<'_>>,
) -> Option<Box<dyn Iterator<Item = Located<'a>> + 'a>> {
    let snapshot = cursor.snapshot;
    let start = site.statement.span().start;

    // The types of the header, or of a schema that stands in, cannot judge the file's instances.
    if let Some(target) = target
        && let Some(layouts) = snapshot.db.layouts_at(start)
        && std::ptr::eq(target.layouts, layouts)
    {
        let accepts = |layout: &Layout| target.wanted.accepts(layouts, layout);
        return Some(Box::new(snapshot.db.nearest(start, Some(&accepts))));
    }

    if let Some(mut known) = known_without_schema(cursor, site) {
        known.sort_by_key(|located| located.name.start.abs_diff(cursor.offset));
        return Some(Box::new(known.into_iter()));
    }

    if cursor.is_on_id() {
        return Some(Box::new(snapshot.db.nearest(start, None)));
    }
    None
}

fn reference_item(cursor: &Cursor<'_>, id: Id, opens_list: bool) -> Completion {
    let detail = cursor
        .snapshot
        .label(id)
        .map_or(String::new(), |label| label.to_string());
    let kind = CompletionKind::Reference;

    let mut item = Completion::new(kind, id.to_string(), detail, cursor.span());
    if opens_list {
        item.text = format!("({id})");
        item.snippet = Some(format!("({id}$0)"));
    }
    item
}

/// The products or the categories, for the attributes that take them whatever the schema.
fn known_without_schema<'a>(cursor: &Cursor<'a>, site: &Site<'_>) -> Option<Vec<Located<'a>>> {
    let snapshot = cursor.snapshot;
    let graph = snapshot.category_graph();

    let ids: Vec<Id> = match &*site.field()?.slot.name {
        "products" | "of_product" => graph.products.iter().map(|it| it.id).collect(),
        "category" | "sub_category" | "super_category" => {
            graph.categories.iter().map(|it| it.id).collect()
        }
        _ => return None,
    };

    let instances = ids.into_iter().filter_map(|id| snapshot.instance(id));
    Some(instances.collect())
}

/// The other members of the set that the cursor is in.
fn already_listed(cursor: &Cursor<'_>, site: &Site<'_>) -> FxHashSet<Id> {
    let mut listed = FxHashSet::default();
    if site.is_top_level() || !forbids_repeats(site) {
        return listed;
    }

    for member in site.list.items() {
        if let Some(token) = member.token()
            && cursor.token.as_ref() != Some(token)
            && let Some(id) = token.id()
        {
            listed.insert(id);
        }
    }
    listed
}

fn forbids_repeats(site: &Site<'_>) -> bool {
    let (Some(declared), Some(field)) = (site.declaration, site.field()) else {
        return false;
    };

    match declared.layouts.underlying(&field.slot.ty) {
        Type::Aggregate(aggregate) => aggregate.unique || aggregate.kind == AggregateKind::Set,
        _ => false,
    }
}

/// At one end of a category relationship, the other end and all that lies beyond it.
fn would_close_a_cycle(cursor: &Cursor<'_>, site: &Site<'_>) -> Option<Vec<Id>> {
    let declared = site.declaration?;
    if !matches!(declared.layout.role, Role::Relationship | Role::Hierarchy) {
        return None;
    }

    // The parent's attribute comes just before the child's.
    let is_child = &*site.field()?.slot.name == "sub_category";
    let other_position = if is_child {
        site.index.checked_sub(1)?
    } else {
        site.index + 1
    };
    if other_position >= declared.part.fields.len() {
        return None;
    }

    let graph = cursor.snapshot.category_graph();
    let other_parameter = site.record.parameters().nth(other_position)?;
    let other_end = [graph.category_index(other_parameter.token()?.id()?)?];
    let beyond: Vec<usize> = if is_child {
        graph.upwards(&other_end).collect()
    } else {
        graph.downwards(&other_end).collect()
    };

    let ids = beyond.into_iter().map(|index| graph.categories[index].id);
    Some(ids.collect())
}
