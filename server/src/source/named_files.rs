//! Looks on disk for the files that a document names. No URL is followed, and no other host is
//! touched.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use part21_analysis::FileName;
use percent_encoding::percent_decode_str;

use super::Address;
use super::archive::{self, Format};

/// What came of looking for a named file.
pub enum Whereabouts {
    At(Address),
    /// With the path that the name means.
    Missing(String),
    /// It is a URL, on another host, in a folder that may not be read, or no regular file.
    Unknown,
}

/// The places where the files that one document names may be.
pub struct Neighbours<'a> {
    document: &'a Address,
    /// Its own, and for a symbolic link that of the file behind it.
    folders: OnceCell<Vec<PathBuf>>,
    in_archive: OnceCell<Option<Members>>,
}

/// The files of the ZIP archive that a document is in.
struct Members {
    names: HashSet<String>,
    root: Option<String>,
}

impl<'a> Neighbours<'a> {
    /// Nothing is read until a file is asked for.
    pub fn of(document: &'a Address) -> Neighbours<'a> {
        Neighbours {
            document,
            folders: OnceCell::new(),
            in_archive: OnceCell::new(),
        }
    }

    /// The path that `name` means, if the file is neither there nor beside the document.
    pub fn missing(&self, name: &FileName) -> Option<String> {
        match self.find(name) {
            Whereabouts::Missing(path) => Some(path),
            Whereabouts::At(_) | Whereabouts::Unknown => None,
        }
    }

    /// Where a file is that goes by these names, the likeliest first.
    pub fn find_any<'n>(&self, names: impl IntoIterator<Item = &'n FileName>) -> Whereabouts {
        let mut first = None;
        for name in names {
            match self.find(name) {
                found @ Whereabouts::At(_) => return found,
                other => first.get_or_insert(other),
            };
        }
        first.unwrap_or(Whereabouts::Unknown)
    }

    fn find(&self, name: &FileName) -> Whereabouts {
        let Some(text) = local_path(name) else {
            return Whereabouts::Unknown;
        };
        if let Some(address) = self.find_in_archive(&text) {
            return Whereabouts::At(address);
        }

        let path = Path::new(&text);
        let (Some(file_name), Some(own_folder)) = (path.file_name(), self.folders().first()) else {
            return Whereabouts::Unknown;
        };

        // A path is often one on its writer's machine, and then readers try the name alone.
        let mut is_absent = true;
        for folder in self.folders() {
            for candidate in [folder.join(path), folder.join(file_name)] {
                if candidate.is_file() {
                    return Whereabouts::At(Address::of_file(candidate));
                }
                // A folder that may not be read says nothing of what is in it.
                is_absent &= matches!(candidate.try_exists(), Ok(false));
            }
        }

        if !is_absent {
            Whereabouts::Unknown
        } else if has_drive(&text) {
            // Where there are no drives, it would pass for a path in the document's folder.
            Whereabouts::Missing(text)
        } else {
            Whereabouts::Missing(own_folder.join(path).display().to_string())
        }
    }

    fn folders(&self) -> &[PathBuf] {
        self.folders.get_or_init(|| {
            let document = &self.document.path;
            let mut folders = Vec::from_iter(document.parent().map(Path::to_owned));
            if let Ok(behind_link) = document.canonicalize() {
                folders.extend(behind_link.parent().map(Path::to_owned));
            }
            folders
        })
    }

    fn find_in_archive(&self, path: &str) -> Option<Address> {
        let members = self.in_archive.get_or_init(|| self.members()).as_ref()?;
        let own = self.document.member.as_ref().or(members.root.as_ref())?;

        let file_name = path.rsplit('/').next()?;
        let mut candidates = [path, file_name]
            .into_iter()
            .filter_map(|it| beside(own, it));
        let member = candidates.find(|it| members.names.contains(it))?;

        // The root has one address, whoever names it.
        Some(Address {
            path: self.document.path.clone(),
            member: Some(member).filter(|it| Some(it) != members.root.as_ref()),
        })
    }

    fn members(&self) -> Option<Members> {
        if super::archive_format(&self.document.path)? != Format::Zip {
            return None;
        }
        let names = archive::members(File::open(&self.document.path).ok()?);
        Some(Members {
            root: archive::root(&names).ok().map(str::to_owned),
            names: names.into_iter().collect(),
        })
    }
}

/// The member of an archive that `path` names in the member `own`; `None` if it leads outside.
fn beside(own: &str, path: &str) -> Option<String> {
    let mut segments: Vec<&str> = own.split('/').collect();
    segments.pop();

    for segment in path.split('/') {
        match segment {
            "." => {}
            ".." => {
                segments.pop()?;
            }
            _ => segments.push(segment),
        }
    }
    Some(segments.join("/"))
}

/// With `/` between its segments. `None` for a URL, and for a path on another host.
fn local_path(name: &FileName) -> Option<String> {
    let of_file_uri = path_of_file_uri(&name.text);
    let mut text = of_file_uri.unwrap_or(&name.text).to_owned();
    if name.is_uri || of_file_uri.is_some() {
        text = percent_decode_str(&text).decode_utf8().ok()?.into_owned();
    }
    let mut text = text.replace('\\', "/");

    // In a URI, a drive has a slash before it.
    if text.strip_prefix('/').is_some_and(has_drive) {
        text.remove(0);
    }

    let first_segment = text.split('/').next()?;
    let is_url = first_segment.contains(':') && !has_drive(&text);
    // Windows has a second way to spell the path of a device or a share.
    if is_url || text.starts_with("//") || text.starts_with("/??/") {
        return None;
    }
    Some(text)
}

/// The path of a `file:` URI. If it names another host, that still leads it.
fn path_of_file_uri(text: &str) -> Option<&str> {
    let (scheme, rest) = text.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }

    let after_host = rest.strip_prefix("//localhost").or(rest.strip_prefix("//"));
    Some(after_host.filter(|it| it.starts_with('/')).unwrap_or(rest))
}

fn has_drive(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}
