//! Gives a file new content, and keeps all else about it: owner, permissions, attributes and links.
//!
//! The safest way is to write a new file and rename it over the old, since no crash can leave that
//! half done. Where a new file cannot be made just like the old, the old one is overwritten
//! instead, with a backup beside it for as long as that takes.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

#[cfg(target_os = "linux")]
use super::attributes::Attributes;

/// A backup's name starts with so many characters of the file's, which leaves room for the rest.
const BACKUP_NAME_CHARACTERS: usize = 50;

/// Replaces a file's content. If that fails, the file keeps its old content, or else the error
/// names a backup that has it.
pub fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // Resolving symbolic links first leaves them in place.
    let path = fs::canonicalize(path)?;
    if !fs::metadata(&path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }

    // This also refuses a read-only file, which a rename would replace all the same.
    let file = File::options().read(true).write(true).open(&path)?;
    replace_open_file(&path, &file, content)
}

/// Makes threads take turns at files that have hard links. Hold it from reading such a file until
/// it is written, or another thread could read it half written under its other name.
pub fn lock_if_linked(path: &Path) -> Option<MutexGuard<'static, ()>> {
    static LINKED_FILES: Mutex<()> = Mutex::new(());

    if !may_have_hard_links(path) {
        return None;
    }
    Some(LINKED_FILES.lock().unwrap_or_else(PoisonError::into_inner))
}

#[cfg(unix)]
fn may_have_hard_links(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    path.metadata().is_ok_and(|metadata| metadata.nlink() > 1)
}

#[cfg(not(unix))]
fn may_have_hard_links(_path: &Path) -> bool {
    true
}

#[cfg(target_os = "linux")]
fn replace_open_file(path: &Path, file: &File, content: &[u8]) -> io::Result<()> {
    let attributes = Attributes::of(file)?;

    // After a rename, the file's other names would still lead to the old content.
    if !may_have_hard_links(path) {
        let mut new_file = private_file_beside(path, ".part21-", "")?;
        new_file.write_all(content)?;

        // This fails for a file that belongs to someone else, for example.
        if attributes.give_to(new_file.as_file()).is_ok() {
            new_file.as_file().sync_all()?;

            // This fails for a file that is mounted on its own, as in a container.
            if new_file.persist(path).is_ok() {
                return Ok(());
            }
        }
    }

    attributes.ensure_mode_survives_a_write(file)?;
    let written = overwrite_with_backup(path, file, content);
    let restored = attributes.give_to(file);
    written.and(restored)
}

/// Other systems keep permissions where this program cannot copy them, so the file itself stays.
#[cfg(not(target_os = "linux"))]
fn replace_open_file(path: &Path, file: &File, content: &[u8]) -> io::Result<()> {
    let permissions = file.metadata()?.permissions();
    overwrite_with_backup(path, file, content)?;

    if file.metadata()?.permissions() != permissions {
        file.set_permissions(permissions)?;
    }
    Ok(())
}

fn overwrite_with_backup(path: &Path, file: &File, content: &[u8]) -> io::Result<()> {
    let mut backup = back_up(path, file)?;

    let Err(error) = overwrite(file, content) else {
        return Ok(());
    };

    let restored = backup.rewind().and_then(|()| overwrite(file, &backup));
    if restored.is_ok() {
        return Err(error);
    }

    backup.disable_cleanup(true);
    let backup_path = backup.path().display();
    let message = format!("{error}; it may be damaged, and its old content is in {backup_path}");
    Err(io::Error::new(error.kind(), message))
}

/// The backup is deleted when it is dropped, so only a crash leaves it behind.
fn back_up(path: &Path, mut file: &File) -> io::Result<NamedTempFile> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name: String = name.chars().take(BACKUP_NAME_CHARACTERS).collect();

    let mut backup = private_file_beside(path, &format!("{name}.part21-"), ".bak")?;
    io::copy(&mut file, backup.as_file_mut())?;
    backup.as_file().sync_all()?;
    Ok(backup)
}

/// The file is cut to length last, so that a full disk still has room for the old content.
fn overwrite(mut file: &File, mut content: impl Read) -> io::Result<()> {
    file.rewind()?;
    let length = io::copy(&mut content, &mut file)?;
    file.set_len(length)?;
    file.sync_all()
}

/// A temporary file in the same folder, which only this user can open.
fn private_file_beside(path: &Path, prefix: &str, suffix: &str) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    let created = tempfile::Builder::new()
        .prefix(prefix)
        .suffix(suffix)
        .tempfile_in(folder);

    created.map_err(|error| {
        let reason = error.kind();
        let message = format!("a temporary file cannot be made in its folder: {reason}");
        io::Error::new(reason, message)
    })
}
