//! `external-file-missing`. The looking is left to the caller, since it is I/O.

use part21_syntax::{Id, Span, Statement, SyntaxKind, Value};
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{excerpt, quoted};
use crate::db::Db;
use crate::db::parsed::{Parsed, meaningful_text};
use crate::facts::notes::Item;

/// How the names of STEP files end. A drawing or a native CAD file is often meant to be elsewhere.
const EXTENSIONS: [&str; 6] = [".stp", ".step", ".p21", ".stpz", ".stpnc", ".ifc"];

const MAX_PATH_SHOWN: usize = 200;

/// Another STEP file, as a document names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FileName {
    /// A path as its writer's system spells it, or a URI without its fragment.
    pub text: String,
    /// Whether it is a URI, which may be relative and have percent escapes.
    pub is_uri: bool,
}

/// One statement that names a file.
struct Mention {
    instance: Option<Id>,
    /// Relative to the instance, if there is one.
    span: Span,
    /// The names that readers try, the likeliest first.
    names: Vec<FileName>,
}

/// Whether [`check`] may have anything to look for. This is quick.
pub(crate) fn may_name_files(db: &Db) -> bool {
    let mut landmarks = db.notes().flat_map(|(_, notes)| &notes.landmarks);
    landmarks.any(|it| it.item == Item::References)
        || db.instances_of(&["DOCUMENT_FILE"]).next().is_some()
}

/// `missing` gives the path at which a file is known not to be.
pub(crate) fn check(db: &Db, mut missing: impl FnMut(&FileName) -> Option<String>) -> Vec<Finding> {
    let mut mentions = references(db);
    mentions.extend(document_files(db));

    let mut known: FxHashMap<&FileName, Option<String>> = FxHashMap::default();
    let mut findings = Vec::new();
    for mention in &mentions {
        let mut paths = Vec::new();
        for name in &mention.names {
            paths.push(known.entry(name).or_insert_with(|| missing(name)).clone());
        }
        let (Some(Some(path)), false) = (paths.first(), paths.contains(&None)) else {
            continue;
        };

        let message = format!(
            "the file {} is not at {}; readers leave out what it holds",
            quoted(&mention.names[0].text),
            excerpt(path, MAX_PATH_SHOWN)
        );
        let finding = Finding::new(Code::ExternalFileMissing, mention.span, message);
        findings.push(finding.inside(mention.instance).grouped(path));
    }
    findings
}

fn step_file(text: &str, is_uri: bool) -> Option<FileName> {
    let lower = text.trim().to_ascii_lowercase();
    if !EXTENSIONS.iter().any(|it| lower.ends_with(it)) {
        return None;
    }
    let text = text.trim().to_owned();
    Some(FileName { text, is_uri })
}

fn references(db: &Db) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for placed in db.document.blocks() {
        let mut landmarks = placed.facts().notes.iter().flat_map(|it| &it.landmarks);
        if landmarks.any(|it| it.item == Item::References) {
            db.document.for_each_statement(placed, |statement| {
                mentions.extend(reference(db, statement, placed.start));
            });
        }
    }
    mentions
}

/// `base` is the start of the statement's block.
fn reference(db: &Db, statement: Statement<'_>, base: u32) -> Option<Mention> {
    if statement.kind() != SyntaxKind::ExternalReference || statement.is_broken() {
        return None;
    }
    let mut children = statement.children();
    let resource = children.find(|it| it.kind() == SyntaxKind::Resource)?;
    let text = resource.text();
    let path = text.trim_matches(['<', '>']).split(['#', '?']).next()?;

    let span = match statement.id() {
        Some(id) if db.definitions(id).nth(1).is_some() => return None,
        Some(_) => within(statement, resource)?,
        None => resource.span().shifted(base),
    };
    Some(Mention {
        instance: statement.id(),
        span,
        names: vec![step_file(path, true)?],
    })
}

fn document_files(db: &Db) -> Vec<Mention> {
    let mut assigned: FxHashMap<Id, Vec<FileName>> = FxHashMap::default();
    for located in db.instances_of(&["EXTERNAL_IDENTIFICATION_ASSIGNMENT"]) {
        if let Some(assignment) = db.parse(located.instance.id)
            && let Some(name) = assigned_name(&assignment)
        {
            for item in assignment.targets("items") {
                assigned.entry(item).or_default().push(name.clone());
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

fn document_file(file: &Parsed<'_>, mut names: Vec<FileName>) -> Option<Mention> {
    let own = file.value("id")?;
    names.extend(own.string().and_then(|text| step_file(&text, false)));
    if names.is_empty() {
        return None;
    }
    Some(Mention {
        instance: Some(file.id),
        span: within(file.statement(), own)?,
        names,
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

    match source {
        Some(source) => step_file(&source, false).or_else(|| {
            let folder = source.trim().trim_end_matches(['/', '\\']);
            step_file(&format!("{folder}/{name}"), false)
        }),
        None => step_file(&name, false),
    }
}

/// The span of a value, relative to the id of its statement.
fn within(statement: Statement<'_>, value: Value<'_>) -> Option<Span> {
    let (start, span) = (statement.name()?.span().start, value.span());
    Some(Span::new(span.start - start, span.end - start))
}
