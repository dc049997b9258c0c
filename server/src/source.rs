//! Files as people save them: reading them in any encoding, and writing them back unharmed.

#[cfg(target_os = "linux")]
mod attributes;
mod code_page;
mod encoding;
mod named_files;
mod writing;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use part21_analysis::{Code, Finding, describe_bytes, not_part21};
use part21_syntax::{MAX_LEN, Span};

pub use encoding::{Encoding, Purpose, decode};
pub use named_files::missing_file;
pub use writing::{lock_if_linked, replace};

/// Enough bytes to tell an archive or an image, which need not be read any further.
const MAGIC_LEN: u64 = 64;

/// One byte more than a file may have, so that reading this much shows whether it is too large.
pub const READ_LIMIT: u64 = MAX_LEN as u64 + 1;

/// What a file turned out to hold.
pub enum Source {
    /// Decoded text, without its byte order mark.
    Text { text: String, encoding: Encoding },
    /// Not worth decoding, with the one finding that says why.
    Refused(Box<Finding>),
}

impl Source {
    fn refused(finding: Finding) -> Source {
        Source::Refused(Box::new(finding))
    }

    fn decoded(bytes: Vec<u8>, purpose: Purpose) -> io::Result<Source> {
        if bytes.len() > MAX_LEN {
            return Ok(Source::refused(too_large()));
        }

        // Text can take more bytes in UTF-8 than it did in its own encoding.
        let (text, encoding) = decode(bytes, purpose)?;
        if text.len() > MAX_LEN {
            return Ok(Source::refused(too_large()));
        }

        Ok(Source::Text { text, encoding })
    }
}

/// The finding for a file that is past the limit on size.
pub fn too_large() -> Finding {
    let message = format!("the file is larger than the limit of {MAX_LEN} bytes (2 GB)");
    Finding::new(Code::LimitExceeded, Span::default(), message)
}

/// Whether the path is `-`, which stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads and decodes a file, or standard input for `-`.
pub fn read(path: &Path, purpose: Purpose) -> io::Result<Source> {
    if is_stdin(path) {
        return read_stream(io::stdin().lock(), purpose);
    }

    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_LEN as u64 {
        return Ok(Source::refused(too_large()));
    }

    let magic = read_magic(&file)?;
    if let Some(kind) = describe_bytes(&magic) {
        return Ok(Source::refused(not_part21(kind)));
    }

    let bytes = read_rest_of_file(&file, size as usize, magic)?;
    Source::decoded(bytes, purpose)
}

/// Reads and decodes bytes whose number is not known beforehand.
pub fn read_stream(mut stream: impl Read, purpose: Purpose) -> io::Result<Source> {
    let magic = read_magic(&mut stream)?;
    if let Some(kind) = describe_bytes(&magic) {
        return Ok(Source::refused(not_part21(kind)));
    }

    let bytes = read_rest(stream, magic)?;
    Source::decoded(bytes, purpose)
}

fn read_magic(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut magic = Vec::new();
    stream.take(MAGIC_LEN).read_to_end(&mut magic)?;
    Ok(magic)
}

/// Adds the rest of the stream to the `bytes` already read from it.
fn read_rest(stream: impl Read, mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    let limit = READ_LIMIT - bytes.len() as u64;
    stream.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_rest_of_file(file: &File, size: usize, mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    // Asking first makes a lack of memory an error; a failed allocation would end the process.
    bytes.try_reserve_exact(size)?;

    #[cfg(unix)]
    if size >= PARALLEL_READ_FROM {
        drop(bytes);
        return read_in_parallel(file, size);
    }

    read_rest(file, bytes)
}

/// From this size on, a file is read on all cores.
#[cfg(unix)]
const PARALLEL_READ_FROM: usize = 4 << 20;

/// Most of the time goes into mapping fresh pages of memory, which each core can do for its share.
#[cfg(unix)]
fn read_in_parallel(file: &File, size: usize) -> io::Result<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const PIECE_LEN: usize = 2 << 20;

    let mut bytes = vec![0; size];
    bytes
        .par_chunks_mut(PIECE_LEN)
        .enumerate()
        .try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE_LEN) as u64))?;
    Ok(bytes)
}
