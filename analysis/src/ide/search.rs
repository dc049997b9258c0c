//! Symbol search: an instance by its id, by its entity, or by any word of its label.

use memchr::memmem::Finder;
use part21_schema::Schema;
use part21_syntax::{Id, Placed, Span};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::facts::Facts;
use crate::layout::layouts::Kind;
use crate::model::label::Label;
use crate::snapshot::Snapshot;

/// How many instances are labelled for one query. A common word may stand in most of a file.
const MAX_LABELLED: usize = 20_000;

/// How many references away a label may take its words from: the shape of a definition of a
/// version of a product.
const LEVELS_OF_USERS: usize = 4;

const UNIT_ENTITIES: &[&str] = &[
    "NAMED_UNIT",
    "DERIVED_UNIT",
    "IFCNAMEDUNIT",
    "IFCDERIVEDUNIT",
];

/// An instance that a search has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Its id.
    pub id: Id,
    /// What it is called.
    pub label: Label,
    /// Its statement.
    pub span: Span,
}

/// The instances whose id and label hold every word of `query`, in any case. Products come first,
/// and an empty query gives only those.
pub fn search(snapshot: &Snapshot, query: &str, limit: usize) -> Vec<Found> {
    // As in a reference, `#pump` asks for a label.
    let query = match query.trim().strip_prefix('#') {
        Some(words) if words.starts_with(char::is_alphabetic) => words,
        _ => query.trim(),
    };
    let mut search = Search {
        snapshot,
        words: query.split_whitespace().map(str::to_lowercase).collect(),
        limit,
        seen: FxHashSet::default(),
        found: Vec::new(),
    };

    if let Some(id) = Id::parse(query)
        && let Some(label) = snapshot.label(id)
    {
        search.seen.insert(id);
        search.take(id, label);
    }
    if query.starts_with('#') && search.words.len() == 1 {
        search.consider(ids_starting_with(snapshot, query));
    } else if search.words.is_empty() {
        search.consider(snapshot.product_tree().nodes().map(|node| node.product()));
    } else {
        search.by_words();
    }
    search.found
}

fn ids_starting_with<'a>(
    snapshot: &'a Snapshot,
    typed: &str,
) -> impl Iterator<Item = Id> + use<'a> {
    let prefix = Id::parse(typed);
    let ids = snapshot.instances().map(|located| located.instance.id);
    ids.filter(move |&id| prefix.is_some_and(|prefix| starts_with(id.0, prefix.0)))
}

/// Whether the decimal digits of `number` start with those of `prefix`.
pub(super) fn starts_with(mut number: u64, prefix: u64) -> bool {
    while number > prefix && number >= 10 {
        number /= 10;
    }
    number == prefix
}

struct Search<'a> {
    snapshot: &'a Snapshot,
    /// In lower case.
    words: Vec<String>,
    limit: usize,
    seen: FxHashSet<Id>,
    found: Vec<Found>,
}

impl Search<'_> {
    fn is_done(&self) -> bool {
        self.found.len() >= self.limit || self.seen.len() >= MAX_LABELLED
    }

    /// Labelling every instance would take too long. So each word names some candidates, by their
    /// text or their entity, and then come those that refer to them.
    fn by_words(&mut self) {
        let snapshot = self.snapshot;
        let mut by_word: Vec<Vec<Id>> = self
            .words
            .iter()
            .map(|word| holders(snapshot, word))
            .collect();
        by_word.retain(|ids| !ids.is_empty());
        by_word.sort_by_key(Vec::len);

        for mut level in by_word {
            let tree = snapshot.product_tree();
            level.sort_by_key(|&id| tree.nodes_of(id).next().is_none());
            self.consider(level.iter().copied());
            for _ in 0..LEVELS_OF_USERS {
                level = self.named_users(level);
                self.consider(level.iter().copied());
            }
        }
        // A unit's symbol is nowhere in its text.
        let units = snapshot.db.instances_of(UNIT_ENTITIES);
        self.consider(units.map(|located| located.instance.id));
    }

    /// The users of those among `ids` that have a name to pass on.
    fn named_users(&self, mut ids: Vec<Id>) -> Vec<Id> {
        if self.is_done() {
            return Vec::new();
        }
        ids.retain(|&id| self.detail_has_a_word(id));
        ids.sort_unstable();
        let db = &self.snapshot.db;
        let users = db.links_to(&ids).map(|link| link.user.id);
        // In PLCS a name is assigned, so it passes to what the assignment refers to.
        let is_assignment = |&&id: &&Id| {
            db.instance(id)
                .is_some_and(|it| db.is_a(it.instance, "IDENTIFICATION_ASSIGNMENT"))
        };
        let named = ids
            .iter()
            .filter(is_assignment)
            .flat_map(|&id| db.targets(id, "items"));
        named.chain(users).take(MAX_LABELLED).collect()
    }

    fn detail_has_a_word(&self, id: Id) -> bool {
        let detail = self
            .snapshot
            .label(id)
            .and_then(|label| Some(label.detail()?.to_lowercase()));
        detail.is_some_and(|detail| self.words.iter().any(|word| detail.contains(word)))
    }

    fn consider(&mut self, ids: impl Iterator<Item = Id>) {
        for id in ids {
            if self.is_done() {
                return;
            }
            if !self.seen.insert(id) {
                continue;
            }
            let Some(label) = self.snapshot.label(id) else {
                continue;
            };

            let text = format!("{id} {label}").to_lowercase();
            if self.words.iter().all(|word| has_word(&text, word)) {
                self.take(id, label);
            }
        }
    }

    fn take(&mut self, id: Id, label: Label) {
        if let Some(located) = self.snapshot.instance(id)
            && self.found.len() < self.limit
        {
            let span = self.snapshot.db.statement_span(located.name);
            self.found.push(Found { id, label, span });
        }
    }
}

