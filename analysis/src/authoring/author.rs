//! Writes new instances and values that are valid for their types, in the style of the statement
//! that they go beside.

mod entities;
mod values;

use std::collections::BTreeMap;

use part21_schema::{EntityId, Slot, Type};
use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id};

use super::place::{Place, Section, is_of_product};
use super::text;
use crate::layout::layouts::{Layout, Layouts};
use crate::layout::role::Role;
use crate::layout::wanted::Wanted;
use crate::snapshot::Snapshot;

/// A value that needs more new instances than this is left to the writer.
const MAX_NEW: usize = 24;

/// How many of the nearest instances are considered for a reference.
const MAX_CANDIDATES: usize = 40;

/// A string of fixed width is padded to no more than this.
const MAX_PADDING: usize = 256;

/// Lists and selects are followed no deeper, since a type may contain itself.
const MAX_NESTING: u8 = 8;

/// Collects new instances until [`Author::finish`] makes edits of them.
pub(crate) struct Author<'a> {
    snapshot: &'a Snapshot,
    /// The statement that asks for the new instances.
    anchor: Statement,
    /// What goes between two parameters.
    pub separator: &'static str,
    /// What goes between an id and its record.
    pub equals: &'static str,
    free_ids: Box<dyn Iterator<Item = Id> + 'a>,
    lines: Vec<(Place, String)>,
    /// Only finished instances are here, so that new ones never refer to each other in a circle.
    created: Vec<(Id, EntityId)>,
    /// How many instances were begun, finished or not.
    started: usize,
}

