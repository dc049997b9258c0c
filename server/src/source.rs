//! Files as people save them: reading them in any encoding, and writing them back unharmed.

mod encoding;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use part21_analysis::{Code, Finding, describe_bytes, not_part21};
use part21_syntax::{MAX_LEN, Span};

pub use encoding::{Encoding, Purpose};

/// Enough to tell an archive or an image, which need not be read any further.
const SIGNATURE_LEN: u64 = 64;

pub enum Source {
    Text {
        text: String,
        encoding: Encoding,
    },
    /// Not worth decoding, with the one finding that says why.
    Refused(Box<Finding>),
}

pub fn too_large() -> Finding {
    Finding::new(
        Code::LimitExceeded,
        Span::default(),
        format!("the file is larger than the limit of {MAX_LEN} bytes (2 GB)"),
    )
}

/// `-` is standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// From this size on, a file is read on all cores.
const PARALLEL_READ: u64 = 4 << 20;

/// Most of the time goes into faulting in fresh pages, which each core can do for its share.
#[cfg(unix)]
fn read_in_parallel(file: &File, size: usize) -> io::Result<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;
    const PIECE: usize = 2 << 20;
    let mut bytes = vec![0; size];
    bytes
        .par_chunks_mut(PIECE)
        .enumerate()
        .try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64))?;
    Ok(bytes)
}

pub fn read(path: &Path, purpose: Purpose) -> io::Result<Source> {
    let file = (!is_stdin(path)).then(|| File::open(path)).transpose()?;
    let (reader, size): (Box<dyn Read>, u64) = match &file {
        Some(file) => (Box::new(file), file.metadata()?.len()),
        None => (Box::new(io::stdin().lock()), 0),
    };
    if size > MAX_LEN as u64 {
        return Ok(Source::Refused(Box::new(too_large())));
    }
    let mut reader = reader.take(MAX_LEN as u64 + 1);
    let mut bytes = Vec::new();
    reader
        .by_ref()
        .take(SIGNATURE_LEN)
        .read_to_end(&mut bytes)?;
    if let Some(what) = describe_bytes(&bytes) {
        return Ok(Source::Refused(Box::new(not_part21(what))));
    }
    bytes.try_reserve_exact(size as usize)?;
    match file.as_ref().filter(|_| size >= PARALLEL_READ) {
        #[cfg(unix)]
        Some(file) => {
            drop(bytes);
            bytes = read_in_parallel(file, size as usize)?;
        }
        _ => drop(reader.read_to_end(&mut bytes)?),
    }
    if bytes.len() > MAX_LEN {
        return Ok(Source::Refused(Box::new(too_large())));
    }
    let (text, encoding) = encoding::decode(bytes, purpose)?;
    Ok(if text.len() > MAX_LEN {
        Source::Refused(Box::new(too_large()))
    } else {
        Source::Text { text, encoding }
    })
}

/// Replaces a file's content all at once or not at all. Its permissions stay, and so does a link to it.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // A rename would go through where the file itself is read-only.
    File::options().write(true).open(&path)?;
    let mut file = tempfile::Builder::new()
        .prefix(".part21-")
        .tempfile_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user may give a file away; for anyone else it stays their own.
        let _ = fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(file.as_file(), None, Some(metadata.gid())));
    }
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    file.persist(&path)
        .map(drop)
        .map_err(|failure| failure.error)
}
