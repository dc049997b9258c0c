//! The product that something is added to.

use part21_schema::Builtin;
use part21_syntax::Id;

use super::recipes::{self, Recipes};
use crate::authoring::place::is_of_product;
use crate::db::parsed::Parsed;
use crate::model::identity::Identity;
use crate::snapshot::Snapshot;

/// How many assignments to one instance are looked at.
const MAX_ASSIGNMENTS: usize = 64;

/// How many products, versions and definitions around a cursor are looked at.
const MAX_NEARBY: usize = 60;

/// A product, with its version and definition where it is clear which are meant.
pub(crate) struct Subject<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) builtin: Builtin,
    pub(super) recipes: &'static Recipes,
    pub product: Id,
    pub(super) version: Option<Id>,
    pub(super) definition: Option<Id>,
    /// Where the instance is that the subject was found by.
    pub(super) offset: u32,
}

impl<'a> Subject<'a> {
    /// `id` is a product, a version or a definition, in a schema that has recipes.
    pub fn of(snapshot: &'a Snapshot, id: Id) -> Option<Subject<'a>> {
        let located = snapshot.instance(id)?;
        if !is_of_product(snapshot.layout(located.instance)?) {
            return None;
        }
        let builtin = snapshot.db.dialect.known_schema()?.builtin?;
        let recipes = recipes::of(builtin)?;

        let (product, version, definition) = lineage(snapshot, id)?;
        let ids = [Some(product), version, definition];
        let is_sound = ids.into_iter().flatten().all(|id| is_usable(snapshot, id));
        if !is_sound || snapshot.category_graph().product(product).is_none() {
            return None;
        }

        Some(Subject {
            snapshot,
            builtin,
            recipes,
            product,
            version,
            definition,
            offset: located.name.start,
        })
    }

    /// The products around `offset`, each once: the nearest above it, and then the others by their
    /// distance.
    pub fn near(snapshot: &'a Snapshot, offset: u32, max: usize) -> Vec<Subject<'a>> {
        let nearest = snapshot.db.nearest(offset, Some(&is_of_product));
        let mut nearby: Vec<_> = nearest.take(MAX_NEARBY).collect();
        if let Some(above) = nearby.iter().position(|it| it.name.start < offset) {
            nearby[..=above].rotate_right(1);
        }

        let mut subjects: Vec<Subject<'a>> = Vec::new();
        for located in nearby {
            if subjects.len() == max {
                break;
            }
            if let Some(subject) = Subject::of(snapshot, located.instance.id)
                && subjects.iter().all(|it| it.product != subject.product)
            {
                subjects.push(subject);
            }
        }
        subjects
    }

    /// `'piston' (P-110, A)`
    pub fn label(&self) -> String {
        let identity = Identity::read(&self.snapshot.db, self.product, self.version);
        identity
            .describe()
            .unwrap_or_else(|| self.product.to_string())
    }

    /// Whether the product is in a category of this name.
    pub(super) fn is_in(&self, name: &str) -> bool {
        let graph = self.snapshot.category_graph();
        let own = graph.product(self.product).into_iter();
        own.flat_map(|product| &product.categories)
            .any(|&index| graph.categories[index].name() == name)
    }

    /// The instances of any of these entities that refer to `id`.
    pub(super) fn users(&self, id: Id, entities: &[&str]) -> Vec<Id> {
        let db = &self.snapshot.db;
        db.links_to(&[id])
            .filter(|link| entities.iter().any(|entity| db.is_a(link.user, entity)))
            .map(|link| link.user.id)
            .take(MAX_ASSIGNMENTS)
            .collect()
    }

    /// Whether an assignment of one of these entities gives `id` a role with `word` in its name.
    pub(super) fn has_role(&self, id: Id, entities: &[&str], word: &str) -> bool {
        let db = &self.snapshot.db;
        let mut roles = Vec::new();
        for assignment in self.users(id, entities) {
            roles.extend(db.targets(assignment, "role"));
            // In PLCS, the role is a class.
            for classification in self.users(assignment, &["CLASSIFICATION_ASSIGNMENT"]) {
                roles.extend(db.targets(classification, "assigned_class"));
            }
        }

        roles
            .into_iter()
            .filter_map(|role| db.parse(role)?.text("name"))
            .any(|name| name.to_ascii_lowercase().contains(word))
    }

    /// The nearest instances of an entity, for a look at their values.
    pub(super) fn nearest(&self, entity: &str, max: usize) -> Vec<Parsed<'a>> {
        let db = &self.snapshot.db;
        let Some(entity) = db.layouts().and_then(|it| it.schema.entity_id(entity)) else {
            return Vec::new();
        };

        db.nearest(self.offset, Some(&|layout| layout.is_a(entity)))
            .take(max)
            .filter_map(|located| db.parse(located.instance.id))
            .collect()
    }
}

/// The product, version and definition that an instance is or stands for. Where there are several
/// versions or definitions, none is guessed.
fn lineage(snapshot: &Snapshot, id: Id) -> Option<(Id, Option<Id>, Option<Id>)> {
    let structure = snapshot.product_tree().structure;
    let items = structure.items_of(id);
    if let [first, others @ ..] = &items[..]
        && let Some(version) = structure.items[*first].version
    {
        let item = &structure.items[*first];
        if others.is_empty() {
            return Some((item.product, Some(version), Some(item.id)));
        }
        let is_one_version = others
            .iter()
            .all(|&it| structure.items[it].version == Some(version));
        return Some((item.product, item.version.filter(|_| is_one_version), None));
    }

    // A product without a definition, as a document often is.
    let db = &snapshot.db;
    if let Some(product) = db.targets(id, "of_product").next() {
        return Some((product, Some(id), None));
    }
    let ids = [id];
    let mut versions = db
        .links_to(&ids)
        .filter(|&link| db.attribute_of(link) == Some("of_product"));
    match (versions.next(), versions.next()) {
        (Some(only), None) => Some((id, Some(only.user.id), None)),
        _ => Some((id, None, None)),
    }
}

/// Whether a new instance may refer to `id` as a product, a version or a definition.
fn is_usable(snapshot: &Snapshot, id: Id) -> bool {
    let mut definitions = snapshot.definitions(id);
    let (Some(only), None) = (definitions.next(), definitions.next()) else {
        return false;
    };
    only.instance.is_trusted() && snapshot.layout(only.instance).is_some_and(is_of_product)
}
