//! What the schema demands of a kept instance: enough users, and enough members in its lists.

use super::Growth;
use crate::edits::extract::graph::Node;
use crate::edits::extract::ties::Tie;

impl Growth<'_> {
    /// An opening needs the wall that it is in, for example, and in IFC2X3 a placement its element.
    pub(super) fn take_required_users(&mut self, node: Node) {
        let graph = self.graph;
        let class = graph.class(node);

        for &(inverse, least) in &class.required {
            let mut users = Vec::new();
            for user in graph.users(node) {
                let field = graph.class(user.node()).field(user.field);
                if field.is_some_and(|field| field.feeds.contains(&inverse)) {
                    users.push(user.node());
                }
            }
            self.take_at_least(least as usize, users);
        }

        // An element that is placed where two axes cross is nowhere without their grid.
        if class.is_grid_axis {
            let users = graph.users(node).iter().map(|user| user.node());
            let grids = users.filter(|&user| graph.is(user, "IFCGRID")).collect();
            self.take_at_least(1, grids);
        }
    }

    pub(super) fn fill_lists(&mut self, node: Node) {
        let graph = self.graph;
        let class = graph.class(node);
        let can_do_without = class.supertype.map(|supertype| supertype.field);

        for list in graph.edges(node).chunk_by(|a, b| a.field == b.field) {
            let field = list[0].field;
            let may_be_short = list[0].tie.is_cut() || list[0].tie == Tie::Item;
            if !may_be_short || can_do_without == Some(field) {
                continue;
            }

            let members = list.iter().map(|edge| edge.node()).collect();
            if self.take_at_least(class.least_size(field), members) {
                self.emptied.push(node);
            }
        }
    }

    /// Sees that so many of the candidates are kept, and tells whether that took any.
    fn take_at_least(&mut self, least: usize, mut candidates: Vec<Node>) -> bool {
        let count = candidates.len();
        candidates.retain(|&node| !self.is_kept(node));
        let missing = least.saturating_sub(count - candidates.len());

        candidates.sort_by_key(|&node| self.bars.is_barred(node));
        candidates.truncate(missing);
        for &node in &candidates {
            self.need(node);
        }
        !candidates.is_empty()
    }
}
