//! Chooses the entity of a new instance.

use std::cmp::Reverse;

use part21_schema::{EntityId, Type};
use rustc_hash::FxHashMap;

use super::{Author, is_simple};
use crate::layout::layouts::{Layout, Layouts};

const MAX_ENTITIES: usize = 4;

/// How many of the nearest instances tell which entities the file uses.
const MAX_SAMPLED: usize = 200;

/// The least is the best. The fields count in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// An ORIENTED_EDGE needs an edge itself, and a related category needs some product to list.
    only_defers: bool,
    uses_nearby: Reverse<usize>,
    /// Whether the attribute names this very entity, and not a supertype or a select.
    is_named: Reverse<bool>,
    /// A supertype that adds no attribute, such as POINT, says nothing by itself.
    is_hollow: bool,
    required_references: usize,
    ancestors: usize,
    name_length: usize,
}

impl Author<'_> {
    /// The entities that suit all of `types`: those that are used most nearby, then the simplest.
    pub fn entities_for(&self, layouts: &Layouts, types: &[Type]) -> Vec<EntityId> {
        let mut entities = Vec::new();
        for (id, entity) in layouts.schema.entities() {
            if !entity.is_abstract && types.iter().all(|ty| suits(layouts, id, ty)) {
                entities.push(id);
            }
        }

        let uses = self.uses_nearby(layouts, types);
        entities.sort_by_cached_key(|&entity| {
            rank(
                layouts,
                entity,
                types,
                uses.get(&entity).copied().unwrap_or(0),
            )
        });
        entities
            .into_iter()
            .filter(|&entity| layouts.simple(entity).combination.is_ok())
            .take(MAX_ENTITIES)
            .collect()
    }

    /// How many of the nearest instances that suit all of `types` are of each entity.
    fn uses_nearby(&self, layouts: &Layouts, types: &[Type]) -> FxHashMap<EntityId, usize> {
        let fits = |layout: &Layout| {
            !layout.is_complex
                && layout.combination.is_ok()
                && types.iter().all(|ty| layouts.accepts(ty, layout))
        };
        let nearest = self
            .snapshot
            .db
            .nearest(self.anchor.span().start, Some(&fits));

        let mut uses = FxHashMap::default();
        for located in nearest.take(MAX_SAMPLED) {
            if let Some(layout) = layouts.layout(located.instance.kind) {
                *uses.entry(layout.parts[0].entity).or_default() += 1;
            }
        }
        uses
    }
}

fn suits(layouts: &Layouts, entity: EntityId, ty: &Type) -> bool {
    let schema = &layouts.schema;
    match layouts.underlying(ty) {
        Type::Entity(wanted) => schema.is_a(entity, *wanted),
        Type::Defined(id) => schema
            .select(*id)
            .is_some_and(|select| select.accepts(entity)),
        _ => false,
    }
}

fn rank(layouts: &Layouts, entity: EntityId, types: &[Type], uses_nearby: usize) -> Rank {
    let mut required_references = 0;
    let mut only_defers = false;
    for slot in layouts.schema.slots(entity).iter() {
        if !slot.optional && !slot.derived && !is_simple(layouts, &slot.ty) {
            required_references += 1;
            only_defers |= suits(layouts, entity, &slot.ty) || &*slot.name == "products";
        }
    }

    let declared = layouts.schema.entity(entity);
    let is_hollow = declared.attributes.is_empty() && !declared.subtypes.is_empty();
    let is_named = types
        .iter()
        .any(|ty| *layouts.underlying(ty) == Type::Entity(entity));
    Rank {
        only_defers,
        uses_nearby: Reverse(uses_nearby),
        is_named: Reverse(is_named && !is_hollow),
        is_hollow,
        required_references,
        ancestors: layouts.schema.ancestors(entity).len(),
        name_length: declared.name.len(),
    }
}
