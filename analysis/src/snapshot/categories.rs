//! The category graph with its findings. An edit of a small graph builds it anew at once. A large
//! one waits, like the checks of meaning, until it is asked for.

use std::sync::{Arc, OnceLock};

use part21_syntax::{Slot, Span};
use rustc_hash::FxHashMap;

use super::meaning::MAX_CARRIED;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::checks::categories;
use crate::db::Db;
use crate::model::categories::Graph;

/// A graph of so many statements takes about half a millisecond.
const MAX_SMALL: usize = 2000;

/// A clone shares the graph, also one that is yet to be built.
#[derive(Clone, Default)]
pub(crate) struct Categories {
    own: Arc<OnceLock<Checked>>,
    /// Some findings of the last graph that was built, with spans relative to their instances.
    earlier: Arc<[Finding]>,
}

pub(crate) struct Checked {
    pub graph: Graph,
    /// Each with the block that its span is relative to.
    pub findings: Vec<(Slot, Finding)>,
    to_carry: Arc<[Finding]>,
}

impl Categories {
    pub fn new(db: &Db) -> Categories {
        let categories = Categories::default();
        categories.checked(db);
        categories
    }

    /// Those of `db`, in which a block with category facts has changed.
    pub fn edited(&self, db: &Db) -> Categories {
        if is_small(db) {
            return Categories::new(db);
        }

        let last = self.so_far().map_or(&self.earlier, |own| &own.to_carry);
        Categories {
            own: Arc::default(),
            earlier: Arc::clone(last),
        }
    }

    /// `db` is that of any snapshot that has these categories.
    pub fn checked(&self, db: &Db) -> &Checked {
        self.own.get_or_init(|| {
            let graph = Graph::new(db);
            let findings = categories::check(db, &graph);
            Checked {
                to_carry: to_carry(db, &findings),
                graph,
                findings,
            }
        })
    }

    /// `None` until the graph is built.
    pub fn so_far(&self) -> Option<&Checked> {
        self.own.get()
    }

    pub fn earlier(&self) -> &[Finding] {
        &self.earlier
    }
}

fn is_small(db: &Db) -> bool {
    let blocks = db.document.blocks().iter();
    blocks.map(|it| it.facts().categories.len()).sum::<usize>() <= MAX_SMALL
}

/// The first few findings of each code. A small graph has hardly any use for them.
fn to_carry(db: &Db, findings: &[(Slot, Finding)]) -> Arc<[Finding]> {
    let mut counts: FxHashMap<Code, usize> = FxHashMap::default();
    let mut carried = Vec::new();

    for (slot, finding) in findings {
        let count = counts.entry(finding.code).or_default();
        *count += 1;
        if *count <= MAX_CARRIED
            && let Some(span) = span_in_instance(db, *slot, finding)
        {
            carried.push(Finding {
                span,
                ..finding.clone()
            });
        }
    }
    carried.into()
}

/// `None` in the second definition of an id.
fn span_in_instance(db: &Db, slot: Slot, finding: &Finding) -> Option<Span> {
    let node = db.any_node(finding.instance?)?;
    let owner = node.placed.facts().owner(finding.span.start)?;

    if node.placed.slot != slot || !std::ptr::eq(owner, node.instance) {
        return None;
    }
    Some(node.relative(finding.span))
}
