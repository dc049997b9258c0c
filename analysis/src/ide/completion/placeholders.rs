//! The parameters of an entity's snippet. Each placeholder is a value of its type, so that the
//! instance is well-formed as soon as it is accepted.

use part21_schema::{Aggregate, AggregateKind, EntityId, Slot, Type, TypeBody, Width};
use part21_syntax::Id;
use rustc_hash::FxHashMap;

use crate::db::Located;
use crate::layout::layouts::{Kind, Layout, Layouts};
use crate::layout::wanted::Wanted;
use crate::snapshot::Snapshot;

/// Of a list that must be longer, only so many elements are written.
const MAX_ELEMENTS: u64 = 8;

/// A list of at most so many numbers is a point or a direction, and is written in full.
const DIMENSIONS: u64 = 3;

/// A type may hold itself, as a tree of values does.
const MAX_DEPTH: usize = 6;

/// How many references of one instance can be given a target of their own.
const MAX_TARGETS: usize = 8;

/// Of a string of fixed width, only so many characters are written.
const MAX_WIDTH: u32 = 256;

/// The value `$`, escaped for a snippet.
const UNSET: &str = r"\$";

/// Writes the parameters for any number of entities at one place.
pub(super) struct Placeholders<'a> {
    snapshot: &'a Snapshot,
    layouts: &'a Layouts,
    offset: u32,
    /// The instance that is being written.
    own: Option<Id>,
    /// Ids for references that no instance fits. Their quick fix then creates one.
    unused: Vec<Id>,
    nearest_of_kind: FxHashMap<Kind, Vec<Located<'a>>>,
    nearest_of_type: FxHashMap<Wanted, Vec<Id>>,
    /// The number of the last tab stop in the snippet at hand.
    stops: usize,
    /// The targets of its references so far.
    taken: Vec<Id>,
}

impl<'a> Placeholders<'a> {
    pub fn new(snapshot: &'a Snapshot, layouts: &'a Layouts, offset: u32, own: Option<Id>) -> Self {
        let free = snapshot.free_ids().filter(|&id| Some(id) != own);
        Placeholders {
            snapshot,
            layouts,
            offset,
            own,
            unused: free.take(MAX_TARGETS).collect(),
            nearest_of_kind: FxHashMap::default(),
            nearest_of_type: FxHashMap::default(),
            stops: 0,
            taken: Vec::new(),
        }
    }

    /// One parameter for each of some slots of `entity`, with commas between, in the snippet syntax of LSP.
    pub fn parameters(&mut self, entity: EntityId, slots: &[&Slot]) -> String {
        self.stops = 0;
        self.taken.clear();
        let parameters: Vec<String> = slots
            .iter()
            .map(|slot| self.parameter(entity, slot))
            .collect();
        parameters.join(",")
    }

    fn parameter(&mut self, entity: EntityId, slot: &Slot) -> String {
        if slot.derived {
            return "*".to_owned();
        }
        if slot.optional {
            return self.stop(UNSET);
        }

        let value = self.value(&Wanted::in_new(&self.layouts.schema, entity, slot), 0);
        let is_direction = slot.name.to_ascii_lowercase().starts_with("direction");
        match value.strip_suffix("0.})") {
            // A direction must not be zero.
            Some(start) if is_direction => format!("{start}1.}})"),
            _ => value,
        }
    }

    fn value(&mut self, wanted: &Wanted, depth: usize) -> String {
        let schema = &*self.layouts.schema;
        if depth > MAX_DEPTH {
            return self.stop(UNSET);
        }
        if let Some((aggregate, element)) = wanted.aggregate(schema) {
            return self.list(&aggregate, &element, depth);
        }
        if wanted.select(schema).is_some() {
            return self.select(wanted, depth);
        }

        match schema.underlying(wanted.narrowest()) {
            Type::Generic | Type::Aggregate(_) => self.stop(UNSET),
            Type::Integer => self.stop(&wanted.made_up_integer(schema)),
            Type::Real | Type::Number if depth == 0 => self.stop("1."),
            Type::Real | Type::Number => self.stop("0."),
            Type::Boolean => self.choice(&["T", "F"]),
            Type::Logical => self.choice(&["T", "F", "U"]),
            Type::String(width) => self.string(*width),
            Type::Binary(_) => format!("\"{}\"", self.stop("0")),
            Type::Entity(_) => self.reference(wanted),
            Type::Defined(id) => match &schema.type_decl(*id).body {
                TypeBody::Enumeration(items) => self.choice(items),
                _ => self.reference(wanted),
            },
        }
    }

