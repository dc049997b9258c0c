//! `part21 schema list` and `part21 schema add`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use part21_analysis::wording::count;
use part21_analysis::{KnownSchema, UserSchemas};
use part21_schema::Builtin;

use super::arguments::{Schema, SchemaFlags};
use super::console::{fail, print, printable};
use super::project::Project;
use super::status::Status;
use crate::config::{Library, data_folder};

pub(super) fn run(command: &Schema) -> Status {
    match command {
        Schema::List { schema_path } => list(schema_path),
        Schema::Add { files } => files
            .iter()
            .map(|file| add(file).map_or_else(|error| fail(&error), |said| print(said.as_bytes())))
            .max()
            .unwrap_or(Status::Clean),
    }
}

fn list(schema_path: &[PathBuf]) -> Status {
    let mut project = Project::new(&SchemaFlags {
        schema_path: schema_path.to_vec(),
        ..SchemaFlags::default()
    });
    let schemas = project
        .resolve(&std::env::current_dir().unwrap_or_default())
        .schemas;
    let mut rows: Vec<(String, KnownSchema)> = Builtin::ALL
        .into_iter()
        .filter_map(|builtin| {
            Some((
                builtin.short_name().to_owned(),
                KnownSchema::in_place_of(builtin, &schemas)?,
            ))
        })
        .collect();
    let is_own = |name: &String| {
        Builtin::ALL
            .iter()
            .all(|builtin| builtin.schema_name() != name)
    };
    for name in schemas
        .names()
        .into_iter()
        .filter(is_own)
        .collect::<BTreeSet<_>>()
    {
        if let Some((schema, path)) = schemas.load(&name).into_iter().next() {
            rows.push((
                name.to_ascii_lowercase(),
                KnownSchema {
                    schema,
                    builtin: None,
                    path: Some(path),
                },
            ));
        }
    }
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let line = |name: &str, rules: &str, schema: &str| {
        format!("{name:width$}  {rules:10}  {}\n", printable(schema))
    };
    let lines = rows.iter().map(|(name, known)| match &known.path {
        Some(path) => line(
            name,
            "loaded",
            &format!("{} ({})", known.schema.name(), path.display()),
        ),
        None => line(
            name,
            "not loaded",
            &format!("{} (built in)", known.schema.name()),
        ),
    });
    let lines = [line("NAME", "RULES", "SCHEMA")].into_iter().chain(lines);
    print(lines.collect::<String>().as_bytes()).max(project.finish().status())
}

/// The file is kept under its schema's name, so that a newer copy replaces an older one.
fn add(path: &Path) -> Result<String, String> {
    let file = Library::default()
        .file(path)
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let schemas = file.compile()?;
    let first = schemas
        .first()
        .ok_or_else(|| format!("{}:1: it declares no schema", path.display()))?;
    // The editions of AP242 have one name, and are kept side by side.
    let editions = Builtin::ALL
        .into_iter()
        .filter(|builtin| builtin.schema_name() == first.name());
    let edition = editions.min_by_key(|builtin| {
        builtin
            .schema()
            .entities()
            .len()
            .abs_diff(first.entities().len())
    });
    let name = edition.map_or_else(
        || format!("schema-{}", first.name().to_ascii_lowercase()),
        |builtin| builtin.short_name().to_owned(),
    );
    let folder = data_folder()
        .ok_or("there is no data folder to keep schemas in; set HOME or XDG_DATA_HOME")?;
    let target = folder.join(name + ".exp");
    let copy = || -> io::Result<()> {
        std::fs::create_dir_all(&folder)?;
        let mut copy = tempfile::Builder::new()
            .prefix(".part21-")
            .tempfile_in(&folder)?;
        copy.write_all(&std::fs::read(path)?)?;
        copy.persist(&target)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    copy().map_err(|error| format!("cannot write {}: {error}", target.display()))?;
    let target = printable(&target.display().to_string());
    Ok(schemas
        .iter()
        .map(|schema| {
            format!(
                "added {} ({}) as {target}\n",
                schema.name(),
                count(schema.entities().len(), "entity")
            )
        })
        .collect())
}
