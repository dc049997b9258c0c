//! Which products say that their content is in which DOCUMENT_FILE.

use part21_syntax::Id;
use rustc_hash::FxHashMap;

use crate::db::Db;
use crate::db::parsed::Parsed;
use crate::model::product_tree::ProductTree;

type Lists = FxHashMap<Id, Vec<Id>>;

/// For each file, the nodes that refer to it, by their index.
pub(super) fn holders(tree: ProductTree<'_>) -> FxHashMap<Id, Vec<usize>> {
    let db = tree.db;
    let mut items = referring_items(db);
    add_managed_documents(tree, &mut items);
    add_external_shapes(db, &mut items);

    let mut holders = FxHashMap::default();
    for (file, items) in items {
        let mut nodes = Vec::new();
        for item in items {
            // A shape stands for its definition.
            let shape = db.parse(item).filter(|it| it.is_a("PROPERTY_DEFINITION"));
            let subject = shape.and_then(|it| target(&it, "definition"));
            nodes.extend(tree.nodes_of(subject.unwrap_or(item)).map(|it| it.index()));
        }

        nodes.sort_unstable();
        nodes.dedup();
        holders.insert(file, nodes);
    }
    holders
}

fn all<'a>(db: &'a Db, entity: &str) -> impl Iterator<Item = Parsed<'a>> + use<'a> {
    let instances = db.instances_of(&[entity]);
    instances.filter_map(|located| db.parse(located.instance.id))
}

fn target(instance: &Parsed<'_>, attribute: &str) -> Option<Id> {
    instance.value(attribute)?.id()
}

/// For each document or file, the instances that it is assigned to.
fn referring_items(db: &Db) -> Lists {
    let mut items = Lists::default();
    for reference in all(db, "DOCUMENT_REFERENCE") {
        if let Some(document) = target(&reference, "assigned_document") {
            let list = items.entry(document).or_default();
            list.extend(reference.targets("items"));
        }
    }
    items
}

/// In PDM, a document is a product whose definition lists its files, and a part refers to a DOCUMENT
/// that stands for that product. A part's own definition may also list files.
fn add_managed_documents(tree: ProductTree<'_>, items: &mut Lists) {
    let mut documented: FxHashMap<usize, Vec<Id>> = FxHashMap::default();
    for equivalence in all(tree.db, "DOCUMENT_PRODUCT_ASSOCIATION") {
        if let Some(document) = target(&equivalence, "relating_document")
            && let Some(product) = target(&equivalence, "related_product")
            && let Some(parts) = items.get(&document)
        {
            for node in tree.nodes_of(product) {
                documented.entry(node.index()).or_default().extend(parts);
            }
        }
    }

    for definition in all(tree.db, "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS") {
        let node = tree.node(definition.id);
        let parts = node.and_then(|node| documented.get(&node.index()));
        for file in definition.targets("documentation_ids") {
            let list = items.entry(file).or_default();
            list.extend(parts.unwrap_or(&vec![definition.id]));
        }
    }
}

/// A file may also be a property that has the same representation as a product's shape.
fn add_external_shapes(db: &Db, items: &mut Lists) {
    let (mut files, mut shapes) = (Lists::default(), Lists::default());
    for link in all(db, "PROPERTY_DEFINITION_REPRESENTATION") {
        let (Some(property), Some(representation)) = (
            link.follow("definition"),
            target(&link, "used_representation"),
        ) else {
            continue;
        };

        if property.is_a("PRODUCT_DEFINITION_SHAPE") {
            shapes.entry(representation).or_default().push(property.id);
        } else if let Some(file) = property.follow("definition")
            && file.is_a("DOCUMENT_FILE")
        {
            files.entry(file.id).or_default().push(representation);
        }
    }

    for (file, representations) in files {
        let own_shapes = representations.iter().filter_map(|it| shapes.get(it));
        items.entry(file).or_default().extend(own_shapes.flatten());
    }
}
