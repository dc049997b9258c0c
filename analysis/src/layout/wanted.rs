//! What a value must be, where subtypes have narrowed its attribute.
//!
//! A redeclaration changes which values are allowed, but not how they are written. So a select that
//! is narrowed to one of its types still takes `TYPE(value)`. And each entity of an instance may
//! narrow the attribute in its own way, all of which hold at once.

use part21_schema::{Aggregate, AggregateKind, EntityId, Schema, Slot, Type, TypeId};

use super::compatibility::{fits, takes_only_references, takes_references};
use super::layouts::{Layout, Layouts};

/// What completion and the fixes write where an integer is wanted.
pub(crate) const MADE_UP_INTEGER: i64 = 1;

/// The type of a parameter, or of a value inside one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wanted {
    /// From the attribute's first declaration. It says how the value is written.
    written: Type,
    /// What else the value must fit. Messages name the last.
    narrowings: Vec<Type>,
}

/// What a narrowing makes of `TYPE(value)`.
enum Choice {
    Refused,
    Allowed,
    /// The value inside must be of this type as well.
    Narrowed(Type),
}

impl Wanted {
    pub fn plain(ty: &Type) -> Wanted {
        Wanted {
            written: ty.clone(),
            narrowings: Vec::new(),
        }
    }

    fn new(schema: &Schema, written: Type, all: Vec<Type>) -> Wanted {
        let mut narrowings = Vec::new();
        for ty in all {
            if ty != written && !narrowings.contains(&ty) {
                narrowings.push(ty);
            }
        }

        // GENERIC has no way of being written but that of what it is narrowed to.
        if *schema.underlying(&written) == Type::Generic && !narrowings.is_empty() {
            let written = narrowings.remove(0);
            return Wanted {
                written,
                narrowings,
            };
        }
        Wanted {
            written,
            narrowings,
        }
    }

    /// For a slot of an instance of `entities`, which include their supertypes. `None` if the
    /// slot's own type says it all, as it nearly always does.
    pub fn narrowed(schema: &Schema, entities: &[EntityId], slot: &Slot) -> Option<Wanted> {
        let original = &schema.attribute(slot.attribute).ty;
        let mut narrowings = last_redeclarations(schema, entities, slot);
        if slot.derived || narrowings.is_empty() {
            return None;
        }

        narrowings.retain(|ty| !is_implied_by(schema, ty, &slot.ty));
        if narrowings.is_empty() && reads_alike(schema, original, &slot.ty) {
            return None;
        }

        narrowings.push(slot.ty.clone());
        Some(Wanted::new(schema, original.clone(), narrowings))
    }

    /// For a slot of a simple instance of `entity`, all of whose parameters are made up.
    pub fn in_new(schema: &Schema, entity: EntityId, slot: &Slot) -> Wanted {
        let entities = schema.ancestors(entity);
        let narrowed = Wanted::narrowed(schema, entities, slot);
        let mut wanted = narrowed.unwrap_or_else(|| Wanted::plain(&slot.ty));

        for dependent in schema.dependent_types() {
            if dependent.attribute == slot.attribute && entities.contains(&dependent.entity) {
                wanted = wanted.and(schema, dependent.given(schema, |_| Some(MADE_UP_INTEGER)));
            }
        }
        wanted
    }

    /// With one more type that the value must fit.
    pub fn and(mut self, schema: &Schema, ty: Type) -> Wanted {
        self.narrowings.push(ty);
        Wanted::new(schema, self.written, self.narrowings)
    }

    pub fn written(&self) -> &Type {
        &self.written
    }

    pub fn is_narrowed(&self) -> bool {
        !self.narrowings.is_empty()
    }

    /// The type to name in a message.
    pub fn narrowest(&self) -> &Type {
        self.narrowings.last().unwrap_or(&self.written)
    }

    /// The types that decide which values are allowed. There is at least one.
    pub fn types(&self) -> &[Type] {
        if self.is_narrowed() {
            &self.narrowings
        } else {
            std::slice::from_ref(&self.written)
        }
    }

    /// An integer for the value, with a point if the attribute was first declared to take reals.
    pub fn made_up_integer(&self, schema: &Schema) -> String {
        match schema.underlying(&self.written) {
            Type::Real | Type::Number => format!("{MADE_UP_INTEGER}."),
            _ => MADE_UP_INTEGER.to_string(),
        }
    }

    /// The select that the value is written as a member of.
    pub fn select(&self, schema: &Schema) -> Option<TypeId> {
        match *schema.underlying(&self.written) {
            Type::Defined(id) if schema.select(id).is_some() => Some(id),
            _ => None,
        }
    }

    pub fn takes_references(&self, schema: &Schema) -> bool {
        self.types().iter().all(|ty| takes_references(schema, ty))
    }

    /// Whether an instance with this layout may be the value.
    pub fn accepts(&self, layouts: &Layouts, layout: &Layout) -> bool {
        self.types().iter().all(|ty| layouts.accepts(ty, layout))
    }

    /// If the value is a list: one type that has the limits of all, and what each element must be.
    pub fn aggregate(&self, schema: &Schema) -> Option<(Aggregate, Wanted)> {
        let Type::Aggregate(written) = schema.underlying(&self.written) else {
            return None;
        };

        let mut merged = Aggregate::clone(written);
        let mut elements = Vec::new();
        for ty in &self.narrowings {
            if let Type::Aggregate(narrower) = schema.underlying(ty) {
                merged = merge(&merged, narrower);
                elements.push(narrower.element.clone());
            }
        }
        Some((
            merged,
            Wanted::new(schema, written.element.clone(), elements),
        ))
    }

