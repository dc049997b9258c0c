//! `shell-open` and `shell-orientation`: each edge of a closed shell is run along twice, once each
//! way.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use part21_syntax::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{File, map_all};
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::{count, series};
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::Reference;
use crate::facts::mark::Mark;
use crate::layout::shape::{Oriented, ShapeRole};

/// How many edges or faces a finding points at, and how many its message names.
const MAX_RELATED: usize = 20;
const MAX_NAMED: usize = 3;

/// A face is in two shells at most. Where the shells take more steps than this for each reference
/// of the file, they share so much that judging them would not be linear, and none is judged.
const STEPS_PER_REFERENCE: usize = 8;

/// One run of a face along an edge.
#[derive(Clone, Copy)]
struct Run<'a> {
    edge: Id,
    is_forward: bool,
    /// The shell's reference to the face.
    face: &'a Reference,
}

/// What is wrong with a loop.
#[derive(Clone, Copy, PartialEq)]
enum Fault {
    /// It has the right edges, of which one runs the wrong way.
    Flipped,
    /// It is not known which edges it should have.
    Unclear,
}

struct Judge<'a> {
    db: &'a Db,
    faulty_loops: FxHashMap<Id, Fault>,
    steps: AtomicUsize,
    max_steps: usize,
}

#[derive(Default)]
struct Shell<'a> {
    runs: Vec<Run<'a>>,
    has_flipped_edge: bool,
}

pub(super) fn check(file: &File<'_>) -> Vec<Finding> {
    let File { db, census, .. } = *file;
    let mut faulty_loops = FxHashMap::default();
    faulty_loops.extend(census.unclear_loops.iter().map(|&id| (id, Fault::Unclear)));
    for open in &census.open_loops {
        let fault = if open.flips.is_empty() {
            Fault::Unclear
        } else {
            Fault::Flipped
        };
        faulty_loops.insert(open.node.id(), fault);
    }

    let blocks = db.document.blocks().iter();
    let references: usize = blocks.map(|it| it.facts().references.len()).sum();
    let judge = Judge {
        db,
        faulty_loops,
        steps: AtomicUsize::new(0),
        max_steps: references.saturating_mul(STEPS_PER_REFERENCE),
    };

    let findings = map_all(db, file.cancel, &census.shells, |&it| judge.shell(it));
    if judge.steps.into_inner() > judge.max_steps {
        return Vec::new();
    }
    findings.into_iter().flatten().collect()
}

impl<'a> Judge<'a> {
    fn shell(&self, node: Node<'a>) -> Vec<Finding> {
        let Some(mut shell) = self.read(node) else {
            return Vec::new();
        };
        shell.runs.sort_unstable_by_key(|run| run.edge);

        let mut lone = Vec::new();
        let mut clashes = Vec::new();
        for runs in shell.runs.chunk_by(|a, b| a.edge == b.edge) {
            match *runs {
                [only] => lone.push(only),
                [a, b] if a.is_forward == b.is_forward && a.face != b.face => clashes.push([a, b]),
                _ => {}
            }
        }
        if shell.has_flipped_edge {
            clashes.clear();
        }

        let findings = [open(node, &lone), misoriented(node, &clashes)];
        findings.into_iter().flatten().collect()
    }

