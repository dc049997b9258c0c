//! Makes up a value of a given type.

use part21_schema::{Aggregate, AggregateKind, Slot, Type, TypeBody};
use part21_syntax::{Id, string};
use rustc_hash::FxHashSet;

use super::{Author, MAX_NESTING, MAX_PADDING, is_simple};
use crate::layout::layouts::{Layouts, attribute};
use crate::layout::wanted::Wanted;

/// A list that needs more members than this is left to the writer.
const MAX_MEMBERS: u64 = 16;

/// A list of at most this many numbers is taken for coordinates, and is written in full.
const MAX_COORDINATES: u64 = 3;

impl<'a> Author<'a> {
    /// A parameter for `slot`. It refers to none of `taken`, and adds to it what it refers to.
    pub fn parameter(
        &mut self,
        layouts: &Layouts,
        slot: &Slot,
        wanted: &Wanted,
        taken: &mut Vec<Id>,
    ) -> Option<String> {
        if slot.derived {
            return Some("*".to_owned());
        }
        if slot.optional {
            return Some("$".to_owned());
        }
        if attribute(&layouts.schema, "PRODUCT_CATEGORY", "name") == Some(slot.attribute) {
            return Some(string::encode(self.category_name()));
        }

        let value = self.value(layouts, wanted, taken, 0)?;
        let is_direction = slot.name.to_ascii_lowercase().starts_with("direction");
        if is_direction && is_simple(layouts, &slot.ty) {
            // A direction must not be zero.
            return Some(value.replace("0.)", "1.)"));
        }
        Some(value)
    }

    /// A value of a type, inside `depth` lists. `taken` is as for [`Author::parameter`].
    pub fn value(
        &mut self,
        layouts: &Layouts,
        wanted: &Wanted,
        taken: &mut Vec<Id>,
        depth: u8,
    ) -> Option<String> {
        if depth > MAX_NESTING {
            return None;
        }

        let schema = &layouts.schema;
        if let Some((aggregate, element)) = wanted.aggregate(schema) {
            return self.aggregate(layouts, &aggregate, &element, taken, depth);
        }
        if wanted.takes_references(schema) {
            return Some(self.reference(layouts, wanted, taken)?.to_string());
        }
        if wanted.select(schema).is_some() {
            return self.typed_value(layouts, wanted, taken, depth);
        }

        Some(match layouts.underlying(wanted.narrowest()) {
            Type::Integer => wanted.made_up_integer(schema),
            // A real on its own is often a size, and one in a list a coordinate.
            Type::Real | Type::Number if depth == 0 => "1.".to_owned(),
            Type::Real | Type::Number => "0.".to_owned(),
            Type::Boolean | Type::Logical => ".F.".to_owned(),
            Type::String(Some(width)) if width.fixed => {
                format!("'{}'", "0".repeat(MAX_PADDING.min(width.max as usize)))
            }
            Type::String(_) => "''".to_owned(),
            Type::Binary(_) => "\"0\"".to_owned(),
            Type::Generic | Type::Aggregate(_) | Type::Entity(_) => return None,
            Type::Defined(id) => {
                let TypeBody::Enumeration(items) = &schema.type_decl(*id).body else {
                    return None;
                };
                let neutral = items
                    .iter()
                    .find(|it| matches!(&***it, "NOTDEFINED" | "UNSPECIFIED"));
                format!(".{}.", neutral.or(items.first())?)
            }
        })
    }

    /// A value of a select that names its type, as in `LENGTH_MEASURE(1.)`.
    fn typed_value(
        &mut self,
        layouts: &Layouts,
        wanted: &Wanted,
        taken: &mut Vec<Id>,
        depth: u8,
    ) -> Option<String> {
        let schema = &layouts.schema;
        let members = wanted.members(schema);
        let length = members
            .iter()
            .find(|&&it| &*schema.type_decl(it).name == "LENGTH_MEASURE");
        let member = *length.or(members.first())?;

        let ty = Type::Defined(member);
        let depth = if is_simple(layouts, &ty) {
            0
        } else {
            depth + 1
        };
        let value = self.value(layouts, &wanted.inside(schema, member)?, taken, depth)?;
        Some(format!("{}({value})", schema.type_decl(member).name))
    }

    fn aggregate(
        &mut self,
        layouts: &Layouts,
        aggregate: &Aggregate,
        element: &Wanted,
        taken: &mut Vec<Id>,
        depth: u8,
    ) -> Option<String> {
        let is_number = matches!(
            layouts.underlying(&aggregate.element),
            Type::Real | Type::Number | Type::Integer
        );
        let is_distinct = aggregate.unique || aggregate.kind == AggregateKind::Set;
        let len = match aggregate.size() {
            (_, Some(most)) if is_number && !is_distinct && most <= MAX_COORDINATES => most,
            (least, _) if least <= MAX_MEMBERS => least,
            _ => return None,
        };

        let mut members = Vec::new();
        for _ in 0..len {
            members.push(self.value(layouts, element, taken, depth + 1)?);
        }
        if is_distinct && members.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        Some(format!("({})", members.join(self.separator)))
    }

    /// The likeliest name for a category that draws no finding.
    fn category_name(&self) -> &'a str {
        let (graph, vocabulary) = (self.snapshot.category_graph(), self.snapshot.vocabulary());

        // Until a new instance is begun, it is the anchor that is being filled in.
        let mut is_related = false;
        let mut neighbours = FxHashSet::default();
        if self.started == 0
            && let Some(category) = self.anchor.id().and_then(|id| graph.category(id))
        {
            is_related = category.is_related;
            for &product in &category.products {
                let others = graph.products[product].categories.iter();
                neighbours.extend(others.map(|&index| graph.categories[index].name()));
            }
        }

        for term in &vocabulary.terms {
            let name = term.name.as_str();
            let is_allowed = !is_related || vocabulary.allows_related(name);
            let is_taken =
                vocabulary.follows_pdm && graph.categories.iter().any(|it| it.name() == name);
            let conflicts = neighbours
                .iter()
                .any(|other| vocabulary.conflict(name, other));
            if is_allowed && !is_taken && !conflicts {
                return name;
            }
        }
        ""
    }
}