impl<'a> Author<'a> {
    /// New instances go into the section of `anchor`, and are spaced as it is.
    pub fn new(snapshot: &'a Snapshot, anchor: Statement) -> Author<'a> {
        let after_id = anchor.tokens().nth(1);
        let is_spaced = after_id.is_some_and(|token| token.kind().is_trivia());

        Author {
            snapshot,
            separator: text::separator(&anchor),
            equals: if is_spaced { " = " } else { "=" },
            anchor,
            free_ids: Box::new(snapshot.free_ids()),
            lines: Vec::new(),
            created: Vec::new(),
            started: 0,
        }
    }

    /// An id that neither the file nor an earlier call has used.
    pub fn free_id(&mut self) -> Option<Id> {
        self.free_ids.next()
    }

    /// `ENTITY(a,b)`
    pub fn record(&self, entity: &str, parameters: &[String]) -> String {
        format!("{entity}({})", parameters.join(self.separator))
    }

    /// Adds an instance with exactly these parameters.
    pub fn write(&mut self, place: Place, id: Id, entity: &str, parameters: &[String]) {
        let record = self.record(entity, parameters);
        self.write_lines(place, format!("{id}{}{record};", self.equals));
    }

    /// Adds instances that are already worded.
    pub fn write_lines(&mut self, place: Place, lines: String) {
        self.lines.push((place, lines));
    }

    /// All that was written, as one text for the cursor.
    pub fn into_text(self) -> String {
        let lines: Vec<String> = self.lines.into_iter().map(|(_, line)| line).collect();
        lines.join("\n")
    }

    /// Whether the new instances go into a section of the file's main schema.
    pub fn has_main_schema(&self) -> bool {
        self.snapshot
            .db
            .has_main_schema_at(self.anchor.span().start)
    }

    /// The new products that a rule on categories may apply to: in the ARM encoding, only Parts.
    pub fn new_products(&self) -> Vec<Id> {
        let Some(layouts) = self.snapshot.layouts().filter(|_| self.has_main_schema()) else {
            return Vec::new();
        };
        let role = if self.snapshot.vocabulary().is_arm() {
            Role::Part
        } else {
            Role::Product
        };

        self.created
            .iter()
            .filter(|&&(_, entity)| layouts.simple(entity).role == role)
            .map(|&(id, _)| id)
            .collect()
    }

    /// The edits that add what was written. They keep clear of the instances that are `deleted`.
    pub fn finish(self, deleted: &dyn Fn(Id) -> bool) -> Vec<Edit> {
        if self.lines.is_empty() {
            return Vec::new();
        }
        let section = Section::around(&self.snapshot.db, &self.anchor, deleted);

        let mut by_offset: BTreeMap<u32, Vec<&str>> = BTreeMap::new();
        for run in self.lines.chunk_by(|a, b| a.0 == b.0) {
            let lines = by_offset.entry(section.offset(run[0].0)).or_default();
            lines.extend(run.iter().map(|(_, text)| text.as_str()));
        }

        by_offset
            .into_iter()
            .map(|(end, lines)| text::insert_after(self.snapshot, end, &lines.join("\n")))
            .collect()
    }

    /// Writes an instance, and whatever it needs that the file lacks.
    pub fn create(&mut self, layouts: &Layouts, id: Id, entity: EntityId) -> Option<()> {
        if self.started >= MAX_NEW {
            return None;
        }
        self.started += 1;

        let layout = layouts.simple(entity);
        let mut parameters = Vec::new();
        for field in &layout.parts[0].fields {
            let slot = &field.slot;
            let wanted = Wanted::in_new(&layouts.schema, entity, slot);
            let unique = layout
                .uniques
                .iter()
                .find(|it| it.attributes.contains(&slot.attribute));
            parameters.push(match unique {
                Some(rule) if !slot.optional && !slot.derived => {
                    self.unique_parameter(layouts, slot, &wanted, id, rule.entity)?
                }
                _ => self.parameter(layouts, slot, &wanted, &mut Vec::new())?,
            });
        }

        // A product's version belongs with that product, and not with other versions.
        let place = if is_of_product(layout) {
            Place::Anchor
        } else {
            Place::Nearest(entity)
        };
        self.write(place, id, layouts.name(entity), &parameters);
        self.created.push((id, entity));
        Some(())
    }

    /// A parameter for the new instance `id` that no other instance of `entity` is likely to have.
    fn unique_parameter(
        &mut self,
        layouts: &Layouts,
        slot: &Slot,
        wanted: &Wanted,
        id: Id,
        entity: EntityId,
    ) -> Option<String> {
        if let Type::String(width) = layouts.underlying(wanted.written()) {
            let width = match width {
                Some(width) if width.fixed => MAX_PADDING.min(width.max as usize),
                _ => 0,
            };
            return Some(format!("'{:0>width$}'", id.0));
        }

        let mut taken = self.candidates(layouts, wanted);
        taken.retain(|&candidate| self.is_used_by(candidate, entity));
        self.parameter(layouts, slot, wanted, &mut taken)
    }

    fn is_used_by(&self, id: Id, entity: EntityId) -> bool {
        self.snapshot
            .references_to(id)
            .filter_map(|(placed, reference)| placed.facts().owner(reference.span().start))
            .filter_map(|user| {
                self.snapshot
                    .db
                    .layouts_at(self.anchor.span().start)?
                    .layout(user.kind)
            })
            .any(|layout| layout.is_a(entity))
    }

    /// The nearest instances that fit. One that may have only so many users is not given another.
    fn candidates(&self, layouts: &Layouts, wanted: &Wanted) -> Vec<Id> {
        let fits = |layout: &Layout| {
            let mut inverses = layout.inverses.iter();
            wanted.accepts(layouts, layout)
                && inverses.all(|&it| layouts.inverse(it).1.upper.is_none())
        };

        let nearest = self
            .snapshot
            .db
            .nearest(self.anchor.span().start, Some(&fits));
        let mut candidates: Vec<Id> = nearest
            .map(|located| located.instance.id)
            .filter(|&id| Some(id) != self.anchor.id())
            .take(MAX_CANDIDATES)
            .collect();
        for &(id, entity) in &self.created {
            if fits(layouts.simple(entity)) {
                candidates.push(id);
            }
        }
        candidates
    }

    /// The nearest instance that fits, an unused one if there is one, or else a new one.
    fn reference(&mut self, layouts: &Layouts, wanted: &Wanted, taken: &mut Vec<Id>) -> Option<Id> {
        let existing = self
            .candidates(layouts, wanted)
            .into_iter()
            .filter(|id| !taken.contains(id))
            .min_by_key(|&id| self.snapshot.references_to(id).next().is_some());

        let id = match existing {
            Some(id) => id,
            None => {
                let entity = *self.entities_for(layouts, wanted.types()).first()?;
                let id = self.free_id()?;
                self.create(layouts, id, entity)?;
                id
            }
        };
        taken.push(id);
        Some(id)
    }
}

/// Whether values of the type refer to no instance.
fn is_simple(layouts: &Layouts, ty: &Type) -> bool {
    let mut ty = layouts.underlying(ty);
    for _ in 0..MAX_NESTING {
        match ty {
            Type::Aggregate(aggregate) => ty = layouts.underlying(&aggregate.element),
            Type::Entity(_) => return false,
            Type::Defined(id) => return layouts.schema.select(*id).is_none(),
            _ => return true,
        }
    }
    false
}
