//! Which category will be above which, and the changes to that.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use super::Plan;

/// Plans are made at every move of the cursor, so none climbs through more relationships than this
/// at a time.
const MAX_CLIMB: usize = 500;

impl Plan<'_> {
    /// The file's relationships that will put a category under another, each with that other.
    pub fn links_above(&self, category: Id) -> impl Iterator<Item = (Id, Id)> {
        let upward = self.graph.category(category).into_iter();
        upward
            .flat_map(|it| &it.up)
            .map(|&link| &self.graph.relationships[link])
            .filter(|link| !self.deleted.contains(&link.id))
            .map(|link| match self.relinked.get(&link.id) {
                Some(&parent) => (link.id, parent),
                None => (link.id, self.graph.categories[link.parent].id),
            })
    }

    /// The categories that will be right above a category, once for each relationship.
    pub fn parents(&self, category: Id) -> impl Iterator<Item = Id> {
        let written = self.links_above(category).map(|(_, parent)| parent);
        let planned = self
            .links
            .range((category, Id(0))..=(category, Id(u64::MAX)));
        written.chain(planned.map(|&(_, parent)| parent))
    }

    /// Whether a category will be below another.
    pub fn has_parent(&self, category: Id) -> bool {
        self.parents(category).next().is_some()
    }

    /// The categories in `start` and all above them, nearest first; `None` if they are too many.
    pub fn upwards(&self, start: &[Id]) -> Option<Vec<Id>> {
        let mut found = start.to_vec();
        let mut seen: FxHashSet<Id> = start.iter().copied().collect();

        let mut steps_left = MAX_CLIMB;
        let mut next = 0;
        while let Some(&category) = found.get(next) {
            for parent in self.parents(category) {
                if steps_left == 0 {
                    let reason = format!("a category has more than {MAX_CLIMB} others above it");
                    return self.refuse(reason);
                }
                steps_left -= 1;
                if seen.insert(parent) {
                    found.push(parent);
                }
            }
            next += 1;
        }
        Some(found)
    }

    /// Whether `upper` is `lower` or above it.
    pub fn is_above(&self, upper: Id, lower: Id) -> Option<bool> {
        Some(self.upwards(&[lower])?.contains(&upper))
    }

    /// Whether a category has this name, or is below one that has.
    pub fn is_within(&self, category: Id, name: &str) -> Option<bool> {
        let above = self.upwards(&[category])?;
        Some(above.into_iter().any(|it| self.name(it) == name))
    }

    /// Puts `child` below `parent` unless that would close a cycle, and tells whether it is then
    /// below it.
    pub fn link(&mut self, parent: Id, child: Id) -> Option<bool> {
        if self.is_above(child, parent)? {
            return Some(false);
        }
        if !self.is_above(parent, child)? {
            self.links.insert((child, parent));
        }
        Some(true)
    }

    /// Takes `child` from below the `old` parents, and puts it below those of the `new` ones that
    /// close no cycle. Its relationships are used again, since they may have a name or users.
    pub fn reparent(&mut self, child: Id, old: &[Id], new: &[Id]) -> Option<()> {
        let mut spare = Vec::new();
        for (link, parent) in self.links_above(child) {
            if old.contains(&parent) {
                spare.push(link);
            }
        }
        self.deleted.extend(&spare);
        for &parent in old {
            self.links.remove(&(child, parent));
        }

        let mut spare = spare.into_iter();
        for &parent in new {
            if self.is_above(child, parent)? || self.is_above(parent, child)? {
                continue;
            }
            if let Some(link) = spare.next() {
                self.deleted.remove(&link);
                self.relinked.insert(link, parent);
            } else {
                self.links.insert((child, parent));
            }
        }
        Some(())
    }
}
