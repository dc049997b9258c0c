//! Where a check of meaning and another speak of one fault, only one of them is shown.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::Entry;
use crate::base::code::{Code, Family, Severity};
use crate::base::finding::{Finding, Target};
use crate::base::same_rules;
use crate::db::Db;
use crate::layout::structure::StructureRole;

/// The faults that the checks of meaning have put in plainer words than a rule does.
#[derive(Default)]
pub(super) struct Explained {
    rules: FxHashSet<(Id, &'static str)>,
    zero_directions: FxHashSet<Id>,
    has_cycle: bool,
}

impl Explained {
    pub fn by<'a>(db: &Db, findings: impl Iterator<Item = &'a Finding>) -> Explained {
        let mut explained = Explained::default();
        for finding in findings {
            let (Some(id), Some(same)) = (finding.instance, finding.same_rules) else {
                continue;
            };
            // With the check turned off, the rule speaks again.
            if db.config.settings.code_severity(finding.code) == Some(Severity::Off) {
                continue;
            }

            let id = match finding.related.first().map(|it| it.target) {
                Some(Target::Instance(usage)) if finding.code == Code::PlacementReversed => usage,
                _ => id,
            };
            let rules = same.names.iter().map(|&name| (id, name));
            explained.rules.extend(rules);
            explained.has_cycle |= finding.code == Code::AssemblyCycle;
            if finding.code == Code::DirectionZero {
                explained.zero_directions.insert(id);
            }
        }
        explained
    }

    /// Drops the findings of rules that break only because of these faults.
    pub fn drop_rules(&self, db: &Db, entries: &mut Vec<Entry<'_>>) {
        if !self.rules.is_empty() {
            entries.retain(|entry| !self.explains(db, entry.finding));
        }
    }

    fn explains(&self, db: &Db, finding: &Finding) -> bool {
        let (Code::WhereRule | Code::GlobalRule, Some(id), Some(rule)) =
            (finding.code, finding.instance, finding.rule.as_deref())
        else {
            return false;
        };

        if same_rules::CYCLE.names.contains(&rule) {
            // It breaks on every usage in a cycle, and on those below.
            let role = db.any_node(id).and_then(|it| it.layout?.structure_role);
            return self.has_cycle && matches!(role, Some(StructureRole::Usage { .. }));
        }
        let has_zero_axis = same_rules::AXES.names.contains(&rule)
            && db
                .links_from(id)
                .any(|link| self.zero_directions.contains(&link.reference.target));
        has_zero_axis || self.rules.contains(&(id, rule))
    }
}

/// An instance with a fault is not greyed out as well, lest its first fix be to remove it.
pub(super) fn drop_hints_on_faults(entries: &mut Vec<Entry<'_>>) {
    let is_hint = |entry: &Entry<'_>| entry.finding.code == Code::UnusedInstance;
    let hints = entries.iter().filter(|entry| is_hint(entry));
    let mut faultless: FxHashSet<Id> = hints.filter_map(|it| it.finding.instance).collect();
    if faultless.is_empty() {
        return;
    }

    for entry in entries.iter() {
        // A rule may well object to nothing but that the instance is unused.
        if let Some(id) = entry.finding.instance
            && !is_hint(entry)
            && entry.finding.code.family() != Family::Rules
        {
            faultless.remove(&id);
        }
    }
    entries.retain(|entry| {
        let instance = entry.finding.instance;
        !is_hint(entry) || instance.is_some_and(|id| faultless.contains(&id))
    });
}
