//! Finds the STEP and IFC files in a folder.

use std::path::{Path, PathBuf};

use super::extensions::{is_compressed_name, is_plain_name};

/// Which files a search is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    All,
    /// Those that can be rewritten.
    Uncompressed,
}

/// The files in and below a folder, in order of name, but for those that are hidden or that git
/// ignores. Each step looks at one entry, and gives `None` if that is no such file.
pub fn search(
    folder: &Path,
    wanted: Wanted,
) -> impl Iterator<Item = Result<Option<PathBuf>, ignore::Error>> + use<> {
    let entries = ignore::WalkBuilder::new(folder)
        .sort_by_file_path(Path::cmp)
        .build();

    entries.map(move |entry| {
        let path = entry?.into_path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let has_name = is_plain_name(&name) || (wanted == Wanted::All && is_compressed_name(&name));
        Ok(Some(path).filter(|path| has_name && path.is_file()))
    })
}
