//! `part21 schema list`.

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use part21_analysis::{KnownSchema, UserSchemas};
use part21_schema::Published;
use rayon::prelude::*;

use crate::cli::arguments::SchemaFlags;
use crate::cli::console::{note, print, printable};
use crate::cli::project::Project;
use crate::cli::status::Status;
use crate::config::SchemaSet;

const LOADED: &str = "loaded";
/// The longest entry in the RULES column, which sets its width.
const NOT_LOADED: &str = "not loaded";
const FAULTY: &str = "faulty";

/// A line of the list.
struct Row {
    /// What `--schema` takes.
    name: String,
    rules: &'static str,
    schema: String,
}

impl Row {
    fn heading() -> Row {
        Row {
            name: "NAME".to_owned(),
            rules: "RULES",
            schema: "SCHEMA".to_owned(),
        }
    }
}

pub(super) fn run(schema_paths: &[PathBuf]) -> Status {
    let mut project = Project::new(&SchemaFlags {
        schema_path: schema_paths.to_vec(),
        ..SchemaFlags::default()
    });
    let schemas = project
        .resolve(&env::current_dir().unwrap_or_default())
        .schemas;

    let mut rows = vec![Row::heading()];
    let mut fetchable = Vec::new();
    for published in Published::all() {
        let row = published_row(published, &schemas);
        if row.rules != LOADED && published.location().is_some() {
            fetchable.push(published.short_name());
        }
        rows.push(row);
    }
    rows.extend(other_rows(&schemas));

    let mut text = table(&rows);
    // A script takes every line for a row.
    if !fetchable.is_empty() && io::stdout().is_terminal() {
        let names = fetchable.join(" ");
        text += &format!("\nTo download what is not loaded: part21 schema fetch {names}\n");
    }
    let printed = print(text);

    // No file is being checked, so none needs a schema that is faulty.
    let mut faults = schemas.nameless();
    faults.extend(project.schema_faults());
    faults.sort();
    faults.dedup();
    for fault in faults {
        if !rows.iter().any(|row| row.schema.contains(&fault)) {
            note("warning", &fault);
        }
    }

    if project.has_failed() {
        return Status::Failed;
    }
    printed
}

/// A published schema, or the user's file that takes its place. Only such a file has rules.
fn published_row(published: Published, schemas: &SchemaSet) -> Row {
    let name = published.short_name();

    let (rules, origin) = match KnownSchema::of(published, schemas) {
        None => (
            NOT_LOADED,
            format!("`part21 schema fetch {name}` downloads it"),
        ),
        Some(known) => match (&known.path, known.published()) {
            (None, _) => (NOT_LOADED, "built in".to_owned()),
            (Some(path), Some(other)) if is_other_edition(other, published) => {
                let path = path.display();
                (LOADED, format!("{path}, which is {}", other.title()))
            }
            (Some(path), _) => (LOADED, path.display().to_string()),
        },
    };

    Row {
        name: name.to_owned(),
        rules,
        schema: format!("{} ({origin})", published.schema_name()),
    }
}

/// A schema that is no known edition of AP242 counts as edition 3 where it serves edition 4.
fn is_other_edition(found: Published, wanted: Published) -> bool {
    found != wanted && wanted != Published::Ap242e4
}

/// The user's other schemas, in order of name.
fn other_rows(schemas: &SchemaSet) -> Vec<Row> {
    let mut names = schemas.names();
    names.retain(|name| Published::newest_of(name).is_none());

    let row = |name: &String| {
        let (rules, origin) = match schemas.try_out(name) {
            Ok(path) => (LOADED, path.display().to_string()),
            Err(error) => (FAULTY, error),
        };
        Row {
            name: name.to_ascii_lowercase(),
            rules,
            schema: format!("{name} ({origin})"),
        }
    };
    names.par_iter().map(row).collect()
}

fn table(rows: &[Row]) -> String {
    let name_width = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
    let rules_width = NOT_LOADED.len();

    let mut text = String::new();
    for row in rows {
        let Row { name, rules, .. } = row;
        let schema = printable(&row.schema);
        text += &format!("{name:name_width$}  {rules:rules_width$}  {schema}\n");
    }
    text
}
