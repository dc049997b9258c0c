//! `part21 extract`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use part21_analysis::Snapshot;
use part21_analysis::edits::{ExtractOptions, extract, find_item};
use part21_syntax::{Cancel, Id};

use super::arguments::SchemaFlags;
use super::console::{fail, print};
use super::inputs::Opened;
use super::project::Project;
use super::single_file::Unread;
use super::status::Status;
use crate::source::{Purpose, extensions, is_stdin};

const NOTHING_NAMED: &str = "say what to extract: a product's id or name, an IFC GlobalId, or an \
    instance as '#12', with the quotes, since a shell takes a bare # for the start of a comment";

/// The arguments of `part21 extract`.
#[derive(Args)]
pub struct Extract {
    /// A file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// A product's id or name, an IFC GlobalId, or any instance as '#12'. With --anonymize, none
    /// means the whole file
    #[arg(value_name = "WHAT")]
    items: Vec<String>,
    /// Write to this file, and not to standard output
    #[arg(long, short, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace names, people, paths, dates, comments and the header. The geometry is not hidden
    #[arg(long)]
    anonymize: bool,
    #[command(flatten)]
    schemas: SchemaFlags,
}

/// Writes a file that has only what the arguments name.
pub(super) fn run(arguments: &Extract) -> Status {
    if arguments.items.is_empty() && !arguments.anonymize {
        return fail(NOTHING_NAMED);
    }
    let output = arguments.output.as_deref().filter(|it| !is_stdin(it));
    if let Some(objection) = output.and_then(|it| objection_to(it, &arguments.file)) {
        return fail(&objection);
    }

    let mut project = Project::new(&arguments.schemas);
    let input = project.input(arguments.file.clone());
    if project.has_failed() {
        return Status::Failed;
    }

    // This is read as for a rewrite, so that text in a code page comes out as the same bytes.
    let (snapshot, encoding) = match input.open(Purpose::Rewrite, &Cancel::default()) {
        Ok(Opened::Part21(snapshot, encoding)) => (snapshot, encoding),
        Ok(Opened::Refused(finding)) => {
            return Unread::Refused(finding.message).report(&input.path);
        }
        Err(error) => return Unread::Failed(error).report(&input.path),
    };
    let Some(items) = find_items(&snapshot, arguments) else {
        return Status::Failed;
    };

    let mut options = ExtractOptions::default();
    options.anonymize = arguments.anonymize;
    let extracted = match extract(&snapshot, &items, &options) {
        Ok(extracted) => extracted,
        Err(refusal) => return Unread::Refused(refusal.to_string()).report(&input.path),
    };

    let written = match encoding.encode(&extracted.text) {
        Ok(content) => deliver(&content, output),
        Err(error) => fail(&format!("cannot write the extract: {error}")),
    };
    written.max(project.finish().status())
}

/// Tells the user of each name that stands for no instance, or for several.
fn find_items(snapshot: &Snapshot, arguments: &Extract) -> Option<Vec<Id>> {
    let mut items = Vec::new();
    for what in &arguments.items {
        match find_item(snapshot, what) {
            Ok(id) => items.push(id),
            Err(refusal) => {
                fail(&format!("{}: {refusal}", arguments.file.display()));
            }
        }
    }

    if items.len() < arguments.items.len() {
        return None;
    }
    Some(items)
}

/// Why the extract must not be written to this path.
fn objection_to(output: &Path, input: &Path) -> Option<String> {
    let name = output.to_string_lossy();
    if is_input(output, input) {
        return Some(format!(
            "{name} is the file to extract from; choose another for the output"
        ));
    }

    // Other programs go by the name, and would fail to unpack the text.
    if extensions::is_compressed_name(&name) {
        let extension = extensions::of_text(&name);
        return Some(format!(
            "{name} is the name of a compressed file, but an extract is plain text; \
             choose a name that ends in .{extension}"
        ));
    }
    None
}

fn is_input(output: &Path, input: &Path) -> bool {
    // Where the system has this name, it leads to the file that was redirected.
    let input = if is_stdin(input) {
        Path::new("/dev/stdin")
    } else {
        input
    };

    match (output.canonicalize(), input.canonicalize()) {
        (Ok(output), Ok(input)) => output == input && input.is_file(),
        _ => false,
    }
}

fn deliver(content: &[u8], output: Option<&Path>) -> Status {
    let Some(path) = output else {
        return print(content);
    };
    match save(path, content) {
        Ok(()) => Status::Clean,
        Err(error) => fail(&format!("cannot write {}: {error}", path.display())),
    }
}

/// Writes a new file and renames it. So the file is never half written, and an older one's other
/// names, of which the input may be one, keep their content.
fn save(path: &Path, content: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        // This also refuses a read-only file, which a rename would replace all the same.
        let mut file = File::options().write(true).open(path)?;
        if !old.is_file() {
            return file.write_all(content);
        }
    }

    // Resolving symbolic links first leaves them in place.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);

    // Unlike the usual temporary file, this one gets the permissions of any new file.
    let mut builder = tempfile::Builder::new();
    let created = builder
        .prefix(".part21-")
        .make_in(folder, |path| File::create_new(path));
    let mut new = created.map_err(|error| io::Error::from(error.kind()))?;

    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(content)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
