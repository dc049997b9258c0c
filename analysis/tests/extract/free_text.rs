//! Looks for the free text of real files in their anonymized copies. What is standard is judged
//! here from the published schemas and from the files themselves, not from the program's lists.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use part21_analysis::Snapshot;
use part21_analysis::edits::{ExtractIndex, extract};
use part21_syntax::{Edit, Parser, Span, Statement, SyntaxKind, Value};
use part21_test_support::{Shared, rounds, shared};

use crate::fixture::*;

/// The strings that only one exporter in the corpus writes, and that no schema has. Each is from a
/// recommended practice, or is a unit, a datum's letter or a standard name of IFC.
const RARE_BUT_STANDARD: &str = "
    access context, affected area, annotation, area, as proposed, attribute validation property,
    auxiliary, boolean user attributes, cubic foot, curve centre point, curve length measure,
    datum references, dimension, dimensional note, external document id and location, fahrenheit,
    foot, gdt, geometry, glazingareafraction, grossfootprintarea, grosssidearea, grossvolume,
    integer user attributes, islandmarked, linear distance, massdensity, massperlength,
    mechanical design, momentofinertiay, momentofinertiaz, multiple elements, netsidearea,
    netsurfacearea, netvolume, nr2 0.2, nr2 0.3, nr2 1.2, nr2 1.3, number of composite tolerances,
    number of datum features, number of datum targets, number of dimensional locations,
    number of dimensional sizes, number of geometric tolerances,
    number of pmi presentation elements, number of semantic pmi elements, overriding color,
    part user attributes, pitchangle, pmi representation to presentation link, projectedarea,
    pset buildingelementproxycommon, pset columncommon, pset doorcommon,
    pset doorwindowglazingtype, pset environmentalimpactindicators, pset materialcommon,
    pset materialmechanical, pset openingelementcommon, pset profilemechanical,
    pset reinforcementbarpitchofcolumn, pset reinforcementbarpitchofwall, pset roofcommon,
    pset sitecommon, pset spacecommon, qto bodygeometryvalidation, qto columnbasequantities,
    qto doorbasequantities, qto openingelementbasequantities, qto wallbasequantities,
    real user attributes, saved view scale, shape for validation properties, shearmodulus,
    square foot, station, status, step ap214, technical data package, technical specification,
    text user attributes, thickness, totalarea, usd, youngmodulus,
    configuration control 3d design ed2 mim, configuration control 3d design ed2 mim lf,
    point coincidence tolerance, step ap214 cc06, version 1.1,";

/// How the strings start that an original has by chance as its copy does: the time stamp that
/// stands for none, numbered sections, and IFC's model view.
const BY_CHANCE: [&str; 3] = ["1970-01-01", "section-", "viewdefinition ["];

/// Whose strings are names, whatever they read like.
const PERSONAL: [&str; 9] = [
    "PRODUCT",
    "PERSON",
    "ORGANIZATION",
    "FILE_NAME",
    "IFCPERSON",
    "IFCORGANIZATION",
    "IFCPOSTALADDRESS",
    "IFCPROJECT",
    "IFCMATERIAL",
];

fn folded(text: &str) -> String {
    text.trim().to_lowercase().replace('_', " ")
}

fn entity(statement: Statement<'_>) -> String {
    let keyword = statement.body().map(|body| body.keyword().text());
    keyword.unwrap_or_default().to_uppercase()
}

/// The strings that are not blank, each with its entity, but for the schema and the level.
fn strings(text: &str) -> BTreeSet<(String, String)> {
    let mut found = BTreeSet::new();
    Parser::for_each(text, |statement| {
        for value in free_values(statement) {
            found.insert((folded(&value.string().unwrap()), entity(statement)));
        }
    });
    found
}

fn free_values(statement: Statement<'_>) -> Vec<Value<'_>> {
    let values = statement.descendants();
    let mut strings: Vec<Value<'_>> = values.filter(|it| it.string().is_some()).collect();
    match (statement.kind(), &*entity(statement)) {
        (_, "FILE_SCHEMA") => strings.clear(),
        (_, "FILE_DESCRIPTION") => drop(strings.pop()),
        (SyntaxKind::Marker, _) => strings.truncate(1),
        _ => {}
    }

    strings.retain(|it| !matches!(it.string().unwrap().trim(), "" | "/IGNORE" | "/NULL"));
    strings
}

fn anonymized(snapshot: &Snapshot) -> String {
    extract(snapshot, &[], &anonymizing()).unwrap().text
}

fn literals_of_schemas(shared: &Shared) -> BTreeSet<String> {
    let mut literals = BTreeSet::new();
    for name in ["ap203e1", "ap214e3", "ap242e3", "ifc4"] {
        for line in shared.read(format!("schemas/{name}.exp")).lines() {
            literals.extend(line.split('\'').skip(1).step_by(2).map(folded));
        }
    }
    literals
}

#[test]
fn no_free_text_of_a_real_file_remains_and_no_finding_is_added() {
    let Some(shared) = shared() else { return };
    let remaining = Mutex::new(BTreeMap::<String, BTreeSet<Option<String>>>::new());

    check_files(&shared, rounds(700_000), |snapshot, before| {
        let index = ExtractIndex::new(snapshot).unwrap();
        let selection = index.select(&[]).unwrap();
        let text = selection.write(&anonymizing()).unwrap().text;
        let mut failures = new_faults(before, &selection, &findings(&open(&text)));

        let original = strings(&snapshot.buffer().text());
        let exporter = snapshot.overview().system;
        for pair in strings(&text).intersection(&original) {
            let (string, entity) = pair.clone();
            if BY_CHANCE.iter().any(|start| string.starts_with(start)) {
                continue;
            }
            if PERSONAL.contains(&&*entity) {
                failures.push(format!("{entity} still has '{string}'"));
            }
            let mut remaining = remaining.lock().unwrap();
            remaining
                .entry(string)
                .or_default()
                .insert(exporter.clone());
        }
        if text.contains("/*") {
            failures.push("a comment remains".to_owned());
        }
        failures
    });

    // What two different programs write to the letter is nobody's own.
    let mut remaining = remaining.into_inner().unwrap();
    let literals = literals_of_schemas(&shared);
    remaining.retain(|string, exporters| exporters.len() < 2 && !literals.contains(string));
    for standard in RARE_BUT_STANDARD.split(',') {
        remaining.remove(standard.trim());
    }
    assert!(
        remaining.is_empty(),
        "{}",
        Vec::from_iter(remaining.into_keys()).join(", ")
    );
}

#[test]
fn a_mark_in_every_string_and_comment_of_a_real_file_is_gone() {
    const MARK: &str = "zqxj";
    let Some(shared) = shared() else { return };

    let files = check_files(&shared, rounds(100_000), |snapshot, _| {
        let text = snapshot.buffer().text();
        let mut edits = Vec::new();
        Parser::for_each(&text, |statement| {
            let comment = format!("/* {MARK} */");
            edits.push(Edit::replace(Span::empty(statement.span().start), comment));
            for value in free_values(statement) {
                edits.push(Edit::replace(Span::empty(value.span().end - 1), MARK));
            }
        });

        let text = anonymized(&open(&Edit::apply_all(&text, &edits)));
        let marked = text.lines().filter(|line| line.contains(MARK));
        marked.map(str::to_owned).collect()
    });
    assert!(files > 60);
}
