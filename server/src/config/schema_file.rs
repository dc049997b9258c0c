//! One of the user's `.exp` files, read and compiled no further than is asked for.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::SystemTime;

use part21_schema::{Error, Outline, Schema};

/// The largest published long form has about 3 MB.
const MAX_SIZE: u64 = 256 << 20;

/// What tells one state of a file from the next.
#[derive(Default, PartialEq)]
pub(super) struct Stamp {
    modified: Option<SystemTime>,
    size: u64,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Stamp {
        Stamp {
            modified: metadata.modified().ok(),
            size: metadata.len(),
        }
    }
}

/// The text of an EXPRESS file, and the schemas in it.
pub(super) struct Content {
    pub text: String,
    pub outlines: Vec<Outline>,
    /// By name, the first of the outlines that has it.
    pub indices: HashMap<String, usize>,
    /// Whether its schemas take nothing from other files.
    pub is_whole: bool,
}

impl Content {
    pub fn new(bytes: &[u8]) -> Content {
        let text = decode(bytes);
        let outlines = part21_schema::outlines(&text);

        let mut indices = HashMap::new();
        for (index, outline) in outlines.iter().enumerate() {
            indices.entry(outline.name.clone()).or_insert(index);
        }

        let mut imports = outlines.iter().flat_map(|outline| &outline.imports);
        let is_whole = imports.all(|import| indices.contains_key(&import.schema));

        Content {
            text,
            outlines,
            indices,
            is_whole,
        }
    }
}

/// One state of an EXPRESS file. Its errors name the file, and the line if there is one.
pub(super) struct SchemaFile {
    pub path: PathBuf,
    pub stamp: Stamp,
    names: OnceLock<Vec<String>>,
    content: OnceLock<Result<Content, String>>,
    compiled: OnceLock<Result<Vec<Arc<Schema>>, String>>,
    parsed: OnceLock<Result<(), String>>,
}

impl SchemaFile {
    pub fn new(path: PathBuf, stamp: Stamp) -> SchemaFile {
        SchemaFile {
            path,
            stamp,
            names: OnceLock::new(),
            content: OnceLock::new(),
            compiled: OnceLock::new(),
            parsed: OnceLock::new(),
        }
    }

    /// The spare modules that are in the binary. Only their path is not absolute.
    pub fn spares() -> &'static Arc<SchemaFile> {
        static SPARES: LazyLock<Arc<SchemaFile>> = LazyLock::new(|| {
            let content = Content::new(part21_schema::SPARE_MODULES.as_bytes());
            Arc::new(SchemaFile {
                content: OnceLock::from(Ok(content)),
                ..SchemaFile::new("(built in)".into(), Stamp::default())
            })
        });
        &SPARES
    }

    /// The names of the schemas in the file; none if it cannot be read. The text is not kept, since
    /// most files are never needed.
    pub fn names(&self) -> &[String] {
        self.names.get_or_init(|| match read(&self.path) {
            Ok(bytes) => part21_schema::schema_names(&decode(&bytes)),
            Err(_) => Vec::new(),
        })
    }

    pub fn content(&self) -> Result<&Content, &str> {
        let content = self
            .content
            .get_or_init(|| Ok(Content::new(&read(&self.path)?)));
        content.as_ref().map_err(String::as_str)
    }

    /// The schemas of a file that takes nothing from others.
    pub fn compile(&self) -> Result<&[Arc<Schema>], &str> {
        let compiled = self.compiled.get_or_init(|| {
            let schemas = part21_schema::compile(&self.content()?.text)
                .map_err(|error| describe(&self.path, &error))?;
            Ok(schemas.into_iter().map(Arc::new).collect())
        });
        compiled.as_deref().map_err(String::as_str)
    }

    /// Finds the faults that show without any other file.
    pub fn check(&self) -> Result<(), String> {
        let content = self.content()?;
        if content.is_whole {
            self.compile()?;
            return Ok(());
        }

        let parsed = self.parsed.get_or_init(|| {
            part21_schema::check_syntax(&content.text).map_err(|error| describe(&self.path, &error))
        });
        parsed.clone()
    }

    /// Whether it is not read, so that nobody can tell what it declares.
    pub fn is_too_large(&self) -> bool {
        self.stamp.size > MAX_SIZE
    }

    /// Its error, if it has been compiled and has one.
    pub fn failure(&self) -> Option<&String> {
        self.compiled.get()?.as_ref().err()
    }
}

/// The bytes of an EXPRESS file.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, String> {
    let name = path.display();
    if fs::metadata(path).is_ok_and(|metadata| metadata.len() > MAX_SIZE) {
        return Err(format!(
            "{name}: limit-exceeded: a schema may have at most {MAX_SIZE} bytes"
        ));
    }
    fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))
}

fn decode(bytes: &[u8]) -> String {
    let (text, _encoding, _had_errors) = encoding_rs::UTF_8.decode(bytes);
    text.into_owned()
}

/// `a.exp:3: what is wrong`
pub(super) fn describe(path: &Path, error: &Error) -> String {
    let code = if error.is_limit {
        "limit-exceeded: "
    } else {
        ""
    };
    format!("{}:{}: {code}{}", path.display(), error.line, error.message)
}
