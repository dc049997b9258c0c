//! Entity names, as snippets with a placeholder for each attribute.

use part21_schema::{EntityId, Slot};
use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::placeholders::Placeholders;
use super::{Completion, CompletionKind, Completions, Cursor};
use crate::glossary::describe_entity;
use crate::ide::markup::Markup;
use crate::layout::layouts::Layouts;

const MAX_ITEMS: usize = 200;

/// A whole schema has thousands of entities, so only the likeliest come with their meaning.
const MAX_DOCUMENTED: usize = 200;

/// The entities of so many instances around the cursor come before the others.
const NEARBY_INSTANCES: usize = 2000;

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
    let typed = cursor.typed();
    let mut entities = ranked(cursor, layouts, form);

    // With nothing typed there is nothing to choose by, so the editor gets the whole list.
    if !typed.is_empty() {
        entities.truncate(MAX_ITEMS);
        out.is_incomplete = true;
    }

    let span = cursor.span();
    let mut placeholders = Placeholders::new(cursor.snapshot, layouts, cursor.offset, form.id);
    for (position, entity) in entities.into_iter().enumerate() {
        let name = layouts.name(entity);
        let mut slots: Vec<&Slot> = layouts.schema.slots(entity).iter().collect();
        if form.is_partial {
            slots.retain(|slot| slot.attribute.entity == entity);
        }

        let attributes: Vec<&str> = slots.iter().map(|slot| &*slot.name).collect();
        let detail = format!("({})", attributes.join(", "));
        let mut item = Completion::new(CompletionKind::Entity, name, detail, span);

        item.text = format!("{}{name}", form.prefix);
        if let Some(suffix) = form.suffix {
            let parameters = placeholders.parameters(entity, &slots);
            item.snippet = Some(format!("{}({parameters}){suffix}", item.text));
        }
        if !typed.is_empty() {
            // Editors sort by how well this text matches, and know nothing of initials.
            // With every item as good a match, our order stands.
            item.filter = Some(format!("{typed} {name}"));
        }
        if position < MAX_DOCUMENTED {
            item.documentation = documentation(layouts, entity);
        }
        out.items.push(item);
    }
}

fn documentation(layouts: &Layouts, entity: EntityId) -> Option<Markup> {
    let mut markup = Markup::default();
    markup.text(&describe_entity(&layouts.schema, entity)?);
    Some(markup)
}

/// An entity's place in the list. Each field breaks the ties of the one before.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    closeness: Closeness,
    is_unused: bool,
    name_length: usize,
    entity: EntityId,
}

/// The entities that match what is typed, likeliest first.
fn ranked(cursor: &Cursor<'_>, layouts: &Layouts, form: &Form<'_>) -> Vec<EntityId> {
    let typed = cursor.typed().to_ascii_uppercase();
    let in_use = entities_in_use(cursor);
    let meant = layouts.schema.entity_written(&typed);

    let mut ranks = Vec::new();
    for (id, entity) in layouts.schema.entities() {
        if entity.is_abstract && !form.is_partial {
            continue;
        }
        let closeness = if meant == Some(id) {
            Some(Closeness::Whole)
        } else {
            closeness(&entity.name, &typed)
        };
        if let Some(closeness) = closeness {
            ranks.push(Rank {
                closeness,
                is_unused: !in_use.contains(&id),
                name_length: entity.name.len(),
                entity: id,
            });
        }
    }

    ranks.sort_unstable();
    ranks.into_iter().map(|rank| rank.entity).collect()
}

fn entities_in_use(cursor: &Cursor<'_>) -> FxHashSet<EntityId> {
    let snapshot = cursor.snapshot;
    let nearby = snapshot.db.nearest(cursor.offset, None);
    let layouts = snapshot.db.layouts_at(cursor.offset);

    nearby
        .take(NEARBY_INSTANCES)
        .filter_map(|located| layouts?.layout(located.instance.kind)?.parts.first())
        .map(|part| part.entity)
        .collect()
}

/// How typed letters match a name, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    /// The name, or its short name.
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

    if name.starts_with(typed) {
        Some(Closeness::Start)
    } else if initials == typed {
        Some(Closeness::Initials)
    } else if initials.starts_with(typed) {
        Some(Closeness::FirstInitials)
    } else if name.contains(typed) {
        Some(Closeness::Inside)
    } else if has_in_order(name, typed) {
        Some(Closeness::Scattered)
    } else {
        None
    }
}

fn has_in_order(name: &str, letters: &str) -> bool {
    let mut rest = name;
    for letter in letters.chars() {
        let Some((_, after)) = rest.split_once(letter) else {
            return false;
        };
        rest = after;
    }
    true
}
