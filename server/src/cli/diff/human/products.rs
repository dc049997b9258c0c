//! The line for what happened to a product.

use part21_analysis::diff::{Owner, Presence, ProductChange, ProductEvent, Usage};
use part21_analysis::products::Identity;
use part21_analysis::wording::{count, excerpt, series};

use super::{Report, verb};

/// That of the longest word, `recategorised`.
const VERB_WIDTH: usize = 13;

/// How many assemblies are named in one list.
const MAX_NAMED: usize = 4;

/// The longest name of a category or version.
const MAX_NAME: usize = 60;

impl Report<'_> {
    pub(super) fn product(&mut self, change: &ProductChange) {
        let Some(product) = change.new.as_ref().or(change.old.as_ref()) else {
            return;
        };
        let name = describe(&product.identity);

        let text = match &change.event {
            ProductEvent::Added(presence) | ProductEvent::Removed(presence) => {
                let number = hidden_number(&product.identity, &name);
                format!("{name}{number}{}", describe_presence(presence))
            }
            ProductEvent::Renamed => {
                let old = change.old.as_ref().unwrap_or(product);
                format!("{} → {name}", describe(&old.identity))
            }
            ProductEvent::Revised { old, new } => {
                format!("{name}: version {} → {}", list(old), list(new))
            }
            ProductEvent::Recategorised { old, new } => {
                format!("{name}: {} → {}", list(old), list(new))
            }
            ProductEvent::Moved { old, new } => {
                format!("{name}: {} → {}", places(old), places(new))
            }
            ProductEvent::Repositioned { parent, old, new } => match parent {
                Some(parent) => format!("{name} in {}: {old} → {new}", describe(parent)),
                None => format!("{name}: {old} → {new}"),
            },
            ProductEvent::Quantity { parent, old, new } => {
                let amounts = excerpt(&format!("{old} → {new}"), 2 * MAX_NAME);
                format!("{name} in {}: {amounts}", describe(parent))
            }
        };

        let verb = verb(change.event.name(), VERB_WIDTH);
        self.line(2, &format!("{verb} {text}"));
    }
}

pub(super) fn describe_owner(owner: &Owner) -> String {
    let mut text = describe(&owner.product);
    if !text.starts_with('\'') {
        text = format!("{} {text}", excerpt(&owner.entity, MAX_NAME));
    }
    if owner.is_shared {
        text += " and other products";
    }
    text
}

/// `'piston' (P-110, A)`, or the GlobalId of an IFC object that has no name.
fn describe(identity: &Identity) -> String {
    let title = identity.title();
    if title == identity.instance.to_string() {
        let number = identity.number.as_ref();
        return number.map_or(title, |number| excerpt(number, MAX_NAME));
    }

    match identity.remark() {
        remark if remark.is_empty() => format!("'{title}'"),
        remark => format!("'{title}' ({remark})"),
    }
}

/// A GlobalId is all that tells an added object from a removed one of the same name.
fn hidden_number(identity: &Identity, description: &str) -> String {
    let number = identity.number.as_ref().map(|it| excerpt(it, MAX_NAME));
    match number {
        Some(number) if !description.contains(number.trim_end_matches('…')) => {
            format!(" ({number})")
        }
        _ => String::new(),
    }
}

/// ` [part], 2 in 'pump', with 31 instances`
fn describe_presence(presence: &Presence) -> String {
    let mut text = String::new();
    if !presence.categories.is_empty() {
        text += &format!(" [{}]", list(&presence.categories));
    }
    if !presence.usages.is_empty() {
        text += &format!(", {}", places(&presence.usages));
    }
    if !presence.included.is_empty() {
        text += &format!(", with {}", count(presence.included.len(), "instance"));
    }
    text
}

fn places(usages: &[Usage]) -> String {
    if usages.is_empty() {
        return "at the top level".to_owned();
    }

    let places = usages.iter().map(|usage| {
        let parent = describe(&usage.parent);
        if usage.quantity.is_one() {
            return format!("in {parent}");
        }
        let quantity = excerpt(&usage.quantity.to_string(), MAX_NAME);
        format!("{quantity} in {parent}")
    });
    series(places, "and", MAX_NAMED)
}

fn list(names: &[String]) -> String {
    if names.is_empty() {
        return "none".to_owned();
    }

    let names: Vec<String> = names.iter().map(|it| excerpt(it, MAX_NAME)).collect();
    names.join(", ")
}
