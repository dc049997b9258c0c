//! A missing wrapper, header or header entity.

use indoc::indoc;
use part21_schema::{Builtin, Published};
use part21_syntax::{Edit, Marker, Span};

use super::Handler;
use crate::authoring::action::{Action, Certainty};
use crate::authoring::scaffold::{header_entities, name_with_edition};
use crate::authoring::text;
use crate::base::code::{Code, Severity};
use crate::base::finding::{Finding, Repair};
use crate::base::settings::Config;
use crate::checks::frame::level;
use crate::db::landmarks::landmarks;
use crate::dialect::fits;
use crate::dialect::level::Level;
use crate::facts::notes::{Item, Landmark};
use crate::report::ReportOptions;
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[Handler {
    code: Code::MissingHeader,
    explanation: indoc! {"
            A file starts with `ISO-10303-21;` and a header of FILE_DESCRIPTION, FILE_NAME and
            FILE_SCHEMA, and ends with `END-ISO-10303-21;`. To keep a fragment on purpose, start it
            with `/* part21: schema=NAME */`.
        "},
    example: indoc! {"
            #1=CARTESIAN_POINT('',(0.,0.,0.));
        "},
    schema: None,
    fix: Some(fix),
    table_row: None,
}];

/// FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA.
const REQUIRED_ENTITIES: usize = 3;
const FILE_SCHEMA: Item = Item::Required(2);

/// The part of a file by which its schema is guessed.
const SCHEMA_SAMPLE: Span = Span::new(0, 16 * 1024);

/// The part of a file that is searched for text outside ASCII.
const TEXT_SAMPLE: Span = Span::new(0, 1024 * 1024);

const MAX_SCHEMAS_OFFERED: usize = 4;

fn fix(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.repair != Repair::Wrap {
        return None;
    }
    let landmarks = landmarks(&snapshot.db);
    let names_schema = has(&landmarks, FILE_SCHEMA);

    // The schemas to offer, each with its name and its title.
    let mut schemas: Vec<(String, &str)> = Vec::new();
    let mut likeliest = None;
    if let Some(known) = snapshot.db.dialect.known_schema() {
        let name = match known.published() {
            Some(published) if known.path.is_none() => name_to_write(published),
            _ => known.schema.name().to_owned(),
        };
        schemas.push((name, known.title()));
        likeliest = known.published();
    } else if names_schema {
        schemas.push((String::new(), ""));
    } else {
        for builtin in fitting_schemas(snapshot) {
            schemas.push((name_to_write(builtin.into()), builtin.title()));
            likeliest = likeliest.or(Some(builtin.into()));
        }
    }

    let mut actions = Vec::new();
    for (rank, (name, title)) in schemas.into_iter().enumerate() {
        let Some(mut action) = write_header(snapshot, &landmarks, &name) else {
            continue;
        };
        if !names_schema {
            action.title += &format!(" for {title}");
        }
        if rank > 0 {
            action.certainty = Certainty::Possible;
        }
        actions.push(action);
    }

    let is_fragment = !has_header(&landmarks) && !has(&landmarks, Item::Marker(Marker::Start));
    if is_fragment && let Some(schema) = likeliest {
        actions.push(mark_as_fragment(snapshot, schema));
    }
    Some(actions)
}

/// The editions of AP242 share a name, which alone would mean the newest.
fn name_to_write(schema: Published) -> String {
    if Published::ap242_editions().contains(&schema) {
        return name_with_edition(schema);
    }
    schema.schema_name().to_owned()
}

fn has(landmarks: &[Landmark], item: Item) -> bool {
    landmarks.iter().any(|landmark| landmark.item == item)
}

fn has_header(landmarks: &[Landmark]) -> bool {
    has(landmarks, Item::Marker(Marker::Header))
        || (0..REQUIRED_ENTITIES).any(|index| has(landmarks, Item::Required(index)))
}

fn write_header(snapshot: &Snapshot, landmarks: &[Landmark], schema: &str) -> Option<Action> {
    let uses_utf8 =
        snapshot.db.dialect.allows_utf8 && !snapshot.buffer().slice(TEXT_SAMPLE).is_ascii();
    let mut entities = header_entities(schema, uses_utf8);

    // What the text has of later editions must not become the next finding.
    let needed = level::needed(&snapshot.db);
    if needed > Level::Edition3 || (needed > Level::Edition1 && !uses_utf8) {
        entities[0] = format!("FILE_DESCRIPTION((''),{});", needed.token());
    }

    let (title, edits) = if has_header(landmarks) {
        (
            "Complete the header",
            complete(snapshot, landmarks, &entities)?,
        )
    } else {
        ("Wrap in a header", wrap(snapshot, landmarks, &entities))
    };
    Some(Action::new(title, Certainty::Likely, edits))
}

fn mark_as_fragment(snapshot: &Snapshot, schema: Published) -> Action {
    let directive = format!("/* part21: schema={} */", schema.short_name());
    let edit = text::insert_before(snapshot, 0, &directive);
    let title = format!("Mark as a fragment of {}", schema.title());
    Action::new(title, Certainty::Possible, vec![edit])
}

/// Adds those of `entities` that the header lacks, each in its place.
fn complete(snapshot: &Snapshot, landmarks: &[Landmark], entities: &[String]) -> Option<Vec<Edit>> {
    let mut edits: Vec<Edit> = Vec::new();
    for (index, entity) in entities.iter().enumerate() {
        if has(landmarks, Item::Required(index)) {
            continue;
        }

        let next = landmarks.iter().find(|landmark| match landmark.item {
            Item::Marker(Marker::Start | Marker::Header) => false,
            Item::Required(other) => other >= index,
            _ => true,
        })?;
        let edit = text::insert_before(snapshot, next.span.start, entity);
        match edits.last_mut() {
            Some(last) if last.span == edit.span => last.text.push_str(&edit.text),
            _ => edits.push(edit),
        }
    }
    Some(edits)
}

/// Adds a whole header, and the lines around the instances that the file lacks.
fn wrap(snapshot: &Snapshot, landmarks: &[Landmark], entities: &[String]) -> Vec<Edit> {
    let opening = format!(
        "{}HEADER;\n{}\nENDSEC;\n{}",
        line_if_missing(landmarks, Marker::Start),
        entities.join("\n"),
        line_if_missing(landmarks, Marker::Data)
    );
    let after_start = landmarks
        .iter()
        .skip_while(|landmark| landmark.item != Item::Marker(Marker::Start))
        .nth(1);
    let start = after_start.map_or(0, |landmark| landmark.span.start);
    let mut edits = vec![text::insert_before(snapshot, start, &opening)];

    if !has(landmarks, Item::Marker(Marker::End)) {
        let buffer = snapshot.buffer();
        let mut closing = String::new();
        if !buffer.line_span(buffer.line_count() - 1).is_empty() {
            closing.push('\n');
        }
        closing += &line_if_missing(landmarks, Marker::EndSection);
        closing += &line_if_missing(landmarks, Marker::End);
        edits.push(Edit::insert(
            buffer.len(),
            closing.replace('\n', buffer.line_ending()),
        ));
    }
    edits
}

fn line_if_missing(landmarks: &[Landmark], marker: Marker) -> String {
    if has(landmarks, Item::Marker(marker)) {
        return String::new();
    }
    format!("{};\n", marker.keyword())
}

/// The built-in schemas that suit the start of the file best; those with the fewest rules first.
fn fitting_schemas(snapshot: &Snapshot) -> Vec<Builtin> {
    use Builtin::*;
    let all = [
        Ap242e3, Ap214, Ap203e1, Pdm, Ap239Arm, Ifc4, Ifc2x3, Ifc4x3, Ap209, Ap239Mim,
    ];

    // Counting entities is cheap, and leaves few schemas for the full check.
    let plausible = with_least(&all, |builtin| count_misfits(snapshot, builtin));
    let mut best = with_least(&plausible, |builtin| count_faults(snapshot, builtin));
    best.truncate(MAX_SCHEMAS_OFFERED);
    best
}

fn with_least(schemas: &[Builtin], count: impl Fn(Builtin) -> usize) -> Vec<Builtin> {
    let mut least = usize::MAX;
    let mut best = Vec::new();
    for &builtin in schemas {
        let own = count(builtin);
        if own < least {
            least = own;
            best.clear();
        }
        if own == least {
            best.push(builtin);
        }
    }
    best
}

fn count_misfits(snapshot: &Snapshot, builtin: Builtin) -> usize {
    let (document, schema) = (&snapshot.db.document, builtin.schema());
    let mut count = 0;
    for placed in document.blocks_in(SCHEMA_SAMPLE) {
        document.for_each_statement(placed, |statement| {
            if statement.id().is_some() && !fits(&schema, statement) {
                count += 1;
            }
        });
    }
    count
}

fn count_faults(snapshot: &Snapshot, builtin: Builtin) -> usize {
    let mut config = Config::default();
    config.settings.forced_schema = Some(builtin.short_name().to_owned());

    let sample = Snapshot::of(&snapshot.buffer().slice(SCHEMA_SAMPLE), config.into());
    let findings = sample.findings(&ReportOptions::default());
    findings
        .iter()
        .filter(|finding| finding.severity <= Severity::Warning)
        .count()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::handlers::testing::*;

    #[test]
    fn missing_header_is_mended() {
        check_fix(
            Code::MissingHeader,
            &slip("ISO-10303-21;\nHEADER;", "HEADER;"),
            expect![[r#"
                Add ISO-10303-21;
                  + ISO-10303-21;
            "#]],
        );
        check_fix(
            Code::MissingHeader,
            &slip(
                "FILE_NAME('pin.stp','2024-01-01',('me'),(''),'','','');\n",
                "",
            ),
            expect![[r#"
                Complete the header
                  + FILE_NAME('','',(''),(''),'','','');
            "#]],
        );
        check_fix(
            Code::MissingHeader,
            &slip("FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\n", ""),
            expect![[r#"
                Complete the header for AP242 edition 3
                  + FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 4 1 4 }'));
            "#]],
        );
        check_fix(
            Code::MissingHeader,
            &slip("ENDSEC;\nEND-ISO-10303-21;\n", ""),
            expect![[r#"
                Add ENDSEC; and END-ISO-10303-21;
                  + END-ISO-10303-21;
            "#]],
        );
    }

    #[test]
    fn a_fragment_is_wrapped_or_marked() {
        let mut titles = String::new();
        for sample in [STEP, IFC] {
            let data = sample
                .split_once("DATA;\n")
                .unwrap()
                .1
                .split_once("\nENDSEC")
                .unwrap()
                .0;
            let snapshot = open(data);
            for action in repairs(&snapshot, &faults(&snapshot)[0]) {
                assert_eq!(
                    labels(&apply(&snapshot, &action.edits)),
                    "",
                    "{}",
                    show(&snapshot, &action)
                );
                titles += &format!("{}\n", action.title);
            }
        }
        expect![[r#"
            Wrap in a header for AP242 edition 3
            Wrap in a header for AP214 edition 3
            Wrap in a header for PDM Schema 1.2
            Wrap in a header for AP209 edition 2
            Mark as a fragment of AP242 edition 3
            Wrap in a header for IFC4
            Wrap in a header for IFC4X3 ADD2
            Mark as a fragment of IFC4
        "#]]
        .assert_eq(&titles);
    }
}
