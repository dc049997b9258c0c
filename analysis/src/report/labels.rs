//! Names the instances that a message mentions.
//!
//! A label depends on other statements than a finding does, so it is added when the finding is
//! reported, and never kept.

use part21_syntax::Id;
use rustc_hash::FxHashMap;

use crate::base::code::{Code, Family};
use crate::base::finding::{Finding, Target};
use crate::db::Db;
use crate::model::label::label;

/// How many of a finding's related instances are named.
const MAX_NAMED: usize = 3;

/// The labels that one report has worked out, since its findings often name the same instance.
pub(super) type Phrases = FxHashMap<Id, Option<String>>;

/// Turns `#7 is a PRODUCT` into `#7 is a PRODUCT 'pump'`, and `#7 has…` into `#7 ['pump'] has…`.
pub(super) fn add(db: &Db, finding: &mut Finding, phrases: &mut Phrases) {
    // The category checks name their products themselves, and these two speak of the id itself.
    let is_about_id = matches!(finding.code, Code::DuplicateId | Code::InvalidId);
    if finding.code.family() == Family::Categories || is_about_id {
        return;
    }

    let related = finding
        .related
        .iter()
        .filter_map(|related| match related.target {
            Target::Instance(id) => Some(id),
            _ => None,
        });
    let mut ids: Vec<Id> = finding
        .instance
        .into_iter()
        .chain(related.take(MAX_NAMED))
        .collect();
    ids.sort_unstable();
    ids.dedup();

    // From the back, so that no label moves a mention, or is searched for one.
    let mut mentions: Vec<(usize, Id)> = ids
        .into_iter()
        .filter_map(|id| Some((end_of_mention(&finding.message, id)?, id)))
        .collect();
    mentions.sort_unstable();

    for (end, id) in mentions.into_iter().rev() {
        let known = phrases.entry(id).or_insert_with(|| label(db, id)?.phrase());
        let Some(phrase) = known else {
            continue;
        };

        if finding.code == Code::ReferenceType {
            finding.message += &format!(" {phrase}");
        } else {
            finding.message.insert_str(end, &format!(" [{phrase}]"));
        }
    }
}

/// Where the first `#7` of a message ends. Neither `#70` nor a quoted `'#7'` is a mention of it.
fn end_of_mention(message: &str, id: Id) -> Option<usize> {
    let name = id.to_string();
    let is_no_end = |next: char| next.is_ascii_digit() || next == '`';
    message
        .match_indices(&name)
        .filter(|&(start, _)| !message[..start].ends_with(['\'', '`']))
        .map(|(start, _)| start + name.len())
        .find(|&end| !message[end..].starts_with(is_no_end))
}
