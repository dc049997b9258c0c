//! Unpacks the one STEP file of a gzip or ZIP archive, within a limit on its size.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use super::extensions::is_plain_name;

/// The file that ISO 10303-21 makes the root of a ZIP archive.
const STANDARD_ROOT: &str = "ISO-10303.p21";

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

/// Content up to this size is kept as it comes. Anything larger is first only measured, so that an
/// archive past the limit takes no more memory than this.
const UNMEASURED_LEN: usize = 128 << 20;

/// The kinds of archive that are read.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Gzip,
    Zip,
}

impl Format {
    /// The format of a file that starts with these bytes.
    pub fn of(start: &[u8]) -> Option<Format> {
        if start.starts_with(GZIP_MAGIC) {
            Some(Format::Gzip)
        } else if start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06") {
            Some(Format::Zip)
        } else {
            None
        }
    }
}

/// Why nothing came out of an archive.
pub enum Fault {
    /// The content is past the limit.
    TooLarge,
    /// With what the file is, as in "it seems to be…".
    Unusable(String),
    /// The fault is not the archive's.
    Io(io::Error),
}

/// The content of an archive: of a ZIP, that of the file named `member`, or else of its root.
pub fn unpack(
    mut archive: impl Read + Seek,
    format: Format,
    member: Option<&str>,
    limit: usize,
) -> Result<Vec<u8>, Fault> {
    let mut content = Content::new(UNMEASURED_LEN, limit);
    content.fill(&mut archive, format, member)?;

    if content.len > content.kept.len() {
        let len = content.len;
        content = Content::new(len, len);
        let reserved = content.kept.try_reserve_exact(len);
        reserved.map_err(|error| Fault::Io(error.into()))?;
        content.fill(&mut archive, format, member)?;
    }

    if is_tar(&content.kept) {
        let what = "a tar archive (unpack it first)";
        return Err(Fault::Unusable(what.to_owned()));
    }
    Ok(content.kept)
}

fn is_tar(bytes: &[u8]) -> bool {
    const MAGIC_OFFSET: usize = 257;
    let (header, rest) = bytes.split_at(MAGIC_OFFSET.min(bytes.len()));
    header.contains(&0) && rest.starts_with(b"ustar")
}

/// The names of the files in a ZIP archive, without those that archivers add of their own.
pub fn members(archive: impl Read + Seek) -> Vec<String> {
    ZipArchive::new(BufReader::new(archive)).map_or(Vec::new(), |zip| members_of(&zip))
}

fn members_of(zip: &ZipArchive<impl Read + Seek>) -> Vec<String> {
    let mut members = Vec::new();
    for name in zip.file_names().flatten() {
        let file_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
        let is_hidden = file_name.starts_with('.') || name.starts_with("__MACOSX/");
        if !file_name.is_empty() && !is_hidden {
            members.push(name.into_owned());
        }
    }
    members
}

/// The member that a ZIP archive stands for. The error says what the archive is instead.
pub fn root(members: &[String]) -> Result<&str, String> {
    let is_standard = |name: &&String| name.eq_ignore_ascii_case(STANDARD_ROOT);
    if let Some(standard) = members.iter().find(is_standard) {
        return Ok(standard);
    }

    let step_files: Vec<&String> = members.iter().filter(|it| is_plain_name(it)).collect();
    match (step_files.as_slice(), members) {
        (&[only], _) | ([], [only]) => Ok(only),
        ([], _) => Err("a zip archive with no STEP or IFC file in it".to_owned()),
        (several, _) => Err(format!(
            "a zip archive of {} STEP or IFC files, with no {STANDARD_ROOT} to start from \
             (unpack it first)",
            several.len()
        )),
    }
}

/// Takes what is unpacked. It keeps the start, counts the rest, and fails past the limit.
struct Content {
    kept: Vec<u8>,
    room: usize,
    len: usize,
    limit: usize,
}

impl Content {
    fn new(room: usize, limit: usize) -> Content {
        Content {
            kept: Vec::new(),
            room,
            len: 0,
            limit,
        }
    }

    fn fill(
        &mut self,
        archive: &mut (impl Read + Seek),
        format: Format,
        member: Option<&str>,
    ) -> Result<(), Fault> {
        archive.rewind().map_err(Fault::Io)?;
        let archive = BufReader::new(archive);
        match format {
            Format::Gzip => self
                .fill_from_gzip(archive)
                .map_err(|error| self.fault(error, format)),
            Format::Zip => self.fill_from_zip(archive, member),
        }
    }

    /// A file may be several streams in a row. Whatever else follows is padding, as it is to gzip.
    fn fill_from_gzip(&mut self, mut archive: impl BufRead) -> io::Result<()> {
        loop {
            io::copy(&mut GzDecoder::new(&mut archive), self)?;
            if archive.fill_buf()?.first() != GZIP_MAGIC.first() {
                return Ok(());
            }
        }
    }

    fn fill_from_zip(
        &mut self,
        archive: impl Read + Seek,
        member: Option<&str>,
    ) -> Result<(), Fault> {
        let mut zip = ZipArchive::new(archive).map_err(|error| self.zip_fault(error))?;
        let members = members_of(&zip);
        let name = match member {
            Some(name) => name,
            None => root(&members).map_err(Fault::Unusable)?,
        };

        let mut file = zip.by_name(name).map_err(|error| self.zip_fault(error))?;
        if file.size() > self.limit as u64 {
            return Err(Fault::TooLarge);
        }
        match io::copy(&mut file, self) {
            Ok(_) => Ok(()),
            Err(error) => Err(self.fault(error, Format::Zip)),
        }
    }

    fn zip_fault(&self, error: ZipError) -> Fault {
        match error {
            ZipError::Io(error) => self.fault(error, Format::Zip),
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
                Fault::Unusable("a zip archive with a password (unpack it first)".to_owned())
            }
            ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
                unsupported()
            }
            _ => damaged(Format::Zip),
        }
    }

    fn fault(&self, error: io::Error, format: Format) -> Fault {
        // A damaged ZIP may send the reader to an offset that the system refuses.
        let is_of_system =
            error.raw_os_error().is_some() && error.kind() != io::ErrorKind::InvalidInput;

        if self.len > self.limit {
            Fault::TooLarge
        } else if is_of_system || error.kind() == io::ErrorKind::OutOfMemory {
            Fault::Io(error)
        } else if error.kind() == io::ErrorKind::Unsupported {
            unsupported()
        } else {
            damaged(format)
        }
    }
}

fn unsupported() -> Fault {
    let what = "a zip archive that is packed in a way that part21 does not read (unpack it first)";
    Fault::Unusable(what.to_owned())
}

fn damaged(format: Format) -> Fault {
    let name = match format {
        Format::Gzip => "a gzip archive, such as a .stpZ,",
        Format::Zip => "a zip archive",
    };
    Fault::Unusable(format!(
        "{name} that is cut off or damaged (get the file again)"
    ))
}

impl Write for Content {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.len = self.len.saturating_add(bytes.len());
        if self.len > self.limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }

        if self.len <= self.room {
            self.kept.try_reserve(bytes.len())?;
            self.kept.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
