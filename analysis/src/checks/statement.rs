//! The checks that need only one statement, and the extractor that runs them as a block is parsed.

mod categories;
mod comments;
pub(crate) mod complex;
mod directives;
mod fingerprint;
mod geometry;
mod header_values;
mod instance;
pub(crate) mod landmarks;
mod parameter_count;
mod plcs;
mod scopes;
pub(crate) mod sections;
mod slips;
mod structure;
pub(crate) mod syntax;
mod unknown_entities;
mod vacancies;
mod values;

use part21_syntax::{Extract, Id, Statement, SyntaxKind};

use crate::checks::statement::directives::read_waivers;
use crate::checks::statement::sections::Lengths;
use crate::dialect::{Dialect, fits};
use crate::facts::mark::Mark;
use crate::facts::notes::CONFLICT_MARKERS;
use crate::facts::{Builder, Facts, Health, Instance, short_len};
use crate::layout::layouts::{Kind, SchemaNumber};

/// The sink that turns statements into [`Facts`].
pub(crate) struct Extractor<'a>(pub &'a Dialect);

impl Extract for Extractor<'_> {
    type Builder = Builder;
    type Facts = Facts;

    fn statement(&self, out: &mut Builder, statement: Statement<'_>) {
        if self.0.is_foreign {
            return;
        }

        let before = Lengths::of(out);
        let dialect = self.0.of(out.schema);
        read(dialect, out, statement);
        if self.0.has_others() {
            sections::keep_apart(dialect.number, before, out);
        }
    }

    fn finish(&self, out: &mut Builder) -> Facts {
        out.finish()
    }
}

/// `dialect` is that of the statement's section.
#[inline]
fn read(dialect: &Dialect, out: &mut Builder, statement: Statement<'_>) {
    if !statement.errors().is_empty() {
        syntax::report(statement, dialect, &mut out.notes.findings);
        out.notes.has_conflict_marker |= has_conflict_marker(statement);
    }
    if !statement.comments().is_empty() {
        read_waivers(statement, &mut out.notes.waivers, &mut out.notes.findings);
        comments::read(statement, &mut out.notes.swallowed);
    }
    landmarks::note(statement, &mut out.notes.landmarks);

    let (mentioned, flaws) = (mention_count(out), out.notes.flaws.len());
    let (kind, mark) = match statement.kind() {
        SyntaxKind::Instance => check_instance(dialect, out, statement, statement.id()),
        SyntaxKind::ScopeStart => scopes::start(out, statement),
        SyntaxKind::ScopeEnd => scopes::end(dialect, out, statement),
        SyntaxKind::HeaderEntity => {
            instance::check_header(statement, out);
            header_values::check(statement, &mut out.notes.findings);
            return;
        }
        SyntaxKind::Unknown => return instance::note_possible_instance(statement, out),
        _ => {
            sections::note(dialect, statement, out);
            landmarks::note_definition(statement, &mut out.notes.names);
            out.loose_references(statement.descendants(), false);
            (Kind::OPAQUE, Mark::OPAQUE)
        }
    };

    if let Some(name) = statement.name()
        && let Some(id) = name.id()
    {
        out.instances.push(Instance {
            id,
            offset: name.span().start,
            kind,
            name_len: short_len(name.span()),
            mark,
        });
        return;
    }

    out.notes.flaws.truncate(flaws);
    if mention_count(out) > mentioned {
        out.notes.ownerless.push(statement.span().start);
    }
}

fn has_conflict_marker(statement: Statement<'_>) -> bool {
    let text = statement.text(statement.span());
    statement.is_broken() && CONFLICT_MARKERS.iter().any(|marker| text.contains(marker))
}

/// How many references and value names the block has so far.
#[inline]
fn mention_count(out: &Builder) -> usize {
    out.references.len() + out.notes.names.len()
}

/// `id` is the statement's own, or that before the scope which it ends.
#[inline]
fn check_instance(
    dialect: &Dialect,
    out: &mut Builder,
    statement: Statement<'_>,
    id: Option<Id>,
) -> (Kind, Mark) {
    if dialect.number == SchemaNumber::MAIN {
        weigh_schemas(dialect, out, statement);
    }

    let layout = dialect
        .layouts
        .as_ref()
        .and_then(|layouts| layouts.layout_of(statement));
    let health = instance::check(dialect, layout, statement, out);
    categories::read(dialect, layout, statement, health, out);
    if let Some(id) = id {
        structure::note(dialect, layout, id, statement, &mut out.structure);
    }

    let mark = match (health, layout.and_then(|layout| layout.shape_role)) {
        (Health::Sound, Some(role)) => geometry::check(role, statement, &mut out.notes.flaws),
        (Health::Sound, None) => Mark::NONE,
        (Health::Faulty, _) => Mark::FAULTY,
        (Health::Opaque, _) => Mark::OPAQUE,
    };
    (layout.map_or(Kind::OPAQUE, |layout| layout.kind), mark)
}

/// Where the file's names lead to several schemas or to none, notes which the instance fits.
#[inline]
fn weigh_schemas(dialect: &Dialect, out: &mut Builder, statement: Statement<'_>) {
    let candidates = &dialect.choice.candidates;
    if candidates.len() > 1 {
        out.misfits.resize(candidates.len(), 0);
        for (misfits, candidate) in out.misfits.iter_mut().zip(candidates) {
            if !statement.is_broken() && !fits(&candidate.schema, statement) {
                *misfits += 1;
            }
        }
    }

    if candidates.is_empty() && !statement.is_broken() {
        let vote = out.voter.vote(statement);
        out.votes.get_or_insert_default().add(&vote);
    }
}
