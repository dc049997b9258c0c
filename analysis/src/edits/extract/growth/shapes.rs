//! What comes along with a representation: those that are joined to it, and the views that show it.

use super::{Growth, Standing};
use crate::edits::extract::graph::Node;
use crate::edits::extract::ties::Tie;
use crate::layout::shape::ShapeRole;

/// What is only in a view because a shape has it. It is kept with that shape or not at all.
const OF_SHAPES: &[&str] = &["STYLED_ITEM", "TOPOLOGICAL_REPRESENTATION_ITEM"];

impl Growth<'_> {
    /// A product's shape is often one representation with its axes, joined to one with its solids.
    pub(super) fn take_joined(&mut self, representation: Node) {
        let graph = self.graph;
        for user in graph.users(representation) {
            let relationship = user.node();
            if !graph.is(relationship, "REPRESENTATION_RELATIONSHIP")
                || self.is_placement(relationship)
            {
                continue;
            }

            let mut ends = ["rep_1", "rep_2"].into_iter();
            let other = ends.find_map(|end| {
                let end = graph.target(relationship, end);
                end.filter(|&end| end != representation)
            });
            let Some(other) = other else {
                continue;
            };

            if !self.bars.is_barred(other)
                || self.lends_geometry(other, relationship, representation)
            {
                self.promote(relationship, Standing::Own);
            }
        }
    }

    /// Whether a relationship places a component. It then comes along with the usage.
    fn is_placement(&self, relationship: Node) -> bool {
        let mut users = self.graph.users(relationship).iter();
        users.any(|user| self.graph.class(user.node()).shape_role() == Some(ShapeRole::Placement))
    }

    /// Whether another product's representation has the geometry that a kept one stands for.
    fn lends_geometry(&mut self, other: Node, relationship: Node, kept: Node) -> bool {
        self.graph.class(relationship).shape_role() == Some(ShapeRole::Join)
            && self
                .graph
                .is(relationship, "SHAPE_REPRESENTATION_RELATIONSHIP")
            && self.is_bare(kept)
            && !self.is_bare(other)
    }

    fn is_bare(&mut self, representation: Node) -> bool {
        let graph = self.graph;
        *self.is_bare.entry(representation).or_insert_with(|| {
            let mut items = graph.targets(representation, "items");
            items.all(|item| graph.is(item, "PLACEMENT"))
        })
    }

    /// Annotations that are only drawn are tied to a shape by nothing but a view that maps it.
    pub(super) fn take_views_of(&mut self, representation: Node) {
        let graph = self.graph;
        for map in graph.users_by(
            representation,
            "REPRESENTATION_MAP",
            "mapped_representation",
        ) {
            for item in graph.users_by(map, "MAPPED_ITEM", "mapping_source") {
                for view in graph.users(item).iter().filter(|it| it.tie == Tie::Shown) {
                    if !self.bars.is_barred(view.node()) {
                        self.attract(item);
                    }
                }
            }
        }
    }

    /// Takes the cameras, axes and annotations of a view, but for those of other products.
    pub(super) fn take_loose_members(&mut self, view: Node) {
        for edge in self.graph.edges(view) {
            let member = edge.node();
            if edge.tie == Tie::Shown
                && !self.is_kept(member)
                && self.is_loose(member)
                && !self.is_foreign_plane(member)
            {
                self.need(member);
            }
        }
    }

    fn is_loose(&self, member: Node) -> bool {
        let class = self.graph.class(member);
        if self.bars.is_claimed(member) || class.shape_role() == Some(ShapeRole::Body) {
            return false;
        }

        // A mapped item is taken when the shape that it maps is.
        let is_annotation = class.is("ANNOTATION_OCCURRENCE");
        is_annotation || !(class.is_any(OF_SHAPES) || class.is("MAPPED_ITEM"))
    }

    fn is_foreign_plane(&mut self, member: Node) -> bool {
        if self.foreign_planes.contains(&member) {
            return true;
        }

        let edges = self.graph.edges(member).iter();
        let mut elements = edges.filter(|edge| edge.tie == Tie::Shown).peekable();
        let is_foreign = elements.peek().is_some()
            && elements.all(|it| !self.is_kept(it.node()) && !self.is_loose(it.node()));
        if is_foreign {
            self.foreign_planes.insert(member);
        }
        is_foreign
    }
}
