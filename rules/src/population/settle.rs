//! Brings the indexes of a population up to date, and says what a rule could notice of that.

use std::mem::discriminant;

use super::{LayoutIndex, Node, Population, State, Use};
use crate::bits::BitSet;
use crate::journal::{Key, KeySet};

/// What differs from the last time that a population was settled.
#[derive(Default)]
pub(crate) struct Changes {
    /// The instances that were added, altered or removed.
    pub(crate) instances: Vec<Node>,
    /// Everything that an evaluation would now read differently.
    pub(crate) keys: KeySet,
}

/// One reference, with the instance that it refers to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reference {
    target: Node,
    usage: Use,
}

/// The instances that moved between layouts. They are gathered first, so that the list of each
/// layout is gone through only once.
struct Moves {
    /// For each layout, whether it gained or lost an instance.
    is_affected: Vec<bool>,
    arrivals: Vec<(LayoutIndex, Node)>,
}

/// The references that came and went. They are gathered first, so that the uses of each target
/// are sorted only once.
#[derive(Default)]
struct Relinks {
    lost: Vec<Reference>,
    /// The instances whose uses changed.
    targets: BitSet,
    /// Room for the references of one instance, before and after its change.
    old: Vec<Reference>,
    new: Vec<Reference>,
}

impl Population {
    /// Indexes what was inserted and removed since the last call.
    pub(crate) fn settle(&mut self) -> Changes {
        let changed = std::mem::take(&mut self.changed);
        let mut changes = Changes::default();
        changes.instances.reserve(changed.nodes.len());
        let mut relinks = Relinks::default();
        let mut moves = Moves {
            is_affected: vec![false; self.layouts.len()],
            arrivals: Vec::with_capacity(changed.nodes.len()),
        };

        for &node in &changed.nodes {
            let old = changed.earlier.get(&node).unwrap_or(&State::Absent);
            if self.entry(node).state == *old {
                continue;
            }

            changes.instances.push(node);
            changes.keys.insert(Key::content(node));
            self.compare_entities(node, old, &mut moves, &mut changes.keys);
            self.compare_references(node, old, &mut relinks);

            if changes.keys.contains(Key::entities(node)) {
                for reference in &relinks.new {
                    changes.keys.insert(Key::users(reference.target));
                }
            }
        }

        self.apply_moves(&moves, &mut changes.keys);
        self.apply_relinks(&mut relinks, &mut changes.keys);

        for &node in &changed.nodes {
            self.free_if_unused(node);
        }
        for node in relinks.targets.iter() {
            self.free_if_unused(node as Node);
        }
        changes
    }

    /// Notes whether an instance has other entities than before, or came, went, broke or healed.
    fn compare_entities(&mut self, node: Node, old: &State, moves: &mut Moves, keys: &mut KeySet) {
        let new = &self.entries[node as usize].state;
        let has_moved = old.layout() != new.layout();
        if !has_moved && discriminant(old) == discriminant(new) {
            return;
        }

        keys.insert(Key::entities(node));
        // Only a sound instance answers when asked for its users.
        keys.insert(Key::users(node));

        if matches!(new, State::Broken(None, _)) {
            self.without_layout += 1;
        }
        if matches!(old, State::Broken(None, _)) {
            self.without_layout -= 1;
        }

        if has_moved && let Some(layout) = old.layout() {
            moves.is_affected[layout as usize] = true;
        }
        if has_moved && let Some(layout) = new.layout() {
            moves.is_affected[layout as usize] = true;
            moves.arrivals.push((layout, node));
        }
    }

    /// Notes the references that an instance lost, and adds those that it gained, not yet sorted.
    fn compare_references(&mut self, node: Node, old: &State, relinks: &mut Relinks) {
        self.list_references(node, old, &mut relinks.old);
        self.list_references(node, &self.entry(node).state, &mut relinks.new);

        for reference in &relinks.old {
            if relinks.new.binary_search(reference).is_err() {
                relinks.lost.push(*reference);
            }
        }

        for reference in &relinks.new {
            if relinks.old.binary_search(reference).is_err() {
                let target = &mut self.entries[reference.target as usize];
                target.uses.push(reference.usage);
                relinks.targets.insert(reference.target as usize);
            }
        }
    }

    /// Fills `references` with those of an instance in `state`, sorted and without repeats.
    fn list_references(&self, source: Node, state: &State, references: &mut Vec<Reference>) {
        references.clear();
        match state {
            State::Absent => {}
            State::Sound(layout, values) => {
                for (slot, value) in self.layout(*layout).slots.iter().zip(values.cells()) {
                    let attribute = slot.attribute;
                    let usage = Use { attribute, source };
                    value.each_instance(&mut |target| references.push(Reference { target, usage }));
                }
            }
            State::Broken(_, targets) => {
                let attribute = Use::UNKNOWN;
                let usage = Use { attribute, source };
                references.extend(targets.iter().map(|&target| Reference { target, usage }));
            }
        }

        references.sort_unstable();
        references.dedup();
    }

    fn apply_moves(&mut self, moves: &Moves, keys: &mut KeySet) {
        for (index, &is_affected) in moves.is_affected.iter().enumerate() {
            if !is_affected {
                continue;
            }

            let layout = Some(index as LayoutIndex);
            self.instances_by_layout[index]
                .retain(|&node| self.entries[node as usize].state.layout() == layout);
            for &entity in &self.layouts[index].entities {
                keys.insert(Key::extent(entity));
            }
        }

        for &(layout, node) in &moves.arrivals {
            self.instances_by_layout[layout as usize].push(node);
        }
    }

    /// Removes the uses that were lost, and sorts the uses of every instance that had a change.
    fn apply_relinks(&mut self, relinks: &mut Relinks, keys: &mut KeySet) {
        relinks.lost.sort_unstable();
        for lost in relinks.lost.chunk_by(|a, b| a.target == b.target) {
            let target = lost[0].target;
            let uses = &mut self.entries[target as usize].uses;
            uses.retain(|&mut usage| lost.binary_search(&Reference { target, usage }).is_err());
            relinks.targets.insert(target as usize);
        }

        for target in relinks.targets.iter().map(|it| it as Node) {
            keys.insert(Key::users(target));

            let mut uses = std::mem::take(&mut self.entries[target as usize].uses);
            uses.sort_by_key(|usage| (usage.attribute, self.entry(usage.source).id));
            self.entries[target as usize].uses = uses;
        }
    }

    /// Frees the node of an id that is neither defined nor referred to.
    fn free_if_unused(&mut self, node: Node) {
        let entry = &self.entries[node as usize];
        if entry.state != State::Absent || !entry.uses.is_empty() {
            return;
        }

        // A node can come up twice, as changed and as a target.
        if self.nodes.remove(entry.id).is_some() {
            self.free.push(node);
        }
    }
}
