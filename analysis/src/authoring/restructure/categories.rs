//! Adding, renaming, moving, merging and removing categories.

use std::collections::BTreeSet;

use part21_syntax::Id;

use super::Parent;
use super::guards::{
    check_compatible, check_departures, check_kind, check_new_name, check_users, instances,
    parent_instance,
};
use crate::authoring::plan::Plan;
use crate::base::wording::quoted;
use crate::model::categories::{Category, Product};

pub(super) fn add<'a>(plan: &mut Plan<'a>, name: &'a str, parent: &Parent) -> Option<()> {
    check_new_name(plan, name)?;
    if !plan.graph.named(name).is_empty() {
        let reason = format!("the file has {} already; move that instead", quoted(name));
        return plan.refuse(reason);
    }

    let category = plan.new_category(name)?;
    if let Parent::Category(parent) = parent {
        let parent = parent_instance(plan, parent)?;
        check_compatible(plan, &BTreeSet::from([name]), parent)?;
        plan.link(parent, category)?;
    }
    Some(())
}

pub(super) fn rename<'a>(plan: &mut Plan<'a>, old: &str, new: &'a str) -> Option<()> {
    check_new_name(plan, new)?;
    let instances = instances(plan, old)?;
    if old == new {
        return Some(());
    }

    let graph = plan.graph;
    let mut kin = graph
        .upwards(graph.named(old))
        .chain(graph.downwards(graph.named(old)));
    let is_in_line = kin.any(|it| graph.categories[it].name() == new);
    if is_in_line || (plan.vocabulary.follows_pdm && !graph.named(new).is_empty()) {
        let reason = format!(
            "the file has {} already; merge the two instead",
            quoted(new)
        );
        return plan.refuse(reason);
    }

    for category in instances {
        if plan.renaming_changes_contexts(category, new) {
            let reason =
                "that would make its products another kind of product; classify them instead";
            return plan.refuse(reason);
        }
        plan.rename(category.id, new);
    }
    Some(())
}

pub(super) fn relocate(
    plan: &mut Plan<'_>,
    name: &str,
    parent: &Parent,
    from: Option<&Parent>,
) -> Option<()> {
    let graph = plan.graph;
    let mut moved = instances(plan, name)?;
    moved.retain(|it| from.is_none_or(|from| is_right_below(plan, it.id, from)));
    // Some exporters write `part › part`, of which the lower goes along with the upper.
    moved.retain(|it| plan.parents(it.id).all(|parent| plan.name(parent) != name));
    plan.check_size(moved.len())?;
    let old_names = inherited_names(plan, &moved)?;

    let indices: Vec<usize> = moved
        .iter()
        .filter_map(|it| graph.category_index(it.id))
        .collect();
    let subtree: Vec<usize> = graph.downwards(&indices).collect();
    let mut new = Vec::new();
    if let Parent::Category(parent) = parent {
        let parent = parent_instance(plan, parent)?;
        if plan.is_within(parent, name)? {
            return plan.refuse(format!(
                "{} cannot go under itself or one below it",
                quoted(name)
            ));
        }
        let names = subtree.iter().map(|&it| graph.categories[it].name());
        check_compatible(plan, &names.collect(), parent)?;
        new.push(parent);
    }

    for category in moved {
        let mut old: Vec<Id> = plan.parents(category.id).collect();
        if let Some(Parent::Category(from)) = from {
            old.retain(|&it| plan.name(it) == from);
        }
        plan.reparent(category.id, &old, &new)?;
    }
    if !new.is_empty() {
        settle(plan, &subtree)?;
    }
    check_departures(plan, &old_names)
}

pub(super) fn merge<'a>(plan: &mut Plan<'a>, name: &'a str, into: &'a str) -> Option<()> {
    let graph = plan.graph;
    let merged = instances(plan, name)?;
    plan.check_size(merged.len())?;
    let target = parent_instance(plan, into)?;
    if name == into {
        return plan.refuse("a category cannot be merged into itself");
    }
    check_users(plan, &merged, target)?;
    let mut old_names = inherited_names(plan, &merged)?;
    old_names.insert(name);

    let mut below: Vec<usize> = graph.downwards(graph.named(name)).collect();
    below.retain(|&it| ![name, into].contains(&graph.categories[it].name()));
    let names = below.iter().map(|&it| graph.categories[it].name());
    check_compatible(plan, &names.collect(), target)?;

    for category in &merged {
        for child in children(plan, category) {
            // The target may be below what is merged into it, and then takes its place.
            let mut new = vec![target];
            if plan.name(child) == into || plan.is_above(child, target)? {
                new = plan.parents(category.id).collect();
            }
            plan.reparent(child, &[category.id], &new)?;
        }
        plan.delete_category(category);
        plan.replace(category.id, target);
    }

    let products = release(plan, &merged);
    for product in &products {
        check_kind(plan, product, into)?;
    }
    let ids: Vec<Id> = products.iter().map(|it| it.id).collect();
    if !ids.is_empty() {
        plan.classify_all(&ids, into)?;
    }
    settle(plan, &below)?;

    if plan.instances(name).next().is_some() {
        let (name, into) = (quoted(name), quoted(into));
        let reason = format!("the products of {into} need {name} too, so that has to stay");
        return plan.refuse(reason);
    }
    check_departures(plan, &old_names)
}

