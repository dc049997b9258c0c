//! The places in a file where an editing session types.

use part21_syntax::{Id, Parser, Span, SyntaxKind};

/// The places to edit, each list in file order.
#[derive(Default)]
pub struct Targets {
    /// The first number of each point.
    pub coordinates: Vec<Span>,
    /// The names of categories; in a file without any, the first string of each instance.
    pub names: Vec<Span>,
    /// The first reference of each instance, with the id that it refers to.
    pub references: Vec<(Span, Id)>,
    pub instances: Vec<Instance>,
    pub highest_id: u64,
}

/// Where an instance is.
pub struct Instance {
    pub whole: Span,
    pub entity_name: Span,
}

impl Targets {
    /// Finds them in a file's text.
    pub fn of(text: &str) -> Targets {
        let mut targets = Targets::default();
        let mut other_strings = Vec::new();

        Parser::for_each(text, |statement| {
            let (Some(id), Some(record)) = (statement.id(), statement.records().next()) else {
                return;
            };
            let entity = record.keyword().raw();
            let first_of = |kind| statement.descendants().find(|value| value.kind() == kind);

            targets.highest_id = targets.highest_id.max(id.0);
            targets.instances.push(Instance {
                whole: statement.span(),
                entity_name: record.keyword().span(),
            });

            if entity.contains("POINT")
                && let Some(number) = first_of(SyntaxKind::Real)
            {
                targets.coordinates.push(number.span());
            }

            if let Some(reference) = first_of(SyntaxKind::InstanceName)
                && let Some(referred_id) = reference.id()
            {
                targets.references.push((reference.span(), referred_id));
            }

            if let Some(string) = first_of(SyntaxKind::String) {
                if entity.ends_with("PRODUCT_CATEGORY") {
                    targets.names.push(string.span());
                } else {
                    other_strings.push(string.span());
                }
            }
        });

        if targets.names.is_empty() {
            targets.names = other_strings;
        }
        targets
    }
}

/// So many targets from each of the top, the middle and the end.
pub fn spread<T>(all: &[T], per_place: usize) -> Vec<&T> {
    let last_start = all.len().saturating_sub(per_place);

    let mut chosen = Vec::new();
    for start in [0, last_start / 2, last_start] {
        chosen.extend(all[start..].iter().take(per_place));
    }
    chosen
}
