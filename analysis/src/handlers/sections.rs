//! The DATA sections, and what the header says of the file.

use indoc::indoc;
use part21_syntax::{Edit, Span, string};
use rustc_hash::FxHashSet;

use super::Handler;
use super::actions::{change_to, likely, possible, ranked};
use crate::authoring::action::{Action, Certainty};
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{excerpt, nearest};
use crate::checks::frame::level;
use crate::db::Db;
use crate::dialect::choice::resolve;
use crate::dialect::level::Level;
use crate::dialect::schema_names::bare_name;
use crate::facts::context::{DataSection, Parameters};
use crate::snapshot::Snapshot;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::DataSection,
        explanation: indoc! {"
            A bare `DATA;` must be the file's only data section. Of several, each is written
            `DATA('name',('SCHEMA'));`, with a name of its own and one of the schemas in FILE_SCHEMA,
            and is checked against that schema. A header entity may name only sections that exist.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'3;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            DATA('a',('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            DATA;
            ENDSEC;
            END-ISO-10303-21;
        "},
        schema: None,
        fix: Some(mend_section),
        table_row: None,
    },
    Handler {
        code: Code::ImplementationLevel,
        explanation: indoc! {"
            The last string of FILE_DESCRIPTION tells a reader what of Part 21 the file uses, and
            the file uses more. `'2;1'` is edition 1. `'3;1'` adds named DATA sections, `'4;1'`
            anchors and signatures, `'4;2'` a REFERENCE section, and `'4;3'` value names and
            constants. Raw text outside ASCII has its own code, `non-ascii`.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'2;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            DATA('a',('AUTOMOTIVE_DESIGN'));
            ENDSEC;
            END-ISO-10303-21;
        "},
        schema: None,
        fix: Some(set_level),
        table_row: None,
    },
    Handler {
        code: Code::HeaderValue,
        explanation: indoc! {"
            FILE_NAME's time stamp is not a real date and time in the form of ISO 8601, such as
            `'2024-01-31T13:45:00'`, or FILE_DESCRIPTION's implementation level is none that the
            standard has. Readers seldom look at either, but an archive may sort files by the time
            stamp. A blank value, `'Unknown'` and a date alone are not reported.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            FILE_NAME('','31.01.2024',(''),(''),'','','');
        "},
        schema: None,
        fix: Some(set_level),
        table_row: None,
    },
];

const MAX_SCHEMAS_OFFERED: usize = 4;

fn set_level(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    if finding.repair != Repair::Level {
        return None;
    }
    let span = match finding.code {
        Code::HeaderValue => finding.span,
        _ => snapshot.db.head.level?.1,
    };

    let token = level::needed(&snapshot.db).token();
    let title = format!("Declare implementation level {token}");
    Some(likely(title, [Edit::replace(span, token)]))
}

fn mend_section(snapshot: &Snapshot, finding: &Finding) -> Option<Vec<Action>> {
    let db = &snapshot.db;
    let before = db
        .data_sections()
        .take_while(|it| it.span.start <= finding.span.start);
    let (index, section) = before.enumerate().last()?;
    let is_at =
        |part: &Option<(String, Span)>| part.as_ref().is_some_and(|it| it.1 == finding.span);

    if is_at(&section.name) {
        let name = free_name(db, index);
        return Some(change_to(finding.span, &name, Certainty::Likely));
    }
    if is_at(&section.schema) {
        return mend_schema(db, &section);
    }
    write_parameters(db, &section, index)
}

/// A string that names no section yet, for the one with this index.
fn free_name(db: &Db, index: usize) -> String {
    let taken: FxHashSet<String> = db
        .data_sections()
        .filter_map(|it| Some(it.name?.0))
        .collect();

    let mut name = format!("section {}", index + 1);
    while taken.contains(&name) {
        name.push('a');
    }
    string::encode(&name)
}

/// Gives a section its name and schema, and the file a level that allows those.
fn write_parameters(db: &Db, section: &DataSection, index: usize) -> Option<Vec<Action>> {
    let span = match section.parameters {
        Parameters::None => Span::empty(section.span.end),
        Parameters::IllFormed(list) => list,
        Parameters::WellFormed | Parameters::Broken => return None,
    };
    let name = match &section.name {
        Some((name, _)) => string::encode(name),
        None => free_name(db, index),
    };

    // The schema that the section is being checked against comes first.
    let mut schemas: Vec<&str> = db.head.names.iter().map(|it| it.0.as_str()).collect();
    let in_use = db.dialect.of(section.number).schema();
    schemas.sort_by_key(|it| in_use.is_none_or(|schema| schema.name() != bare_name(it)));

    let fixes = schemas.into_iter().take(MAX_SCHEMAS_OFFERED).map(|schema| {
        let parameters = format!("({name},({}))", string::encode(schema));
        let title = format!("Write DATA{};", excerpt(&parameters, 80));

        let mut edits = Vec::new();
        if let Some((Level::Edition1, declared)) = db.head.level {
            edits.push(Edit::replace(declared, Level::Edition2.token()));
        }
        edits.push(Edit::replace(span, parameters));
        Some(likely(title, edits))
    });
    Some(ranked(fixes))
}

/// Adds the section's schema to FILE_SCHEMA, or takes one from there.
fn mend_schema(db: &Db, section: &DataSection) -> Option<Vec<Action>> {
    let (name, span) = section.schema.as_ref()?;
    let listed = &db.head.names;
    let (_, last) = listed.last()?;
    let addition = Edit::insert(last.end, format!(",{}", string::encode(name)));
    let title = "Add it to FILE_SCHEMA";

    if resolve(name, false, db.config.schemas.as_ref()).is_some() {
        return Some(likely(title, [addition]));
    }

    let names = listed.iter().map(|(name, _)| name.as_str());
    let meant = match &listed[..] {
        [(only, _)] => Some(only.as_str()),
        _ => nearest(name, names),
    };
    let change = meant.map(|it| change_to(*span, &string::encode(it), Certainty::Likely));
    Some(ranked([change, Some(vec![possible(title, [addition])])]))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use part21_test_support::file;

    use super::*;
    use crate::handlers::testing::*;

    fn changed(changes: &[(&str, &str)]) -> String {
        let mut text = file("PDM_SCHEMA", "#1=ORGANIZATION($,'o',$);");
        for (old, new) in changes {
            assert!(text.contains(old), "{old}");
            text = text.replacen(old, new, 1);
        }
        text
    }

    fn with_second_section(second: &str) -> String {
        let data = format!("DATA('a',('PDM_SCHEMA'));\nENDSEC;\n{second}");
        changed(&[("2;1", "3;1"), ("DATA;", &data)])
    }

    #[test]
    fn a_section_gets_a_name_and_a_schema() {
        check_fix(
            Code::DataSection,
            &with_second_section("DATA;"),
            expect![[r#"
                Write DATA('section 2',('PDM_SCHEMA'));
                  + DATA('section 2',('PDM_SCHEMA'));
            "#]],
        );
        check_fix(
            Code::DataSection,
            &changed(&[("DATA;", "DATA('a');")]),
            expect![[r#"
                Write DATA('a',('PDM_SCHEMA'));
                  + FILE_DESCRIPTION((''),'3;1');
                  + DATA('a',('PDM_SCHEMA'));
            "#]],
        );
        check_fix(
            Code::DataSection,
            &with_second_section("DATA('a',('PDM_SCHEMA'));"),
            expect![[r#"
                Change to 'section 2'
                  + DATA('section 2',('PDM_SCHEMA'));
            "#]],
        );
    }

    #[test]
    fn a_known_schema_is_listed_and_a_slip_is_mended() {
        check_fix(
            Code::DataSection,
            &with_second_section("DATA('b',('AUTOMOTIVE_DESIGN'));"),
            expect![[r#"
                Add it to FILE_SCHEMA
                  + FILE_SCHEMA(('PDM_SCHEMA','AUTOMOTIVE_DESIGN'));
            "#]],
        );
        check_fix(
            Code::DataSection,
            &with_second_section("DATA('b',('PDM_SHEMA'));"),
            expect![[r#"
                Change to 'PDM_SCHEMA'
                  + DATA('b',('PDM_SCHEMA'));
            "#]],
        );
    }

    #[test]
    fn the_level_becomes_the_one_that_allows_all() {
        let sections = "ANCHOR;<a>=#1;ENDSEC;REFERENCE;#2=<b.stp#a>;ENDSEC;DATA;";
        check_fix(
            Code::ImplementationLevel,
            &changed(&[("DATA;", sections)]),
            expect![[r#"
                Declare implementation level '4;2'
                  + FILE_DESCRIPTION((''),'4;2');
            "#]],
        );
    }

    #[test]
    fn a_header_that_is_completed_gets_the_level_that_the_file_needs() {
        let description = ("FILE_DESCRIPTION((''),'2;1');\n", "");
        let text = changed(&[description, ("DATA;", "DATA('a',('PDM_SCHEMA'));")]);
        check_fix(
            Code::MissingHeader,
            &text,
            expect![[r#"
            Complete the header
              + FILE_DESCRIPTION((''),'3;1');
        "#]],
        );
    }

    #[test]
    fn header_values_are_mended() {
        let mut shown = String::new();
        for change in [
            ("'2;1'", "'2,1'"),
            ("'2;1'", "'4'"),
            ("'','',(", "'','2024/1/2 3:04:05',("),
        ] {
            let snapshot = open(&changed(&[change]));
            let finding = first_finding(&snapshot, Code::HeaderValue);
            let action = &repairs(&snapshot, &finding)[0];
            assert_eq!(labels(&apply(&snapshot, &action.edits)), "");
            shown += &format!("{}\n", action.title);
        }
        expect![[r#"
            Declare implementation level '2;1'
            Declare implementation level '4;1'
            Change to '2024-01-02T03:04:05'
        "#]]
        .assert_eq(&shown);
    }

    #[test]
    fn a_print_directive_among_anchors_is_removed() {
        let text = changed(&[("2;1", "4;1"), ("DATA;", r"ANCHOR;<a>=\N\#1;ENDSEC;DATA;")]);
        check_fix(
            Code::SyntaxError,
            &text,
            expect![[r#"
            Remove it
              + ANCHOR;<a>=#1;ENDSEC;DATA;
        "#]],
        );
    }
}
