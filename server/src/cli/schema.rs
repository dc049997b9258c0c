//! `part21 schema list` and `part21 schema add`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::{Subcommand, ValueHint};
use part21_analysis::wording::count;
use part21_analysis::{KnownSchema, UserSchemas};
use part21_schema::{Builtin, Schema};

use super::arguments::SchemaFlags;
use super::console::{fail, print, printable};
use super::project::Project;
use super::status::Status;
use crate::config::{Library, Resolved, data_folder};

/// The longest entry in the RULES column, which sets its width.
const NOT_LOADED: &str = "not loaded";

/// What `part21 schema` can do.
#[derive(Subcommand)]
pub enum SchemaCommand {
    /// List the known schemas, and whether their rules are loaded
    List {
        /// Also list this EXPRESS file, or those in this folder
        #[arg(long, value_name = "FILE_OR_DIR", value_hint = ValueHint::AnyPath)]
        schema_path: Vec<PathBuf>,
    },
    /// Keep an EXPRESS file in your data folder for every later run
    Add {
        #[arg(required = true, value_name = "FILE.exp", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
}

/// Runs one of the two commands.
pub(super) fn run(command: &SchemaCommand) -> Status {
    match command {
        SchemaCommand::List { schema_path } => list(schema_path),
        SchemaCommand::Add { files } => add_all(files),
    }
}

/// A line of `schema list`.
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

    /// Only a schema that comes from a user's file has rules.
    fn new(name: String, schema: &Schema, path: Option<&Path>) -> Row {
        let (rules, origin) = match path {
            Some(path) => ("loaded", path.to_string_lossy()),
            None => (NOT_LOADED, "built in".into()),
        };

        let schema = format!("{} ({origin})", schema.name());
        Row {
            name,
            rules,
            schema,
        }
    }
}

fn list(schema_paths: &[PathBuf]) -> Status {
    let mut project = Project::new(&SchemaFlags {
        schema_path: schema_paths.to_vec(),
        ..SchemaFlags::default()
    });
    let settings = project.resolve(&env::current_dir().unwrap_or_default());

    let mut rows = vec![Row::heading()];
    rows.extend(builtin_rows(&settings));
    rows.extend(other_rows(&settings));

    let printed = print(table(&rows));
    printed.max(project.finish().status())
}

/// The built-in schemas, or the user's files that take their place.
fn builtin_rows(settings: &Resolved) -> Vec<Row> {
    let mut rows = Vec::new();
    for builtin in Builtin::ALL {
        if let Some(known) = KnownSchema::in_place_of(builtin, &settings.schemas) {
            let name = builtin.short_name().to_owned();
            rows.push(Row::new(name, &known.schema, known.path.as_deref()));
        }
    }
    rows
}

/// The user's schemas that are not built in, in order of name.
fn other_rows(settings: &Resolved) -> Vec<Row> {
    let mut names = BTreeSet::from_iter(settings.schemas.names());
    for builtin in Builtin::ALL {
        names.remove(builtin.schema_name());
    }

    let mut rows = Vec::new();
    for name in names {
        if let Some((schema, path)) = settings.schemas.load(&name).first() {
            rows.push(Row::new(name.to_ascii_lowercase(), schema, Some(path)));
        }
    }
    rows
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

fn add_all(files: &[PathBuf]) -> Status {
    let mut status = Status::Clean;
    for file in files {
        let added = match add(file) {
            Ok(confirmation) => print(confirmation),
            Err(error) => fail(&error),
        };
        status = status.max(added);
    }
    status
}

/// Copies an EXPRESS file to the data folder. Either result is text for the user.
fn add(path: &Path) -> Result<String, String> {
    let file = Library::default()
        .file(path)
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let schemas = file.compile()?;
    let Some(first_schema) = schemas.first() else {
        return Err(format!("{}:1: it declares no schema", path.display()));
    };

    let Some(folder) = data_folder() else {
        let message = "there is no data folder to keep schemas in; set HOME or XDG_DATA_HOME";
        return Err(message.to_owned());
    };
    let target = folder.join(kept_file_name(first_schema));
    if let Err(error) = copy_into(&folder, path, &target) {
        return Err(format!("cannot write {}: {error}", target.display()));
    }

    let target = printable(&target.to_string_lossy());
    let mut confirmation = String::new();
    for schema in schemas.iter() {
        let entities = count(schema.entities().len(), "entity");
        confirmation += &format!("added {} ({entities}) as {target}\n", schema.name());
    }
    Ok(confirmation)
}

/// A file is kept under its schema's name, so that a newer copy replaces an older one.
fn kept_file_name(schema: &Schema) -> String {
    // The editions of AP242 share a schema name, yet are kept side by side. The number of entities
    // tells which one this is.
    let entity_count = schema.entities().len();
    let nearest_builtin = Builtin::ALL
        .into_iter()
        .filter(|builtin| builtin.schema_name() == schema.name())
        .min_by_key(|builtin| builtin.schema().entities().len().abs_diff(entity_count));

    match nearest_builtin {
        Some(builtin) => format!("{}.exp", builtin.short_name()),
        None => format!("schema-{}.exp", schema.name().to_ascii_lowercase()),
    }
}

/// The copy gets its name only once it is whole, so no other run reads half of it.
fn copy_into(folder: &Path, original: &Path, target: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;

    let mut copy = tempfile::Builder::new()
        .prefix(".part21-")
        .tempfile_in(folder)?;
    copy.write_all(&fs::read(original)?)?;
    copy.persist(target)?;
    Ok(())
}
