//! Compares an editor's text with the bytes on disk, to learn what its text outside ASCII means.
//!
//! Neovim reads a file that is not UTF-8 as Latin-1, and VS Code as UTF-8 all the same. Neither
//! tells the server, which gets only the result.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use part21_analysis::edits::{Origin, Reading};
use part21_syntax::string::{UNDECODED_BYTE, is_undecoded};
use part21_syntax::{MAX_LEN, Parser};

use super::convert::View;
use super::uri;
use crate::source::{self, Purpose};

/// The code pages that a user may have told the editor to read a file in.
const CHOSEN_ENCODINGS: &[&Encoding] = {
    use encoding_rs::*;
    &[
        WINDOWS_1250,
        WINDOWS_1251,
        WINDOWS_1253,
        WINDOWS_1254,
        WINDOWS_1255,
        WINDOWS_1256,
        WINDOWS_1257,
        WINDOWS_1258,
        WINDOWS_874,
        ISO_8859_2,
        ISO_8859_5,
        ISO_8859_7,
        ISO_8859_15,
        IBM866,
        KOI8_R,
        GBK,
        BIG5,
        SHIFT_JIS,
        EUC_JP,
        EUC_KR,
    ]
};

/// The file behind a view. It is read only when some fix depends on it.
pub(super) struct OnDisk<'a> {
    view: &'a View,
    content: OnceCell<Content>,
    /// Whether the editor is seen to read a Unicode file as such.
    is_read_as_unicode: OnceCell<bool>,
}

enum Content {
    /// There is no file yet, so all the text was typed.
    Unsaved,
    Saved(Arc<SavedFile>),
    Unreadable,
}

/// What matters here of one version of a file.
struct SavedFile {
    /// The guessed code page; `None` for Unicode.
    code_page: Option<&'static Encoding>,
    /// Whether some text is lost already, so that what is left of it may be a wrong reading too.
    is_damaged: bool,
    /// The statements that have bytes outside ASCII, without their line breaks; sorted.
    statements: Vec<Vec<u8>>,
}

impl<'a> OnDisk<'a> {
    pub fn new(view: &'a View) -> OnDisk<'a> {
        OnDisk {
            view,
            content: OnceCell::new(),
            is_read_as_unicode: OnceCell::new(),
        }
    }

    fn load(&self) -> Content {
        let Some(path) = self.view.path() else {
            let is_untitled = uri::spelling(&self.view.uri).starts_with("untitled:");
            return if is_untitled {
                Content::Unsaved
            } else {
                Content::Unreadable
            };
        };
        match SavedFile::cached(path) {
            Ok(file) => Content::Saved(file),
            // Without even its folder, the editor sees other files than we do.
            Err(error) if error.kind() == io::ErrorKind::NotFound => match path.parent() {
                Some(folder) if folder.is_dir() => Content::Unsaved,
                _ => Content::Unreadable,
            },
            Err(_) => Content::Unreadable,
        }
    }

    /// A statement that is not on disk was typed or edited since. What it kept from the file is
    /// right if the editor shows any of the file's text as it is.
    fn is_read_as_unicode(&self, file: &SavedFile) -> bool {
        *self.is_read_as_unicode.get_or_init(|| {
            let saved: HashSet<&[u8]> = file
                .statements
                .iter()
                .flat_map(|it| non_ascii_runs(it))
                .collect();
            let shown = self.view.snapshot.buffer().text();
            saved.is_empty() || non_ascii_runs(shown.as_bytes()).any(|run| saved.contains(run))
        })
    }
}

impl Origin for OnDisk<'_> {
    fn read(&self, statement: &str) -> Reading {
        let file = match self.content.get_or_init(|| self.load()) {
            Content::Unsaved => return Reading::Certain,
            Content::Unreadable => return Reading::Unknown,
            Content::Saved(file) if file.is_damaged => return Reading::Unknown,
            Content::Saved(file) => file,
        };
        let shown = statement.replace(is_line_break, "");

        match file.find(&shown) {
            Some(reading) => reading,
            None if file.code_page.is_none() && self.is_read_as_unicode(file) => Reading::Certain,
            None => Reading::Unknown,
        }
    }
}

