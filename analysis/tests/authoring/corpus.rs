//! Edits on real files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use part21_analysis::edits::{Action, format, refactorings, renumber, safe_edits};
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

    // The new instance only has values of the right types, which need not make a sound shape.
    new_faults(&damaged, &after)
        .iter()
        .filter(|fault| !fault.code.is_of_meaning())
        .map(|fault| format!("{deleted}: {} after {:?}", fault.message, action.edits))
        .collect()
}

#[test]
fn additions_bring_no_fault_and_only_extend_lists() {
    let Some(shared) = shared() else { return };
    let (taken, placed) = (AtomicUsize::new(0), AtomicUsize::new(0));

    check_files(&shared, rounds(150_000) as usize, |original| {
        let Some(root) = original.product_tree().roots().next() else {
            return Vec::new();
        };
        let last = original.product_tree().nodes().last().unwrap();
        let ids = BTreeSet::from([root.id(), last.id()]);

        let mut failures = Vec::new();
        for id in ids {
            for action in refactorings(original, original.instance(id).unwrap().name) {
                if !action.title.starts_with("Add ") {
                    continue;
                }
                taken.fetch_add(1, Ordering::Relaxed);
                if action
                    .edits
                    .iter()
                    .any(|it| it.text.contains("ITEM_DEFINED"))
                {
                    placed.fetch_add(1, Ordering::Relaxed);
                }
                let harms = harms_of(original, id, &action).into_iter();
                failures.extend(harms.map(|harm| format!("{} on {id}: {harm}", action.title)));
            }
        }
        failures
    });

    let (taken, placed) = (taken.into_inner(), placed.into_inner());
    println!("{taken} additions, {placed} with a placement");
    assert!(taken > 100 && placed > 10);
}

/// What an addition to the node `id` does that it should not.
fn harms_of(original: &Snapshot, id: Id, action: &Action) -> Vec<String> {
    let after = apply(original, &action.edits);
    let new = new_faults(original, &after).into_iter();
    let mut harms: Vec<String> = new.map(|fault| fault.message).collect();

    // Categories are compared by what they say of each product.
    let (old_texts, new_texts) = (statements(original), statements(&after));
    for (id, old) in &old_texts {
        if original.category_graph().category(*id).is_some() || old.contains("CATEGORY_") {
            continue;
        }

        let mut new = new_texts.get(id).cloned().unwrap_or_default();
        if new != *old && old.contains("REPRESENTATION") {
            let mut added = new_texts.keys().filter(|it| !old_texts.contains_key(it));
            if let Some(axes) = added.find(|it| new.contains(&format!("{it}"))) {
                new = new
                    .replace(&format!(", {axes}"), "")
                    .replace(&format!(",{axes}"), "");
            }
        }
        if new != *old {
            harms.push(format!("{old} became {new}"));
        }
    }

    let subject = original.product_tree().node(id).unwrap().product();
    for node in original.product_tree().nodes() {
        let Some(now) = after.product_tree().node(node.id()) else {
            continue;
        };
        if node.product() != subject && now.categories() != node.categories() {
            harms.push(format!("the categories of {} changed", node.product()));
        }
    }

    let added = usage_count(&after) - usage_count(original);
    if added != usize::from(action.title.ends_with("as a component")) {
        harms.push(format!("{added} usages more"));
    }
    harms
}

fn usage_count(snapshot: &Snapshot) -> usize {
    let components = snapshot
        .product_tree()
        .nodes()
        .flat_map(|it| it.components());
    components.map(|it| it.usages().len()).sum()
}

fn statements(snapshot: &Snapshot) -> BTreeMap<Id, String> {
    let (document, mut texts) = (snapshot.document(), BTreeMap::new());
    for placed in document.blocks() {
        document.for_each_statement(placed, |statement| {
            if let Some(id) = statement.id() {
                texts.insert(id, statement.text(statement.span()).to_owned());
            }
        });
    }
    texts
}
