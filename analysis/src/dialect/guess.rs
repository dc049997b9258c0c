//! Which built-in schema the instances of a file fit, when its own is not known.

use part21_schema::{Builtin, Published};
use part21_syntax::Statement;
use rustc_hash::FxHashMap;

use super::fits;

/// Of two that fit equally well, the earlier is the one that more systems read.
const CANDIDATES: [Published; 12] = [
    Published::Builtin(Builtin::Ap214),
    Published::Builtin(Builtin::Ap242e3),
    Published::Builtin(Builtin::Ap203e2),
    Published::Builtin(Builtin::Ap203e1),
    Published::Builtin(Builtin::Pdm),
    Published::Builtin(Builtin::Ap209),
    Published::Builtin(Builtin::Ap239Arm),
    Published::Builtin(Builtin::Ap239Mim),
    Published::Ap242e4,
    Published::Builtin(Builtin::Ifc4),
    Published::Builtin(Builtin::Ifc2x3),
    Published::Builtin(Builtin::Ifc4x3),
];

/// A schema is of use if at most one instance in so many does not fit it.
const MISFIT_ONE_IN: u32 = 20;

/// How many instances fit each candidate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Votes {
    fitting: [u32; CANDIDATES.len()],
    total: u32,
}

/// The schema that fits best.
pub(crate) struct Guess {
    pub builtin: Published,
    pub fits_all: bool,
}

/// Remembers the vote of each entity name and number of parameters, since a file has few.
#[derive(Default)]
pub(crate) struct Voter {
    known: FxHashMap<String, Votes>,
    key: String,
}

impl Voter {
    /// The vote of one instance.
    pub fn vote(&mut self, statement: Statement<'_>) -> Votes {
        // A complex instance of one record is not the same as a simple one, so its `(` counts.
        self.key.clear();
        self.key
            .extend(statement.body().and_then(|it| it.raw().chars().next()));
        for record in statement.records() {
            self.key.push_str(&record.keyword().text());
            self.key.push('(');
            self.key.extend(record.parameters().map(|_| ','));
        }
        if let Some(&votes) = self.known.get(&self.key) {
            return votes;
        }

        // Going by the name spares loading the schemas of the other family.
        let is_ifc = statement
            .records()
            .any(|it| is_ifc_name(it.keyword().raw()));
        let fitting = CANDIDATES.map(|builtin| {
            let is_possible = is_ifc_name(builtin.schema_name()) == is_ifc;
            u32::from(is_possible && builtin.schema().is_some_and(|it| fits(&it, statement)))
        });
        let votes = Votes { fitting, total: 1 };
        self.known.insert(self.key.clone(), votes);
        votes
    }
}

fn is_ifc_name(name: &str) -> bool {
    name.get(..3)
        .is_some_and(|it| it.eq_ignore_ascii_case("IFC"))
}

impl Votes {
    pub fn add(&mut self, other: &Votes) {
        self.total += other.total;
        for (own, more) in self.fitting.iter_mut().zip(other.fitting) {
            *own += more;
        }
    }

    /// `None` if no schema fits nearly all the instances, or there are none.
    pub fn winner(&self) -> Option<Guess> {
        let misfits = self.fitting.map(|fitting| self.total - fitting);
        let (builtin, fewest) = CANDIDATES
            .into_iter()
            .zip(misfits)
            .min_by_key(|&(_, misfits)| misfits)?;

        if self.total == 0 || fewest > self.total / MISFIT_ONE_IN {
            return None;
        }
        let fits_all = fewest == 0;
        Some(Guess { builtin, fits_all })
    }
}
