//! What is in an IFC project, place or element, beyond the components that its tree shows.

use super::Growth;
use crate::edits::extract::graph::Node;

/// The relationships that list what is in something: the entity, the attribute that has the holder,
/// and the one that has the list.
#[rustfmt::skip]
const HOLDINGS: &[(&str, &str, &str)] = &[
    ("IFCRELAGGREGATES", "RelatingObject", "RelatedObjects"),
    ("IFCRELNESTS", "RelatingObject", "RelatedObjects"),
    ("IFCRELCONTAINEDINSPATIALSTRUCTURE", "RelatingStructure", "RelatedElements"),
    ("IFCRELDECLARES", "RelatingContext", "RelatedDefinitions"),
];

impl Growth<'_> {
    /// Takes the types that a project declares, and the elements whose entities the schema lacks.
    pub(super) fn take_contents(&mut self, mut holders: Vec<Node>) {
        let graph = self.graph;
        while let Some(holder) = holders.pop() {
            for &(entity, own, list) in HOLDINGS {
                let relationships = graph.users_by(holder, entity, own);
                for member in relationships.flat_map(|it| graph.targets(it, list)) {
                    if !self.is_kept(member) && !self.bars.is_barred(member) {
                        self.need(member);
                        holders.push(member);
                    }
                }
            }
        }
    }
}
