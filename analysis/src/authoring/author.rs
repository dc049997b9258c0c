//! Writes new instances and values that are valid for their types, in the style of the statement they go beside.

use std::cmp::Reverse;

use part21_schema::{Aggregate, AggregateKind, EntityId, Slot, Type, TypeBody};
use part21_syntax::ast::Statement;
use part21_syntax::{Edit, Id, string};
use rustc_hash::{FxHashMap, FxHashSet};

use super::text;
use crate::layout::layouts::{Layout, Layouts, attribute};
use crate::layout::role::Role;
use crate::snapshot::Snapshot;

/// A value that needs more new instances than this is left to the writer.
const MAX_NEW: usize = 24;

/// How many of the nearest instances are considered for a reference.
const CANDIDATES: usize = 40;

pub(crate) struct Author<'a> {
    snapshot: &'a Snapshot,
    /// New instances go after it.
    anchor: Statement,
    pub separator: &'static str,
    equals: &'static str,
    free: Box<dyn Iterator<Item = Id> + 'a>,
    lines: Vec<String>,
    /// Only finished instances are here, so that new ones never refer to each other in a circle.
    created: Vec<(Id, EntityId)>,
    started: usize,
}

impl<'a> Author<'a> {
    pub fn new(snapshot: &'a Snapshot, anchor: Statement) -> Author<'a> {
        let equals = if anchor
            .tokens()
            .nth(1)
            .is_some_and(|second| second.kind().is_trivia())
        {
            " = "
        } else {
            "="
        };
        Author {
            snapshot,
            separator: text::separator(&anchor),
            equals,
            anchor,
            free: Box::new(snapshot.free_ids()),
            lines: Vec::new(),
            created: Vec::new(),
            started: 0,
        }
    }

    pub fn free_id(&mut self) -> Option<Id> {
        self.free.next()
    }

    pub fn record(&self, entity: &str, parameters: &[String]) -> String {
        format!("{entity}({})", parameters.join(self.separator))
    }

    pub fn write(&mut self, id: Id, entity: &str, parameters: &[String]) {
        self.lines.push(format!(
            "{id}{}{};",
            self.equals,
            self.record(entity, parameters)
        ));
    }

    /// The new products that a rule on categories may apply to: in the ARM encoding, only the Parts.
    pub fn new_products(&self) -> Vec<Id> {
        let role = if self.snapshot.vocabulary().is_arm() {
            Role::Part
        } else {
            Role::Product
        };
        let is_product = |entity| {
            self.snapshot
                .layouts()
                .is_some_and(|layouts| layouts.simple(entity).role == role)
        };
        self.created
            .iter()
            .filter(|(_, entity)| is_product(*entity))
            .map(|&(id, _)| id)
            .collect()
    }

    /// The edit that adds what was written.
    pub fn finish(self) -> Option<Edit> {
        (!self.lines.is_empty()).then(|| {
            text::insert_after(
                self.snapshot,
                self.anchor.span().end,
                &self.lines.join("\n"),
            )
        })
    }

    /// The entities that can stand wherever one of `types` is wanted: those that the file uses most nearby, then the simplest.
    pub fn entities_for(&self, layouts: &Layouts, types: &[Type]) -> Vec<EntityId> {
        let accepts = |layout: &Layout| {
            !layout.is_complex
                && layout.combination.is_ok()
                && types.iter().all(|ty| layouts.accepts(ty, layout))
        };
        let mut uses: FxHashMap<EntityId, usize> = FxHashMap::default();
        for layout in self
            .snapshot
            .db
            .nearest(self.anchor.span().start, Some(&accepts))
            .take(200)
            .filter_map(|located| self.snapshot.layout(located.instance))
        {
            *uses.entry(layout.parts[0].entity).or_default() += 1;
        }
        let is_wanted = |entity: EntityId, ty: &Type| match layouts.underlying(ty) {
            Type::Entity(wanted) => layouts.schema.is_a(entity, *wanted),
            Type::Defined(select) => layouts
                .schema
                .select(*select)
                .is_some_and(|select| select.accepts(entity)),
            _ => false,
        };
        let mut entities: Vec<EntityId> = layouts
            .schema
            .entities()
            .filter(|(id, entity)| !entity.is_abstract && types.iter().all(|ty| is_wanted(*id, ty)))
            .map(|(id, _)| id)
            .collect();
        entities.sort_by_cached_key(|&entity| {
            let declared = layouts.schema.entity(entity);
            let needs: Vec<&Slot> = layouts
                .schema
                .slots(entity)
                .iter()
                .filter(|slot| !slot.optional && !slot.derived && !is_simple(layouts, &slot.ty))
                .collect();
            // An ORIENTED_EDGE needs an edge itself, and a related category would have to list some product.
            let begs_question = needs
                .iter()
                .any(|slot| is_wanted(entity, &slot.ty) || &*slot.name == "products");
            // A supertype that adds no attribute, such as POINT, says nothing by itself.
            let is_hollow = declared.attributes.is_empty() && !declared.subtypes.is_empty();
            let is_named = !is_hollow
                && types
                    .iter()
                    .any(|ty| *layouts.underlying(ty) == Type::Entity(entity));
            let simplicity = (
                needs.len(),
                layouts.schema.ancestors(entity).len(),
                declared.name.len(),
            );
            (
                begs_question,
                Reverse(uses.get(&entity).copied()),
                !is_named,
                is_hollow,
                simplicity,
            )
        });
        entities
            .into_iter()
            .filter(|&entity| layouts.simple(entity).combination.is_ok())
            .take(4)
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
            let key = layout
                .uniques
                .iter()
                .find(|rule| rule.attributes.contains(&field.slot.attribute))
                .filter(|_| !field.slot.optional && !field.slot.derived);
            parameters.push(match (key, layouts.underlying(&field.slot.ty)) {
                (Some(_), Type::String(width)) => {
                    let width = width
                        .as_ref()
                        .filter(|width| width.fixed)
                        .map_or(0, |width| width.max.min(256) as usize);
                    format!("'{:0>width$}'", id.0)
                }
                (Some(rule), _) => self.parameter(
                    layouts,
                    &field.slot,
                    &mut self.used_by(rule.entity, layouts, &field.slot.ty),
                )?,
                (None, _) => self.parameter(layouts, &field.slot, &mut Vec::new())?,
            });
        }
        self.write(id, layouts.name(entity), &parameters);
        self.created.push((id, entity));
        Some(())
    }

