//! `concatenated`.

use part21_syntax::{Marker, Span};

use super::conflicts::Conflict;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::db::Db;
use crate::facts::notes::{Item, Landmark};

/// The `ISO-10303-21` of each file after the first. The two sides of a conflict are no two files.
pub(crate) fn starts(landmarks: &[Landmark], conflicts: &[Conflict]) -> Vec<Span> {
    let mut starts = Vec::new();
    let (mut has_ended, mut has_instances) = (false, false);

    for (index, landmark) in landmarks.iter().enumerate() {
        match landmark.item {
            Item::Instances => has_instances = true,
            Item::Marker(Marker::End) => has_ended = true,
            Item::Marker(Marker::Start) => {
                // A download that starts over leaves a first file with no end.
                let next = landmarks.get(index + 1).map(|next| next.item);
                let starts_over = has_instances && next == Some(Item::Marker(Marker::Header));
                if (has_ended || starts_over) && !is_in_conflict(landmark.span, conflicts) {
                    starts.push(landmark.span);
                }
            }
            _ => {}
        }
    }
    starts
}

fn is_in_conflict(span: Span, conflicts: &[Conflict]) -> bool {
    let next = conflicts.partition_point(|it| it.span.end <= span.start);
    conflicts.get(next).is_some_and(|it| it.span.meets(span))
}

/// The error at the first of the [`starts`], with all the text that is not the first file's.
pub(crate) fn finding(db: &Db, starts: &[Span]) -> Option<(Finding, Span)> {
    let second = *starts.first()?;
    let rest = Span::new(
        db.document.extent_at(second.start)?.start,
        db.buffer().len(),
    );

    let total = match starts.len() {
        1 => String::new(),
        later => format!(" (there are {} in all)", later + 1),
    };
    let message = format!(
        "a second file starts here{total}: readers load only the first, or refuse both; save each \
         as a file of its own, and join them in a CAD system. Nothing from here on is checked"
    );
    Some((Finding::new(Code::Concatenated, second, message), rest))
}
