//! For each code, the way to mend its findings.

mod categories;
mod header;
mod instances;
pub(crate) mod syntax;

use part21_syntax::Edit;

use crate::authoring::action::{Action, Certainty};
use crate::authoring::text;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::excerpt;
use crate::snapshot::Snapshot;

pub(crate) fn repairs_as_shown(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let replace = |text: &str, certainty| {
        vec![Action::new(
            format!("Change to {}", excerpt(text, 60)),
            certainty,
            vec![Edit::replace(finding.span, text)],
        )]
    };
    let add = |lines: &str, edit| {
        vec![Action::new(
            format!("Add {}", lines.replace('\n', " and ")),
            Certainty::Likely,
            vec![edit],
        )]
    };
    let actions = match &finding.repair {
        Repair::None => None,
        Repair::Replace(text) => Some(replace(text, Certainty::Likely)),
        Repair::Respell(text) => Some(replace(text, Certainty::Safe)),
        Repair::InsertBefore(lines) => Some(add(
            lines,
            text::insert_before(snapshot, finding.span.start, lines),
        )),
        Repair::InsertAfter(lines) => Some(add(
            lines,
            text::insert_after(snapshot, finding.span.end, lines),
        )),
        Repair::Syntax(kind) => {
            syntax::fix(snapshot, finding.span, *kind).map(|action| vec![action])
        }
        Repair::Wrap => Some(header::fix(snapshot)),
        Repair::FreeId => instances::free_id(snapshot, finding.span),
        Repair::Create(id) => instances::create(snapshot, finding.span, *id),
        Repair::AddParameters(index) => instances::add_parameters(snapshot, finding.span, *index),
        Repair::Fill => {
            instances::fill(snapshot, finding.span.start, finding.span).map(|action| vec![action])
        }
        Repair::RemoveMember => instances::remove(snapshot, finding),
        Repair::OrderComplex => instances::order(snapshot, finding.span),
        Repair::Category(repair) => categories::fix(snapshot, repair),
    };
    actions.unwrap_or_default()
}
