//! The default format: products first, then the instances of each, with the many of a kind counted.

mod instances;
mod products;

use std::collections::HashMap;

use clap::builder::styling::{AnsiColor, Style};
use part21_analysis::diff::{Change, ChangeKind, ProductChange};
use part21_analysis::wording::{count, series};

use super::Compared;

/// Up to so many changes are all shown.
const MAX_UNFOLDED: usize = 40;

/// How much is shown of a longer report.
const FOLDED: Limits = Limits {
    products_of_a_kind: 10,
    owners: 8,
    kinds_of_an_owner: 6,
    changes_of_a_kind: 2,
    values: 6,
    value_width: 72,
};

const UNLIMITED: Limits = Limits {
    products_of_a_kind: usize::MAX,
    owners: usize::MAX,
    kinds_of_an_owner: usize::MAX,
    changes_of_a_kind: usize::MAX,
    values: usize::MAX,
    value_width: usize::MAX,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Folded,
    All,
}

#[derive(Clone, Copy)]
struct Limits {
    products_of_a_kind: usize,
    owners: usize,
    /// See [`kind_of`].
    kinds_of_an_owner: usize,
    changes_of_a_kind: usize,
    /// Of one instance.
    values: usize,
    /// In characters.
    value_width: usize,
}

/// How likely a change is to be what the reader looks for, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Weight {
    Telling,
    /// Any export may share other instances, or make up other GlobalIds.
    Routine,
    /// Noise in the last digits.
    Slight,
}

struct Report<'a> {
    compared: &'a Compared,
    limits: Limits,
    text: String,
    has_left_out: bool,
}

/// Nothing if the files are the same.
pub(super) fn render(compared: &Compared, detail: Detail) -> String {
    if compared.differences.is_same() {
        return String::new();
    }

    let old = heading(&format!("--- {}", compared.old.name));
    let new = heading(&format!("+++ {}", compared.new.name));
    old + &new + &sections(compared, detail)
}

/// The differences, without the names of the files above them.
pub(super) fn sections(compared: &Compared, detail: Detail) -> String {
    let differences = &compared.differences;
    if differences.is_same() {
        return String::new();
    }

    let total = differences.products.len() + differences.instances.len();
    let limits = match detail {
        Detail::All => UNLIMITED,
        Detail::Folded if total + differences.statements.len() > MAX_UNFOLDED => FOLDED,
        Detail::Folded => Limits {
            values: FOLDED.values,
            value_width: FOLDED.value_width,
            ..UNLIMITED
        },
    };

    let mut report = Report {
        compared,
        limits,
        text: String::new(),
        has_left_out: false,
    };
    report.products(&differences.products);
    report.section("Header and other statements", &differences.statements);
    report.instances(&differences.instances);
    report.summary();
    report.text
}

pub(super) fn heading(text: &str) -> String {
    let bold = Style::new().bold();
    format!("{bold}{text}{bold:#}\n")
}

/// The word that starts the line of a change, padded to `width`.
fn verb(word: &str, width: usize) -> String {
    let colour = match word {
        "added" => AnsiColor::Green,
        "removed" => AnsiColor::Red,
        _ => AnsiColor::Yellow,
    };
    let style = colour.on_default();
    format!("{style}{word:<width$}{style:#}")
}

