//! Brings the indexes of a population up to date, and says what a rule could notice of that.

use std::mem::discriminant;
use std::sync::Arc;

use super::{Node, Population, State, Use};
use crate::journal::{Key, KeySet};
use crate::shape::Shape;

pub(crate) struct Changes {
    /// The instances that were added, altered or removed.
    pub(crate) instances: Vec<Node>,
    pub(crate) keys: KeySet,
}

impl Population {
    pub(crate) fn settle(&mut self) -> Changes {
        let mut changes = Changes {
            instances: Vec::new(),
            keys: KeySet::default(),
        };
        let changed = std::mem::take(&mut self.changed);
        let (mut lost, mut targets) = (Vec::new(), Vec::new());
        let (mut old_uses, mut new_uses) = (Vec::new(), Vec::new());
        let mut is_reshaped = vec![false; self.shapes.len()];
        let mut joined = Vec::new();
        for &(node, ref old) in &changed {
            self.entries[node as usize].is_changed = false;
            let new = &self.entries[node as usize].state;
            if old == new {
                continue;
            }
            changes.instances.push(node);
            changes.keys.insert(Key::content(node));
            if (discriminant(old), old.shape()) != (discriminant(new), new.shape()) {
                changes.keys.insert(Key::kind(node));
                changes.keys.insert(Key::users(node));
                let is_shapeless =
                    |state: &State| usize::from(matches!(state, State::Broken(None, _)));
                self.shapeless = self.shapeless + is_shapeless(new) - is_shapeless(old);
            }
            if old.shape() != new.shape() {
                old.shape()
                    .into_iter()
                    .chain(new.shape())
                    .for_each(|shape| is_reshaped[shape as usize] = true);
                joined.extend(new.shape().map(|shape| (shape, node)));
            }
            uses(&self.shapes, node, old, &mut old_uses);
            uses(&self.shapes, node, new, &mut new_uses);
            lost.extend(
                old_uses
                    .iter()
                    .filter(|it| new_uses.binary_search(it).is_err()),
            );
            for &(target, gained) in new_uses
                .iter()
                .filter(|it| old_uses.binary_search(it).is_err())
            {
                self.entries[target as usize].users.push(gained);
                targets.push(target);
            }
        }
        self.regroup(&is_reshaped, &joined, &mut changes.keys);
        self.reindex(lost, &mut targets, &mut changes.keys);
        for node in changed.iter().map(|(node, _)| *node).chain(targets) {
            let entry = &self.entries[node as usize];
            if entry.state == State::Absent
                && entry.users.is_empty()
                && self.nodes.remove(&entry.id).is_some()
            {
                self.free.push(node);
            }
        }
        changes
    }

    fn regroup(&mut self, is_reshaped: &[bool], joined: &[(u32, Node)], keys: &mut KeySet) {
        for index in (0..is_reshaped.len()).filter(|&index| is_reshaped[index]) {
            self.members[index]
                .retain(|&node| self.entries[node as usize].state.shape() == Some(index as u32));
            self.shapes[index]
                .entities
                .iter()
                .for_each(|&entity| keys.insert(Key::extent(entity)));
        }
        for &(shape, node) in joined {
            self.members[shape as usize].push(node);
        }
    }

    /// `targets` are the instances that gained users; those that lost some are added.
    fn reindex(&mut self, mut lost: Vec<(Node, Use)>, targets: &mut Vec<Node>, keys: &mut KeySet) {
        lost.sort_unstable();
        for group in lost.chunk_by(|a, b| a.0 == b.0) {
            let target = group[0].0;
            self.entries[target as usize]
                .users
                .retain(|it| group.binary_search(&(target, *it)).is_err());
            targets.push(target);
        }
        targets.sort_unstable();
        targets.dedup();
        for &target in targets.iter() {
            keys.insert(Key::users(target));
            let mut users = std::mem::take(&mut self.entries[target as usize].users);
            users.sort_by_key(|it| (it.attribute, self.entry(it.source).id));
            self.entries[target as usize].users = users;
        }
    }
}

/// Fills `uses` with each reference of an instance and its target, sorted and without repeats.
fn uses(shapes: &[Arc<Shape>], source: Node, state: &State, uses: &mut Vec<(Node, Use)>) {
    uses.clear();
    match state {
        State::Absent => {}
        State::Sound(shape, values) => {
            for (slot, value) in shapes[*shape as usize].slots.iter().zip(values) {
                value.each_instance(&mut |target| {
                    uses.push((
                        target,
                        Use {
                            attribute: slot.attribute,
                            source,
                        },
                    ))
                });
            }
        }
        State::Broken(_, targets) => uses.extend(targets.iter().map(|&target| {
            (
                target,
                Use {
                    attribute: Use::UNKNOWN,
                    source,
                },
            )
        })),
    }
    uses.sort_unstable();
    uses.dedup();
}
