//! Random sequences of changes, in every profile.

use std::collections::{BTreeMap, BTreeSet};

use part21_analysis::Snapshot;
use part21_analysis::edits::{Parent, Restructuring, restructure};
use part21_syntax::Id;
use part21_test_support::check_property;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select};

use super::{change, tree};
use crate::fixture::*;

const VERBS: [&str; 9] = [
    "classify",
    "classify",
    "drag",
    "declassify",
    "add",
    "rename",
    "move",
    "merge",
    "remove",
];

const NEW_NAMES: [&str; 12] = [
    "part",
    "detail",
    "assembly",
    "standard",
    "document",
    "tool",
    "spare part",
    "cast",
    "gear",
    "shaft",
    "pin",
    "valve",
];

/// The names of which some profile lets a product have only one.
const EXCLUSIVE: [&str; 7] = [
    "part",
    "detail",
    "assembly",
    "standard",
    "document",
    "tool",
    "spare part",
];

/// Sound files to start from: one instance of each category, and one for each product.
fn start(profile: &str, is_scattered: bool) -> String {
    let items = match (profile, is_scattered) {
        ("iso-1016", _) => {
            let text = graph("ap239-arm", "part; gear; pin; 10>11; 10>12");
            return text.replace("ap239-arm", "PRODUCT_CATEGORIZATION_ARM");
        }
        ("ap203e1", false) => "part; assembly: 1; detail: 2 3 4; 10>11; 10>12; 1 has 2",
        ("ap203e1", true) => "part; detail: 1 2; part; detail: 3; assembly: 4; 10>11; 12>13",
        ("ap214" | "ap242" | "ap239-arm", true) => "part: 1; part: 2; part: 3; tool: 4",
        ("ap239-arm" | "ap239-mim", _) => "part: 1 2 3; tool: 4",
        _ => "part: 1 2 3 4; assembly: 1; detail: 2 3; 10>11; 10>12; 1 has 2",
    };
    graph(profile, items)
}

#[derive(Debug, Clone)]
struct Step {
    verb: &'static str,
    products: Vec<u64>,
    new_name: &'static str,
    picks: [Index; 3],
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let parts = (
        select(&VERBS[..]),
        vec(1..=4u64, 1..=3),
        select(&NEW_NAMES[..]),
        any::<[Index; 3]>(),
    );
    let step = parts.prop_map(|(verb, products, new_name, picks)| Step {
        verb,
        products,
        new_name,
        picks,
    });
    vec(step, 1..=10)
}

impl Step {
    /// Mostly about names that the file has at that point.
    fn words(&self, snapshot: &Snapshot) -> String {
        let categories = snapshot.category_graph().categories.iter();
        let mut names: Vec<&str> = categories.map(|it| it.name()).collect();
        names.push(self.new_name);
        let [a, b, c] = self.picks.map(|pick| *pick.get(&names));

        let products: BTreeSet<String> = self.products.iter().map(u64::to_string).collect();
        let (products, new) = (Vec::from_iter(products).join(" "), self.new_name);
        match self.verb {
            "classify" => format!("classify {products} as {new} under {a}"),
            "drag" => format!("classify {products} as {a} from {b}"),
            "declassify" => {
                let product = self.products[0];
                let own = Vec::from_iter(names_of(snapshot, Id(product)));
                let name = own.get(self.picks[0].index(own.len().max(1)));
                format!("declassify {product} as {}", name.map_or(a, |it| it))
            }
            "add" => format!("add {new} under {a}"),
            "rename" => format!("rename {a} as {new}"),
            "move" if b == c => format!("move {a}"),
            "move" => format!("move {a} under {b}"),
            "merge" => format!("merge {a} as {b}"),
            _ => format!("remove {a}"),
        }
    }
}

/// The names that list a product. In AP203 edition 1, also its own names right above those.
fn names_of(snapshot: &Snapshot, product: Id) -> BTreeSet<String> {
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    let mut names = BTreeSet::new();
    for &own in graph.product(product).iter().flat_map(|it| &it.categories) {
        let name = graph.categories[own].name();
        names.insert(name.to_owned());

        let above = graph.parents(own).map(|it| graph.categories[it].name());
        let own_names =
            above.filter(|it| !vocabulary.allows_related(it) && vocabulary.is_base(name));
        names.extend(own_names.map(str::to_owned));
    }
    names
}