    fn string(&mut self, width: Option<Width>) -> String {
        let text = match width {
            // Such a string is mostly an IFC GlobalId, which no two instances may share.
            Some(Width { max, fixed: true }) => {
                let number = self.own.map_or(0, |id| id.0);
                format!("{number:0>width$}", width = max.min(MAX_WIDTH) as usize)
            }
            _ => String::new(),
        };
        format!("'{}'", self.stop(&text))
    }

    fn list(&mut self, aggregate: &Aggregate, element: &Wanted, depth: usize) -> String {
        let is_of_numbers = matches!(
            self.layouts.underlying(&aggregate.element),
            Type::Real | Type::Number | Type::Integer
        );
        let may_repeat = !aggregate.unique && aggregate.kind != AggregateKind::Set;
        let len = match aggregate.size() {
            (_, Some(most @ ..=DIMENSIONS)) if is_of_numbers && may_repeat => most,
            (least, _) => least.min(MAX_ELEMENTS),
        };
        if len == 0 {
            return format!("({})", self.stop(""));
        }

        let elements: Vec<String> = (0..len).map(|_| self.value(element, depth + 1)).collect();
        format!("({})", elements.join(","))
    }

    /// A reference, unless the select has a typed value and the file no instance to offer.
    fn select(&mut self, wanted: &Wanted, depth: usize) -> String {
        let schema = &self.layouts.schema;
        let members = wanted.members(schema);
        let length = members
            .iter()
            .find(|&&member| schema.type_decl(member).name.ends_with("LENGTH_MEASURE"));

        if let Some(&member) = length.or(members.first())
            && let Some(inside) = wanted.inside(schema, member)
            && self.fitting(wanted).is_empty()
        {
            let value = self.value(&inside, depth + 1);
            return format!("{}({value})", schema.type_decl(member).name);
        }
        self.reference(wanted)
    }

    fn reference(&mut self, wanted: &Wanted) -> String {
        let candidates = [self.fitting(wanted), self.unused.clone()].concat();
        let fresh = candidates.iter().find(|id| !self.taken.contains(id));
        let Some(&target) = fresh.or(candidates.last()) else {
            return self.stop(UNSET);
        };

        self.taken.push(target);
        self.stop(&target.to_string())
    }

    /// The instances that may stand in a place, nearest first.
    fn fitting(&mut self, wanted: &Wanted) -> Vec<Id> {
        if let Some(known) = self.nearest_of_type.get(wanted) {
            return known.clone();
        }

        let mut found: Vec<Located<'a>> = Vec::new();
        for layout in self.layouts.all() {
            if wanted.accepts(self.layouts, layout) {
                found.extend(self.nearest(layout.kind));
            }
        }
        found.sort_by_key(|located| located.name.start.abs_diff(self.offset));

        let ids: Vec<Id> = found
            .iter()
            .map(|located| located.instance.id)
            .filter(|&id| Some(id) != self.own)
            .take(MAX_TARGETS)
            .collect();
        self.nearest_of_type.insert(wanted.clone(), ids.clone());
        ids
    }

    fn nearest(&mut self, kind: Kind) -> &[Located<'a>] {
        self.nearest_of_kind.entry(kind).or_insert_with(|| {
            let is_of_kind = |layout: &Layout| layout.kind == kind;
            let nearest = self.snapshot.db.nearest(self.offset, Some(&is_of_kind));
            nearest.take(MAX_TARGETS).collect()
        })
    }

    /// The next tab stop, with `text` selected.
    fn stop(&mut self, text: &str) -> String {
        self.stops += 1;
        if text.is_empty() {
            format!("${}", self.stops)
        } else {
            format!("${{{}:{text}}}", self.stops)
        }
    }

    /// The next tab stop, with a menu of enumeration values.
    fn choice(&mut self, items: &[impl AsRef<str>]) -> String {
        if items.is_empty() {
            return self.stop(UNSET);
        }

        let values: Vec<String> = items
            .iter()
            .map(|item| format!(".{}.", item.as_ref()))
            .collect();
        self.stops += 1;
        format!("${{{}|{}|}}", self.stops, values.join(","))
    }
}
