//! Looks on disk for the files that a document names. No URL is followed, and no other host is
//! touched.

use std::path::{Path, PathBuf};

use part21_analysis::FileName;
use percent_encoding::percent_decode_str;

/// The path that `name` means in `document`, if the file is neither there nor beside the document.
pub fn missing_file(document: &Path, name: &FileName) -> Option<String> {
    let path = local_path(name)?;
    let folder = document.parent()?;
    let named = folder.join(&path);

    // A path is often one on its writer's machine, and then readers try the name alone.
    let mut folders = vec![folder.to_owned()];
    if let Ok(behind_link) = document.canonicalize() {
        folders.extend(behind_link.parent().map(Path::to_owned));
    }
    for folder in folders {
        for candidate in [folder.join(&path), folder.join(path.file_name()?)] {
            if !is_known_to_be_absent(&candidate) {
                return None;
            }
        }
    }

    // Where there are no drives, `C:/work/a.stp` would pass for a path in the document's folder.
    let shown = if has_drive(&name.text) { path } else { named };
    Some(shown.display().to_string())
}

/// A folder that may not be read says nothing of what is in it.
fn is_known_to_be_absent(path: &Path) -> bool {
    matches!(path.try_exists(), Ok(false))
}

/// `None` for a URL, and for a path on another host.
fn local_path(name: &FileName) -> Option<PathBuf> {
    let mut text = name.text.clone();
    if name.is_uri {
        text = percent_decode_str(&text).decode_utf8().ok()?.into_owned();
    }
    let text = text.replace('\\', "/");

    let first_segment = text.split('/').next()?;
    let is_url = first_segment.contains(':') && !has_drive(&text);
    // Windows has a second way to spell the path of a device or a share.
    if is_url || text.starts_with("//") || text.starts_with("/??/") {
        return None;
    }
    Some(PathBuf::from(text))
}

fn has_drive(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}
