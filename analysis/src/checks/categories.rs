//! The checks on the category graph.

mod hierarchy;
mod membership;
mod naming;
mod plcs;
mod reach;
mod repeats;

use part21_syntax::Slot;

use crate::base::code::{Code, Severity};
use crate::base::finding::Finding;
use crate::db::Db;
use crate::dialect::vocabulary::{Term, Vocabulary};
use crate::model::categories::{Category, Graph};

/// The findings about categories, each with the block that its span is relative to.
pub(crate) fn check(db: &Db, graph: &Graph) -> Vec<(Slot, Finding)> {
    let vocabulary = &db.dialect.vocabulary;
    let mut check = Check {
        graph,
        vocabulary,
        terms: naming::terms(graph, vocabulary),
        findings: Vec::new(),
    };

    let reach = reach::Reach::new(&check);
    check.names();
    check.repeats();
    check.required_membership();
    check.recommended_membership(&reach);
    check.hierarchy(&reach);

    let mut findings = check.findings;
    if vocabulary.is_plcs() {
        plcs::check(db, graph, &mut findings);
    }
    if db.dialect.has_others() {
        findings.retain(|(slot, finding)| is_under_profile(db, *slot, finding));
    }
    if db.dialect.is_approximate() {
        // A cycle is wrong in any schema; the other errors rest on the rules of one.
        for (_, finding) in &mut findings {
            if finding.code != Code::CategoryCycle {
                finding.severity = finding.severity.max(Severity::Warning);
            }
        }
    }
    findings
}

/// The state that the checks on the graph share.
struct Check<'a> {
    graph: &'a Graph,
    vocabulary: &'a Vocabulary,
    /// For each category, the known name that it has or most likely means. Advice goes by this, so
    /// that a misspelt `part` gives one finding; the schemas' rules go by the name as written.
    terms: Vec<Option<&'a Term>>,
    findings: Vec<(Slot, Finding)>,
}

impl Check<'_> {
    /// The name that advice takes a category to have.
    fn meant(&self, category: usize) -> &str {
        self.terms[category].map_or(self.graph.categories[category].name(), |term| &term.name)
    }
}

/// A finding on the name of a category.
fn on_category(category: &Category, code: Code, message: String) -> Finding {
    Finding::new(code, category.name_span, message).inside(Some(category.id))
}

/// The profile is that of the main schema, and says nothing of a section whose schema has another.
fn is_under_profile(db: &Db, slot: Slot, finding: &Finding) -> bool {
    let Some(placed) = db.document.block(slot) else {
        return false;
    };
    let own = db.dialect.of(placed.facts().schema_at(finding.span.start));

    let [own, main] = [own, &db.dialect].map(|it| it.profile().map(|profile| profile.name));
    own == main || finding.code == Code::CategoryCycle
}
