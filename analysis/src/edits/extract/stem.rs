//! A name for the file of an extract.

use part21_syntax::Id;

use crate::model::label::entity_name;
use crate::snapshot::Snapshot;

pub(super) const FALLBACK: &str = "extract";

/// In characters, of which one may take four of the 255 bytes that a name can have.
const MAX_LEN: usize = 50;

/// The names of devices on Windows, whatever extension follows. A digit may end the last two.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// `l-bracket` for a product, and `advanced-face-17` for another instance.
pub(super) fn of(snapshot: &Snapshot, item: Id) -> String {
    if let Some(node) = snapshot.product_tree().nodes_of(item).next() {
        let identity = node.identity();
        for text in [identity.name, identity.number].into_iter().flatten() {
            if let Some(stem) = safe(&text) {
                return stem;
            }
        }
    }

    let entity = entity_name(&snapshot.db, item).and_then(|name| safe(&name));
    format!("{}-{}", entity.as_deref().unwrap_or(FALLBACK), item.0)
}

/// The words of a text in lower case, with a hyphen between them.
fn safe(text: &str) -> Option<String> {
    let text = text.to_lowercase();
    let words = text.split(|it: char| !it.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();

    let stem: String = words.join("-").chars().take(MAX_LEN).collect();
    let stem = stem.trim_end_matches('-');
    if stem.is_empty() {
        return None;
    }

    if DEVICES.contains(&stem.trim_end_matches(char::is_numeric)) {
        return Some(format!("{stem}-{FALLBACK}"));
    }
    Some(stem.to_owned())
}
