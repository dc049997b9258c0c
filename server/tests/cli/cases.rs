//! Runs every `tests/cases/*/EXPECTED.tsv`.
//!
//! A row has a file, the schemas to load, the codes or severities that must be among its findings,
//! those that must not, and a remark. Paths are relative to the table, and `-` stands for none.

use std::fs;
use std::path::Path;

use crate::sandbox::{BINARY, Sandbox};

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split_whitespace().filter(|&word| word != "-")
}

/// What is wrong with the findings of one row's file.
fn failures(folder: &Path, row: &str) -> Vec<String> {
    let [file, schemas, has, lacks, _] = row.split('\t').collect::<Vec<_>>()[..] else {
        return vec![format!("not five columns: {row}")];
    };

    let sandbox = Sandbox::new();
    let mut command = sandbox.command(BINARY);
    command.args(["check", "--format", "json"]);
    for schema in words(schemas) {
        command.arg("--schema-path").arg(folder.join(schema));
    }
    let run = sandbox.finish(command.arg(folder.join(file)));
    assert_ne!(run.status, 2, "{file}: {}", run.err);

    let found = [run.codes(), run.each("severity")].concat();
    let is_found = |word: &str| found.iter().any(|it| it == word);
    let missing = words(has).filter(|word| !is_found(word));
    let unwanted = words(lacks).filter(|word| is_found(word));

    let mut failures = Vec::new();
    failures.extend(missing.map(|word| format!("{file} lacks {word}: {}", run.out)));
    failures.extend(unwanted.map(|word| format!("{file} has {word}: {}", run.out)));
    failures
}

#[test]
fn each_case_gives_what_its_table_expects() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let mut failed = Vec::new();
    let mut rows = 0;

    for entry in fs::read_dir(cases).unwrap() {
        let folder = entry.unwrap().path();
        let table = fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
        for row in table.lines().skip(1) {
            failed.extend(failures(&folder, row));
            rows += 1;
        }
    }
    assert!(rows > 0 && failed.is_empty(), "{}", failed.join("\n"));
}
