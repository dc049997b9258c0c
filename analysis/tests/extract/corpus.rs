//! Extracts from real files.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use part21_analysis::edits::{ExtractIndex, ExtractOptions};
use part21_analysis::products::ProductNode;
use part21_analysis::rules::RuleSession;
use part21_analysis::{Finding, Snapshot};
use part21_syntax::{Cancel, Id};
use part21_test_support::{rounds, shared};

use crate::fixture::*;
use crate::rules_fixture::{all_findings, published_in};

/// Each product once.
fn products(snapshot: &Snapshot) -> BTreeSet<Id> {
    let nodes = snapshot.product_tree().nodes();
    nodes.map(ProductNode::product).collect()
}

/// One instance of each entity.
fn one_of_each(snapshot: &Snapshot) -> Vec<Id> {
    let mut by_entity = BTreeMap::new();
    for located in snapshot.instances() {
        let entities = snapshot.layout(located.instance).map(|it| &it.entities);
        by_entity.insert(entities, located.instance.id);
    }
    by_entity.into_values().collect()
}

/// The errors and warnings that extracting one item brings about.
fn faults_of(index: &ExtractIndex<'_>, before: &[Finding], item: Id) -> Vec<String> {
    let selection = index.select(&[item]).unwrap();
    let extracted = open(&selection.write(&ExtractOptions::default()).unwrap().text);
    assert!(selection.new_id(item).is_some());

    let faults = new_faults(before, &selection, &findings(&extracted));
    Vec::from_iter(faults.first().map(|it| format!("{item}: {it}")))
}

#[test]
fn every_product_extracts_with_no_new_error_or_warning() {
    let Some(shared) = shared() else { return };
    let count = AtomicUsize::new(0);

    let files = check_files(&shared, u32::MAX, |snapshot, before| {
        let index = ExtractIndex::new(snapshot).unwrap();
        let mut failures = Vec::new();

        // One file has most of the products. `PART21_ROUNDS=40` takes all of them.
        let products = products(snapshot);
        let step = products.len().div_ceil(rounds(40) as usize).max(1);
        for product in products.into_iter().step_by(step) {
            failures.extend(faults_of(&index, before, product));
            count.fetch_add(1, Ordering::Relaxed);
        }
        failures
    });

    let count = count.into_inner();
    println!("{count} products of {files} files");
    assert!(files > 100 && count > 400);
}

#[test]
fn an_instance_of_each_entity_extracts_with_no_new_error_or_warning() {
    let Some(shared) = shared() else { return };

    let files = check_files(&shared, rounds(30_000), |snapshot, before| {
        let index = ExtractIndex::new(snapshot).unwrap();
        let items = one_of_each(snapshot).into_iter();
        items.flat_map(|it| faults_of(&index, before, it)).collect()
    });
    assert!(files > 40);
}

/// The products that an extract of this one may have beside it and its components.
fn is_companion(snapshot: &Snapshot, product: Id) -> bool {
    let tree = snapshot.product_tree();
    let categories = tree.nodes_of(product).flat_map(ProductNode::categories);
    let mut categories = categories.map(|name| name.to_lowercase());
    categories.any(|name| name == "document" || name == "raw material")
}

#[test]
fn an_extract_has_the_components_of_its_product_and_no_other() {
    let Some(shared) = shared() else { return };

    check_files(&shared, rounds(500_000), |snapshot, _| {
        let (tree, all) = (snapshot.product_tree(), products(snapshot));
        let index = ExtractIndex::new(snapshot).unwrap();
        let mut failures = Vec::new();

        for &product in all.iter().filter(|_| !tree.is_spatial()) {
            let mut expected = BTreeSet::new();
            let mut pending = Vec::from_iter(tree.nodes_of(product));
            while let Some(node) = pending.pop() {
                expected.insert(node.product());
                pending.extend(node.components().map(|component| component.node()));
            }

            let selection = index.select(&[product]).unwrap();
            for &other in &all {
                let is_kept = selection.new_id(other).is_some();
                if is_kept != expected.contains(&other) && !is_companion(snapshot, other) {
                    failures.push(format!("{product}: {other} is kept: {is_kept}"));
                }
            }
        }
        failures
    });
}

#[test]
fn the_top_product_brings_all_tolerances_annotations_and_styles() {
    let Some(shared) = shared() else { return };
    let wanted = [
        "GEOMETRIC_TOLERANCE",
        "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION",
        "PLUS_MINUS_TOLERANCE",
        "DRAUGHTING_CALLOUT",
        "CAMERA_MODEL",
        "STYLED_ITEM",
        "PRESENTATION_LAYER_ASSIGNMENT",
        "PROPERTY_DEFINITION_REPRESENTATION",
    ];

    for name in ["01_asme1_ap242", "03_asme1_ap203", "03_asme1_ap242"] {
        let path = format!("corpus/files/pzfreo+draftwright/nist_ctc_{name}.stp");
        let snapshot = open(&shared.read(path));
        let top = snapshot.product_tree().roots().next().unwrap().product();
        let extracted = open(&text_of(&snapshot, &[top]));

        let counts = |snapshot| wanted.map(|entity| count(snapshot, entity));
        assert_eq!(counts(&extracted), counts(&snapshot), "{name}");
        assert!(counts(&snapshot).iter().sum::<usize>() > 0);
    }
}

#[test]
fn no_published_rule_is_newly_broken() {
    let Some(shared) = shared() else { return };
    let schemas = ["ap203e1.exp", "ap214e3.exp", "ifc2x3.exp", "ifc4.exp"];
    let config = published_in(&shared, &schemas);
    let judge = |text: &str| {
        let snapshot = Snapshot::of(text, config.clone());
        let rules = RuleSession::new().run(&snapshot, &Cancel::default());
        all_findings(&snapshot, &rules.unwrap())
    };

    check_files(&shared, rounds(30_000), |snapshot, _| {
        let before = judge(&snapshot.buffer().text());
        let index = ExtractIndex::new(snapshot).unwrap();

        let mut failures = Vec::new();
        for product in products(snapshot).into_iter().rev().take(2) {
            let selection = index.select(&[product]).unwrap();
            let after = judge(&selection.write(&anonymizing()).unwrap().text);
            let faults = new_faults(&before, &selection, &after).into_iter();
            failures.extend(faults.map(|it| format!("{product}: {it}")));
        }
        failures
    });
}