    /// The types whose name may go around the value.
    pub fn members(&self, schema: &Schema) -> Vec<TypeId> {
        let Some(select) = self.select(schema).and_then(|id| schema.select(id)) else {
            return Vec::new();
        };

        let mut members = select.types.clone();
        if self.is_narrowed() {
            members.retain(|&member| self.inside(schema, member).is_some());
        }
        members
    }

    /// What must be inside `NAMED(…)`. `None` if a narrowing rules that type out.
    pub fn inside(&self, schema: &Schema, named: TypeId) -> Option<Wanted> {
        // Another name for a select goes around a value of that select.
        if schema.select(named).is_some() {
            let narrowings = self.narrowings.clone();
            return Some(Wanted::new(schema, Type::Defined(named), narrowings));
        }

        let mut narrowings = Vec::new();
        for ty in &self.narrowings {
            match self.choice(schema, ty, named) {
                Choice::Refused => return None,
                Choice::Allowed => {}
                Choice::Narrowed(inner) => narrowings.push(inner),
            }
        }
        Some(Wanted::new(schema, Type::Defined(named), narrowings))
    }

    fn choice(&self, schema: &Schema, narrowing: &Type, named: TypeId) -> Choice {
        let select = match narrowing {
            Type::Defined(id) => schema.select(*id),
            _ => None,
        };
        let options = match select {
            Some(select) => select.types.iter().copied().map(Type::Defined).collect(),
            None => vec![narrowing.clone()],
        };

        let is_general =
            |ty: &Type| matches!(ty, Type::Defined(id) if schema.specializes(named, *id));
        if options.iter().any(is_general) {
            return Choice::Allowed;
        }

        let mut narrower = options
            .into_iter()
            .filter(|option| self.is_written_as(schema, option, named));
        match (narrower.next(), narrower.next()) {
            (None, _) => Choice::Refused,
            (Some(only), None) => Choice::Narrowed(only),
            // The name does not tell which of them is meant.
            (Some(_), Some(_)) => Choice::Allowed,
        }
    }

    /// Whether a value of `narrow` goes into the select under the name of the type `named`.
    fn is_written_as(&self, schema: &Schema, narrow: &Type, named: TypeId) -> bool {
        // A type that is defined as a member goes by that member's name.
        if let Type::Defined(narrow) = *narrow
            && let Some(select) = self.select(schema).and_then(|id| schema.select(id))
        {
            let mut names = schema.generalizations(narrow);
            if let Some(member) = names.find(|name| select.types.contains(name)) {
                return member == named;
            }
        }

        // Any other goes by the name of a member that is built alike, as one list is like another.
        let named = Type::Defined(named);
        match (schema.underlying(narrow), schema.underlying(&named)) {
            (Type::Aggregate(narrow), Type::Aggregate(named))
                if narrow.kind == named.kind && takes_references(schema, &narrow.element) =>
            {
                takes_references(schema, &named.element)
            }
            _ => fits(schema, narrow, &named),
        }
    }
}

/// The types that `entities` redeclare an attribute with, but for those that a subtype replaces.
fn last_redeclarations(schema: &Schema, entities: &[EntityId], slot: &Slot) -> Vec<Type> {
    let mut all = Vec::new();
    for &entity in entities {
        if entity != slot.attribute.entity
            && let Some(ty) = schema.declared_type(entity, slot.attribute)
        {
            all.push((entity, ty));
        }
    }

    let mut last = Vec::new();
    for &(entity, ty) in &all {
        let mut others = all.iter().filter(|&&(other, _)| other != entity);
        if !others.any(|&(other, _)| schema.is_a(other, entity)) {
            last.push(ty.clone());
        }
    }
    last
}

/// Whether it is plain that every value of `narrow` is one of `wide`.
fn is_implied_by(schema: &Schema, wide: &Type, narrow: &Type) -> bool {
    let is_entity = matches!(schema.underlying(narrow), Type::Entity(_));
    wide == narrow || (is_entity && fits(schema, narrow, wide))
}

/// Whether a check against `narrow` alone finds all that one against both types would.
fn reads_alike(schema: &Schema, original: &Type, narrow: &Type) -> bool {
    match (schema.underlying(original), schema.underlying(narrow)) {
        (original, narrow) if original == narrow => true,
        (Type::Aggregate(original), Type::Aggregate(narrow)) => {
            merge(original, narrow) == **narrow
                && reads_alike(schema, &original.element, &narrow.element)
        }
        _ => takes_only_references(schema, narrow),
    }
}

/// `narrow`, with those limits of `wide` that are stricter.
fn merge(wide: &Aggregate, narrow: &Aggregate) -> Aggregate {
    let mut merged = narrow.clone();
    merged.optional &= wide.optional;
    merged.unique |= wide.unique || (wide.kind == AggregateKind::Set && narrow.kind != wide.kind);

    // The bounds of an array are indices, which cannot be narrowed.
    if narrow.kind == AggregateKind::Array || wide.kind == AggregateKind::Array {
        if narrow.kind == wide.kind {
            merged.lower = narrow.lower.or(wide.lower);
            merged.upper = narrow.upper.or(wide.upper);
        }
        return merged;
    }

    merged.lower = narrow.lower.max(wide.lower);
    merged.upper = narrow.upper.into_iter().chain(wide.upper).min();
    merged
}
