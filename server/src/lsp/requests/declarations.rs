//! Where an entity or type is declared: in the user's `.exp`, or in a read-only rendering of a built-in table.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use part21_analysis::ide::Declaration;
use part21_schema::{Rendering, Schema};
use tower_lsp::lsp_types::{Location, Position, Range, Url};

pub(super) fn locate(
    schema: &Arc<Schema>,
    path: Option<PathBuf>,
    declaration: Declaration,
) -> Option<Location> {
    let (path, line) = match (path, declaration) {
        (Some(path), Declaration::Entity(id)) if schema.entity(id).line > 0 => {
            (path, schema.entity(id).line)
        }
        (Some(path), Declaration::Type(id)) => (path, schema.type_decl(id).line),
        _ => rendered(schema, declaration)
            .inspect_err(|error| tracing::warn!("cannot write the schema's rendering: {error}"))
            .ok()?,
    };
    let start = Position::new(line.saturating_sub(1), 0);
    Some(Location::new(
        Url::from_file_path(path).ok()?,
        Range::new(start, start),
    ))
}

struct Rendered {
    /// Held so that its address, the key, is not reused.
    _schema: Arc<Schema>,
    rendering: Rendering,
    path: Option<PathBuf>,
}

fn rendered(schema: &Arc<Schema>, declaration: Declaration) -> io::Result<(PathBuf, u32)> {
    static KNOWN: LazyLock<Mutex<HashMap<usize, Rendered>>> = LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let Rendered {
        rendering, path, ..
    } = known
        .entry(Arc::as_ptr(schema).addr())
        .or_insert_with(|| Rendered {
            _schema: Arc::clone(schema),
            rendering: schema.render(),
            path: None,
        });
    let file = match path.take().filter(|path| path.is_file()) {
        Some(file) => file,
        None => {
            let cached = dirs::cache_dir()
                .ok_or(io::ErrorKind::NotFound.into())
                .and_then(|cache| write(&cache.join("part21"), schema, &rendering.text));
            cached.or_else(|_| {
                write(
                    &tempfile::Builder::new().prefix("part21-").tempdir()?.keep(),
                    schema,
                    &rendering.text,
                )
            })?
        }
    };
    let line = match declaration {
        Declaration::Entity(id) => rendering.entity_lines.get(usize::from(id.0)),
        Declaration::Type(id) => rendering.type_lines.get(usize::from(id.0)),
    };
    Ok((path.insert(file).clone(), line.copied().unwrap_or(1)))
}

/// The folder is named for the text, so editions and releases never share a file.
fn write(cache: &Path, schema: &Schema, text: &str) -> io::Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let folder = cache.join(format!("{:016x}", hasher.finish()));
    let path = folder.join(format!("{}.exp", schema.name()));
    if !std::fs::read(&path).is_ok_and(|existing| existing == text.as_bytes()) {
        std::fs::create_dir_all(&folder)?;
        let mut file = tempfile::NamedTempFile::new_in(&folder)?;
        file.write_all(text.as_bytes())?;
        let mut permissions = file.as_file().metadata()?.permissions();
        permissions.set_readonly(true);
        file.as_file().set_permissions(permissions)?;
        file.persist(&path).map_err(|failure| failure.error)?;
    }
    Ok(path)
}
