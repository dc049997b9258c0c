//! What a change to the tree must not do. Each of these refuses the plan, with its reason.

use std::collections::BTreeSet;

use part21_syntax::Id;

use crate::authoring::plan::Plan;
use crate::base::wording::{quoted, with_article};
use crate::dialect::vocabulary::contradict;
use crate::model::categories::{Category, Product};
use crate::model::label::entity_name;

/// The instances of a category that the user named, of which there is at least one.
pub(super) fn instances<'a>(plan: &Plan<'a>, name: &str) -> Option<Vec<&'a Category>> {
    let indices = plan.graph.named(name).iter();
    let instances: Vec<&Category> = indices.map(|&it| &plan.graph.categories[it]).collect();

    if instances.is_empty() {
        return plan.refuse(format!("the file has no category {}", quoted(name)));
    }
    if let Some(faulty) = instances.iter().find(|it| !it.is_sure) {
        return plan.refuse(format!(
            "{} has a mistake; mend that first",
            faulty.mention()
        ));
    }
    Some(instances)
}

/// The instance of a category under which another can go.
pub(super) fn parent_instance(plan: &Plan<'_>, name: &str) -> Option<Id> {
    let first = instances(plan, name)?[0];
    Some(plan.existing(name).unwrap_or(first).id)
}

/// The products that the user named.
pub(super) fn products<'a>(plan: &Plan<'a>, ids: &[Id]) -> Option<Vec<&'a Product>> {
    let mut products = Vec::new();
    for &id in ids {
        let Some(product) = plan.graph.product(id) else {
            return plan.refuse(format!("{id} is not a product"));
        };
        if !product.is_sure {
            return plan.refuse(format!(
                "{}, or a statement that classifies it, has a mistake; mend that first",
                product.mention()
            ));
        }
        products.push(product);
    }
    Some(products)
}

pub(super) fn check_new_name(plan: &Plan<'_>, name: &str) -> Option<()> {
    if name.trim().is_empty() {
        return plan.refuse("a category needs a name");
    }
    Some(())
}

/// None of `names` may come below one that excludes it.
pub(super) fn check_compatible(plan: &Plan<'_>, names: &BTreeSet<&str>, parent: Id) -> Option<()> {
    if plan
        .vocabulary
        .profile
        .is_some_and(|it| it.takes_any_name())
    {
        return Some(());
    }

    for above in plan.upwards(&[parent])? {
        let upper = plan.name(above);
        if let Some(lower) = names.iter().find(|it| contradict(it, upper)) {
            return plan.refuse(format!(
                "{} would be below {}, and nothing can be both",
                quoted(lower),
                quoted(upper)
            ));
        }
    }
    Some(())
}

/// In PLCS, a category or the nearest kind above it must be for the product's entity.
pub(super) fn check_kind(plan: &Plan<'_>, product: &Product, name: &str) -> Option<()> {
    if !plan.vocabulary.is_plcs() {
        return Some(());
    }

    let db = &plan.snapshot.db;
    let own: Vec<Id> = plan.instances(name).take(1).collect();
    let mut names = plan.upwards(&own)?.into_iter().map(|it| plan.name(it));
    let Some((kind, false)) = names.find_map(|it| Some((it, product.is_of_kind(db, it)?))) else {
        return Some(());
    };

    plan.refuse(format!(
        "{} is {}, and in PLCS {} is for another kind of product",
        product.mention(),
        with_article(&entity_name(db, product.id)?),
        quoted(kind)
    ))
}

/// No product may leave a category but those that are `excused`.
pub(super) fn check_departures(plan: &Plan<'_>, excused: &BTreeSet<&str>) -> Option<()> {
    for (product, name) in plan.departures() {
        if !excused.contains(name) {
            return plan.refuse(format!(
                "{} would have to leave {}; classify it anew first, if that is what you want",
                plan.graph.product(product)?.mention(),
                quoted(name)
            ));
        }
    }
    Some(())
}

/// Two categories that each have such a thing as an ID_ATTRIBUTE cannot become one.
pub(super) fn check_users(plan: &Plan<'_>, merged: &[&Category], target: Id) -> Option<()> {
    let db = &plan.snapshot.db;
    let mut ids: Vec<Id> = merged.iter().map(|it| it.id).chain([target]).collect();
    ids.sort_unstable();

    let mut kinds = BTreeSet::new();
    for link in db.links_to(&ids) {
        let is_single = ["ID_ATTRIBUTE", "NAME_ATTRIBUTE", "DESCRIPTION_ATTRIBUTE"]
            .into_iter()
            .find(|entity| db.is_a(link.user, entity));
        if is_single.is_some_and(|entity| !kinds.insert(entity)) {
            return plan.refuse(format!(
                "{} would be the second of its kind on one category; delete one first",
                plan.mention(Some(link.user.id))
            ));
        }
    }
    Some(())
}
