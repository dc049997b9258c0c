//! The supertypes and subtypes of an entity.

use part21_analysis::ide::{self, Declaration, HierarchyEntity};
use serde::Deserialize;
use serde_json::json;
use tower_lsp::lsp_types::{SymbolKind, TypeHierarchyItem, Url};

use super::declarations;
use crate::lsp::convert::View;

/// The entity named at an offset, or the entities of the instance there.
pub fn prepare_type_hierarchy(view: &View, offset: u32) -> Option<Vec<TypeHierarchyItem>> {
    let entities = ide::hierarchy_entities_at(&view.snapshot, offset);
    if entities.is_empty() {
        return None;
    }
    Some(items(view, entities))
}

/// The entities directly above an item.
pub fn supertypes(view: &View, item: &TypeHierarchyItem) -> Option<Vec<TypeHierarchyItem>> {
    let entity = ide::hierarchy_entity_named(&view.snapshot, &item.name)?;
    Some(items(view, entity.supertypes()))
}

/// The entities directly below an item.
pub fn subtypes(view: &View, item: &TypeHierarchyItem) -> Option<Vec<TypeHierarchyItem>> {
    let entity = ide::hierarchy_entity_named(&view.snapshot, &item.name)?;
    Some(items(view, entity.subtypes()))
}

/// The document whose schema an item is from. The item's own `uri` is that of the schema's text.
pub fn document_of_item(item: &TypeHierarchyItem) -> Option<Url> {
    Url::deserialize(item.data.as_ref()?.get("uri")?).ok()
}

fn items(view: &View, entities: Vec<HierarchyEntity>) -> Vec<TypeHierarchyItem> {
    let items = entities.iter().filter_map(|entity| item(view, entity));
    items.collect()
}

fn item(view: &View, entity: &HierarchyEntity) -> Option<TypeHierarchyItem> {
    let declaration = Declaration::Entity(entity.id);
    let location = declarations::locate(&entity.schema, entity.path.clone(), declaration)?;

    Some(TypeHierarchyItem {
        name: entity.name().to_owned(),
        kind: SymbolKind::CLASS,
        tags: None,
        detail: entity.meaning(),
        uri: location.uri,
        range: location.range,
        selection_range: location.range,
        data: Some(json!({ "uri": view.uri })),
    })
}
