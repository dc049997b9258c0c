//! Read-only files that the server writes for the editor to open.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// For a user who has no cache folder, or cannot write to it.
static SPARE_FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let folder = tempfile::Builder::new().prefix("part21-").tempdir().ok()?;
    Some(folder.keep())
});

/// The path of a read-only file with this name and text, which is written if need be.
pub(super) fn file(name: &str, text: &str) -> io::Result<PathBuf> {
    if let Some(cache) = dirs::cache_dir()
        && let Ok(path) = write(&cache.join("part21"), name, text)
    {
        return Ok(path);
    }

    let spare = SPARE_FOLDER.as_ref().ok_or(io::ErrorKind::NotFound)?;
    write(spare, name, text)
}

fn write(cache: &Path, name: &str, text: &str) -> io::Result<PathBuf> {
    // The folder is named for the text, so editions and releases never share a file.
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let folder = cache.join(format!("{:016x}", hasher.finish()));

    let path = folder.join(name);
    if fs::read(&path).is_ok_and(|existing| existing == text.as_bytes()) {
        return Ok(path);
    }

    fs::create_dir_all(&folder)?;
    let mut file = tempfile::NamedTempFile::new_in(&folder)?;
    file.write_all(text.as_bytes())?;

    let mut permissions = file.as_file().metadata()?.permissions();
    permissions.set_readonly(true);
    file.as_file().set_permissions(permissions)?;

    file.persist(&path).map_err(|failure| failure.error)?;
    Ok(path)
}