    /// A parameter for `slot` that refers to none of `taken`.
    pub fn parameter(
        &mut self,
        layouts: &Layouts,
        slot: &Slot,
        taken: &mut Vec<Id>,
    ) -> Option<String> {
        match (slot.derived, slot.optional) {
            (true, _) => Some("*".to_owned()),
            (_, true) => Some("$".to_owned()),
            _ if attribute(&layouts.schema, "PRODUCT_CATEGORY", "name") == Some(slot.attribute) => {
                Some(string::encode(self.category_name()))
            }
            // The usual directions must not be zero.
            _ if slot.name.to_ascii_lowercase().starts_with("direction")
                && is_simple(layouts, &slot.ty) =>
            {
                self.value(layouts, &slot.ty, taken, 0)
                    .map(|value| value.replace("0.)", "1.)"))
            }
            _ => self.value(layouts, &slot.ty, taken, 0),
        }
    }

    /// The likeliest name that draws no finding, for the anchor if that is the category being filled in.
    fn category_name(&self) -> &'a str {
        let (graph, vocabulary) = (self.snapshot.category_graph(), self.snapshot.vocabulary());
        let category = self
            .anchor
            .id()
            .and_then(|id| graph.category(id))
            .filter(|_| self.started == 0);
        let products = category.into_iter().flat_map(|category| &category.products);
        let neighbours: FxHashSet<&str> = products
            .flat_map(|&product| &graph.products[product].categories)
            .map(|&index| graph.categories[index].name())
            .collect();
        let suits = |name: &&str| {
            let is_taken = vocabulary.follows_pdm
                && graph.categories.iter().any(|other| other.name() == *name);
            let is_allowed = vocabulary.allows_related(name)
                || category.is_none_or(|category| !category.is_related);
            is_allowed
                && !is_taken
                && neighbours
                    .iter()
                    .all(|other| !vocabulary.conflict(name, other))
        };
        vocabulary
            .terms
            .iter()
            .map(|term| term.name.as_str())
            .find(suits)
            .unwrap_or("")
    }

    pub fn value(
        &mut self,
        layouts: &Layouts,
        ty: &Type,
        taken: &mut Vec<Id>,
        depth: u8,
    ) -> Option<String> {
        if depth > 8 {
            return None;
        }
        Some(match layouts.underlying(ty) {
            Type::Integer => "1".to_owned(),
            Type::Real | Type::Number => if depth == 0 { "1." } else { "0." }.to_owned(),
            Type::Boolean | Type::Logical => ".F.".to_owned(),
            Type::String(Some(width)) if width.fixed => {
                format!("'{}'", "0".repeat(width.max.min(256) as usize))
            }
            Type::String(_) => "''".to_owned(),
            Type::Binary(_) => "\"0\"".to_owned(),
            Type::Generic => return None,
            Type::Aggregate(aggregate) => self.aggregate(layouts, aggregate, taken, depth)?,
            Type::Entity(_) => self.reference(layouts, ty, taken)?.to_string(),
            Type::Defined(id) => {
                match (
                    &layouts.schema.type_decl(*id).body,
                    layouts.schema.select(*id),
                ) {
                    (TypeBody::Enumeration(items), _) => format!(
                        ".{}.",
                        items
                            .iter()
                            .find(|item| matches!(&***item, "NOTDEFINED" | "UNSPECIFIED"))
                            .or(items.first())?
                    ),
                    (_, Some(select)) if select.entities.is_empty() => {
                        let member = *select
                            .types
                            .iter()
                            .find(|&&member| {
                                &*layouts.schema.type_decl(member).name == "LENGTH_MEASURE"
                            })
                            .or(select.types.first())?;
                        let inner = Type::Defined(member);
                        let depth = if is_simple(layouts, &inner) {
                            0
                        } else {
                            depth + 1
                        };
                        format!(
                            "{}({})",
                            layouts.schema.type_decl(member).name,
                            self.value(layouts, &inner, taken, depth)?
                        )
                    }
                    _ => self.reference(layouts, ty, taken)?.to_string(),
                }
            }
        })
    }

    fn aggregate(
        &mut self,
        layouts: &Layouts,
        aggregate: &Aggregate,
        taken: &mut Vec<Id>,
        depth: u8,
    ) -> Option<String> {
        let is_number = matches!(
            layouts.underlying(&aggregate.element),
            Type::Real | Type::Number | Type::Integer
        );
        let is_distinct = aggregate.unique || aggregate.kind == AggregateKind::Set;
        let len = match aggregate.size() {
            (_, Some(most @ ..=3)) if is_number && !is_distinct => most,
            (least, _) => Some(least).filter(|&least| least <= 16)?,
        };
        let members = (0..len)
            .map(|_| self.value(layouts, &aggregate.element, taken, depth + 1))
            .collect::<Option<Vec<_>>>()?;
        let repeats = is_distinct && members.windows(2).any(|pair| pair[0] == pair[1]);
        (!repeats).then(|| format!("({})", members.join(self.separator)))
    }

    /// The nearest instances that fit. One that may have only so many users is not given another.
    fn candidates(&self, layouts: &Layouts, ty: &Type) -> Vec<Id> {
        let accepts = |layout: &Layout| {
            layouts.accepts(ty, layout)
                && layout
                    .inverses
                    .iter()
                    .all(|&inverse| layouts.inverse(inverse).1.upper.is_none())
        };
        let existing = self
            .snapshot
            .db
            .nearest(self.anchor.span().start, Some(&accepts))
            .map(|located| located.instance.id);
        let created = self
            .created
            .iter()
            .filter(|(_, entity)| accepts(layouts.simple(*entity)))
            .map(|&(id, _)| id);
        existing
            .filter(|&id| Some(id) != self.anchor.id())
            .take(CANDIDATES)
            .chain(created)
            .collect()
    }

    /// The candidates that an instance of `entity` already refers to, and that would break its UNIQUE rule.
    fn used_by(&self, entity: EntityId, layouts: &Layouts, ty: &Type) -> Vec<Id> {
        let is_used = |&id: &Id| {
            let mut users = self
                .snapshot
                .references_to(id)
                .filter_map(|(placed, reference)| {
                    self.snapshot
                        .layout(placed.facts().owner(reference.span().start)?)
                });
            users.any(|user| user.is_a(entity))
        };
        self.candidates(layouts, ty)
            .into_iter()
            .filter(is_used)
            .collect()
    }

    /// The nearest instance that fits, an unused one if there is one, or else a new one.
    fn reference(&mut self, layouts: &Layouts, ty: &Type, taken: &mut Vec<Id>) -> Option<Id> {
        let free = self
            .candidates(layouts, ty)
            .into_iter()
            .filter(|id| !taken.contains(id));
        let found = free.min_by_key(|&id| self.snapshot.references_to(id).next().is_some());
        let id = match found {
            Some(id) => id,
            None => {
                let (entity, id) = (
                    *self
                        .entities_for(layouts, std::slice::from_ref(ty))
                        .first()?,
                    self.free_id()?,
                );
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
    for _ in 0..8 {
        match ty {
            Type::Aggregate(aggregate) => ty = layouts.underlying(&aggregate.element),
            Type::Entity(_) => return false,
            Type::Defined(id) => return layouts.schema.select(*id).is_none(),
            _ => return true,
        }
    }
    false
}
