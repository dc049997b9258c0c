//! The schemas that are kept in the user's data folder for every later run.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use part21_schema::{Published, Schema};
use sha2::{Digest, Sha256};

use super::schema_file::{self, Content, describe};

/// Where `part21 schema add` and `part21 schema fetch` keep schemas.
pub(super) fn data_folder() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("part21").join("schemas"))
}

/// The data folder, or what to tell a user who has none.
pub(super) fn required_data_folder() -> Result<PathBuf, String> {
    let message = "there is no data folder to keep schemas in; set HOME or XDG_DATA_HOME";
    data_folder().ok_or_else(|| message.to_owned())
}

/// A file in the data folder.
pub struct Kept {
    pub path: PathBuf,
    /// The schemas in it, by name.
    pub schemas: Vec<(String, Form)>,
}

/// Whether a schema is whole.
pub enum Form {
    Long {
        entity_count: usize,
    },
    /// It needs other files, without which only its syntax could be checked.
    Short,
}

/// Copies an EXPRESS file to the data folder, unless it is faulty.
pub fn keep(path: &Path) -> Result<Kept, String> {
    keep_bytes(&schema_file::read(path)?, path)
}

/// The same for the content of a file. Errors call it `origin`.
pub(super) fn keep_bytes(bytes: &[u8], origin: &Path) -> Result<Kept, String> {
    let content = Content::new(bytes);
    let mut schemas = Vec::new();

    let stem = if content.is_whole {
        let compiled = part21_schema::compile(&content.text).map_err(|it| describe(origin, &it))?;
        for schema in &compiled {
            let entity_count = schema.entities().len();
            schemas.push((schema.name().to_owned(), Form::Long { entity_count }));
        }
        compiled.first().map(|first| long_form_stem(first, bytes))
    } else {
        part21_schema::check_syntax(&content.text).map_err(|it| describe(origin, &it))?;
        for outline in &content.outlines {
            schemas.push((outline.name.clone(), Form::Short));
        }
        // It must not replace the long form of the same name.
        let first = content.outlines.first();
        first.map(|first| format!("module-{}", first.name.to_ascii_lowercase()))
    };
    let Some(stem) = stem else {
        return Err(format!("{}:1: it declares no schema", origin.display()));
    };

    let folder = required_data_folder()?;
    let path = folder.join(stem + ".exp");
    match write(&folder, &path, bytes) {
        Ok(()) => Ok(Kept { path, schemas }),
        Err(error) => Err(format!("cannot write {}: {error}", path.display())),
    }
}

/// The SHA-256 of some bytes, in lower-case hexadecimal.
pub(super) fn checksum(bytes: &[u8]) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A file is kept under its schema's name, so that a newer copy replaces an older one. Editions
/// that share that name are kept side by side.
fn long_form_stem(schema: &Schema, bytes: &[u8]) -> String {
    let checksum = checksum(bytes);
    let pinned = Published::all().find(|it| it.location().is_some_and(|it| it.sha256 == checksum));

    match pinned.or_else(|| nearest_built_in(schema.name(), schema.entities().len())) {
        Some(published) => published.short_name().to_owned(),
        None => format!("schema-{}", schema.name().to_ascii_lowercase()),
    }
}

/// The number of entities tells which edition a schema is.
fn nearest_built_in(name: &str, entity_count: usize) -> Option<Published> {
    if name == Published::Ap242e4.schema_name() && Published::is_ap242_of_later_size(entity_count) {
        return None;
    }

    let size = |published: Published| published.schema().map_or(0, |it| it.entities().len());
    Published::built_in()
        .filter(|published| published.schema_name() == name)
        .min_by_key(|&published| size(published).abs_diff(entity_count))
}

/// The copy gets its name only once it is whole, so no other run reads half of it.
fn write(folder: &Path, target: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;

    let mut copy = tempfile::Builder::new()
        .prefix(".part21-")
        .tempfile_in(folder)?;
    copy.write_all(bytes)?;
    copy.as_file().sync_all()?;

    rescue_edition_4(target)?;
    copy.persist(target)?;
    Ok(())
}

/// Release 0.1.0 kept AP242 edition 4 under the name of edition 3, which must not now replace it.
fn rescue_edition_4(target: &Path) -> io::Result<()> {
    let own_place = target.with_file_name("ap242e4.exp");
    if !target.ends_with("ap242.exp") || own_place.exists() {
        return Ok(());
    }
    let Ok(bytes) = schema_file::read(target) else {
        return Ok(());
    };

    if let Some(old) = Content::new(&bytes).outlines.first()
        && nearest_built_in(&old.name, old.entity_count) == Some(Published::Ap242e4)
    {
        fs::rename(target, own_place)?;
    }
    Ok(())
}