pub(super) fn remove(plan: &mut Plan<'_>, name: &str) -> Option<()> {
    let removed = instances(plan, name)?;
    plan.check_size(removed.len())?;

    for &category in &removed {
        remove_instance(plan, category)?;
    }
    for category in removed {
        plan.delete_category(category);
    }
    Some(())
}

/// Hands the products and sub-categories of an instance to the nearest categories of other names
/// above it, so that it can be deleted.
pub(crate) fn remove_instance(plan: &mut Plan<'_>, category: &Category) -> Option<()> {
    let above = plan.upwards(&[category.id])?.into_iter();
    let namesakes = above.filter(|&it| plan.name(it) == category.name());
    let mut parents: Vec<Id> = namesakes.flat_map(|it| plan.parents(it)).collect();
    parents.retain(|&it| plan.name(it) != category.name());

    for child in children(plan, category) {
        plan.reparent(child, &[category.id], &parents)?;
    }
    for product in release(plan, &[category]) {
        for &parent in &parents {
            stay_within(plan, product.id, parent)?;
        }
    }
    Some(())
}

/// Keeps a product in `parent` once the sub-category that it was in is gone.
fn stay_within(plan: &mut Plan<'_>, product: Id, parent: Id) -> Option<()> {
    let (vocabulary, name) = (plan.vocabulary, plan.name(parent));
    let own = plan.named_categories_of(product);
    if own
        .iter()
        .any(|it| it.1 == name || vocabulary.are_rivals(it.1, name))
    {
        return Some(());
    }

    if vocabulary.allows_related(name) {
        plan.add(parent, product);
    } else if own.iter().any(|it| vocabulary.is_base(it.1)) {
        plan.put_below(parent, &[product])?;
    }
    Some(())
}

/// Takes all products out of these categories, and returns them.
fn release<'a>(plan: &mut Plan<'a>, categories: &[&Category]) -> Vec<&'a Product> {
    let graph = plan.graph;
    let mut released = BTreeSet::new();
    for category in categories {
        for &product in &category.products {
            plan.remove(category.id, graph.products[product].id);
            released.insert(product);
        }
    }
    released.into_iter().map(|it| &graph.products[it]).collect()
}

/// Makes the products of these categories what the categories that are now above them say.
fn settle(plan: &mut Plan<'_>, categories: &[usize]) -> Option<()> {
    let (graph, vocabulary) = (plan.graph, plan.vocabulary);
    if vocabulary.lists_lowest_only() {
        return Some(());
    }

    for category in categories.iter().map(|&it| &graph.categories[it]) {
        for product in category.products.iter().map(|&it| &graph.products[it]) {
            if !plan.categories_of(product.id).contains(&category.id) {
                continue;
            }
            check_kind(plan, product, category.name())?;
            plan.adopt(product.id, category.id)?;
            plan.list_above(product.id, &[category.id])?;
        }
    }
    Some(())
}

fn children(plan: &Plan<'_>, category: &Category) -> Vec<Id> {
    let graph = plan.graph;
    let links = category.down.iter().map(|&it| &graph.relationships[it]);
    links.map(|it| graph.categories[it.child].id).collect()
}

fn is_right_below(plan: &Plan<'_>, category: Id, parent: &Parent) -> bool {
    match parent {
        Parent::Top => !plan.has_parent(category),
        Parent::Category(name) => plan.parents(category).any(|it| plan.name(it) == name),
    }
}

/// The names that products have from the place of these categories, and may lose with it. Whether
/// a part has components does not depend on any place.
fn inherited_names<'a>(plan: &Plan<'a>, categories: &[&Category]) -> Option<BTreeSet<&'a str>> {
    let mut names = BTreeSet::new();
    for category in categories {
        let above = plan.upwards(&[category.id])?.into_iter().skip(1);
        names.extend(above.map(|it| plan.name(it)));
    }
    names.retain(|name| !["detail", "assembly"].contains(name));
    Some(names)
}