/// The names that a product has or is below.
fn names_above(snapshot: &Snapshot, product: Id) -> BTreeSet<String> {
    let graph = snapshot.category_graph();
    let all = graph.upwards(&graph.product(product).unwrap().categories);
    all.map(|it| graph.categories[it].name().to_owned())
        .collect()
}

/// The names above a category.
fn ancestors(snapshot: &Snapshot, name: &str) -> Vec<String> {
    let graph = snapshot.category_graph();
    let all = graph.upwards(graph.named(name));
    all.map(|it| graph.categories[it].name().to_owned())
        .collect()
}

/// What a change may take from a product: what it is about, and nothing else.
fn may_lose(before: &Snapshot, change: &Restructuring, product: Id) -> Vec<String> {
    match change {
        Restructuring::Classify { products, from, .. } if products.contains(&product) => EXCLUSIVE
            .map(str::to_owned)
            .into_iter()
            .chain(from.clone())
            .collect(),
        Restructuring::Declassify { products, category } if products.contains(&product) => {
            vec![category.clone()]
        }
        Restructuring::Rename { category, .. } | Restructuring::Remove { category } => {
            vec![category.clone()]
        }
        Restructuring::Move { category, .. } | Restructuring::Merge { category, .. }
            if names_above(before, product).contains(category) =>
        {
            ancestors(before, category)
        }
        _ => Vec::new(),
    }
}

fn is_done(after: &Snapshot, change: &Restructuring) -> bool {
    let graph = after.category_graph();
    let has = |name: &str| !graph.named(name).is_empty();
    match change {
        Restructuring::Classify {
            products, category, ..
        } => products
            .iter()
            .all(|&it| names_above(after, it).contains(category)),
        Restructuring::Declassify { products, category } => products
            .iter()
            .all(|&it| !names_above(after, it).contains(category)),
        Restructuring::Add { name, .. } => has(name),
        Restructuring::Rename { category, name } => {
            has(name) && (name == category || !has(category))
        }
        Restructuring::Merge { category, into } => has(into) && !has(category),
        Restructuring::Remove { category } => !has(category),
        Restructuring::Move {
            category, parent, ..
        } => {
            let mut parents = graph
                .named(category)
                .iter()
                .flat_map(|&it| graph.parents(it));
            match parent {
                Parent::Top => parents.next().is_none(),
                Parent::Category(name) => parents.any(|it| graph.categories[it].name() == name),
            }
        }
        _ => unreachable!(),
    }
}

#[test]
fn no_sequence_of_changes_adds_a_fault_or_loses_another_category() {
    for profile in PROFILES.into_iter().chain(["iso-1016"]) {
        // For each verb, how often it changed the file.
        let mut made: BTreeMap<&str, usize> = BTreeMap::new();

        check_property(60, (any::<bool>(), steps()), |(is_scattered, steps)| {
            let mut before = open(&start(profile, is_scattered));
            assert!(
                before
                    .vocabulary()
                    .profile
                    .is_some_and(|it| it.name == profile)
            );
            assert_eq!(faults(&before), []);

            for step in steps {
                let words = step.words(&before);
                let change = change(&words);
                let Ok(edits) = restructure(&before, &change).map(|it| it.edits) else {
                    continue;
                };

                let after = apply(&before, &edits);
                let story = format!("{profile}: {} / {words} / {}", tree(&before), tree(&after));
                assert_eq!(faults(&after), [], "{story}");
                assert!(is_done(&after, &change), "in vain: {story}");

                for product in before.category_graph().products.iter().map(|it| it.id) {
                    let (kept, excused) = (
                        names_above(&after, product),
                        may_lose(&before, &change, product),
                    );
                    for name in names_of(&before, product) {
                        assert!(
                            kept.contains(&name) || excused.contains(&name),
                            "{product} lost {name}: {story}"
                        );
                    }
                }
                *made.entry(step.verb).or_default() += usize::from(!edits.is_empty());
                before = after;
            }
        });

        // Refusing everything would do no harm either. The module alone has no products.
        let verbs = if profile == "iso-1016" {
            &VERBS[4..]
        } else {
            &VERBS
        };
        for verb in verbs {
            assert!(
                made.get(verb) > Some(&0),
                "{profile} never did {verb}: {made:?}"
            );
        }
    }
}