/// A label has the long name of an entity, which its short name finds too. Both are in lower case.
fn has_word(label: &str, word: &str) -> bool {
    let long = Schema::long_name(word);
    label.contains(word) || long.is_some_and(|long| label.contains(&long.to_ascii_lowercase()))
}

/// The kinds that have a word in the long name of an entity, which the text may have short.
fn kinds_named(snapshot: &Snapshot, word: &str) -> FxHashSet<Kind> {
    let word = word.to_ascii_uppercase();
    let dialects = snapshot.db.dialect.all();

    let mut kinds = FxHashSet::default();
    for layouts in dialects.filter_map(|dialect| dialect.layouts.as_ref()) {
        for layout in layouts.all() {
            let mut names = layout.parts.iter().map(|part| layouts.name(part.entity));
            if names.any(|name| name.contains(&word)) {
                kinds.insert(layout.kind);
            }
        }
    }
    kinds
}

/// The instances whose text may hold a word, in file order.
fn holders(snapshot: &Snapshot, word: &str) -> Vec<Id> {
    /// The blocks are searched so many at a time, so that a common word ends the search early.
    const BATCH: usize = 128;
    // Text outside ASCII may be written with escapes, and in another case.
    let needle = if word.is_ascii() {
        Some(Finder::new(longest_plain_piece(word)))
    } else {
        None
    };

    let kinds = kinds_named(snapshot, word);

    let mut ids = Vec::new();
    for blocks in snapshot.db.document.blocks().chunks(BATCH) {
        ids.par_extend(
            blocks.par_iter().flat_map_iter(|placed| {
                holders_in_block(snapshot, placed, needle.as_ref(), &kinds)
            }),
        );
        if ids.len() >= MAX_LABELLED {
            break;
        }
    }
    ids
}

/// A label has punctuation that the text lacks, and the text doubles apostrophes and backslashes.
fn longest_plain_piece(word: &str) -> &str {
    let pieces = word.split(['\'', '\\', '(', ')', ',']);
    pieces.max_by_key(|piece| piece.len()).unwrap_or(word)
}

fn holders_in_block(
    snapshot: &Snapshot,
    placed: &Placed<Facts>,
    needle: Option<&Finder<'_>>,
    kinds: &FxHashSet<Kind>,
) -> Vec<Id> {
    let text = snapshot.buffer().slice(placed.span()).to_ascii_lowercase();
    let mut offsets: Vec<usize> = match needle {
        Some(needle) => needle.find_iter(text.as_bytes()).collect(),
        None => text
            .match_indices(|it: char| it == '\\' || !it.is_ascii())
            .map(|(at, _)| at)
            .collect(),
    };

    let instances = placed.facts().instances.iter();
    let named = instances.filter(|instance| kinds.contains(&instance.kind));
    offsets.extend(named.map(|instance| instance.offset as usize));
    offsets.sort_unstable();

    let owners = offsets
        .into_iter()
        .filter_map(|offset| placed.facts().owner(offset as u32));
    let mut ids: Vec<Id> = owners.map(|owner| owner.id).collect();
    ids.dedup();
    ids
}
