//! The checks for a category, an id or a relationship that is written twice.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Check, on_category};
use crate::base::code::Code;
use crate::base::finding::{Finding, Target};
use crate::base::wording::quoted;
use crate::model::categories::{Category, Graph, Relationship};

impl<'a> Check<'a> {
    /// The PDM usage guide tells categories by their names, and the ARM by their ids.
    pub(super) fn repeats(&mut self) {
        if self.vocabulary.follows_pdm {
            self.repeated_categories(|category| Some(category.name()), repeated_name);
        } else if self.vocabulary.is_arm() {
            self.repeated_categories(|category| category.identifier.as_deref(), repeated_id);
        } else {
            return;
        }
        self.repeated_relationships();
    }

    fn repeated_categories(
        &mut self,
        key: fn(&'a Category) -> Option<&'a str>,
        finding: fn(&Category, &Category) -> Finding,
    ) {
        let mut firsts: FxHashMap<&str, &Category> = FxHashMap::default();
        firsts.reserve(self.graph.categories.len());

        for category in self.graph.categories.iter().filter(|it| it.is_sure) {
            let Some(key) = key(category) else {
                continue;
            };
            let first = *firsts.entry(key).or_insert(category);
            if first.id != category.id {
                let finding = finding(category, first).with_clues(None, [first.id]);
                self.findings.push((category.slot, finding));
            }
        }
    }

    fn repeated_relationships(&mut self) {
        let graph = self.graph;
        let mut firsts = FxHashMap::default();

        for link in graph.relationships.iter().filter(|it| it.is_sure) {
            // Most categories have one parent, and these need no look-up.
            if graph.categories[link.child].up.len() == 1 {
                continue;
            }
            match firsts.entry((link.parent, link.child)) {
                Entry::Vacant(entry) => {
                    entry.insert(link);
                }
                Entry::Occupied(first) => {
                    let finding = repeated_relationship(graph, link, first.get());
                    self.findings.push((link.slot, finding));
                }
            }
        }
    }
}

fn repeated_name(category: &Category, first: &Category) -> Finding {
    let name = quoted(category.name());
    let message = format!(
        "{name} already exists as {}; the PDM usage guide wants one instance of each category, \
         listing all its products",
        first.id
    );
    on_category(category, Code::CategoryDuplicate, message)
        .related_to(Target::Instance(first.id), format!("the first {name}"))
}

fn repeated_id(category: &Category, first: &Category) -> Finding {
    let id = quoted(category.identifier.as_deref().unwrap_or_default());
    let message = format!(
        "{} has the id {id}, as {} does already; an id is what tells one category from another",
        quoted(category.name()),
        first.mention()
    );
    Finding::new(Code::CategoryDuplicate, category.head, message)
        .inside(Some(category.id))
        .related_to(Target::Instance(first.id), format!("the first with {id}"))
}

fn repeated_relationship(graph: &Graph, link: &Relationship, first: &Relationship) -> Finding {
    let message = format!(
        "{} already puts {} under {}; a reader may show it there twice",
        first.id,
        graph.categories[link.child].mention(),
        graph.categories[link.parent].mention()
    );
    Finding::new(Code::CategoryDuplicate, link.head, message)
        .inside(Some(link.id))
        .related_to(Target::Instance(first.id), "the first such relationship")
        .with_clues(None, [first.id])
}