impl Report<'_> {
    fn line(&mut self, indent: usize, text: &str) {
        self.text += &format!("{:indent$}{text}\n", "");
    }

    fn start_section(&mut self, title: &str) {
        self.text += "\n";
        self.text += &heading(title);
    }

    fn left_out(&mut self, indent: usize, what: &str) {
        self.has_left_out = true;
        self.line(indent, &format!("… and {what}"));
    }

    fn products(&mut self, changes: &[ProductChange]) {
        if !changes.is_empty() {
            self.start_section("Products");
        }

        for changes in changes.chunk_by(|a, b| a.event.name() == b.event.name()) {
            let (shown, rest) = split(changes, self.limits.products_of_a_kind);
            for change in shown {
                self.product(change);
            }
            if !rest.is_empty() {
                self.left_out(2, &format!("{} more like this", rest.len()));
            }
        }
    }

    fn instances(&mut self, changes: &[Change]) {
        let mut owned: Vec<&[Change]> = changes.chunk_by(|a, b| a.owner == b.owner).collect();
        let unowned = owned.pop_if(|changes| changes[0].owner.is_none());
        if owned.len() > self.limits.owners {
            sort_rarest_first(&mut owned, changes);
        } else {
            owned.sort_by_cached_key(|changes| changes.iter().map(weight_of).min());
        }

        let (shown, rest) = split(&owned, self.limits.owners);
        for changes in shown {
            if let Some(owner) = &changes[0].owner {
                self.section(&format!("In {}", products::describe_owner(owner)), changes);
            }
        }

        if !rest.is_empty() {
            let products = count(rest.len(), "other product");
            let kinds = count_kinds(&by_kind(rest.iter().copied().flatten()));
            self.text += "\n";
            self.left_out(0, &format!("in {products}, {kinds}"));
        }

        if let Some(changes) = unowned {
            let is_all = owned.is_empty();
            self.section(
                if is_all {
                    "Instances"
                } else {
                    "Other instances"
                },
                changes,
            );
        }
    }

    fn section(&mut self, title: &str, changes: &[Change]) {
        if changes.is_empty() {
            return;
        }
        self.start_section(title);

        let mut kinds = by_kind(changes);
        kinds.sort_by_key(|kind| weight_of(kind[0]));
        if kinds.len() > self.limits.kinds_of_an_owner {
            // One changed radius is easily lost among a thousand changed names.
            kinds.sort_by_key(|kind| (weight_of(kind[0]), kind.len()));
        }

        let (shown, rest) = split(&kinds, self.limits.kinds_of_an_owner);
        for kind in shown {
            let (shown, rest) = split(kind, self.limits.changes_of_a_kind);
            for change in shown {
                self.change(change);
            }
            if let Some(first) = rest.first() {
                let remark = match weight_of(first) {
                    Weight::Slight => ", each equal to six decimals",
                    _ => "",
                };
                self.left_out(2, &format!("{} more like this{remark}", rest.len()));
            }
        }

        if !rest.is_empty() {
            self.left_out(2, &count_kinds(rest));
        }
    }

    fn summary(&mut self) {
        let differences = &self.compared.differences;
        let of_kind = |kind| {
            let instances = differences.instances.iter();
            instances.filter(|change| change.kind == kind).count()
        };
        let instances = [
            (of_kind(ChangeKind::Changed), "changed"),
            (differences.added_count, "added"),
            (differences.removed_count, "removed"),
            (of_kind(ChangeKind::Relinked), "relinked"),
        ];

        let mut parts = Vec::new();
        for (number, verb) in instances.into_iter().filter(|&(number, _)| number > 0) {
            if parts.is_empty() {
                parts.push(format!("{} {verb}", count(number, "instance")));
            } else {
                parts.push(format!("{number} {verb}"));
            }
        }

        let mut summary = parts.join(", ");
        if summary.is_empty() {
            summary += "no instance changed";
        }
        if self.has_left_out {
            summary += "; `--verbose` shows every change";
        }
        self.text += &format!("\n{summary}\n");
    }
}

/// The first `limit` items and the rest. One item takes no more room than saying that it is left
/// out.
fn split<T>(items: &[T], limit: usize) -> (&[T], &[T]) {
    if items.len() <= limit.saturating_add(1) {
        return (items, &[]);
    }
    items.split_at(limit)
}

fn weight_of(change: &Change) -> Weight {
    let weights = change.attributes.iter().map(|attribute| {
        if attribute.is_slight {
            Weight::Slight
        } else if attribute.is_relinked || attribute.name == "GlobalId" {
            Weight::Routine
        } else {
            Weight::Telling
        }
    });
    weights.min().unwrap_or(Weight::Telling)
}

/// What happened, to which entity, in which attribute, and how much that says.
fn kind_of(change: &Change) -> (ChangeKind, &str, Option<&str>, Weight) {
    let attribute = change.attributes.last().map(|it| it.name.as_str());
    (change.kind, &change.entity, attribute, weight_of(change))
}

/// Puts the products with an unusual change before those that have only what all have.
fn sort_rarest_first(owned: &mut [&[Change]], all: &[Change]) {
    let mut counts = HashMap::new();
    for change in all {
        *counts.entry(kind_of(change)).or_insert(0) += 1;
    }
    owned.sort_by_cached_key(|changes| {
        let ranks = changes
            .iter()
            .map(|it| (weight_of(it), counts[&kind_of(it)]));
        ranks.min()
    });
}

/// In the order of each kind's first change.
fn by_kind<'a>(changes: impl IntoIterator<Item = &'a Change>) -> Vec<Vec<&'a Change>> {
    let mut kinds: Vec<Vec<&Change>> = Vec::new();
    let mut index_of = HashMap::new();

    for change in changes {
        let index = *index_of.entry(kind_of(change)).or_insert(kinds.len());
        if index == kinds.len() {
            kinds.push(Vec::new());
        }
        kinds[index].push(change);
    }
    kinds
}

/// `420 more: 400 CARTESIAN_POINT changed, 12 LINE added and 3 other kinds`
fn count_kinds(kinds: &[Vec<&Change>]) -> String {
    const MAX_NAMED: usize = 3;

    let mut kinds: Vec<&Vec<&Change>> = kinds.iter().collect();
    kinds.sort_by_key(|kind| std::cmp::Reverse(kind.len()));
    let total: usize = kinds.iter().map(|kind| kind.len()).sum();

    let (named, rest) = split(&kinds, MAX_NAMED);
    let mut parts = Vec::new();
    for kind in named {
        let entity = instances::entity(kind[0]);
        parts.push(format!("{} {entity} {}", kind.len(), kind[0].kind.name()));
    }
    if !rest.is_empty() {
        parts.push(count(rest.len(), "other kind"));
    }
    format!("{total} more: {}", series(&parts, "and", parts.len()))
}
