//! Extracts from a text, and judges the result.

use std::collections::BTreeSet;
use std::path::PathBuf;

use part21_analysis::edits::{ExtractIndex, ExtractOptions, Selection, extract, find_item};
use part21_analysis::{Code, Finding, ReportOptions, Severity, Snapshot};
use part21_syntax::Id;
use part21_test_support::Shared;
use rayon::prelude::*;

pub fn open(text: &str) -> Snapshot {
    Snapshot::of(text, Default::default())
}

pub fn anonymizing() -> ExtractOptions {
    let mut options = ExtractOptions::default();
    options.anonymize = true;
    options
}

pub fn text_of(snapshot: &Snapshot, items: &[Id]) -> String {
    let extracted = extract(snapshot, items, &ExtractOptions::default());
    extracted.unwrap().text
}

/// The extract of what these names stand for, which must have no new error or warning.
#[track_caller]
pub fn checked(text: &str, names: &[&str], options: &ExtractOptions) -> String {
    let snapshot = open(text);
    let items = names.iter().map(|name| find_item(&snapshot, name).unwrap());
    let index = ExtractIndex::new(&snapshot).unwrap();
    let selection = index.select(&Vec::from_iter(items)).unwrap();

    let text = selection.write(options).unwrap().text;
    let faults = new_faults(&findings(&snapshot), &selection, &findings(&open(&text)));
    assert!(faults.is_empty(), "{faults:#?}\n{text}");
    text
}

#[track_caller]
pub fn cut(text: &str, names: &[&str]) -> String {
    checked(text, names, &ExtractOptions::default())
}

/// The lines of the first data section.
pub fn data(text: &str) -> &str {
    let (_, rest) = text.split_once("DATA;\n").unwrap();
    rest.split_once("ENDSEC;").unwrap().0
}

/// How many instances are of an entity or of its subtypes.
pub fn count(snapshot: &Snapshot, entity: &str) -> usize {
    let Some(entity) = snapshot.layouts().unwrap().schema.entity_id(entity) else {
        return 0;
    };
    let layouts = snapshot
        .instances()
        .flat_map(|it| snapshot.layout(it.instance));
    layouts.filter(|layout| layout.is_a(entity)).count()
}

/// Which of these words a text has as whole strings.
pub fn strings_among(text: &str, words: &str) -> String {
    let found = words
        .split(' ')
        .filter(|word| text.contains(&format!("'{word}'")));
    Vec::from_iter(found).join(" ")
}

pub fn findings(snapshot: &Snapshot) -> Vec<Finding> {
    snapshot.findings(&ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    })
}

pub fn is_fault(finding: &&Finding) -> bool {
    matches!(finding.severity, Severity::Error | Severity::Warning)
}

/// The errors and warnings of an extract that the same instance did not have in the original.
pub fn new_faults(before: &[Finding], selection: &Selection<'_>, after: &[Finding]) -> Vec<String> {
    let key = |finding: &Finding, instance: Option<Id>| {
        // The nearest schema to an unknown one is that which fits best, so a part may get another.
        // An instance that fits neither is then unknown to one, and of another length in the other.
        let code = match finding.code {
            Code::AttributeCount => Code::UnknownEntity,
            code => code,
        };
        let rule = finding.rule.as_deref().map(str::to_owned);
        (code.name(), rule, instance)
    };
    let mut known = BTreeSet::new();
    for finding in before.iter().filter(is_fault) {
        // That of an instance which is left out must not pass for one of the whole file.
        let instance = finding.instance.and_then(|id| selection.new_id(id));
        if instance.is_some() || finding.instance.is_none() {
            known.insert(key(finding, instance));
        }
    }

    let faults = after.iter().filter(is_fault);
    faults
        .filter(|it| !known.contains(&key(it, it.instance)))
        .map(|it| format!("{}: {}", crate::rules_fixture::label(it), it.message))
        .collect()
}

/// Fails if `check` gives a failure for any real file without errors of at most `max_len` bytes.
/// Tells how many files it checked.
pub fn check_files(
    shared: &Shared,
    max_len: u32,
    check: impl Fn(&Snapshot, &[Finding]) -> Vec<String> + Sync,
) -> usize {
    let entries = |folder: PathBuf| {
        let entries = std::fs::read_dir(folder).unwrap();
        entries.map(|entry| entry.unwrap().path())
    };
    let folders = entries(shared.path("corpus/files")).chain([shared.path("corpus/assembly")]);
    let mut paths: Vec<PathBuf> = folders.flat_map(entries).collect();
    paths.retain(|path| path.metadata().unwrap().len() <= max_len.into());

    let checked = paths.par_iter().filter_map(|path| {
        let snapshot = open(&shared.read(path));
        let findings = findings(&snapshot);
        if findings.iter().any(|it| it.severity == Severity::Error) {
            return None;
        }

        let name = path.file_name().unwrap().to_string_lossy();
        let failures = check(&snapshot, &findings).into_iter().take(3);
        Some(failures.map(|it| format!("{name}: {it}")).collect())
    });

    let checked: Vec<Vec<String>> = checked.collect();
    assert!(
        checked.concat().is_empty(),
        "{}",
        checked.concat().join("\n")
    );
    checked.len()
}

/// An AP214 assembly of a piston, in two versions, and a seal, with a material and a document.
pub const PUMP: &str = include_str!("pump.stp");

/// An IFC2X3 site with two storeys, two walls and a door.
pub const HOUSE: &str = include_str!("house.ifc");
