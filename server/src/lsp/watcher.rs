//! Has the system tell us when the settings on disk change.
//!
//! The client's own watching is not enough: not every client has it, and `part21.toml` or a schema
//! may lie outside the folders that it watches.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use crate::config::{Sources, is_express_file};

/// Calls `on_change` whenever one of the sources may have changed, until the result is dropped.
pub(super) fn watch(
    sources: &Sources,
    on_change: impl Fn() + Send + 'static,
) -> notify::Result<RecommendedWatcher> {
    let sources = as_reported(sources);
    let folders = folders_to_watch(&sources);

    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        if event.is_ok_and(|event| is_relevant(&event, &sources)) {
            on_change();
        }
    })?;
    for folder in folders {
        if let Err(error) = watcher.watch(&folder, RecursiveMode::NonRecursive) {
            tracing::info!("cannot watch {}: {error}", folder.display());
        }
    }
    Ok(watcher)
}

/// The sources under the paths that the system reports, in which no folder is a symbolic link.
fn as_reported(sources: &Sources) -> Sources {
    let mut reported = Sources::default();

    for file in &sources.files {
        // If the file is itself a link, both the link and its target count.
        reported.files.extend(file.canonicalize());
        reported.files.extend(in_real_folder(file));
    }
    for folder in &sources.folders {
        reported.folders.extend(folder.canonicalize());
    }
    reported
}

/// The same path, with the links followed in those of its folders that exist.
fn in_real_folder(path: &Path) -> Option<PathBuf> {
    let folder = nearest_folder(path)?;
    let rest = path.strip_prefix(folder).ok()?;
    Some(folder.canonicalize().ok()?.join(rest))
}

fn nearest_folder(path: &Path) -> Option<&Path> {
    path.ancestors().skip(1).find(|folder| folder.is_dir())
}

/// A file is watched through its folder, since it may not exist yet, and editors save by renaming.
fn folders_to_watch(sources: &Sources) -> BTreeSet<PathBuf> {
    let mut folders = sources.folders.clone();
    for file in &sources.files {
        folders.extend(nearest_folder(file).map(Path::to_owned));
    }
    folders
}

fn is_relevant(event: &Event, sources: &Sources) -> bool {
    // Reading the settings must not count as a change to them.
    if event.kind.is_access() {
        return false;
    }
    event.need_rescan() || event.paths.iter().any(|path| affects(path, sources))
}

fn affects(changed: &Path, sources: &Sources) -> bool {
    if sources.files.iter().any(|file| file.starts_with(changed)) {
        return true;
    }

    let is_in_schema_folder = changed
        .parent()
        .is_some_and(|folder| sources.folders.contains(folder));
    is_in_schema_folder && (is_express_file(changed) || changed.is_dir())
}
