//! Entity names that the file's schema lacks: slips, and those of a sibling schema.

use part21_schema::{Builtin, Published, Schema};
use part21_syntax::{Span, Statement, Value};

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{excerpt, suggestion};
use crate::dialect::{Dialect, fits};
use crate::layout::layouts::Layouts;

/// The schemas that CAD systems export, in the order in which they are asked for an entity.
const STEP: &[Builtin] = &[
    Builtin::Ap214,
    Builtin::Ap203e1,
    Builtin::Ap203e2,
    Builtin::Ap242e3,
];
const IFC: &[Builtin] = &[Builtin::Ifc4, Builtin::Ifc4x3, Builtin::Ifc2x3];

const MAX_NAME_SHOWN: usize = 80;

#[cold]
pub(super) fn report(
    dialect: &Dialect,
    layouts: &Layouts,
    statement: Statement<'_>,
    findings: &mut Vec<Finding>,
) {
    let title = dialect.known_schema().map_or("", |known| known.title());
    for keyword in statement.records().map(Value::keyword) {
        let name = keyword.text();
        // The standard leaves the meaning of a `!NAME` to its users.
        if name.starts_with('!') || layouts.schema.entity_written(&name).is_some() {
            continue;
        }
        // A category entity of a draft schema is read as the standard one that it became.
        if dialect.stand_in(std::iter::once((&name, 0))).is_some() {
            continue;
        }

        let span = keyword.span();
        findings.push(match sibling_that_fits(dialect, statement) {
            Some(sibling) => borrowed(title, sibling, &name, span),
            None => slip(layouts, title, &name, span),
        });
    }
}

/// Another schema of the same family, in which the whole instance is right.
fn sibling_that_fits(dialect: &Dialect, statement: Statement<'_>) -> Option<Builtin> {
    // With only a near schema to go by, such an instance has no finding at all.
    if dialect.is_approximate() {
        return None;
    }

    let own = dialect.known_schema()?.published()?;
    // The published schema has it, so the user's own, which takes its place, leaves it out.
    if fits(&*own.schema()?, statement) {
        return None;
    }

    let family = match own.builtin()? {
        Builtin::Ap239Arm | Builtin::ProductCategorizationArm => return None,
        builtin if IFC.contains(&builtin) => IFC,
        _ => STEP,
    };
    let mut siblings = family
        .iter()
        .copied()
        .filter(|&sibling| Published::from(sibling) != own);
    siblings.find(|sibling| fits(&sibling.schema(), statement))
}

/// The name as written, with the long one if it is a short name.
fn shown(name: &str) -> String {
    match Schema::long_name(name) {
        Some(long) => format!("{name} (short for {long})"),
        None => excerpt(name, MAX_NAME_SHOWN),
    }
}

fn borrowed(title: &str, sibling: Builtin, name: &str, span: Span) -> Finding {
    let message = format!(
        "{} is not an entity of {title}, but of {}",
        shown(name),
        sibling.title()
    );
    let finding = Finding::new(Code::UnknownEntity, span, message).about(sibling);

    // A STEP reader has one model for all its schemas, but an IFC reader loads only the one named.
    if IFC.contains(&sibling) {
        finding
    } else {
        finding.habitual()
    }
}

fn slip(layouts: &Layouts, title: &str, name: &str, span: Span) -> Finding {
    let (what, nearest) = match layouts.schema.type_id(name) {
        Some(_) => ("a type, not an entity,", None),
        None => ("not an entity", layouts.nearest_entity(name)),
    };
    let message = format!(
        "{} is {what} of {title}{}",
        shown(name),
        suggestion(nearest)
    );

    Finding::new(Code::UnknownEntity, span, message)
        .about(name.to_ascii_uppercase())
        .suggesting(nearest)
}
