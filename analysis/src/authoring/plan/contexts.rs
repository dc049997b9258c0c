//! A definition's context says what kind of product it defines, so it changes with the category.

use std::collections::{BTreeMap, BTreeSet};

use part21_syntax::{Edit, Id, string};

use super::Plan;
use crate::authoring::place::Place;
use crate::db::parsed::Parsed;
use crate::model::categories::Category;

const CONTEXT: &str = "PRODUCT_DEFINITION_CONTEXT";

/// How many of the file's contexts are tried before a new one is written.
const MAX_CANDIDATES: usize = 100;

/// A kind of product, with the names of the contexts of its definitions, the usual one first.
#[derive(PartialEq)]
struct Kind {
    category: &'static str,
    contexts: &'static [&'static str],
}

const fn kind(category: &'static str, contexts: &'static [&'static str]) -> Kind {
    Kind { category, contexts }
}

const PART: Kind = kind("part", &["part definition"]);

const DOCUMENT: Kind = kind(
    "document",
    &[
        "digital document definition",
        "physical document definition",
    ],
);

/// The rules of AP214 tie a context to each of these too.
const AP214_KINDS: &[Kind] = &[
    kind("functionality", &["functional definition"]),
    kind("conceptual product", &["conceptual definition"]),
    kind("alternative solution", &["alternative definition"]),
    kind("requirement", &["design constraint definition"]),
    kind("physically realized product", &["physical occurrence"]),
];

impl Plan<'_> {
    /// Gives the definitions of each product that becomes another kind a context of that kind.
    pub(super) fn write_contexts(&mut self) -> Option<()> {
        if self.vocabulary.is_arm() {
            return Some(());
        }

        // By the context that they have and the name that they need.
        let mut groups: BTreeMap<(Id, &str), BTreeSet<Id>> = BTreeMap::new();
        for (&product, planned) in &self.memberships {
            let old = self.kind_of(&self.written_categories(product));
            let new = self.kind_of(planned);
            if old == new {
                continue;
            }

            if *new == DOCUMENT && self.is_in_assembly(product) {
                return self.refuse(format!(
                    "{} has components or is one, and so cannot be a document",
                    self.graph.product(product)?.mention()
                ));
            }

            for (definition, context) in self.contexts_of(product) {
                let name = context.text("name").unwrap_or_default();
                // Exporters call a part's context what they like.
                let suits = if *new == PART {
                    !old.contexts.contains(&name.as_str())
                } else {
                    new.contexts.contains(&name.as_str())
                };
                if !suits {
                    let group = groups.entry((context.id, new.contexts[0]));
                    group.or_default().insert(definition);
                }
            }
        }

        for ((context, name), definitions) in groups {
            self.change_context(context, name, &definitions)?;
        }
        Some(())
    }

    fn kind_of(&self, categories: &BTreeSet<Id>) -> &'static Kind {
        let names: Vec<&str> = categories.iter().map(|&id| self.name(id)).collect();
        self.kind_named(&names)
    }

    /// Whether the definitions of a category's products would need other contexts under a new name.
    pub fn renaming_changes_contexts(&self, category: &Category, name: &str) -> bool {
        let mut products = category
            .products
            .iter()
            .map(|&it| self.graph.products[it].id);
        self.kind_named(&[category.name()]) != self.kind_named(&[name])
            && products.any(|product| !self.contexts_of(product).is_empty())
    }

    fn is_in_assembly(&self, product: Id) -> bool {
        let tree = self.snapshot.product_tree();
        let mut nodes = tree.nodes_of(product);
        nodes.any(|node| node.components().len() + node.parents().len() > 0)
    }

    fn kind_named(&self, names: &[&str]) -> &'static Kind {
        let is_ap214 = self.vocabulary.profile.is_some_and(|it| it.name == "ap214");
        let others = if is_ap214 { AP214_KINDS } else { &[] };

        let mut kinds = [&PART, &DOCUMENT].into_iter().chain(others);
        let own = kinds.find(|kind| names.contains(&kind.category));
        own.unwrap_or(&PART)
    }

    /// The definitions of a product, each with its context.
    fn contexts_of(&self, product: Id) -> Vec<(Id, Parsed<'_>)> {
        let structure = self.snapshot.product_tree().structure;

        let mut found = Vec::new();
        for item in structure.items_of(product) {
            if let Some(definition) = self.snapshot.db.parse(structure.items[item].id)
                && let Some(context) = definition.follow("frame_of_reference")
                && context.is_a(CONTEXT)
            {
                found.push((definition.id, context));
            }
        }
        found
    }

    fn change_context(&mut self, old: Id, name: &str, definitions: &BTreeSet<Id>) -> Option<()> {
        let db = &self.snapshot.db;
        let context = db.parse(old)?;

        if db
            .links_to(&[old])
            .all(|it| definitions.contains(&it.user.id))
        {
            let (_, written) = self.parameter(old, "APPLICATION_CONTEXT_ELEMENT", "name")?;
            self.edits
                .push(Edit::replace(written.span(), string::encode(name)));
            return Some(());
        }

        let new = match like(&context, name) {
            Some(id) => id,
            None => self.copy_context(&context, name)?,
        };
        for &definition in definitions {
            let (_, frame) =
                self.parameter(definition, "PRODUCT_DEFINITION", "frame_of_reference")?;
            self.edits
                .push(Edit::replace(frame.span(), new.to_string()));
        }
        Some(())
    }

    fn copy_context(&mut self, context: &Parsed<'_>, name: &str) -> Option<Id> {
        let application = context.value("frame_of_reference")?.id()?;
        let stage = context.value("life_cycle_stage")?.text().into_owned();
        if stage.contains(string::is_undecoded) {
            return None;
        }

        let id = self.author.free_id()?;
        let parameters = [string::encode(name), application.to_string(), stage];
        self.author
            .write(Place::Last(&[CONTEXT]), id, CONTEXT, &parameters);
        Some(id)
    }
}

/// The file's context that has this name, and the same stage of life as `context`.
fn like(context: &Parsed<'_>, name: &str) -> Option<Id> {
    let db = context.db;
    let stage = context.text("life_cycle_stage");

    let all = db.instances_of(&[CONTEXT]).take(MAX_CANDIDATES);
    all.filter_map(|located| db.parse(located.instance.id))
        .find(|it| it.text("name").as_deref() == Some(name) && it.text("life_cycle_stage") == stage)
        .map(|it| it.id)
}
