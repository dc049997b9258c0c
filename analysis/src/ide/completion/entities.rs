//! Entity names, as snippets with a placeholder for each attribute.

use part21_schema::{EntityId, Slot, Type};
use rustc_hash::FxHashSet;

use super::{Completion, CompletionKind, Completions, Cursor};
use crate::model::Model;

const MAX_ITEMS: usize = 200;

/// What is written with the name.
pub(super) struct Form<'a> {
    /// Before it: the id of a new instance.
    pub prefix: &'a str,
    /// After the parameters; `None` where those are already there.
    pub suffix: Option<&'a str>,
    /// A record of a complex instance has only its entity's own attributes, and may be abstract.
    pub is_partial: bool,
}

pub(super) fn complete(cursor: &Cursor<'_>, model: &Model, form: &Form<'_>, out: &mut Completions) {
    let typed = cursor.typed().to_ascii_uppercase();
    let schema = &model.schema;
    let in_use: FxHashSet<EntityId> = cursor
        .snapshot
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
    for (.., id) in ranked.into_iter().take(limit) {
        let name = model.name(id);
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
            let placeholders: Vec<String> = slots
                .iter()
                .zip(1..)
                .map(|(slot, stop)| placeholder(model, slot, stop))
                .collect();
            item.snippet = Some(format!("{}({}){suffix}", item.text, placeholders.join(",")));
        }
        out.items.push(item);
    }
}

/// Lower is closer; `None` unless `name` has the typed letters in order.
fn closeness(name: &str, typed: &str) -> Option<u8> {
    let mut letters = name.bytes();
    match name.find(typed) {
        Some(0) => Some(u8::from(name != typed)),
        Some(_) => Some(3),
        None if name
            .split('_')
            .filter_map(|word| word.bytes().next())
            .take(typed.len())
            .eq(typed.bytes()) =>
        {
            Some(2)
        }
        None => typed
            .bytes()
            .all(|wanted| letters.any(|letter| letter == wanted))
            .then_some(4),
    }
}

fn placeholder(model: &Model, slot: &Slot, stop: usize) -> String {
    let named = format!("${{{stop}:{}}}", slot.name);
    match model.underlying(&slot.ty) {
        _ if slot.derived => "*".to_owned(),
        _ if slot.optional => named,
        Type::String(_) => format!("'{named}'"),
        Type::Aggregate(_) => format!("({named})"),
        _ => named,
    }
}
