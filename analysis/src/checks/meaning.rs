//! The checks of what a file describes: its assembly, shapes, units and topology.
//!
//! They read the whole file's facts, and parse only units and what is about to be reported. The
//! span of each finding is relative to its instance, so that it outlives edits elsewhere.

mod axes;
mod census;
mod claims;
mod cycles;
mod doubts;
mod emptiness;
mod factors;
pub(crate) mod files;
mod length_units;
mod loops;
mod placements;
mod shapes;
mod shells;
mod stray_bodies;
pub(crate) mod unused;

use std::cell::OnceCell;

use part21_syntax::Cancel;
use rayon::prelude::*;

pub(crate) use doubts::Doubts;

use self::census::Census;
use self::claims::Claims;
use self::shapes::Shapes;
use crate::base::finding::Finding;
use crate::base::wording::quoted;
use crate::db::Db;
use crate::db::index::PARALLEL_BLOCKS;
use crate::model::identity::Identity;
use crate::model::structure::Structure;

type LazyStructure<'a> = &'a (dyn Fn() -> &'a Structure + Sync);

/// What the checks have in common.
struct File<'a> {
    db: &'a Db,
    /// Built only if it is needed: that of a large building takes a tenth of the file in memory.
    structure: LazyStructure<'a>,
    census: &'a Census<'a>,
    shapes: Shapes<'a>,
    cancel: &'a Cancel,
}

/// The findings in no particular order; `None` once cancelled.
pub(crate) fn check<'a>(
    db: &'a Db,
    structure: impl Fn() -> &'a Structure + Sync,
    cancel: &Cancel,
) -> Option<Vec<Finding>> {
    let (census, mut in_parts) = Census::take(db, cancel);
    let structure: LazyStructure<'_> = &|| structure();
    if cancel.is_cancelled() {
        return None;
    }
    let file = File {
        db,
        structure,
        census: &census,
        shapes: Shapes::new(db, structure, &census, cancel),
        cancel,
    };

    in_parts.extend(loops::findings(&census.open_loops));
    in_parts.extend(shells::check(&file));
    in_parts.extend(length_units::check(&file));
    in_parts.extend(factors::check(&file));

    let placements = placements::read(&file);
    let mut findings = placements::check(&file, &placements);
    findings.extend(cycles::check(&file, &placements));

    // Following every shape to its last point is the costly part, and a sound file is spared it.
    let claims = OnceCell::new();
    if !in_parts.is_empty() {
        let claims = claims.get_or_init(|| Claims::new(&file));
        claims.name_owners(&mut in_parts);
    }
    findings.append(&mut in_parts);

    if doubts::is_whole_file(db) {
        findings.extend(emptiness::check(&file));
        findings.extend(stray_bodies::check(&file, claims.into_inner()));
    }

    if cancel.is_cancelled() {
        return None;
    }
    Some(findings)
}

impl<'a> File<'a> {
    fn structure(&self) -> &'a Structure {
        (self.structure)()
    }

    /// `'piston'`
    fn name_of(&self, item: usize) -> String {
        let product = self.structure().items[item].product;
        quoted(&Identity::read(self.db, product, None).title())
    }
}

/// The results for `items` in their order, on all cores in a large file. Once cancelled, it skips
/// the rest.
fn map_all<'a, T: Sync, R: Send>(
    db: &Db,
    cancel: &Cancel,
    items: &'a [T],
    work: impl Fn(&'a T) -> R + Sync,
) -> Vec<R> {
    let unless_cancelled = |item| {
        if cancel.is_cancelled() {
            return None;
        }
        Some(work(item))
    };

    if db.document.blocks().len() < PARALLEL_BLOCKS {
        items.iter().filter_map(unless_cancelled).collect()
    } else {
        items.par_iter().filter_map(unless_cancelled).collect()
    }
}
