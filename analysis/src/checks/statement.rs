//! The checks that need only one statement, and the extractor that runs them as a block is parsed.

mod categories;
mod comments;
mod complex;
mod directives;
mod fingerprint;
mod instance;
pub(crate) mod landmarks;
mod plcs;
mod slips;
pub(crate) mod syntax;
mod vacancies;
mod values;

use part21_syntax::{Extract, Statement, SyntaxKind};

use crate::checks::statement::directives::read_waivers;
use crate::dialect::{Dialect, fits};
use crate::facts::Builder;
use crate::facts::filter::Filter;
use crate::facts::notes::Landmark;
use crate::facts::{Facts, Health, Instance, short_len};
use crate::layout::layouts::Kind;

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
            syntax::report(statement, dialect, &mut out.notes.findings);
        }
        if !statement.comments().is_empty() {
            read_waivers(statement, &mut out.notes.waivers, &mut out.notes.findings);
            comments::read(statement, &mut out.notes.swallowed);
        }
        landmarks::note(statement, &mut out.notes.landmarks);
        let mentions = |out: &Builder| out.references.len() + out.notes.names.len();
        let mentioned = mentions(out);
        let (kind, health) = match statement.kind() {
            SyntaxKind::Instance | SyntaxKind::ScopeEnd => self.instance(out, statement),
            SyntaxKind::HeaderEntity => {
                instance::check_header(statement, out);
                return;
            }
            SyntaxKind::Unknown => return instance::note_possible_instance(statement, out),
            _ => {
                landmarks::note_definition(statement, &mut out.notes.names);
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
            .layouts
            .as_ref()
            .and_then(|layouts| layouts.layout_of(statement));
        let health = instance::check(dialect, layout, statement, out);
        categories::read(dialect, layout, statement, health, out);
        (layout.map_or(Kind::OPAQUE, |layout| layout.kind), health)
    }
}
