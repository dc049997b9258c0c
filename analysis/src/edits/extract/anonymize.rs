//! Replaces what could tell whose a file is. A string stays only if it is known to be standard.

mod policies;
mod standard;

use part21_syntax::{Statement, SyntaxKind, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::address;
use super::graph::{Graph, Node, parameters};
use super::selection::Selection;
use crate::base::wording::is_filler;
use crate::dialect::meanings;
pub(super) use policies::Policy;
use policies::Treatment;
use standard::folded;
pub(super) use standard::view_definition;

/// The 64 digits of a GlobalId.
const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const GLOBAL_ID_LEN: usize = 22;

/// The first digit of the GlobalIds that replace others.
const SERIES: char = '1';

pub(super) struct Anonymizer<'a> {
    graph: &'a Graph<'a>,
    /// By row and field. The first rows are those of the graph's classes.
    policies: Vec<Vec<Policy>>,
    /// The rows of the entities of IFC that have no class, by their names.
    ifc_rows: FxHashMap<String, usize>,
    /// What the original calls its products, people and organizations, folded. A part may be called
    /// `gear` or `groove`, and then that standard word is its name in its shape too.
    names: FxHashSet<String>,
    /// Each replaced text, with the word and the number that stand for it.
    replacements: FxHashMap<String, Replacement>,
    /// How many replacements start with each word.
    counts: FxHashMap<&'static str, usize>,
    global_ids: FxHashMap<String, u64>,
}

#[derive(Clone, Copy)]
struct Replacement {
    word: &'static str,
    /// Among those with the same word.
    number: usize,
    /// Among all.
    serial: u64,
}

impl<'a> Anonymizer<'a> {
    pub fn new(selection: &'a Selection<'a>) -> Anonymizer<'a> {
        let graph = &selection.index.graph;
        let mut anonymizer = Anonymizer {
            graph,
            policies: graph.classes().iter().map(policies::of).collect(),
            ifc_rows: FxHashMap::default(),
            names: FxHashSet::default(),
            replacements: FxHashMap::default(),
            counts: FxHashMap::default(),
            global_ids: FxHashMap::default(),
        };
        anonymizer.read_names(selection);
        anonymizer
    }

    /// Names are replaced first, so that a product's is `product-1` wherever else it stands.
    fn read_names(&mut self, selection: &Selection<'_>) {
        let graph = self.graph;
        let has_name = |policies: &Vec<Policy>| policies.iter().any(|policy| policy.is_name());
        let has_name: Vec<bool> = self.policies.iter().map(has_name).collect();

        for node in graph.nodes().filter(|&it| has_name[graph.class_index(it)]) {
            let Some(owned) = graph.read(node) else {
                continue;
            };
            for (field, parameter) in parameters(owned.get()) {
                let policy = self.policy(graph.class_index(node), field);
                if let Some(text) = parameter.string()
                    && policy.is_name()
                    && !is_filler(&text)
                {
                    self.names.insert(folded(&text));
                    if selection.id_of(node).is_some() {
                        self.stand_in(&text, policy.word);
                    }
                }
            }
        }
    }

    /// The row that has the policies of an instance.
    pub fn row(&mut self, node: Node, statement: Statement<'_>) -> usize {
        let class = self.graph.class_index(node);
        let is_unknown = self.graph.class(node).declared.is_none();
        let Some(body) = statement.body().filter(|_| is_unknown) else {
            return class;
        };

        let entity = body.keyword().text().to_ascii_uppercase();
        if !entity.starts_with("IFC") {
            return class;
        }
        *self.ifc_rows.entry(entity).or_insert_with(|| {
            self.policies.push(policies::of_ifc_entity(statement));
            self.policies.len() - 1
        })
    }

    pub fn policy(&self, row: usize, field: u8) -> Policy {
        let policy = self.policies[row].get(usize::from(field));
        policy.copied().unwrap_or(Policy::UNKNOWN)
    }

    /// What to write in place of a token; `None` if it stays.
    pub fn replacement(&mut self, token: Value<'_>, policy: Policy) -> Option<String> {
        match (token.kind(), policy.treatment) {
            (SyntaxKind::String | SyntaxKind::BrokenString, _) => {
                let new = self.string(&token.string()?, policy)?;
                Some(format!("'{new}'"))
            }
            (SyntaxKind::Integer, Treatment::Number(number)) => Some(number.to_string()),
            (SyntaxKind::Real, Treatment::Number(number)) => Some(format!("{number}.")),
            (SyntaxKind::Binary, _) => Some(zeroed(&token.text())),
            (SyntaxKind::Resource, _) => Some(self.resource(&address(token), policy)),
            // The name of an anchor's tag.
            (SyntaxKind::Keyword, _) => Some(self.stand_in(&token.text(), "tag").replace('-', "")),
            (SyntaxKind::BrokenValue, _) if !is_misspelt_value(token.raw()) => {
                Some(self.stand_in(token.raw(), "text").replace('-', ""))
            }
            _ => None,
        }
    }

    fn string(&mut self, text: &str, policy: Policy) -> Option<String> {
        if is_filler(text) || self.is_standard(text, policy) {
            return None;
        }

        match policy.treatment {
            Treatment::Text(fixed) => Some(fixed.to_owned()),
            Treatment::GlobalId => Some(self.new_global_id(text)),
            // Exporters repeat an element's GlobalId in its tag or in a property.
            _ if is_global_id(text) => Some(self.new_global_id(text)),
            _ => Some(self.fitted(text, policy)),
        }
    }

    fn new_global_id(&mut self, old: &str) -> String {
        let next = self.global_ids.len() as u64 + 1;
        let number = self.global_ids.entry(old.to_owned()).or_insert(next);
        global_id(SERIES, *number)
    }

    fn is_standard(&self, text: &str, policy: Policy) -> bool {
        match policy.treatment {
            Treatment::Free => {
                let text = folded(text);
                standard::in_step(&text) && !self.names.contains(&text)
            }
            Treatment::Convention => standard::in_step(&folded(text)),
            Treatment::Category => {
                let text = folded(text);
                meanings::is_standard(&text) || meanings::is_standard(&text.replace(' ', "_"))
            }
            Treatment::Unit => standard::is_unit(text) || standard::in_step(&folded(text)),
            Treatment::Code => standard::is_code(text),
            Treatment::IfcConvention => standard::in_ifc(&folded(text)),
            Treatment::PropertySet => standard::is_property_set(text, self.graph.db.layouts()),
            Treatment::Name
            | Treatment::Private
            | Treatment::GlobalId
            | Treatment::Text(_)
            | Treatment::Number(_) => false,
        }
    }

    /// The replacement of a text, or a shorter one where the attribute has a limit.
    fn fitted(&mut self, text: &str, policy: Policy) -> String {
        let usual = self.stand_in(text, policy.word);
        let Some(width) = policy.width else {
            return usual;
        };

        let max = width.max as usize;
        if usual.len() > max {
            digits(self.replacements[text].serial, max)
        } else if width.fixed {
            // A schema may give any width, but the original cannot have kept a huge one either.
            let len = max.min(text.len().max(usual.len()));
            usual.clone() + &"_".repeat(len - usual.len())
        } else {
            usual
        }
    }

    /// `product-1`. The same text always gets the same, and no other does, so that what was unique
    /// stays so. No file's name ends as that of a STEP file, which a check would look for.
    fn stand_in(&mut self, text: &str, word: &'static str) -> String {
        if !self.replacements.contains_key(text) {
            let count = self.counts.entry(word).or_default();
            *count += 1;

            let replacement = Replacement {
                word,
                number: *count,
                serial: self.replacements.len() as u64,
            };
            self.replacements.insert(text.to_owned(), replacement);
        }

        let Replacement { word, number, .. } = self.replacements[text];
        format!("{word}-{number}")
    }

    /// `<file-1#anchor-2>`, or the name of an anchor.
    fn resource(&mut self, address: &str, policy: Policy) -> String {
        let Some((file, anchor)) = address.split_once('#') else {
            return format!("<{}>", self.stand_in(address, policy.word));
        };

        let file = match file {
            "" => String::new(),
            file => self.stand_in(file, "file"),
        };
        format!("<{file}#{}>", self.stand_in(anchor, Policy::FRAME.word))
    }
}

