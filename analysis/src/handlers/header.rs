//! Fixes for a missing wrapper, header or header entity.

use part21_schema::Builtin;
use part21_syntax::{Edit, Marker, Span};

use crate::authoring::action::{Action, Certainty};
use crate::authoring::scaffold::header_entities;
use crate::authoring::text;
use crate::base::code::Severity;
use crate::base::settings::Config;
use crate::db::landmarks::landmarks;
use crate::dialect::fits;
use crate::facts::notes::{Item, Landmark};
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

/// The built-in schemas that suit the start of the file best; those with the fewest rules first.
fn fitting(snapshot: &Snapshot) -> Vec<Builtin> {
    use Builtin::*;
    const START: Span = Span::new(0, 16 * 1024);
    const OFFERED: usize = 4;
    let misfits = |builtin: Builtin| {
        let (schema, mut count) = (builtin.schema(), 0);
        for placed in snapshot.db.document.blocks_in(START) {
            snapshot
                .db
                .document
                .for_each_statement(placed, |statement| {
                    count += usize::from(statement.id().is_some() && !fits(&schema, statement));
                });
        }
        count
    };
    let faults = |builtin: Builtin| {
        let mut config = Config::default();
        config.settings.forced_schema = Some(builtin.short_name().to_owned());
        let findings = Snapshot::of(&snapshot.buffer().slice(START), config.into())
            .findings(&ReportOptions::default());
        findings
            .iter()
            .filter(|finding| finding.severity <= Severity::Warning)
            .count()
    };
    let all = vec![
        Ap242e3, Ap214, Ap203e1, Pdm, Ap239Arm, Ifc4, Ifc2x3, Ifc4x3, Ap209, Ap239Mim,
    ];
    // Counting entities is cheap, and leaves few schemas for the full check.
    least(least(all, misfits), faults)
        .into_iter()
        .take(OFFERED)
        .collect()
}

fn least(schemas: Vec<Builtin>, score: impl Fn(Builtin) -> usize) -> Vec<Builtin> {
    let scored: Vec<(usize, Builtin)> = schemas
        .into_iter()
        .map(|builtin| (score(builtin), builtin))
        .collect();
    let least = scored.iter().map(|&(score, _)| score).min();
    scored
        .into_iter()
        .filter(|&(score, _)| Some(score) == least)
        .map(|(_, builtin)| builtin)
        .collect()
}

pub(super) fn fix(snapshot: &Snapshot) -> Vec<Action> {
    let landmarks = landmarks(&snapshot.db);
    let has = |item: Item| landmarks.iter().any(|landmark| landmark.item == item);
    let known = snapshot.db.dialect.known_schema();
    let fitting = if known.is_some() || has(Item::Required(2)) {
        Vec::new()
    } else {
        fitting(snapshot)
    };
    let schemas: Vec<(&str, &str)> = match known {
        Some(known) => vec![(known.schema.name(), known.title())],
        None if has(Item::Required(2)) => vec![("", "")],
        None => fitting
            .iter()
            .map(|builtin| (builtin.schema_name(), builtin.title()))
            .collect(),
    };
    let has_header =
        has(Item::Marker(Marker::Header)) || (0..3).any(|index| has(Item::Required(index)));
    let mut actions = Vec::new();
    for (rank, (name, title)) in schemas.iter().enumerate() {
        let entities =
            header_entities(name, snapshot.db.dialect.allows_utf8 && !is_ascii(snapshot));
        let (what, edits) = if has_header {
            (
                "Complete the header",
                complete(snapshot, &landmarks, &entities),
            )
        } else {
            ("Wrap in a header", wrap(snapshot, &landmarks, &entities))
        };
        let title = if has(Item::Required(2)) {
            what.to_owned()
        } else {
            format!("{what} for {title}")
        };
        actions.extend(edits.map(|edits| {
            Action::new(
                title,
                if rank == 0 {
                    Certainty::Likely
                } else {
                    Certainty::Possible
                },
                edits,
            )
        }));
    }
    if !has_header && !has(Item::Marker(Marker::Start)) {
        let builtin = known
            .and_then(|known| known.builtin)
            .or(fitting.first().copied());
        actions.extend(builtin.map(|builtin| {
            let edit = text::insert_before(
                snapshot,
                0,
                &format!("/* part21: schema={} */", builtin.short_name()),
            );
            Action::new(
                format!("Mark as a fragment of {}", builtin.title()),
                Certainty::Possible,
                vec![edit],
            )
        }));
    }
    actions
}

fn is_ascii(snapshot: &Snapshot) -> bool {
    snapshot.buffer().slice(Span::new(0, 1 << 20)).is_ascii()
}

fn complete(
    snapshot: &Snapshot,
    landmarks: &[Landmark],
    entities: &[String; 3],
) -> Option<Vec<Edit>> {
    let mut edits: Vec<Edit> = Vec::new();
    for index in (0..3).filter(|&index| {
        landmarks
            .iter()
            .all(|landmark| landmark.item != Item::Required(index))
    }) {
        let precedes = |item| {
            matches!(item, Item::Marker(Marker::Start | Marker::Header))
                || matches!(item, Item::Required(other) if other < index)
        };
        let next = landmarks.iter().find(|landmark| !precedes(landmark.item))?;
        let edit = text::insert_before(snapshot, next.span.start, &entities[index]);
        match edits.last_mut().filter(|last| last.span == edit.span) {
            Some(last) => last.text.push_str(&edit.text),
            None => edits.push(edit),
        }
    }
    Some(edits)
}

fn wrap(snapshot: &Snapshot, landmarks: &[Landmark], entities: &[String; 3]) -> Option<Vec<Edit>> {
    let lacks = |marker: Marker| {
        landmarks
            .iter()
            .all(|landmark| landmark.item != Item::Marker(marker))
    };
    let line = |marker: Marker| {
        if lacks(marker) {
            format!("{};\n", marker.keyword())
        } else {
            String::new()
        }
    };
    let opening = format!(
        "{}HEADER;\n{}\nENDSEC;\n{}",
        line(Marker::Start),
        entities.join("\n"),
        line(Marker::Data)
    );
    let after_start = landmarks
        .iter()
        .skip_while(|landmark| landmark.item != Item::Marker(Marker::Start))
        .nth(1);
    let mut edits = vec![text::insert_before(
        snapshot,
        after_start.map_or(0, |landmark| landmark.span.start),
        &opening,
    )];
    if lacks(Marker::End) {
        let (buffer, closing) = (
            snapshot.buffer(),
            line(Marker::EndSection) + &line(Marker::End),
        );
        let first = if buffer.line_span(buffer.line_count() - 1).is_empty() {
            ""
        } else {
            "\n"
        };
        edits.push(Edit::insert(
            buffer.len(),
            format!("{first}{closing}").replace('\n', buffer.line_ending()),
        ));
    }
    Some(edits)
}
