//! The crate's modules form layers, and each imports only from those below it.

use std::path::{Path, PathBuf};

/// From the bottom up. `docs/architecture.md` says what each holds.
const LAYERS: &[&str] = &[
    "base",
    "layout",
    "glossary",
    "dialect",
    "facts",
    "db",
    "model",
    "checks",
    "snapshot",
    "rules",
    "report",
    "authoring",
    "handlers",
    "explain",
    "edits",
    "ide",
    "diff",
    "categories",
    "products",
];

fn source_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            source_files(&path, files);
        } else if path.extension().is_some_and(|it| it == "rs") {
            files.push(path);
        }
    }
}

/// What is wrong with the paths in a module such as `db/index`, outside its comments and tests.
fn faults(module: &str, source: &str) -> Vec<String> {
    let layer = module.split('/').next().unwrap();
    let Some(height) = LAYERS.iter().position(|&it| it == layer) else {
        return vec![format!("{module} is in no layer")];
    };
    let to_root = "super::".repeat(module.split('/').count());
    let code = source.split("\n#[cfg(test)]\nmod tests {").next().unwrap();

    let mut faults = Vec::new();
    for line in code.lines().filter(|it| !it.trim_start().starts_with("//")) {
        if line.contains(&to_root) {
            faults.push(format!("{module} goes through the root: {line}"));
        }
        for path in line.split("crate::").skip(1) {
            let target = path.split(|it: char| !it.is_alphanumeric()).next().unwrap();
            match LAYERS.iter().position(|&it| it == target) {
                None => faults.push(format!("{module} goes through the root: {line}")),
                Some(other) if other > height => faults.push(format!("{module} goes up: {line}")),
                Some(_) => {}
            }
        }
    }
    faults
}

#[test]
fn no_import_goes_up_or_through_the_crate_root() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = Vec::new();
    source_files(&root, &mut files);
    assert!(files.len() > LAYERS.len());

    let mut found = Vec::new();
    for file in files.iter().filter(|it| **it != root.join("lib.rs")) {
        let module = file.strip_prefix(&root).unwrap().with_extension("");
        let module = module.to_str().unwrap().replace('\\', "/");
        found.extend(faults(&module, &std::fs::read_to_string(file).unwrap()));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_kind_of_fault_is_seen() {
    for (module, source, count) in [
        ("db/index", "use crate::facts::Facts;\nuse super::Db;", 0),
        ("db/index", "use crate::snapshot::Snapshot;", 1),
        ("db/index", "let it = crate::ide::summary();", 1),
        ("db/index", "use crate::Snapshot;", 1),
        ("db/index", "use crate::{base, ide};", 1),
        ("db/index", "use super::super::ide;", 1),
        ("db", "use super::ide;", 1),
        ("utils", "", 1),
    ] {
        assert_eq!(faults(module, source).len(), count, "{module}: {source}");
    }
}
