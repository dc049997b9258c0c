//! Edits on real files.

use std::collections::BTreeSet;

use part21_analysis::edits::{format, renumber, safe_edits};
use part21_analysis::{Code, Snapshot};
use part21_syntax::Edit;
use rayon::prelude::*;

use crate::fixes::meaning;
use crate::fixture::*;
use crate::format::formatted;
use crate::rules_fixture::shared;

/// Collects the failures of `check` on the files of at most `max_len` bytes.
fn for_each_file(max_len: usize, check: impl Fn(&Snapshot) -> Vec<String> + Sync) {
    let Some(shared) = shared() else { return };
    let entries = |folder| {
        std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let paths: Vec<_> = entries(shared.join("corpus/files"))
        .flat_map(entries)
        .collect();
    assert!(paths.len() > 100);
    let failures = paths.par_iter().flat_map_iter(|path| {
        let bytes = std::fs::read(path).unwrap();
        let failures = if bytes.len() <= max_len {
            check(&open(&String::from_utf8_lossy(&bytes)))
        } else {
            Vec::new()
        };
        failures
            .into_iter()
            .map(move |failure| format!("{}: {failure}", path.file_name().unwrap().display()))
    });
    assert_none(&failures.collect::<Vec<_>>());
}

#[test]
fn formatting_and_renumbering_keep_the_graph_and_every_value() {
    for_each_file(usize::MAX, |original| {
        let tidy = formatted(original);
        let tidy = apply(&tidy, &renumber(&tidy));
        let is_kept = content(&original.buffer().text()) == content(&tidy.buffer().text());
        let again = [format(&tidy, whole(&tidy)), renumber(&tidy)].concat();
        (!is_kept)
            .then(|| "changed".to_owned())
            .into_iter()
            .chain(again.first().map(|it| format!("{it:?}")))
            .collect()
    });
}

#[test]
fn safe_edits_keep_the_meaning() {
    for_each_file(300_000, |original| {
        let edits = safe_edits(original, true);
        if edits.is_empty() {
            return Vec::new();
        }
        let after = apply(original, &edits);
        let is_kept = meaning(&original.buffer().text()) == meaning(&after.buffer().text());
        new_faults(original, &after)
            .iter()
            .map(label)
            .chain((!is_kept).then(|| "changed".to_owned()))
            .collect()
    });
}

#[test]
fn a_deleted_instance_can_be_created_again() {
    for_each_file(rounds(20_000).min(100_000), |original| {
        let mut kinds = BTreeSet::new();
        let mut used: Vec<_> = original
            .instances()
            .filter(|it| original.references_to(it.instance.id).next().is_some())
            .collect();
        used.retain(|it| {
            original
                .layout(it.instance)
                .is_some_and(|layout| kinds.insert(layout.entities.clone()))
        });
        fastrand::Rng::with_seed(used.len() as u64).shuffle(&mut used);
        let mut failures = Vec::new();
        for victim in used
            .into_iter()
            .take(rounds(4))
            .filter(|_| faults(original).is_empty())
        {
            let statement = original
                .document()
                .statement_at(victim.name.start + 1)
                .unwrap()
                .span();
            let damaged = apply(original, &[Edit::delete(statement)]);
            let finding = faults(&damaged)
                .into_iter()
                .find(|finding| finding.code == Code::UndefinedReference)
                .unwrap();
            let deleted = original.buffer().slice(statement);
            let Some(action) = repairs(&damaged, &finding).into_iter().next() else {
                failures.push(format!("no fix for {deleted}"));
                continue;
            };
            let after = apply(&damaged, &action.edits);
            let messages = new_faults(&damaged, &after)
                .into_iter()
                .map(|finding| finding.message);
            failures.extend(
                messages.map(|message| format!("{deleted}: {message} after {:?}", action.edits)),
            );
            assert!(after.instance(victim.instance.id).is_some());
        }
        failures
    });
}
