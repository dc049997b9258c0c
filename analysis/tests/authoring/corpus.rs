//! Edits on real files.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use part21_analysis::edits::{format, renumber, safe_edits};
use part21_analysis::{Code, Snapshot};
use part21_syntax::{Edit, Id};
use part21_test_support::{Shared, rounds, sample, shared};
use proptest::strategy::{Just, Strategy};
use rayon::prelude::*;

use crate::fixture::*;
use crate::format::formatted;

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

/// Fails if `check` returns a failure for any of the files of at most `max_len` bytes.
fn check_files(shared: &Shared, max_len: usize, check: impl Fn(&Snapshot) -> Vec<String> + Sync) {
    let paths: Vec<PathBuf> = entries(shared.path("corpus/files"))
        .flat_map(entries)
        .collect();
    assert!(paths.len() > 100);

    let failures = paths.par_iter().flat_map_iter(|path| {
        let bytes = std::fs::read(path).unwrap();
        let mut failures = Vec::new();
        if bytes.len() <= max_len {
            for failure in check(&open(&String::from_utf8_lossy(&bytes))) {
                failures.push(format!("{}: {failure}", path.display()));
            }
        }
        failures
    });
    assert_none(&failures.collect::<Vec<_>>());
}

#[test]
fn formatting_and_renumbering_keep_the_graph_and_every_value() {
    let Some(shared) = shared() else { return };

    check_files(&shared, usize::MAX, |original| {
        let tidy = formatted(original);
        let tidy = apply(&tidy, &renumber(&tidy));

        let mut failures = Vec::new();
        if content(&original.buffer().text()) != content(&tidy.buffer().text()) {
            failures.push("the content changed".to_owned());
        }
        if let Some(edit) = [format(&tidy, whole(&tidy)), renumber(&tidy)]
            .concat()
            .first()
        {
            failures.push(format!("a second run makes {edit:?}"));
        }
        failures
    });
}

#[test]
fn safe_edits_keep_the_meaning() {
    let Some(shared) = shared() else { return };
    let edited_files = AtomicUsize::new(0);

    check_files(&shared, 300_000, |original| {
        let edits = safe_edits(original, true);
        if edits.is_empty() {
            return Vec::new();
        }
        edited_files.fetch_add(1, Ordering::Relaxed);

        let after = apply(original, &edits);
        let mut failures: Vec<String> = new_faults(original, &after).iter().map(label).collect();
        if meaning(&original.buffer().text()) != meaning(&after.buffer().text()) {
            failures.push("the meaning changed".to_owned());
        }
        failures
    });
    assert!(edited_files.into_inner() > 0, "no file has a safe edit");
}

#[test]
fn a_deleted_instance_can_be_created_again() {
    let Some(shared) = shared() else { return };
    let deletions = AtomicUsize::new(0);

    check_files(&shared, rounds(20_000).min(100_000) as usize, |original| {
        let mut failures = Vec::new();
        if faults(original).is_empty() {
            let victims = sample(Just(one_used_instance_of_each_kind(original)).prop_shuffle());
            for victim in victims.into_iter().take(rounds(4) as usize) {
                deletions.fetch_add(1, Ordering::Relaxed);
                failures.extend(delete_and_create(original, victim));
            }
        }
        failures
    });
    assert!(deletions.into_inner() > 0, "nothing was deleted");
}

fn one_used_instance_of_each_kind(snapshot: &Snapshot) -> Vec<Id> {
    let (mut kinds, mut ids) = (BTreeSet::new(), Vec::new());
    for located in snapshot.instances() {
        let id = located.instance.id;
        if snapshot.references_to(id).next().is_some()
            && let Some(layout) = snapshot.layout(located.instance)
            && kinds.insert(layout.entities.clone())
        {
            ids.push(id);
        }
    }
    ids
}

/// What is wrong after the instance is deleted and the preferred fix has made a new one.
fn delete_and_create(original: &Snapshot, victim: Id) -> Vec<String> {
    let name = original.instance(victim).unwrap().name;
    let span = original
        .document()
        .statement_at(name.start + 1)
        .unwrap()
        .span();
    let deleted = original.buffer().slice(span);
    let damaged = apply(original, &[Edit::delete(span)]);

    let finding = first_finding(&damaged, Code::UndefinedReference);
    let Some(action) = repairs(&damaged, &finding).into_iter().next() else {
        return vec![format!("no fix for {deleted}")];
    };
    let after = apply(&damaged, &action.edits);
    assert!(after.instance(victim).is_some());

    new_faults(&damaged, &after)
        .iter()
        .map(|fault| format!("{deleted}: {} after {:?}", fault.message, action.edits))
        .collect()
}