    /// `None` if a broken instance touches the shell, or it is not made of edges.
    fn read(&self, node: Node<'a>) -> Option<Shell<'a>> {
        let ShapeRole::ClosedShell { faces } = node.role()? else {
            return None;
        };
        if !self.db.can_judge(node) {
            return None;
        }

        let mut shell = Shell::default();
        let mut seen = FxHashSet::default();
        for face in node.field(faces) {
            // A face that is listed twice has its own finding.
            if !seen.insert(face.target) {
                return None;
            }
            self.read_face(face, &mut shell)?;
        }
        Some(shell)
    }

    fn read_face(&self, reference: &'a Reference, shell: &mut Shell<'a>) -> Option<()> {
        let mut face = self.db.node(reference.target)?;
        let mut is_face_forward = true;
        if let ShapeRole::OrientedFace(fields) = face.role()? {
            let (element, is_forward) = element_of(face, fields)?;
            (face, is_face_forward) = (self.db.node(element)?, is_forward);
        }
        let ShapeRole::Face { bounds } = face.role()? else {
            return None;
        };

        let bounds = face.field(bounds);
        self.spend(bounds.clone().count())?;
        for bound in bounds {
            let bound = self.db.node(bound.target)?;
            let ShapeRole::Bound(fields) = bound.role()? else {
                return None;
            };
            let (outline, is_forward) = element_of(bound, fields)?;
            self.read_loop(outline, is_forward == is_face_forward, reference, shell)?;
        }
        Some(())
    }

    fn read_loop(
        &self,
        id: Id,
        is_loop_forward: bool,
        face: &'a Reference,
        shell: &mut Shell<'a>,
    ) -> Option<()> {
        let node = self.db.node(id)?;
        let edges = match node.role()? {
            ShapeRole::EdgeLoop { edges } => node.field(edges),
            ShapeRole::VertexLoop => return Some(()),
            _ => return None,
        };
        match self.faulty_loops.get(&id) {
            Some(Fault::Unclear) => return None,
            Some(Fault::Flipped) => shell.has_flipped_edge = true,
            None => {}
        }

        self.spend(edges.clone().count())?;
        for reference in edges {
            // The census has seen to it that the loop's edges can be judged.
            let oriented = self.db.any_node(reference.target)?;
            let ShapeRole::OrientedEdge(fields) = oriented.role()? else {
                return None;
            };
            let (edge, is_forward) = element_of(oriented, fields)?;
            shell.runs.push(Run {
                edge,
                is_forward: is_forward == is_loop_forward,
                face,
            });
        }
        Some(())
    }

    /// `None` once the steps have run out. A face or a loop with nothing in it is faulty too.
    fn spend(&self, steps: usize) -> Option<()> {
        let spent = self.steps.fetch_add(steps, Ordering::Relaxed) + steps;
        if steps == 0 || spent > self.max_steps {
            return None;
        }
        Some(())
    }
}

/// What an oriented instance uses, and whether as it is.
#[inline]
fn element_of(node: Node<'_>, fields: Oriented) -> Option<(Id, bool)> {
    let element = node.field(fields.element).next()?.target;
    match node.mark() {
        Mark::FORWARD => Some((element, true)),
        Mark::BACKWARD => Some((element, false)),
        _ => None,
    }
}

fn open(shell: Node<'_>, lone: &[Run<'_>]) -> Option<Finding> {
    let verb = match lone {
        [] => return None,
        [_] => "bounds",
        _ => "bound",
    };
    let message = format!(
        "this closed shell has a gap: {} ({}) {verb} only one face; \
         readers sew it up if they can, or give loose surfaces in place of a solid",
        count(lone.len(), "edge"),
        series(lone.iter().map(|run| run.edge), "and", MAX_NAMED)
    );

    let mut finding = shell.finding(Code::ShellOpen, message);
    for run in lone.iter().take(MAX_RELATED) {
        let note = format!("{} bounds only the face {}", run.edge, run.face.target);
        finding = finding.related_to(Target::Instance(run.edge), note);
    }
    Some(finding)
}

/// The face that clashes most often is the likeliest to be the one that is turned over.
fn misoriented(shell: Node<'_>, clashes: &[[Run<'_>; 2]]) -> Option<Finding> {
    let mut counts: FxHashMap<Id, usize> = FxHashMap::default();
    for run in clashes.iter().flatten() {
        *counts.entry(run.face.target).or_default() += 1;
    }
    let faces = clashes.iter().flatten().map(|run| run.face);
    let worst = faces.max_by_key(|it| (counts[&it.target], Reverse(it.span())))?;
    let face = worst.target;

    let mut neighbours = Vec::new();
    for [a, b] in clashes {
        if a.face == worst {
            neighbours.push((b.face.target, b.edge));
        } else if b.face == worst {
            neighbours.push((a.face.target, a.edge));
        }
    }
    neighbours.sort_unstable();
    neighbours.dedup_by_key(|(neighbour, _)| *neighbour);

    let elsewhere = match clashes.len() - counts[&face] {
        0 => String::new(),
        more => format!(", and other faces do so along {}", count(more, "edge")),
    };
    let message = format!(
        "the face {face} of this closed shell runs along {} the same way as {} {}{elsewhere}; \
         readers take a face for inside out, and may give a wrong volume or no solid",
        count(counts[&face], "edge"),
        if neighbours.len() == 1 {
            "its neighbour"
        } else {
            "its neighbours"
        },
        series(neighbours.iter().map(|(id, _)| id), "and", MAX_NAMED)
    );

    let mut finding = shell
        .finding_at(worst.span(), Code::ShellOrientation, message)
        .related_to(Target::Instance(face), "the face");
    for (neighbour, edge) in neighbours.into_iter().take(MAX_RELATED) {
        let note = format!("{neighbour} runs along {edge} the same way");
        finding = finding.related_to(Target::Instance(neighbour), note);
    }
    Some(finding)
}
