//! The lines for one statement that differs.

use part21_analysis::diff::{AttributeChange, Change, Place, Written};
use part21_analysis::wording::{count, excerpt};

use super::{Report, split, verb};
use crate::cli::diff::side::Side;

/// That of the longest word, `relinked`.
const VERB_WIDTH: usize = 8;

/// Values stand below the entity of their instance.
const VALUE_INDENT: usize = VERB_WIDTH + 5;

/// The longest name of an entity or an attribute.
const MAX_NAME: usize = 120;

/// How many characters are shown before the first that differs, where a value is cut.
const LEAD: usize = 20;

impl Report<'_> {
    pub(super) fn change(&mut self, change: &Change) {
        let sides = [&self.compared.old, &self.compared.new];
        let places = sides.into_iter().zip([change.old, change.new]);
        let places: Vec<(&Side, Place)> = places
            .filter_map(|(side, place)| Some((side, place?)))
            .collect();

        let mut text = entity(change);
        if let Some(phrase) = places.last().and_then(|&it| self.phrase(change, it)) {
            text += &format!(" {phrase}");
        }
        if change.is_copy {
            text += ", a copy";
        }
        if !change.included.is_empty() {
            let below = count(change.included.len(), "instance");
            text += &format!(", with {below} below it");
        }

        let places: Vec<String> = places.into_iter().map(describe_place).collect();
        let verb = verb(change.kind.name(), VERB_WIDTH);
        self.line(2, &format!("{verb} {text}  [{}]", places.join(" → ")));

        let (shown, rest) = split(&change.attributes, self.limits.values);
        for attribute in shown {
            let text = self.attribute(attribute);
            self.line(VALUE_INDENT, &text);
        }
        if !rest.is_empty() {
            self.left_out(VALUE_INDENT, &count(rest.len(), "more value"));
        }
    }

    /// What tells a statement from its like, unless its changed values do.
    fn phrase(&self, change: &Change, (side, place): (&Side, Place)) -> Option<String> {
        if let Some(id) = place.id {
            let phrase = side.snapshot.label(id)?.phrase()?;
            let mut values = change.attributes.iter().flat_map(|it| &it.new);
            let is_repeated = values.any(|it| {
                it.text == phrase || (it.text.starts_with('(') && phrase.starts_with('('))
            });
            return Some(phrase).filter(|_| !is_repeated);
        }

        if !change.attributes.is_empty() {
            return None;
        }
        let owned = side.snapshot.document().read_statement(place.offset)?;
        let text = owned.get().text(owned.get().span()).trim_end();
        let rest = text.strip_prefix(change.entity.as_str()).unwrap_or(text);
        Some(excerpt(rest, self.limits.value_width)).filter(|rest| rest != ";")
    }

    /// `radius: 5. → 6.`, or `cfs_faces: + #12 ADVANCED_FACE`
    fn attribute(&self, change: &AttributeChange) -> String {
        let mut name = excerpt(&change.name, MAX_NAME);
        for index in &change.position {
            name += &format!("[{index}]");
        }

        let (old_side, new_side) = (&self.compared.old, &self.compared.new);
        let values = match (&change.old, &change.new) {
            (Some(old), Some(new)) if change.is_relinked => {
                let new = self.value(new_side, new, 0);
                format!("{} → {new}, which is equal", old.text)
            }
            (Some(old), Some(new)) => {
                let skipped = self.common_start(&old.text, &new.text);
                let old = self.value(old_side, old, skipped);
                format!("{old} → {}", self.value(new_side, new, skipped))
            }
            (Some(old), None) => format!("- {}", self.value(old_side, old, 0)),
            (None, Some(new)) => format!("+ {}", self.value(new_side, new, 0)),
            (None, None) => String::new(),
        };
        match change.moved_from {
            Some(index) if !change.is_relinked => format!("{name}: {values}, which was [{index}]"),
            _ => format!("{name}: {values}"),
        }
    }

    /// How many characters to skip, so that two long values are not cut before they differ.
    fn common_start(&self, old: &str, new: &str) -> usize {
        let characters = old.chars().zip(new.chars());
        let common = characters.take_while(|(old, new)| old == new).count();
        if common + LEAD <= self.limits.value_width {
            return 0;
        }
        common.saturating_sub(LEAD)
    }

    fn value(&self, side: &Side, value: &Written, skipped: usize) -> String {
        if let Some(id) = value.target {
            return match side.snapshot.label(id) {
                Some(label) => format!("{id} {label}"),
                None => format!("{id}, which is not defined"),
            };
        }

        let rest: String = value.text.chars().skip(skipped).collect();
        let start = if skipped > 0 { "…" } else { "" };
        format!("{start}{}", excerpt(&rest, self.limits.value_width))
    }
}

pub(super) fn entity(change: &Change) -> String {
    excerpt(&change.entity, MAX_NAME)
}

/// `#12, line 40`
fn describe_place((side, place): (&Side, Place)) -> String {
    let line = side.line(place.offset);
    match place.id {
        Some(id) => format!("{id}, line {line}"),
        None => format!("line {line}"),
    }
}
