//! Where new instances go: beside their kind, in the section of the statement that asks for them,
//! and never between a product, its version and its definition.

use part21_schema::EntityId;
use part21_syntax::ast::Statement;
use part21_syntax::{Id, Span};

use crate::db::landmarks::landmarks;
use crate::db::{Db, Located};
use crate::facts::notes::Item;
use crate::layout::layouts::Layout;
use crate::layout::structure::StructureRole;

/// A product and its version that are more instances apart than this are not read as one piece.
const MAX_APART: usize = 6;

/// A product's cluster ends where more instances in a row than this have nothing to do with it.
const MAX_STRANGERS: usize = 3;

/// No more instances than this are passed on the way to the end of a cluster.
const MAX_CLUSTER: usize = 48;

/// An instance that names a product only after so many others is not about that product.
const MAX_REFERENCES: usize = 64;

/// Where a new instance belongs. If the file has nothing of the sort, it is [`Place::Anchor`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// After the statement that asks for it, or after the cluster of the product that this is.
    Anchor,
    /// After the instance of this entity that is nearest to that statement.
    Nearest(EntityId),
    /// After the last instance of the first of these entities that the file has.
    Last(&'static [&'static str]),
}

/// The section around the statement that asks for new instances.
pub(super) struct Section<'a> {
    db: &'a Db,
    anchor: &'a Statement,
    span: Span,
    /// The instances that the same action deletes, so that nothing can go after them.
    deleted: &'a dyn Fn(Id) -> bool,
}

impl<'a> Section<'a> {
    pub fn around(db: &'a Db, anchor: &'a Statement, deleted: &'a dyn Fn(Id) -> bool) -> Self {
        let mut span = Span::new(0, db.buffer().len());
        for landmark in landmarks(db) {
            if !matches!(landmark.item, Item::Marker(_)) {
                continue;
            }
            if landmark.span.start > anchor.span().start {
                span.end = landmark.span.start;
                break;
            }
            span.start = landmark.span.start;
        }

        Section {
            db,
            anchor,
            span,
            deleted,
        }
    }

    /// The end of the statement after which instances for `place` go.
    pub fn offset(&self, place: Place) -> u32 {
        let neighbour = self.neighbour(place).or_else(|| self.anchor_instance());
        let Some(neighbour) = neighbour else {
            return self.anchor.span().end;
        };

        let last = self.past_product(self.end_of_cluster(neighbour));
        self.end_of(last)
            .or_else(|| self.end_of(neighbour))
            .unwrap_or(self.anchor.span().end)
    }

    fn anchor_instance(&self) -> Option<Located<'a>> {
        let mut definitions = self.db.definitions(self.anchor.id()?);
        definitions.find(|it| self.anchor.span().touches(it.name.start))
    }

    fn neighbour(&self, place: Place) -> Option<Located<'a>> {
        match place {
            Place::Anchor => None,
            Place::Nearest(entity) => self.nearest(self.anchor.span().start, entity),
            Place::Last(entities) => {
                let schema = &self.db.layouts()?.schema;
                let mut known = entities.iter().filter_map(|name| schema.entity_id(name));
                known.find_map(|entity| self.nearest(self.span.end, entity))
            }
        }
    }

    fn nearest(&self, offset: u32, entity: EntityId) -> Option<Located<'a>> {
        let fits = |layout: &Layout| layout.is_a(entity);
        self.db
            .nearest(offset, Some(&fits))
            .filter(|it| self.span.touches(it.name.start))
            .find(|&it| self.end_of(it).is_some())
    }

    /// Where an instance's statement ends, if another can safely follow it.
    fn end_of(&self, located: Located<'_>) -> Option<u32> {
        if (self.deleted)(located.instance.id) {
            return None;
        }

        // The tree of a long list is costly, and only a faulty statement needs a closer look.
        let end = self.db.statement_span(located.name).end;
        let last = self
            .db
            .buffer()
            .slice(Span::new(end.saturating_sub(1), end));
        if located.instance.is_sound() && last == ";" {
            return Some(end);
        }

        let statement = self.db.document.statement_at(located.name.start + 1)?;
        if !statement.is_terminated() {
            return None;
        }
        Some(statement.span().end)
    }

    /// The last of the instances that follow a product, version or definition and are about it.
    /// Any other instance is its own cluster.
    fn end_of_cluster(&self, start: Located<'a>) -> Located<'a> {
        if self.role(start).is_none() {
            return start;
        }
        let mut members = vec![start.instance.id];
        members.extend(self.source(start));

        let mut last = start;
        let mut strangers = Vec::new();
        for next in self.following(start).take(MAX_CLUSTER) {
            let id = next.instance.id;
            let is_other_product =
                self.role(next) == Some(StructureRole::Product) && !members.contains(&id);
            if is_other_product || strangers.len() > MAX_STRANGERS {
                break;
            }

            let links = self.db.links_from(id).take(MAX_REFERENCES);
            let mut targets = links.map(|link| link.reference.target);
            if members.contains(&id) || targets.any(|target| members.contains(&target)) {
                members.append(&mut strangers);
                members.push(id);
                members.extend(self.source(next));
                last = next;
            } else {
                strangers.push(id);
            }
        }
        last
    }

    /// The first instance from `start` on after which no product is cut in two.
    fn past_product(&self, start: Located<'a>) -> Located<'a> {
        let mut candidates = [start]
            .into_iter()
            .chain(self.following(start).take(MAX_CLUSTER));
        candidates
            .find(|&it| !self.is_inside_product(it))
            .unwrap_or(start)
    }

    /// Whether the gap after an instance parts a version from its product or its definition.
    fn is_inside_product(&self, located: Located<'a>) -> bool {
        let before: Vec<Located<'a>> = self.db.up_to(located).take(MAX_APART).collect();

        self.following(located).take(MAX_APART).any(|later| {
            before.iter().any(|&earlier| {
                self.source(later) == Some(earlier.instance.id)
                    || self.source(earlier) == Some(later.instance.id)
            })
        })
    }

    fn following(&self, located: Located<'a>) -> impl Iterator<Item = Located<'a>> + use<'a> {
        let end = self.span.end;
        let following = self.db.following(located);
        following.take_while(move |it| it.name.start < end)
    }

    /// What an instance is to a product, if it is one, a version or a definition.
    fn role(&self, located: Located<'_>) -> Option<StructureRole> {
        self.db
            .layout(located.instance)
            .filter(|layout| is_of_product(layout))?
            .structure_role
    }

    /// The product of a version, or the version of a definition.
    fn source(&self, located: Located<'_>) -> Option<Id> {
        let (StructureRole::Version { product: attribute }
        | StructureRole::Definition { version: attribute }) = self.role(located)?
        else {
            return None;
        };

        let entity = self.db.layouts()?.schema.entity(attribute.entity);
        let name = &entity.attributes.get(usize::from(attribute.index))?.name;
        self.db.targets(located.instance.id, name).next()
    }
}

/// Whether instances with this layout are products, versions or definitions.
pub(super) fn is_of_product(layout: &Layout) -> bool {
    matches!(
        layout.structure_role,
        Some(
            StructureRole::Product
                | StructureRole::Version { .. }
                | StructureRole::Definition { .. }
        )
    )
}
