//! The strings that standards and recommended practices give a meaning, and that readers act on.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::authoring::conventions;
use crate::base::settings::Config;
use crate::dialect::classes::{STANDARD_LIBRARY, known_classes};
use crate::layout::layouts::Layouts;

type Phrases = LazyLock<FxHashSet<String>>;

static STEP: Phrases = LazyLock::new(|| {
    let mut phrases = phrases(include_str!("step.txt"));
    phrases.extend(conventions::all_phrases().map(folded));

    // The classes that partners have agreed on may well name the partners.
    let no_agreements = Config::default();
    phrases.extend(known_classes(&no_agreements).map(|class| folded(class.name)));
    phrases.insert(STANDARD_LIBRARY.to_owned());
    phrases
});
static IFC: Phrases = LazyLock::new(|| phrases(include_str!("ifc.txt")));
static UNIT_WORDS: Phrases = LazyLock::new(|| phrases(include_str!("units.txt")));

/// The longest [code](is_code).
const MAX_CODE_LEN: usize = 3;

/// A list has commas between its phrases, and comments that start with `#`.
fn phrases(list: &str) -> FxHashSet<String> {
    let lines = list.lines().filter(|line| !line.starts_with('#'));
    let phrases = lines.flat_map(|line| line.split(',')).map(folded);
    phrases.filter(|phrase| !phrase.is_empty()).collect()
}

/// Without the differences of case, and of what parts the words.
pub(super) fn folded(text: &str) -> String {
    let words = text.split([' ', '_']).filter(|word| !word.is_empty());
    Vec::from_iter(words).join(" ").to_ascii_lowercase()
}

/// `text` is [folded].
pub(super) fn in_step(text: &str) -> bool {
    let is_letter = matches!(text.as_bytes(), [b'a'..=b'z']);
    is_letter || STEP.contains(text) || is_number_format(text)
}

/// `text` is [folded].
pub(super) fn in_ifc(text: &str) -> bool {
    IFC.contains(text)
}

/// `nr2 1.3`, which says how many digits of a dimension to show.
fn is_number_format(text: &str) -> bool {
    const MAX_LEN: usize = "2s 10.10".len();
    text.strip_prefix("nr").is_some_and(|rest| {
        rest.len() <= MAX_LEN
            && rest.starts_with(['1', '2', '3', '5'])
            && rest.contains([' ', '.'])
            && rest
                .chars()
                .all(|it| it.is_ascii_digit() || "s .".contains(it))
    })
}

/// `inch`, `SQUARE MILLIMETRE` or `kg/m3`.
pub(super) fn is_unit(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let mut words = text.split([' ', '_', '-', '/', '*', '^', '(', ')']);

    words.all(|word| {
        let word = word.strip_suffix(['2', '3']).unwrap_or(word);
        word.is_empty()
            || UNIT_WORDS.contains(word)
            || word
                .strip_suffix('s')
                .is_some_and(|it| UNIT_WORDS.contains(it))
    })
}

pub(super) fn is_code(text: &str) -> bool {
    text.len() <= MAX_CODE_LEN && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Exporters and users write `Pset_` before their own names too, so the start tells nothing.
pub(super) fn is_property_set(text: &str, layouts: Option<&Layouts>) -> bool {
    const FORMS: [(&str, &str); 2] = [("Pset_", "Common"), ("Qto_", "BaseQuantities")];

    let is_of_entity = FORMS.iter().any(|(start, end)| {
        let entity = text.strip_prefix(start).and_then(|it| it.strip_suffix(end));
        let (Some(entity), Some(layouts)) = (entity, layouts) else {
            return false;
        };
        layouts.schema.entity_id(&format!("IFC{entity}")).is_some()
    });
    is_of_entity || in_ifc(&folded(text))
}

/// The standard views that a line of an IFC file's description names, as such a line.
pub(in crate::edits::extract) fn view_definition(text: &str) -> Option<String> {
    let list = text.trim().strip_prefix("ViewDefinition")?;
    let views = list.trim().strip_prefix('[')?.strip_suffix(']')?.split(',');

    let views: Vec<&str> = views
        .map(str::trim)
        .filter(|it| in_ifc(&folded(it)))
        .collect();
    if views.is_empty() {
        return None;
    }
    Some(format!("ViewDefinition [{}]", views.join(", ")))
}
