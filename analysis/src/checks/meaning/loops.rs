//! `loop-open`.

use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::same_rules;
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::Reference;
use crate::facts::mark::Mark;
use crate::layout::shape::ShapeRole;

pub(super) enum Verdict<'a> {
    Closed,
    Open(OpenLoop<'a>),
    /// A broken instance touches it.
    Unclear,
}

/// An oriented edge of a loop, with its vertices in the order that the loop meets them.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    reference: &'a Reference,
    start: Id,
    end: Id,
}

pub(super) struct OpenLoop<'a> {
    pub node: Node<'a>,
    /// The edge that does not start where `previous` ends.
    step: Step<'a>,
    previous: Step<'a>,
    /// The oriented edges of which each, flipped, would close the loop. A loop of two has two.
    pub flips: Vec<Id>,
}

/// `steps` is room that is reused from loop to loop.
pub(super) fn judge<'a>(
    db: &'a Db,
    node: Node<'a>,
    edges: u8,
    steps: &mut Vec<Step<'a>>,
) -> Verdict<'a> {
    steps.clear();
    for reference in node.field(edges) {
        let Some(step) = read_step(db, reference) else {
            return Verdict::Unclear;
        };
        steps.push(step);
    }
    if steps.is_empty() || !db.can_judge(node) {
        return Verdict::Unclear;
    }

    let len = steps.len();
    let before = |index: usize| steps[index.checked_sub(1).unwrap_or(len - 1)];
    let gaps: Vec<usize> = (0..len)
        .filter(|&index| steps[index].start != before(index).end)
        .collect();
    let Some(&first_gap) = gaps.first() else {
        return Verdict::Closed;
    };
    // An edge that is listed twice has its own finding.
    let listed: FxHashSet<Id> = steps.iter().map(|step| step.reference.target).collect();
    if listed.len() < len {
        return Verdict::Unclear;
    }

    // An edge that runs the wrong way leaves a gap at each of its ends.
    let mut flips = Vec::new();
    if gaps.len() == 2 {
        for &index in &gaps {
            let (step, next) = (steps[index], (index + 1) % len);
            let fits_flipped = before(index).end == step.end && step.start == steps[next].start;
            if gaps.contains(&next) && fits_flipped {
                flips.push(index);
            }
        }
    }

    let blamed = flips.first().copied().unwrap_or(first_gap);
    Verdict::Open(OpenLoop {
        node,
        step: steps[blamed],
        previous: before(blamed),
        flips: flips.iter().map(|&it| steps[it].reference.target).collect(),
    })
}

#[inline]
fn read_step<'a>(db: &'a Db, reference: &'a Reference) -> Option<Step<'a>> {
    let oriented = db.node(reference.target)?;
    let ShapeRole::OrientedEdge(fields) = oriented.role()? else {
        return None;
    };
    let edge = db.node(oriented.field(fields.element).next()?.target)?;
    let ShapeRole::Edge { start, end } = edge.role()? else {
        return None;
    };

    let references = edge.references();
    let start = vertex(db, references.clone().find(|it| it.field == start)?)?;
    let end = vertex(db, references.clone().find(|it| it.field == end)?)?;
    let (start, end) = match oriented.mark() {
        Mark::FORWARD => (start, end),
        Mark::BACKWARD => (end, start),
        _ => return None,
    };
    Some(Step {
        reference,
        start,
        end,
    })
}

/// The target of a reference, unless it is undefined, broken or no vertex.
#[inline]
fn vertex(db: &Db, reference: &Reference) -> Option<Id> {
    let (_, layout) = db.dialect.declared(db.index.kind(reference.target)?)?;
    if layout.shape_role != Some(ShapeRole::Vertex) {
        return None;
    }
    Some(reference.target)
}

/// An edge with a wrong vertex opens both its loops between the same two vertices. That is one
/// finding, and no flip mends it.
pub(super) fn findings(open_loops: &[OpenLoop<'_>]) -> Vec<Finding> {
    let mut loops_by_gap: FxHashMap<[Id; 2], usize> = FxHashMap::default();
    for open in open_loops {
        *loops_by_gap.entry(open.gap()).or_default() += 1;
    }

    let mut findings = Vec::new();
    for open in open_loops {
        let gap = open.gap();
        let mut finding = open.finding();
        if loops_by_gap[&gap] > 1 {
            finding = finding.grouped(&format!("{gap:?}"));
        } else if !open.flips.is_empty() {
            finding = finding.with_clues(None, open.flips.iter().copied());
        }
        findings.push(finding);
    }
    findings
}

impl OpenLoop<'_> {
    fn gap(&self) -> [Id; 2] {
        let mut vertices = [self.previous.end, self.step.start];
        vertices.sort_unstable();
        vertices
    }

    fn finding(&self) -> Finding {
        let (edge, start) = (self.step.reference.target, self.step.start);
        let (previous, end) = (self.previous.reference.target, self.previous.end);
        let what_ends = if edge == previous {
            "ends".to_owned()
        } else {
            format!("the edge {previous} before it ends")
        };
        let message = format!(
            "this loop is open: the edge {edge} starts at the vertex {start}, but {what_ends} \
             at {end}; readers patch the outline of the face as they see fit, or drop the face"
        );

        self.node
            .finding_at(self.step.reference.span(), Code::LoopOpen, message)
            .related_to(Target::Instance(start), format!("{edge} starts here"))
            .related_to(Target::Instance(end), format!("{previous} ends here"))
            .related_to(Target::Instance(edge), "the edge")
            .in_place_of(&same_rules::LOOP)
    }
}
