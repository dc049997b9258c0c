//! `placement-reversed`.

use part21_syntax::Id;

use super::{File, map_all};
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair, Target};
use crate::base::same_rules;
use crate::db::node::Node;

/// A placement whose two representations are those of its usage's two products.
pub(super) struct Placement<'a> {
    pub usage: Id,
    relation: Node<'a>,
    parent: usize,
    child: usize,
    is_reversed: bool,
}

pub(super) fn read<'a>(file: &File<'a>) -> Vec<Placement<'a>> {
    let nodes = &file.census.placements;
    let placements = map_all(file.db, file.cancel, nodes, |&node| read_one(file, node));
    placements.into_iter().flatten().collect()
}

fn read_one<'a>(file: &File<'a>, node: Node<'a>) -> Option<Placement<'a>> {
    let (db, structure) = (file.db, file.structure());
    if !db.can_judge(node) {
        return None;
    }
    let relation = db.follow(node, "representation_relation")?;
    let (first, second) = (relation.target("rep_1")?, relation.target("rep_2")?);

    let usage = db.follow(
        db.follow(node, "represented_product_relation")?,
        "definition",
    )?;
    let parent = structure.item(usage.target("relating_product_definition")?)?;
    let child = structure.item(usage.target("related_product_definition")?)?;

    let shapes = &file.shapes;
    let is_straight = shapes.belongs_to(first, child) && shapes.belongs_to(second, parent);
    let is_crossed = shapes.belongs_to(first, parent) && shapes.belongs_to(second, child);
    if !is_straight && !is_crossed {
        return None;
    }
    Some(Placement {
        usage: usage.id(),
        relation,
        parent,
        child,
        is_reversed: !is_straight,
    })
}

/// An exporter that reverses one placement reverses them all, so they make one finding.
pub(super) fn check(file: &File<'_>, placements: &[Placement<'_>]) -> Vec<Finding> {
    let findings = map_all(file.db, file.cancel, placements, |it| reversed(file, it));
    findings.into_iter().flatten().collect()
}

fn reversed(file: &File<'_>, placement: &Placement<'_>) -> Option<Finding> {
    if !placement.is_reversed {
        return None;
    }
    let relation = placement.relation;
    let first = relation.attribute("rep_1").next()?.span();
    let second = relation.attribute("rep_2").next()?.span();

    let message = format!(
        "the placement of {} in {} has the assembly's shape first (rep_1), where the component's \
         belongs; some readers swap the two back, and others misplace the component",
        file.name_of(placement.child),
        file.name_of(placement.parent)
    );
    let finding = relation
        .finding_at(first.cover(second), Code::PlacementReversed, message)
        .related_to(
            Target::Instance(placement.usage),
            "the usage that it places",
        )
        .in_place_of(&same_rules::PLACEMENT)
        .repaired_by(Repair::Standalone);
    Some(finding.grouped(""))
}
