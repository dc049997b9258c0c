//! What one statement shows of the sections: where one of data starts, and print directives among
//! anchors and references.

use part21_syntax::{Marker, Span, Statement, SyntaxKind};

use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::dialect::Dialect;
use crate::facts::Builder;
use crate::facts::context::DataSection;
use crate::layout::layouts::SchemaNumber;

pub(super) fn note(dialect: &Dialect, statement: Statement<'_>, out: &mut Builder) {
    match statement.kind() {
        SyntaxKind::Marker if statement.marker() == Some(Marker::Data) => {
            let mut section = DataSection::read(statement);
            section.number = dialect.sections.number_of(section.schema_name());
            out.schema = section.number;
            out.notes.data_sections.push(section);
        }
        SyntaxKind::Anchor | SyntaxKind::ExternalReference => {
            out.notes.findings.extend(print_directives(statement, 0));
        }
        _ => {}
    }
}

/// The findings on a statement of the ANCHOR or REFERENCE section. `base` is added to their spans.
pub(crate) fn print_directives(statement: Statement<'_>, base: u32) -> Vec<Finding> {
    let misplaced = |span: Span, without: &str| {
        let message = r"the ANCHOR and REFERENCE sections take no print directive (`\N\`, `\F\`)";
        Finding::new(Code::SyntaxError, span.shifted(base), message)
            .repaired_by(Repair::Respell(without.into()))
    };
    if statement.is_broken() {
        return Vec::new();
    }

    let between_tokens = statement.print_directives().iter();
    let mut findings: Vec<Finding> = between_tokens.map(|&span| misplaced(span, "")).collect();
    for value in statement.descendants() {
        if value.kind() == SyntaxKind::Binary && value.raw().contains('\\') {
            findings.push(misplaced(value.span(), &value.text()));
        }
    }
    findings
}

/// How much a block held before the statement at hand.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    references: usize,
    feeds: usize,
    uniques: usize,
}

impl Lengths {
    #[inline]
    pub fn of(out: &Builder) -> Lengths {
        Lengths {
            references: out.references.len(),
            feeds: out.feeds.len(),
            uniques: out.uniques.len(),
        }
    }
}

/// In a file with several schemas, keeps what a statement adds to the index from counting under
/// the rules of another schema, which numbers its own alike.
pub(super) fn keep_apart(schema: SchemaNumber, before: Lengths, out: &mut Builder) {
    for (_, inverse) in &mut out.feeds[before.feeds..] {
        *inverse = schema.counter(*inverse);
    }
    for key in &mut out.uniques[before.uniques..] {
        key.hash = key.hash.wrapping_add(schema.index() as u64);
    }

    for reference in &out.references[before.references..] {
        out.feeds.push((reference.target, schema.counter_of_all()));
    }
}
