//! Values, lists and relations as a reason writes them.

use super::Explainer;
use crate::ir::Comparison;
use crate::layout::Layout;
use crate::population::State;
use crate::value::{Logical, Value};

/// How many characters of a string are shown. The names of schemas, which rules ask for, are long.
const MAX_TEXT: usize = 80;
/// How many values, at any depth, are shown of one aggregate or entity value.
const MAX_PARTS: usize = 8;

impl Explainer<'_> {
    /// A value, much as Part 21 writes it.
    pub(super) fn show(&mut self, value: &Value) -> String {
        let mut room = MAX_PARTS;
        self.show_within(value, &mut room)
    }

    fn show_within(&mut self, value: &Value, room: &mut usize) -> String {
        match value {
            Value::Unset | Value::Missing => "$".to_owned(),
            Value::Logical(Logical::True, _) => ".T.".to_owned(),
            Value::Logical(Logical::False, _) => ".F.".to_owned(),
            Value::Logical(Logical::Unknown, _) => ".U.".to_owned(),
            Value::Integer(integer, _) => integer.to_string(),
            Value::Real(real, _) => real_notation(*real),
            Value::String(string, _) => {
                // The name of a type or a role would be mostly that of the schema.
                let unqualified = string.text.strip_prefix(self.schema.name());
                let unqualified = unqualified.and_then(|rest| rest.strip_prefix('.'));
                format!("'{}'", cut(unqualified.unwrap_or(&string.text)))
            }
            Value::Binary(bits, _) => format!("%{}", cut(&bits.text)),
            Value::Item(name, _) => {
                let syntax = self.schema.syntax();
                let text = syntax.map_or("", |syntax| syntax.names().text(*name));
                format!(".{}.", cut(text))
            }
            Value::Instance(node) => {
                self.mention(value);
                format!("#{}", self.population.entry(*node).id)
            }
            Value::Aggregate(aggregate, _) => self.show_all(aggregate.elements(), room),
            Value::Built(built) => self.show_entity(&built.layout, &built.values, room),
        }
    }

    fn show_all(&mut self, values: &[Value], room: &mut usize) -> String {
        let mut parts = Vec::new();
        for value in values {
            if *room == 0 {
                parts.push("…".to_owned());
                break;
            }
            *room -= 1;
            parts.push(self.show_within(value, room));
        }
        format!("({})", parts.join(", "))
    }

    /// What a stored instance consists of. `None` for any other value.
    pub(super) fn show_content(&mut self, instance: &Value) -> Option<String> {
        let Value::Instance(node) = *instance else {
            return None;
        };
        let State::Sound(layout, values) = &self.population.entry(node).state else {
            return None;
        };
        let values = self.machine.all_stored(node, values).ok()?;

        let mut room = MAX_PARTS;
        Some(self.show_entity(self.population.layout(*layout), &values, &mut room))
    }

    /// The attributes of supertypes come first.
    fn show_entity(&mut self, layout: &Layout, values: &[Value], room: &mut usize) -> String {
        let mut ordered = Vec::new();
        for entity in layout.supertypes_first(self.schema) {
            ordered.extend_from_slice(&values[layout.positions(entity)]);
        }

        let leaves = layout.most_specific(self.schema);
        let name = leaves
            .first()
            .map_or("", |&entity| &self.schema.entity(entity).name);
        format!("{name}{}", self.show_all(&ordered, room))
    }
}

/// A real as Part 21 writes it, with a decimal point and a capital `E`: `2.`, `1.E-7`.
pub fn real_notation(value: f64) -> String {
    // Adding zero turns -0.0 into 0.0.
    let text = format!("{:?}", value + 0.0);
    let (mantissa, exponent) = match text.split_once('e') {
        Some((mantissa, exponent)) => (mantissa, format!("E{exponent}")),
        None => (text.as_str(), String::new()),
    };

    let mantissa = mantissa.strip_suffix(".0").unwrap_or(mantissa);
    let point = if mantissa.contains('.') { "" } else { "." };
    format!("{mantissa}{point}{exponent}")
}

pub(super) fn cut(text: &str) -> String {
    match text.char_indices().nth(MAX_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// What stands between "is" and the right operand, with a space after it.
pub(super) fn relation(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "",
        Comparison::NotEqual => "not ",
        Comparison::Less => "less than ",
        Comparison::LessEqual => "at most ",
        Comparison::Greater => "more than ",
        Comparison::GreaterEqual => "at least ",
    }
}

/// `no member`, `2 members`, and for an entity `2 APPROVAL instances`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    let is_entity = noun.starts_with(char::is_uppercase);
    match count {
        0 => format!("no {noun}"),
        1 => format!("1 {noun}"),
        _ if is_entity => format!("{count} {noun} instances"),
        _ => format!("{count} {noun}s"),
    }
}

/// `a, b and 3 more`, from the first few of `total` things.
pub(super) fn series(mut named: Vec<String>, total: usize, conjunction: &str) -> String {
    if total > named.len() {
        named.push(format!("{} more", total - named.len()));
    }
    let last = named.pop().unwrap_or_default();
    if named.is_empty() {
        return last;
    }
    format!("{} {conjunction} {last}", named.join(", "))
}

/// For the name of a type, which is in upper case.
pub(super) fn with_article(name: &str) -> String {
    let sounds_like_you = name.starts_with("UNI") || name.starts_with("US");
    if name.starts_with(['A', 'E', 'I', 'O', 'U']) && !sounds_like_you {
        return format!("an {name}");
    }
    format!("a {name}")
}
