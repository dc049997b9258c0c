//! Entity names, as snippets with a placeholder for each attribute.

use part21_schema::{EntityId, Slot};
use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::placeholders::Placeholders;
use super::{Completion, CompletionKind, Completions, Cursor};
use crate::layout::layouts::Layouts;

const MAX_ITEMS: usize = 200;

/// What is written with the name.
pub(super) struct Form<'a> {
    /// The instance that it is for.
    pub id: Option<Id>,
    /// Before it: the id of a new instance.
    pub prefix: &'a str,
    /// After the parameters; `None` where those are already there.
    pub suffix: Option<&'a str>,
    /// A record of a complex instance has only its entity's own attributes, and may be abstract.
    pub is_partial: bool,
}

pub(super) fn complete(
    cursor: &Cursor<'_>,
    layouts: &Layouts,
    form: &Form<'_>,
    out: &mut Completions,
) {
    let typed = cursor.typed().to_ascii_uppercase();
    let schema = &layouts.schema;
    let in_use: FxHashSet<EntityId> = cursor
        .snapshot
        .db
        .nearest(cursor.offset, None)
        .take(2000)
        .filter_map(|located| {
            Some(
                cursor
                    .snapshot
                    .layout(located.instance)?
                    .parts
                    .first()?
                    .entity,
            )
        })
        .collect();
    let candidates = schema
        .entities()
        .filter(|(_, entity)| form.is_partial || !entity.is_abstract);
    let mut ranked: Vec<_> = candidates
        .filter_map(|(id, entity)| {
            Some((
                closeness(&entity.name, &typed)?,
                !in_use.contains(&id),
                entity.name.len(),
                id,
            ))
        })
        .collect();
    ranked.sort_unstable();
    // With nothing typed there is nothing to choose by, and the editor can filter the whole list itself.
    let limit = if typed.is_empty() {
        usize::MAX
    } else {
        MAX_ITEMS
    };
    out.is_incomplete |= !typed.is_empty();
    let span = cursor.span();
    let mut placeholders = Placeholders::new(cursor.snapshot, layouts, cursor.offset, form.id);
    for (.., id) in ranked.into_iter().take(limit) {
        let name = layouts.name(id);
        let slots: Vec<&Slot> = schema
            .slots(id)
            .iter()
            .filter(|slot| !form.is_partial || slot.attribute.entity == id)
            .collect();
        let names: Vec<&str> = slots.iter().map(|slot| &*slot.name).collect();
        let mut item = Completion::new(
            CompletionKind::Entity,
            name,
            format!("({})", names.join(", ")),
            span,
        );
        item.text = format!("{}{name}", form.prefix);
        if let Some(suffix) = form.suffix {
            let parameters = placeholders.parameters(&slots);
            item.snippet = Some(format!("{}({parameters}){suffix}", item.text));
        }
        if !typed.is_empty() {
            // Editors sort by how well this text matches, and know nothing of initials.
            // With every item as good a match, our order stands.
            item.filter = Some(format!("{} {name}", cursor.typed()));
        }
        out.items.push(item);
    }
}

/// How typed letters match a name, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Whole,
    Start,
    /// `PRPC` for PRODUCT_RELATED_PRODUCT_CATEGORY.
    Initials,
    FirstInitials,
    Inside,
    /// The letters are there in order, with others between.
    Scattered,
}

fn closeness(name: &str, typed: &str) -> Option<Closeness> {
    let initials: String = name.split('_').filter_map(|word| word.get(..1)).collect();
    let mut letters = name.bytes();
    if name == typed {
        Some(Closeness::Whole)
    } else if name.starts_with(typed) {
        Some(Closeness::Start)
    } else if initials == typed {
        Some(Closeness::Initials)
    } else if initials.starts_with(typed) {
        Some(Closeness::FirstInitials)
    } else if name.contains(typed) {
        Some(Closeness::Inside)
    } else if typed
        .bytes()
        .all(|wanted| letters.any(|letter| letter == wanted))
    {
        Some(Closeness::Scattered)
    } else {
        None
    }
}
