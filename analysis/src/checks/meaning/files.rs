//! `external-file-missing`. The looking is left to the caller, since it is I/O.

use part21_syntax::Span;
use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::base::wording::{excerpt, quoted};
use crate::db::Db;
use crate::model::named_files::FileName;
use crate::model::named_files::{NamedFile, named_files};

const MAX_PATH_SHOWN: usize = 200;

/// `missing` gives the path at which a file is known not to be. Only STEP files are looked for: a
/// drawing or a native CAD file is often meant to be elsewhere.
pub(crate) fn check(db: &Db, mut missing: impl FnMut(&FileName) -> Option<String>) -> Vec<Finding> {
    let files = named_files(db);

    let mut known: FxHashMap<&FileName, Option<String>> = FxHashMap::default();
    let mut findings = Vec::new();
    for file in &files {
        let mut paths = Vec::new();
        for name in file.step_names() {
            paths.push(known.entry(name).or_insert_with(|| missing(name)).clone());
        }

        if !paths.contains(&None)
            && let (Some(name), Some(Some(path))) = (file.step_names().next(), paths.first())
            && let Some(span) = relative_span(db, file)
        {
            let message = format!(
                "the file {} is not at {}; readers leave out what it holds",
                quoted(&name.text),
                excerpt(path, MAX_PATH_SHOWN)
            );
            let finding = Finding::new(Code::ExternalFileMissing, span, message);
            findings.push(finding.inside(file.instance).grouped(path));
        }
    }
    findings
}

/// Relative to its instance, if it has one. `None` if that is defined twice.
fn relative_span(db: &Db, file: &NamedFile) -> Option<Span> {
    let Some(id) = file.instance else {
        return Some(file.span);
    };

    let mut definitions = db.definitions(id);
    let start = definitions.next()?.name.start;
    if definitions.next().is_some() {
        return None;
    }
    Some(Span::new(file.span.start - start, file.span.end - start))
}
