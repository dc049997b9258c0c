//! The other files that a document names, and the places in it that other files may name.

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use crate::db::Db;
use crate::db::parsed::{Parsed, meaningful_text};
use crate::facts::notes::Item;

/// How the names of STEP files end.
const EXTENSIONS: [&str; 7] = [
    ".stp", ".step", ".p21", ".stpz", ".stpnc", ".ifc", ".ifczip",
];

/// Another file, as a document names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FileName {
    /// A path as its writer's system spells it, or a URI without its fragment.
    pub text: String,
    /// Whether it is a URI, which may be relative and have percent escapes.
    pub is_uri: bool,
}

impl FileName {
    fn new(text: &str, is_uri: bool) -> Option<FileName> {
        let text = text.trim().to_owned();
        if text.is_empty() {
            return None;
        }
        Some(FileName { text, is_uri })
    }

    /// Whether it is the name of a STEP or IFC file, and not of a drawing or a native CAD file.
    pub fn is_step(&self) -> bool {
        let lower = self.text.to_ascii_lowercase();
        let unpacked = lower.strip_suffix(".gz").or(lower.strip_suffix(".zip"));
        let name = unpacked.unwrap_or(&lower);
        EXTENSIONS.iter().any(|it| name.ends_with(it))
    }
}

/// A DOCUMENT_FILE, or a URI in the REFERENCE or ANCHOR section.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedFile {
    /// The instance that its statement defines, if any.
    pub instance: Option<Id>,
    /// The string or the URI, with its delimiters.
    pub span: Span,
    /// The names that readers try, the likeliest first. A URI into its own file has none.
    pub names: Vec<FileName>,
    /// The fragment of a URI, which names an anchor or the number of an instance.
    pub anchor: Option<String>,
    /// The text between the delimiters, with the escapes of Part 21 decoded.
    pub(crate) written: String,
    pub(crate) is_uri: bool,
    /// The strings of the assignments that give a DOCUMENT_FILE its name.
    pub(crate) assigned_at: Vec<Span>,
}

impl NamedFile {
    /// Those of its names that are of STEP files.
    pub fn step_names(&self) -> impl Iterator<Item = &FileName> {
        self.names.iter().filter(|name| name.is_step())
    }
}

/// Whether [`named_files`] may find any. This is quick.
pub(crate) fn may_name_files(db: &Db) -> bool {
    let mut landmarks = db.notes().flat_map(|(_, notes)| &notes.landmarks);
    landmarks.any(|it| matches!(it.item, Item::References | Item::Anchors))
        || db.instances_of(&["DOCUMENT_FILE"]).next().is_some()
}

/// The URIs, and then each DOCUMENT_FILE.
pub(crate) fn named_files(db: &Db) -> Vec<NamedFile> {
    let mut files = Vec::new();
    for_each_anchor_and_reference(db, |statement, base| {
        let own_name = statement.children().next().map(Value::span);
        for value in statement.descendants() {
            if value.kind() == SyntaxKind::Resource && Some(value.span()) != own_name {
                files.push(resource(statement, value, base));
            }
        }
    });

    files.extend(document_files(db));
    files
}

/// One statement of the ANCHOR section.
pub(crate) struct Anchor {
    /// Without its brackets.
    pub name: String,
    pub span: Span,
    /// The instance that it stands for, unless that is a value or in another file.
    pub instance: Option<Id>,
}

pub(crate) fn anchors(db: &Db) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    for_each_anchor_and_reference(db, |statement, base| {
        let mut children = statement.children();
        if statement.kind() == SyntaxKind::Anchor
            && let Some(name) = children.next()
        {
            anchors.push(Anchor {
                name: without_brackets(name),
                span: name.span().shifted(base),
                instance: children.next().and_then(Value::id),
            });
        }
    });
    anchors
}

/// `visit` also gets the start of the statement's block. Broken statements are left out.
fn for_each_anchor_and_reference(db: &Db, mut visit: impl FnMut(Statement<'_>, u32)) {
    for placed in db.document.blocks() {
        let mut landmarks = placed.facts().notes.iter().flat_map(|it| &it.landmarks);
        if !landmarks.any(|it| matches!(it.item, Item::References | Item::Anchors)) {
            continue;
        }

        db.document.for_each_statement(placed, |statement| {
            let is_wanted = matches!(
                statement.kind(),
                SyntaxKind::Anchor | SyntaxKind::ExternalReference
            );
            if is_wanted && !statement.is_broken() {
                visit(statement, placed.start);
            }
        });
    }
}

fn without_brackets(resource: Value<'_>) -> String {
    resource.text().trim_matches(['<', '>']).to_owned()
}

fn resource(statement: Statement<'_>, value: Value<'_>, base: u32) -> NamedFile {
    let written = without_brackets(value);
    let path = written.split(['#', '?']).next().unwrap_or_default();

    NamedFile {
        instance: statement.id(),
        span: value.span().shifted(base),
        names: Vec::from_iter(FileName::new(path, true)),
        anchor: written.split_once('#').map(|(_, it)| it.to_owned()),
        written,
        is_uri: true,
        assigned_at: Vec::new(),
    }
}

fn document_files(db: &Db) -> Vec<NamedFile> {
    let mut assigned: FxHashMap<Id, Vec<(FileName, Span)>> = FxHashMap::default();
    for located in db.instances_of(&["EXTERNAL_IDENTIFICATION_ASSIGNMENT"]) {
        if let Some(assignment) = db.parse(located.instance.id)
            && let Some(name) = assigned_name(&assignment)
            && let Some(value) = assignment.value("assigned_id")
        {
            for item in assignment.targets("items") {
                let span = assignment.span_of(value);
                assigned.entry(item).or_default().push((name.clone(), span));
            }
        }
    }

    let files = db.instances_of(&["DOCUMENT_FILE"]);
    files
        .filter_map(|located| {
            let id = db.node(located.instance.id)?.id();
            document_file(&db.parse(id)?, assigned.remove(&id).unwrap_or_default())
        })
        .collect()
}

fn document_file(file: &Parsed<'_>, assigned: Vec<(FileName, Span)>) -> Option<NamedFile> {
    let own = file.value("id")?;
    let written = own.string().unwrap_or_default().into_owned();

    let (mut names, assigned_at): (Vec<FileName>, Vec<Span>) = assigned.into_iter().unzip();
    names.extend(FileName::new(&written, false));
    if names.is_empty() {
        return None;
    }
    Some(NamedFile {
        instance: Some(file.id),
        span: file.span_of(own),
        names,
        anchor: None,
        written,
        is_uri: false,
        assigned_at,
    })
}

/// An assignment has the file's name, and its source the folder. Older exporters put the whole
/// path into the source.
fn assigned_name(assignment: &Parsed<'_>) -> Option<FileName> {
    let name = assignment.text("assigned_id").unwrap_or_default();
    let source = assignment.follow("source").and_then(|source| {
        let mut values = source.value("source_id")?.descendants();
        values.find_map(meaningful_text)
    });
    let Some(source) = source.and_then(|text| FileName::new(&text, false)) else {
        return FileName::new(&name, false);
    };

    if source.is_step() || name.is_empty() {
        return Some(source);
    }
    let folder = source.text.trim_end_matches(['/', '\\']);
    FileName::new(&format!("{folder}/{name}"), false)
}
