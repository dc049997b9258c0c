//! Product categories: the profiles, the graph that both encodings are read into, and its checks.

mod facts;
mod graph;
mod hierarchy;
mod membership;
mod names;
mod naming;
mod plcs;
mod profile;
mod stand_in;
mod tree;
mod vocabulary;

use part21_syntax::{Id, Slot};

pub(crate) use facts::{CategoryFact, Role, attribute, read, read_unknown};
pub use graph::{Category, Graph, Product, Relationship};
pub use profile::{Encoding, Profile, Requirement};
pub use tree::{Node, NodeKind, Tree, TreeLimits};
pub(crate) use vocabulary::contradict;
pub use vocabulary::{Source, Term, Vocabulary};

use crate::finding::Repair;
use crate::{Code, Finding, Severity, Snapshot};

/// The category graph of a snapshot, with its findings.
#[derive(Default)]
pub(crate) struct Categories {
    pub graph: Graph,
    /// Each with the block that its span is relative to.
    findings: Vec<(Slot, Finding)>,
}

impl Categories {
    pub fn new(snapshot: &Snapshot) -> Categories {
        let vocabulary = &snapshot.dialect.vocabulary;
        let graph = Graph::new(snapshot.document.blocks());
        let mut check = Check {
            graph: &graph,
            vocabulary,
            terms: naming::terms(&graph, vocabulary),
            findings: Vec::new(),
        };
        let reach = hierarchy::Reach::new(&check);
        check.names();
        check.required_membership();
        check.recommended_membership(&reach);
        check.hierarchy(&reach);
        let mut findings = check.findings;
        if snapshot.dialect.is_approximate() {
            // A cycle is wrong in any schema; the other errors rest on the rules of one.
            for (_, finding) in findings
                .iter_mut()
                .filter(|(_, finding)| finding.code != Code::CategoryCycle)
            {
                finding.severity = finding.severity.max(Severity::Warning);
            }
        }
        Categories { graph, findings }
    }

    pub fn findings(&self) -> impl Iterator<Item = (Slot, &Finding)> {
        self.findings.iter().map(|(slot, finding)| (*slot, finding))
    }
}

/// The state that the checks on the graph share.
struct Check<'a> {
    graph: &'a Graph,
    vocabulary: &'a Vocabulary,
    /// For each category, the known name that it has or most likely means. Advice goes by this, so that a
    /// misspelt `part` gives one finding; the schemas' rules go by the name as written.
    terms: Vec<Option<&'a Term>>,
    findings: Vec<(Slot, Finding)>,
}

impl Check<'_> {
    /// The name that advice takes a category to have.
    fn meant(&self, category: usize) -> &str {
        self.terms[category].map_or(self.graph.categories[category].name(), |term| &term.name)
    }
}

/// What a category check knows of the way to mend its finding.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CategoryRepair {
    Rename {
        category: Id,
        name: Box<str>,
    },
    /// The nearest allowed name, if one is near.
    NotAllowed {
        category: Id,
        nearest: Option<Box<str>>,
    },
    Classify {
        product: Id,
    },
    /// Any one of the categories may stay.
    LeaveOne {
        product: Id,
        categories: Vec<Id>,
    },
    RemoveRelationship(Id),
    Merge {
        duplicate: Id,
        original: Id,
    },
    ListInAncestors {
        product: Id,
    },
    AddPart {
        category: Id,
    },
    Attach {
        category: Id,
    },
    Swap {
        relationship: Id,
    },
    RemoveCategory(Id),
    MoveToAssembly {
        product: Id,
    },
}

impl From<CategoryRepair> for Repair {
    fn from(repair: CategoryRepair) -> Repair {
        Repair::Category(Box::new(repair))
    }
}

impl Snapshot {
    pub fn category_graph(&self) -> &Graph {
        &self.categories.graph
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.dialect.vocabulary
    }
}