fn is_global_id(text: &str) -> bool {
    text.len() == GLOBAL_ID_LEN
        && text.starts_with(['0', '1', '2', '3'])
        && text.bytes().all(|byte| DIGITS.contains(&byte))
}

/// A valid GlobalId that is another for each number. `series` is its first digit, from 0 to 3.
pub(super) fn global_id(series: char, number: u64) -> String {
    format!("{series}{}", digits(number, GLOBAL_ID_LEN - 1))
}

/// The last so many digits of a number in base 64.
fn digits(mut number: u64, len: usize) -> String {
    let base = DIGITS.len() as u64;
    let mut digits = vec!['0'; len];
    for digit in digits.iter_mut().rev() {
        *digit = char::from(DIGITS[(number % base) as usize]);
        number /= base;
    }
    digits.into_iter().collect()
}

/// A binary of the same length with no bit set, since it may be an image.
fn zeroed(binary: &str) -> String {
    // The first digit counts the bits that are not used.
    let mut digits = binary.chars().filter(char::is_ascii_hexdigit);
    let unused = digits.next().unwrap_or('0');
    format!("\"{unused}{}\"", "0".repeat(digits.count()))
}

/// Whether it is a number such as `2e-06` or `1.#INF`, which may be what a bug report is about, and
/// not a word that lacks its apostrophes.
fn is_misspelt_value(text: &str) -> bool {
    let rest = text.trim_matches(|it: char| it.is_ascii_digit() || "+-.#".contains(it));
    let words = [
        "", "e", "d", "inf", "ind", "nan", "qnan", "snan", "infinity",
    ];
    words.iter().any(|word| word.eq_ignore_ascii_case(rest))
}
