//! What is kept of a block once it is parsed: flat arrays, and the findings that need no other block.

use part21_schema::EntityId;
use part21_syntax::{Extract, Id, Span, Statement, SyntaxKind, Value};

use crate::Finding;
use crate::categories::{self, CategoryFact};
use crate::checks::structure::Landmark;
use crate::checks::{self, comments::Swallowed, names::Name};
use crate::dialect::{Dialect, fits};
use crate::directive::{Waiver, read_waivers};
use crate::index::Filter;
use crate::model::{Expected, InverseId, Kind, KindSet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    pub id: Id,
    offset: u32,
    /// What the instance is written as; see [`Instance::is_trusted`].
    pub kind: Kind,
    name_len: u8,
    pub(crate) health: Health,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Health {
    Sound,
    /// It is of its kind, but some parameter cannot be read as its attribute's value.
    Faulty,
    /// Broken, unknown or impossible: nothing follows from a reference to it.
    Opaque,
}

impl Instance {
    /// The `#12` that defines it, relative to its block.
    pub fn name(&self) -> Span {
        Span::new(self.offset, self.offset + u32::from(self.name_len))
    }

    /// Whether its kind can be relied on.
    pub fn is_trusted(&self) -> bool {
        self.health != Health::Opaque
    }

    /// Whether all its parameters are of their attributes' types, as far as the instance alone can show.
    pub fn is_sound(&self) -> bool {
        self.health == Health::Sound
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference {
    pub target: Id,
    offset: u32,
    pub(crate) expected: Expected,
    /// The number of the field in its instance's layout, or `NO_FIELD`.
    pub(crate) field: u8,
    len: u8,
}

impl Reference {
    pub(crate) const NO_FIELD: u8 = u8::MAX;

    /// Relative to its block.
    pub fn span(&self) -> Span {
        Span::new(self.offset, self.offset + u32::from(self.len))
    }
}

/// The values of an instance under a UNIQUE rule, hashed together with the rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UniqueKey {
    pub hash: u64,
    /// Index into the block's instances.
    pub instance: u16,
    pub entity: EntityId,
    pub rule: u16,
}

#[derive(Default)]
pub struct Facts {
    pub instances: Box<[Instance]>,
    pub references: Box<[Reference]>,
    /// The highest id that the block defines.
    pub(crate) highest: u64,
    pub(crate) kinds: KindSet,
    pub(crate) targets: Filter,
    /// One entry for each reference that counts for an inverse attribute of its target.
    pub(crate) feeds: Box<[(Id, InverseId)]>,
    pub(crate) uniques: Box<[UniqueKey]>,
    pub(crate) categories: Box<[CategoryFact]>,
    /// For each candidate schema, if there are several, how many instances do not fit it.
    pub(crate) misfits: Box<[u32]>,
    /// `None` for a block of nothing but faultless instances, as most are.
    pub(crate) notes: Option<Box<Notes>>,
}

#[derive(Default)]
pub(crate) struct Notes {
    pub findings: Vec<Finding>,
    pub landmarks: Vec<Landmark>,
    pub waivers: Vec<Waiver>,
    pub names: Vec<Name>,
    pub swallowed: Vec<Swallowed>,
    /// Where statements that define no instance start, if they hold references or other names.
    pub ownerless: Vec<u32>,
}

impl Facts {
    /// The instance that holds the text at `offset`.
    pub fn owner(&self, offset: u32) -> Option<&Instance> {
        let instance = self.instances[..self
            .instances
            .partition_point(|instance| instance.offset <= offset)]
            .last()?;
        let ownerless = self
            .notes
            .as_ref()
            .map_or(&[][..], |notes| &notes.ownerless);
        let intervenes = ownerless[..ownerless.partition_point(|&start| start <= offset)]
            .last()
            .is_some_and(|&start| start > instance.offset);
        (!intervenes).then_some(instance)
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    pub instances: Vec<Instance>,
    pub references: Vec<Reference>,
    pub feeds: Vec<(Id, InverseId)>,
    pub uniques: Vec<UniqueKey>,
    pub categories: Vec<CategoryFact>,
    pub misfits: Vec<u32>,
    pub notes: Notes,
    /// Room for finding repeated members of an aggregate.
    pub scratch: Vec<(u64, Span)>,
}

fn short_len(span: Span) -> u8 {
    u8::try_from(span.len()).unwrap_or(u8::MAX)
}

impl Builder {
    #[inline]
    pub fn reference(&mut self, value: Value<'_>, expected: Expected, field: u8) -> Option<Id> {
        let (target, span) = (value.id()?, value.span());
        self.references.push(Reference {
            target,
            offset: span.start,
            expected,
            field,
            len: short_len(span),
        });
        Some(target)
    }

    /// Notes the references among values whose attributes are not known.
    pub fn loose_references<'a>(
        &mut self,
        values: impl Iterator<Item = Value<'a>>,
        may_feed: bool,
    ) {
        for value in values {
            if matches!(value.kind(), SyntaxKind::ValueName | SyntaxKind::Constant) {
                self.notes.names.push(Name::used(value));
            } else if let Some(target) = self
                .reference(value, Expected::ANY, Reference::NO_FIELD)
                .filter(|_| may_feed)
            {
                self.feeds.push((target, InverseId::UNKNOWN));
            }
        }
    }
}

/// The sink that turns statements into [`Facts`].
pub(crate) struct Extractor<'a>(pub &'a Dialect);

impl Extract for Extractor<'_> {
    type Builder = Builder;
    type Facts = Facts;

    fn statement(&self, out: &mut Builder, statement: Statement<'_>) {
        let dialect = self.0;
        if dialect.is_foreign {
            return;
        }
        if !statement.errors().is_empty() {
            checks::syntax::report(statement, dialect, &mut out.notes.findings);
        }
        if !statement.comments().is_empty() {
            read_waivers(statement, &mut out.notes.waivers, &mut out.notes.findings);
            checks::comments::read(statement, &mut out.notes.swallowed);
        }
        checks::structure::note(statement, &mut out.notes.landmarks);
        let mentions = |out: &Builder| out.references.len() + out.notes.names.len();
        let mentioned = mentions(out);
        let (kind, health) = match statement.kind() {
            SyntaxKind::Instance | SyntaxKind::ScopeEnd => self.instance(out, statement),
            SyntaxKind::HeaderEntity => {
                checks::instance::check_header(statement, out);
                return;
            }
            SyntaxKind::Unknown => return checks::instance::note_possible_instance(statement, out),
            _ => {
                checks::names::note_definition(statement, &mut out.notes.names);
                out.loose_references(statement.descendants(), false);
                (Kind::OPAQUE, Health::Opaque)
            }
        };
        if let Some((name, id)) = statement
            .name()
            .and_then(|name| Some((name.span(), name.id()?)))
        {
            out.instances.push(Instance {
                id,
                offset: name.start,
                kind,
                name_len: short_len(name),
                health,
            });
        } else if mentions(out) > mentioned {
            out.notes.ownerless.push(statement.span().start);
        }
    }

    fn finish(&self, out: &mut Builder) -> Facts {
        fn drain<T>(items: &mut Vec<T>) -> Box<[T]> {
            items.drain(..).collect()
        }
        let notes = &out.notes;
        let is_plain = notes.findings.is_empty()
            && notes.waivers.is_empty()
            && notes.names.is_empty()
            && notes.swallowed.is_empty()
            && notes.ownerless.is_empty()
            && !out.instances.is_empty()
            && Landmark::only_instances(&notes.landmarks);
        let notes = if is_plain {
            out.notes.landmarks.clear();
            None
        } else {
            Some(Box::new(std::mem::take(&mut out.notes)))
        };
        Facts {
            highest: out
                .instances
                .iter()
                .map(|instance| instance.id.0)
                .max()
                .unwrap_or(0),
            kinds: out.instances.iter().map(|instance| instance.kind).collect(),
            targets: Filter::new(out.references.iter().map(|reference| reference.target)),
            instances: drain(&mut out.instances),
            references: drain(&mut out.references),
            feeds: drain(&mut out.feeds),
            uniques: drain(&mut out.uniques),
            categories: drain(&mut out.categories),
            misfits: drain(&mut out.misfits),
            notes,
        }
    }
}

impl Extractor<'_> {
    #[inline]
    fn instance(&self, out: &mut Builder, statement: Statement<'_>) -> (Kind, Health) {
        let dialect = self.0;
        if let candidates @ [_, _, ..] = dialect.choice.candidates.as_slice() {
            out.misfits.resize(candidates.len(), 0);
            for (misfits, candidate) in out.misfits.iter_mut().zip(candidates) {
                *misfits +=
                    u32::from(!statement.is_broken() && !fits(&candidate.schema, statement));
            }
        }
        let layout = dialect
            .model
            .as_ref()
            .and_then(|model| model.layout_of(statement));
        let health = checks::instance::check(dialect, layout, statement, out);
        categories::read(dialect, layout, statement, health, out);
        (layout.map_or(Kind::OPAQUE, |layout| layout.kind), health)
    }
}
