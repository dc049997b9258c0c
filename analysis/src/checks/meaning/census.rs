//! The one pass over all instances. It judges the many loops and placements as it meets them, and
//! lists the few instances that the other checks start from.

use part21_syntax::{Cancel, Id, Placed};

use super::loops::{self, OpenLoop, Verdict};
use super::{axes, map_all};
use crate::base::finding::Finding;
use crate::db::Db;
use crate::db::node::Node;
use crate::facts::Facts;
use crate::layout::shape::ShapeRole;

/// Each list is in file order, and has faulty instances too.
#[derive(Default)]
pub(super) struct Census<'a> {
    pub shells: Vec<Node<'a>>,
    pub bodies: Vec<Node<'a>>,
    pub representations: Vec<Node<'a>>,
    pub maps: Vec<Node<'a>>,
    pub attachments: Vec<Node<'a>>,
    pub joins: Vec<Node<'a>>,
    pub placements: Vec<Node<'a>>,
    pub converted_units: Vec<Node<'a>>,
    pub open_loops: Vec<OpenLoop<'a>>,
    /// The loops that a broken instance touches.
    pub unclear_loops: Vec<Id>,
}

impl<'a> Census<'a> {
    /// Also returns the findings on placements, and those that the extractor made.
    pub fn take(db: &'a Db, cancel: &Cancel) -> (Census<'a>, Vec<Finding>) {
        let mut census = Census::default();
        let mut findings = Vec::new();

        let blocks = db.document.blocks();
        for block in map_all(db, cancel, blocks, |placed| Block::read(db, placed)) {
            for node in block.listed {
                census.list(node);
            }
            census.open_loops.extend(block.open_loops);
            census.unclear_loops.extend(block.unclear_loops);
            findings.extend(block.findings);
        }
        (census, findings)
    }

    fn list(&mut self, node: Node<'a>) {
        let list = match node.role() {
            Some(ShapeRole::ClosedShell { .. }) => &mut self.shells,
            Some(ShapeRole::Body) => &mut self.bodies,
            Some(ShapeRole::Representation) => &mut self.representations,
            Some(ShapeRole::Map) => &mut self.maps,
            Some(ShapeRole::Attachment) => &mut self.attachments,
            Some(ShapeRole::Join) => &mut self.joins,
            Some(ShapeRole::Placement) => &mut self.placements,
            Some(ShapeRole::ConvertedUnit) => &mut self.converted_units,
            _ => return,
        };
        list.push(node);
    }
}

/// One block's share of the census.
#[derive(Default)]
struct Block<'a> {
    listed: Vec<Node<'a>>,
    open_loops: Vec<OpenLoop<'a>>,
    unclear_loops: Vec<Id>,
    findings: Vec<Finding>,
}

impl<'a> Block<'a> {
    fn read(db: &'a Db, placed: &'a Placed<Facts>) -> Block<'a> {
        let mut block = Block::default();
        let mut edges = Vec::new();

        for node in db.nodes_in(placed) {
            match node.role() {
                Some(ShapeRole::Axes { axis, reference }) => {
                    block
                        .findings
                        .extend(axes::check(db, node, axis, reference));
                }
                Some(ShapeRole::EdgeLoop { edges: field }) => {
                    match loops::judge(db, node, field, &mut edges) {
                        Verdict::Closed => {}
                        Verdict::Open(open) => block.open_loops.push(open),
                        Verdict::Unclear => block.unclear_loops.push(node.id()),
                    }
                }
                Some(
                    ShapeRole::ClosedShell { .. }
                    | ShapeRole::Body
                    | ShapeRole::Representation
                    | ShapeRole::Map
                    | ShapeRole::Attachment
                    | ShapeRole::Join
                    | ShapeRole::Placement
                    | ShapeRole::ConvertedUnit,
                ) => block.listed.push(node),
                _ => {}
            }
        }

        let flaws = placed.facts().notes.iter().flat_map(|notes| &notes.flaws);
        block
            .findings
            .extend(flaws.filter_map(|flaw| in_its_instance(db, placed, flaw)));
        block
    }
}

/// A flaw of a block as a finding of the instance that has it, unless that is broken.
fn in_its_instance(db: &Db, placed: &Placed<Facts>, flaw: &Finding) -> Option<Finding> {
    let node = db.node(placed.facts().owner(flaw.span.start)?.id)?;
    let finding = Finding {
        span: node.relative(flaw.span),
        ..flaw.clone()
    };
    Some(finding.inside(Some(node.id())))
}
