//! Files as people save them: reading them in any encoding, and writing them back unharmed.

mod address;
mod archive;
#[cfg(target_os = "linux")]
mod attributes;
mod code_page;
mod encoding;
pub mod extensions;
mod folders;
mod islands;
mod named_files;
mod writing;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use part21_analysis::{Code, Finding, describe_bytes, not_part21};
use part21_syntax::{MAX_LEN, Span};

use archive::{Fault, Format};

pub use address::Address;
pub use encoding::{Encoding, Purpose, decode};
pub use folders::{Wanted, search};
pub use named_files::{Neighbours, Whereabouts};
pub use writing::{lock_if_linked, replace};

/// Why a file in an archive is never rewritten.
pub const COMPRESSED: &str =
    "the file is compressed, and part21 only reads those; `part21 unpack` gives its text";

/// Enough bytes to tell an archive, or an image that need not be read any further.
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

/// The bytes of a file, before they are decoded.
pub enum Raw {
    Plain(Vec<u8>),
    /// What came out of an archive.
    Unpacked(Vec<u8>),
    /// Not worth reading, with the one finding that says why.
    Refused(Box<Finding>),
}

impl Raw {
    fn refused(finding: Finding) -> Raw {
        Raw::Refused(Box::new(finding))
    }

    /// Tells the encoding of the bytes, and gives their text.
    pub fn decode(self, purpose: Purpose) -> io::Result<Source> {
        let (text, encoding) = match self {
            Raw::Plain(bytes) => decode(bytes, purpose)?,
            Raw::Unpacked(bytes) => {
                let (text, encoding) = decode(bytes, purpose)?;
                (text, encoding.in_archive())
            }
            Raw::Refused(finding) => return Ok(Source::Refused(finding)),
        };

        // Text can take more bytes in UTF-8 than it did in its own encoding.
        if text.len() > MAX_LEN {
            return Ok(Source::Refused(Box::new(too_large())));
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
    read_raw(&Address::of_file(path))?.decode(purpose)
}

/// Reads and decodes bytes whose number is not known beforehand.
pub fn read_stream(stream: impl Read, purpose: Purpose) -> io::Result<Source> {
    raw_from_stream(stream)?.decode(purpose)
}

/// Reads a file, or standard input for `-`, and unpacks it if it is an archive.
pub fn read_raw(address: &Address) -> io::Result<Raw> {
    if is_stdin(&address.path) {
        return raw_from_stream(io::stdin().lock());
    }

    let file = File::open(&address.path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return raw_from_stream(file);
    }
    if metadata.len() > MAX_LEN as u64 {
        return Ok(Raw::refused(too_large()));
    }

    let magic = read_magic(&file)?;
    if let Some(format) = Format::of(&magic) {
        return unpack(file, format, address.member.as_deref());
    }
    if let Some(kind) = describe_bytes(&magic) {
        return Ok(Raw::refused(not_part21(kind)));
    }
    Ok(Raw::Plain(read_rest_of_file(
        &file,
        metadata.len() as usize,
        magic,
    )?))
}

fn raw_from_stream(mut stream: impl Read) -> io::Result<Raw> {
    let magic = read_magic(&mut stream)?;
    let format = Format::of(&magic);
    if let (None, Some(kind)) = (format, describe_bytes(&magic)) {
        return Ok(Raw::refused(not_part21(kind)));
    }

    let bytes = read_rest(stream, magic)?;
    match format {
        _ if bytes.len() > MAX_LEN => Ok(Raw::refused(too_large())),
        Some(format) => unpack(Cursor::new(bytes), format, None),
        None => Ok(Raw::Plain(bytes)),
    }
}

fn unpack(archive: impl Read + Seek, format: Format, member: Option<&str>) -> io::Result<Raw> {
    let finding = match archive::unpack(archive, format, member, MAX_LEN) {
        Ok(bytes) => match describe_bytes(&bytes) {
            Some(kind) => not_part21(&format!("an archive that holds {kind}")),
            None => return Ok(Raw::Unpacked(bytes)),
        },
        Err(Fault::TooLarge) => {
            let mut finding = too_large();
            finding.message += " when it is unpacked";
            finding
        }
        Err(Fault::Unusable(what)) => not_part21(&what),
        Err(Fault::Io(error)) => return Err(error),
    };
    Ok(Raw::refused(finding))
}

/// Whether a regular file at this path is an archive.
pub fn is_archive(path: &Path) -> bool {
    archive_format(path).is_some()
}

fn archive_format(path: &Path) -> Option<Format> {
    // Opening a pipe would wait for its writer.
    if !path.is_file() {
        return None;
    }
    Format::of(&read_magic(File::open(path).ok()?).ok()?)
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