impl SavedFile {
    /// Editors ask for fixes at every move of the cursor, so the last file is kept.
    fn cached(path: &Path) -> io::Result<Arc<SavedFile>> {
        type Version = (PathBuf, Option<SystemTime>, u64);
        static LAST: Mutex<Option<(Version, Arc<SavedFile>)>> = Mutex::new(None);

        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() || metadata.len() > MAX_LEN as u64 {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        let version = (path.to_owned(), metadata.modified().ok(), metadata.len());

        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((known, file)) = &*last
            && *known == version
        {
            return Ok(Arc::clone(file));
        }
        let file = Arc::new(SavedFile::new(std::fs::read(path)?)?);
        *last = Some((version, Arc::clone(&file)));
        Ok(file)
    }

    fn new(bytes: Vec<u8>) -> io::Result<SavedFile> {
        let (text, encoding) = source::decode(bytes.clone(), Purpose::Read)?;
        let code_page = encoding
            .guess()
            .and_then(|name| Encoding::for_label(name.as_bytes()));

        let mut statements: Vec<Vec<u8>> = match code_page {
            None => non_ascii_statements(&text)
                .map(String::into_bytes)
                .collect(),
            // As Latin-1, every byte is one character and can be had back.
            Some(_) => non_ascii_statements(&encoding_rs::mem::decode_latin1(&bytes))
                .map(|statement| encoding_rs::mem::encode_latin1_lossy(&statement).into_owned())
                .collect(),
        };
        statements.sort_unstable();

        Ok(SavedFile {
            code_page,
            is_damaged: code_page.is_none() && text.contains(char::REPLACEMENT_CHARACTER),
            statements,
        })
    }

    /// The right reading of the statement that the editor shows as `shown`, if the file has it.
    fn find(&self, shown: &str) -> Option<Reading> {
        // This start holds the instance's id, and reads the same in every encoding.
        let ascii_len = shown.find(|it: char| !it.is_ascii() || it == UNDECODED_BYTE)?;
        let start = &shown.as_bytes()[..ascii_len];

        let first = self.statements.partition_point(|it| it.as_slice() < start);
        let candidates = self.statements[first..].iter();

        let mut found = None;
        for bytes in candidates.take_while(|it| it.starts_with(start)) {
            let Some(reading) = self.compare(bytes, shown) else {
                continue;
            };
            // Different bytes can be lost as the same U+FFFD.
            if found.as_ref().is_some_and(|earlier| *earlier != reading) {
                return Some(Reading::Unknown);
            }
            found = Some(reading);
        }
        found
    }

    /// The right reading of `bytes`, if `shown` is what an editor makes of them.
    fn compare(&self, bytes: &[u8], shown: &str) -> Option<Reading> {
        if self.code_page.is_none() && bytes == shown.as_bytes() {
            return Some(Reading::Certain);
        }
        let ours = self.encoding_of(bytes);
        if decode(ours, bytes) == shown || default_readings(bytes).iter().any(|it| it == shown) {
            return Some(decoded(ours, bytes));
        }

        // Whoever chose a code page knows the file better than a guess does, unless it is Unicode.
        let chosen = CHOSEN_ENCODINGS
            .iter()
            .find(|it| decode(it, bytes) == shown)?;
        Some(decoded(if ours == UTF_8 { UTF_8 } else { chosen }, bytes))
    }

    /// A file that several programs have written to may have some statements in UTF-8. Text in a
    /// code page of single bytes is hardly ever valid UTF-8, while a Chinese word often is.
    fn encoding_of(&self, statement: &[u8]) -> &'static Encoding {
        match self.code_page {
            Some(page) if page.is_single_byte() && str::from_utf8(statement).is_ok() => UTF_8,
            Some(page) => page,
            None => UTF_8,
        }
    }
}

fn decode(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

fn decoded(encoding: &'static Encoding, bytes: &[u8]) -> Reading {
    let text = decode(encoding, bytes);
    if text.contains(is_undecoded) {
        return Reading::Unknown;
    }
    Reading::Decoded {
        text,
        encoding: encoding.name().to_owned(),
    }
}

/// What editors make of bytes when nobody tells them the encoding.
fn default_readings(bytes: &[u8]) -> [String; 4] {
    // An editor may also pass bad bytes on, and then the transport puts a stand-in for each.
    let mut passed_on = String::new();
    for chunk in bytes.utf8_chunks() {
        passed_on.push_str(chunk.valid());
        passed_on.extend(chunk.invalid().iter().map(|_| UNDECODED_BYTE));
    }
    [
        encoding_rs::mem::decode_latin1(bytes).into_owned(),
        decode(WINDOWS_1252, bytes),
        decode(UTF_8, bytes),
        passed_on,
    ]
}

fn non_ascii_statements(text: &str) -> impl Iterator<Item = String> + use<> {
    let mut statements = Vec::new();
    if !text.is_ascii() {
        Parser::for_each(text, |statement| {
            let written = statement.text(statement.span());
            if !written.is_ascii() {
                statements.push(written.replace(is_line_break, ""));
            }
        });
    }
    statements.into_iter()
}

fn non_ascii_runs(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(u8::is_ascii).filter(|run| !run.is_empty())
}

/// Editors change line endings as they read, and no line break means anything in Part 21.
fn is_line_break(character: char) -> bool {
    character < ' ' && character != '\t'
}
