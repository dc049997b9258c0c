//! The header of an extract: the original's, with what that lacks, or one that tells nothing.

use part21_schema::Published;
use part21_syntax::{Span, Value, string};

use super::{END_OF_SECTION, File, parse};
use crate::authoring::scaffold::name_with_edition;
use crate::dialect::Dialect;
use crate::edits::extract::anonymize::view_definition;
use crate::edits::extract::frame::Frame;

const NO_NAME: &str = "FILE_NAME('','1970-01-01T00:00:00',(''),(''),'','','');";

/// The implementation level for a file that declares none.
pub(super) fn level(data: &str, anchors: &str, references: &str, frame: &Frame) -> &'static str {
    if !references.is_empty() {
        "4;3"
    } else if !anchors.is_empty() || !data.is_ascii() {
        "4;1"
    } else if frame.sections.len() > 1 {
        "3;1"
    } else {
        "2;1"
    }
}

pub(super) fn write(file: &mut File<'_>, level: &str) {
    let index = file.selection.index;
    let (frame, db) = (&index.frame, &index.snapshot.db);
    let [description, name, schema] = frame.required;

    copy_or_write(file, frame.start, "ISO-10303-21;");
    write_directives(file);
    copy_or_write(file, frame.header, "HEADER;");

    let new_description = new_description(file, description, level);
    copy_or_write(file, description, &new_description);
    copy_or_write(file, name, NO_NAME);

    // A directive counts before FILE_SCHEMA, and a file that names no schema may have one set.
    let mut names: Vec<String> = db.head.names.iter().map(|(name, _)| name.clone()).collect();
    let is_named = db.head.directive.is_none() && !names.is_empty();
    if !is_named && let Some(schema) = db.dialect.schema() {
        let edition = edition(&db.dialect).map(name_with_edition);
        names = vec![edition.unwrap_or_else(|| schema.name().to_owned())];
    }
    let names: Vec<String> = names.iter().map(|name| string::encode(name)).collect();
    let new_schema = match names.join(",") {
        names if names.is_empty() => "FILE_SCHEMA((''));".to_owned(),
        names => format!("FILE_SCHEMA(({names}));"),
    };
    copy_or_write(file, schema.filter(|_| is_named), &new_schema);

    if !file.writer.is_anonymizing() {
        for &extent in &frame.other_header {
            file.copy(extent);
        }
    }
    file.writer.line(END_OF_SECTION);
}

/// The edition in use, where the name of the schema alone would mean the newest.
fn edition(dialect: &Dialect) -> Option<Published> {
    let published = dialect.known_schema()?.published();
    published.filter(|it| Published::ap242_editions().contains(it))
}

fn copy_or_write(file: &mut File<'_>, original: Option<Span>, new: &str) {
    let Some(extent) = original else {
        return file.writer.line(new);
    };

    if file.writer.is_anonymizing() {
        let statement = parse(&mut file.parser, file.text, extent);
        file.writer.waivers(statement);
        file.writer.line(new);
    } else {
        file.copy(extent);
    }
}

/// The directives that hold for the whole file.
fn write_directives(file: &mut File<'_>) {
    let db = &file.selection.index.snapshot.db;

    // All of a deliberate fragment is still one, while an extract from it is a whole file.
    if file.selection.first_item.is_none()
        && db.head.directive.is_some()
        && let Some(schema) = db.dialect.schema()
    {
        let name = edition(&db.dialect).map_or(schema.name(), |it| it.short_name());
        let directive = format!("/* part21: schema={name} */");
        file.writer.line(&directive);
    }

    for waiver in db.notes().flat_map(|(_, notes)| &notes.waivers) {
        if waiver.scope.is_none() {
            let directive = format!("/* part21: allow-file({}) */", waiver.name);
            file.writer.line(&directive);
        }
    }
}

/// A FILE_DESCRIPTION with no more of the original's than readers act on.
fn new_description(file: &mut File<'_>, original: Option<Span>, level: &str) -> String {
    let mut texts = Vec::new();
    if let Some(extent) = original {
        let statement = parse(&mut file.parser, file.text, extent);
        let strings = statement.descendants().filter_map(Value::string);
        texts.extend(strings.map(String::from));
    }

    let declared = texts.pop().filter(|text| is_level(text));
    let view = texts.iter().find_map(|text| view_definition(text));
    format!(
        "FILE_DESCRIPTION(({}),'{}');",
        string::encode(&view.unwrap_or_default()),
        declared.as_deref().unwrap_or(level)
    )
}

/// `2;1`, or the `1` or `2` of the first files.
fn is_level(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'0'..=b'9'] | [b'0'..=b'9', b';', b'0'..=b'9']
    )
}
