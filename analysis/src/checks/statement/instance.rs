//! Checks one instance against its entity's declaration, and notes what the checks between
//! instances need.

use part21_syntax::{Statement, SyntaxKind, Value};

use super::parameter_count::wrong_count;
use super::values::{Checker, check_dependent};
use super::{categories, complex, fingerprint, unknown_entities};
use crate::base::code::Code;
use crate::dialect::Dialect;
use crate::facts::{Builder, Health, UniqueKey};
use crate::layout::layouts::{InverseId, Layout, Layouts, header_layouts};

#[inline]
pub(crate) fn check(
    dialect: &Dialect,
    layout: Option<&Layout>,
    statement: Statement<'_>,
    out: &mut Builder,
) -> Health {
    let reported = out.notes.findings.len();
    let health = match (&dialect.layouts, layout) {
        (Some(layouts), Some(layout)) if !statement.is_broken() => {
            check_known(layouts, layout, statement, out)
        }
        (layouts, _) => {
            if !statement.is_broken()
                && let Some(layouts) = layouts
            {
                unknown_entities::report(dialect, layouts, statement, &mut out.notes.findings);
            }
            out.loose_references(statement.descendants(), layouts.is_some());
            Health::Opaque
        }
    };
    if out.notes.findings.len() == reported {
        return health;
    }

    let findings = out.notes.findings.split_off(reported);
    let is_misfit = findings
        .iter()
        .any(|finding| matches!(finding.code, Code::UnknownEntity | Code::AttributeCount));
    if is_misfit && dialect.fits_elsewhere(statement) {
        return Health::Opaque;
    }

    for finding in findings {
        let finding = finding.inside(statement.id());
        out.notes.findings.push(dialect.soften(finding));
    }
    health
}

/// Header entities of unknown name are left to the check of the structure, which knows what section
/// they are in.
pub(crate) fn check_header(statement: Statement<'_>, out: &mut Builder) {
    let layouts = header_layouts();
    if !statement.is_broken()
        && let Some(layout) = layouts.layout_of(statement)
    {
        // Only the findings are kept: a header refers to no instance.
        let mut own = Builder::default();
        check_known(layouts, layout, statement, &mut own);
        out.notes.findings.append(&mut own.notes.findings);
    } else {
        note_possible_instance(statement, out);
    }
}

/// The statement may be an instance that lacks its id, so what it mentions should not seem unused.
pub(crate) fn note_possible_instance(statement: Statement<'_>, out: &mut Builder) {
    let targets = statement.descendants().filter_map(|value| value.id());
    out.feeds
        .extend(targets.map(|target| (target, InverseId::UNKNOWN)));
    categories::read_unknown(statement, out);
}

#[inline]
fn check_known(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    out: &mut Builder,
) -> Health {
    let mut health = Health::Sound;
    if layout.is_complex || layout.combination.is_err() {
        out.notes
            .findings
            .extend(complex::check(layouts, layout, statement));
        if layout.combination.is_err() {
            out.loose_references(statement.descendants(), true);
            return Health::Opaque;
        }
    }
    if statement.kind() == SyntaxKind::ScopeEnd {
        let exports = statement
            .children()
            .filter(|child| child.kind() == SyntaxKind::Exports);
        out.loose_references(exports.flat_map(Value::items), false);
    }

    let feeds = out.feeds.len();
    for (record, part) in statement.records().zip(&layout.parts) {
        let parameters = record.parameters();
        if parameters.clone().count() != part.fields.len() {
            if let Some(finding) = wrong_count(layouts, layout, part, record) {
                let topic = (part.entity, parameters.count());
                out.notes.findings.push(finding.about(topic));
            }
            out.loose_references(record.descendants(), true);
            health = Health::Faulty;
            continue;
        }

        for (value, field) in parameters.zip(&part.fields) {
            if !Checker::check(layouts, layout, part, field, value, out) {
                health = Health::Faulty;
            }
        }
    }

    let has_dependent = !layout.dependent_types.is_empty() && health == Health::Sound;
    if has_dependent && !check_dependent(layouts, layout, statement, out) {
        health = Health::Faulty;
    }

    if out.feeds.len() > feeds + 1 {
        count_once(layouts, out, feeds);
    }
    if !layout.uniques.is_empty() && health == Health::Sound && statement.id().is_some() {
        note_unique_keys(layouts, layout, statement, out);
    }
    health
}

/// An instance counts once in a SET inverse, however often it names the target.
fn count_once(layouts: &Layouts, out: &mut Builder, from: usize) {
    let mut feeds = out.feeds.split_off(from);
    feeds.sort_unstable();
    feeds.dedup_by(|feed, previous| {
        let (_, inverse) = *feed;
        feed == previous && (inverse == InverseId::UNKNOWN || !layouts.inverse(inverse).1.is_bag)
    });
    out.feeds.append(&mut feeds);
}

fn note_unique_keys(
    layouts: &Layouts,
    layout: &Layout,
    statement: Statement<'_>,
    out: &mut Builder,
) {
    // The instance itself is added next.
    let Ok(instance) = u16::try_from(out.instances.len()) else {
        return;
    };

    for rule in &layout.uniques {
        let values = rule.attributes.iter().map(|&attribute| {
            let ty = &layouts.schema.attribute(attribute).ty;
            Some((layout.value(statement, attribute)?, ty))
        });
        if let Some(hash) = fingerprint::of_key(&layouts.schema, (rule.entity, rule.index), values)
        {
            out.uniques.push(UniqueKey {
                hash,
                instance,
                entity: rule.entity,
                rule: rule.index,
            });
        }
    }
}
