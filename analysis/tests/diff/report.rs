//! Differences as short lines that a test can compare.

use part21_analysis::diff::{self, Change, Diff, ProductChange, ProductEvent, Usage, Written};
use part21_test_support::fragment;

use crate::samples::open;

pub fn compare(old: &str, new: &str) -> Diff {
    diff::compare(&open(old), &open(new))
}

/// One for each difference between two whole files.
pub fn lines(old: &str, new: &str) -> Vec<String> {
    let diff = compare(old, new);
    let changes = diff.statements.iter().chain(&diff.instances);
    let products = diff.products.iter().map(product_line);
    products.chain(changes.map(change_line)).collect()
}

/// The same for bare AP214 instances.
pub fn step_lines(old: &str, new: &str) -> Vec<String> {
    lines(&fragment("ap214", old), &fragment("ap214", new))
}

/// Only those about products.
pub fn product_lines(old: &str, new: &str) -> Vec<String> {
    let diff = compare(old, new);
    diff.products.iter().map(product_line).collect()
}

/// `text` with each first text, which must be there, replaced by the second.
#[track_caller]
pub fn edited(text: &str, replacements: &[(&str, &str)]) -> String {
    let mut text = text.to_owned();
    for (from, to) in replacements {
        assert!(text.contains(from), "{from} is not in the text");
        text = text.replace(from, to);
    }
    text
}

pub fn change_line(change: &Change) -> String {
    let mut line = format!("{} {}", change.kind.name(), change.entity);
    if let Some(owner) = &change.owner {
        let others = if owner.is_shared { " and others" } else { "" };
        line += &format!(" in {}{others}", owner.product.title());
    }
    if change.is_copy {
        line += " (copy)";
    }
    if !change.included.is_empty() {
        line += &format!(" +{}", change.included.len());
    }

    for attribute in &change.attributes {
        line += &format!("; {}", attribute.name);
        for index in &attribute.position {
            line += &format!("[{index}]");
        }
        line += &format!(": {} → {}", text(&attribute.old), text(&attribute.new));
    }
    line
}

fn text(value: &Option<Written>) -> &str {
    value.as_ref().map_or("none", |value| &value.text)
}

fn product_line(change: &ProductChange) -> String {
    let [old, new] = [&change.old, &change.new].map(|it| Some(it.as_ref()?.identity.title()));
    let details = match &change.event {
        ProductEvent::Added(it) | ProductEvent::Removed(it) => {
            format!("{} +{}", places(&it.usages), it.included.len())
        }
        ProductEvent::Renamed => format!("from {}", old.as_ref().unwrap()),
        ProductEvent::Revised { old, new } | ProductEvent::Recategorised { old, new } => {
            format!("{old:?} → {new:?}")
        }
        ProductEvent::Moved { old, new } => format!("{} → {}", places(old), places(new)),
        ProductEvent::Repositioned { old, new, .. } => format!("{old} → {new}"),
        ProductEvent::Quantity { parent, old, new } => {
            format!("in {} {old} → {new}", parent.title())
        }
    };
    format!(
        "{} {}: {details}",
        change.event.name(),
        new.or(old).unwrap()
    )
}

fn places(usages: &[Usage]) -> String {
    let places = usages.iter();
    let places = places.map(|it| format!("{} in {}", it.quantity, it.parent.title()));
    format!("[{}]", places.collect::<Vec<_>>().join(", "))
}
