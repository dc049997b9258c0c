//! Adding, renaming, moving, merging and removing categories.

use std::collections::BTreeSet;

use part21_syntax::Id;

use super::products::check_kind;
use super::{Parent, check_new_name, instances, parent_instance, written};
use crate::authoring::plan::Plan;
use crate::authoring::refusal::Refusal;
use crate::base::wording::quoted;
use crate::dialect::vocabulary::contradict;
use crate::model::categories::{Category, Product};
use crate::model::label::entity_name;

pub(super) fn add<'a>(plan: &mut Plan<'a>, name: &'a str, parent: &Parent) -> Result<(), Refusal> {
    check_new_name(name)?;
    if !plan.graph.named(name).is_empty() {
        let reason = format!("the file has {} already; move that instead", quoted(name));
        return Err(Refusal::new(reason));
    }

    let category = written(plan.new_category(name))?;
    if let Parent::Category(parent) = parent {
        let parent = parent_instance(plan, parent)?;
        check_compatible(plan, &BTreeSet::from([name]), parent)?;
        written(plan.link(parent, category))?;
    }
    Ok(())
}

pub(super) fn rename<'a>(plan: &mut Plan<'a>, old: &str, new: &'a str) -> Result<(), Refusal> {
    check_new_name(new)?;
    let instances = instances(plan, old)?;
    if old == new {
        return Ok(());
    }
    if plan.vocabulary.follows_pdm && !plan.graph.named(new).is_empty() {
        let reason = format!(
            "the file has {} already; merge the two instead",
            quoted(new)
        );
        return Err(Refusal::new(reason));
    }

    for category in instances {
        plan.rename(category.id, new);
    }
    Ok(())
}

pub(super) fn relocate(
    plan: &mut Plan<'_>,
    name: &str,
    parent: &Parent,
    from: Option<&Parent>,
) -> Result<(), Refusal> {
    let graph = plan.graph;
    let mut moved = instances(plan, name)?;
    moved.retain(|it| from.is_none_or(|from| is_right_below(plan, it.id, from)));
    let old_names = names_above(plan, &moved)?;

    let indices: Vec<usize> = moved
        .iter()
        .filter_map(|it| graph.category_index(it.id))
        .collect();
    let subtree: Vec<usize> = graph.downwards(&indices).collect();
    let mut new = Vec::new();
    if let Parent::Category(parent) = parent {
        let parent = parent_instance(plan, parent)?;
        check_outside(plan, name, parent)?;
        let names = subtree.iter().map(|&it| graph.categories[it].name());
        check_compatible(plan, &names.collect(), parent)?;
        new.push(parent);
    }

    for category in moved {
        let mut old: Vec<Id> = plan.parents(category.id).collect();
        if let Some(Parent::Category(from)) = from {
            old.retain(|&it| plan.name(it) == from);
        }
        written(plan.reparent(category.id, &old, &new))?;
    }
    if !new.is_empty() {
        settle(plan, &subtree)?;
    }
    check_departures(plan, &old_names)
}

pub(super) fn merge<'a>(plan: &mut Plan<'a>, name: &'a str, into: &'a str) -> Result<(), Refusal> {
    let graph = plan.graph;
    let merged = instances(plan, name)?;
    let target = parent_instance(plan, into)?;
    if name == into {
        return Err(Refusal::new("a category cannot be merged into itself"));
    }
    let mut old_names = names_above(plan, &merged)?;
    old_names.insert(name);

    let mut below: Vec<usize> = graph.downwards(graph.named(name)).collect();
    below.retain(|&it| ![name, into].contains(&graph.categories[it].name()));
    let names = below.iter().map(|&it| graph.categories[it].name());
    check_compatible(plan, &names.collect(), target)?;

    for category in &merged {
        for child in children(plan, category) {
            // The target may be below what is merged into it, and then takes its place.
            let mut new = vec![target];
            if plan.name(child) == into || written(plan.is_above(child, target))? {
                new = plan.parents(category.id).collect();
            }
            written(plan.reparent(child, &[category.id], &new))?;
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
        written(plan.classify_all(&ids, into))?;
    }
    settle(plan, &below)?;

    if plan.instances(name).next().is_some() {
        let (name, into) = (quoted(name), quoted(into));
        let reason = format!("the products of {into} need {name} too, so that has to stay");
        return Err(Refusal::new(reason));
    }
    check_departures(plan, &old_names)
}

pub(super) fn remove(plan: &mut Plan<'_>, name: &str) -> Result<(), Refusal> {
    let removed = instances(plan, name)?;
    for category in &removed {
        check_unused(plan, category)?;
    }

    for &category in &removed {
        written(remove_instance(plan, category))?;
    }
    for category in removed {
        plan.delete_category(category);
    }
    Ok(())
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
fn settle(plan: &mut Plan<'_>, categories: &[usize]) -> Result<(), Refusal> {
    let (graph, vocabulary) = (plan.graph, plan.vocabulary);
    // There a product is listed by its base alone.
    if vocabulary.is_closed() && !vocabulary.follows_pdm {
        return Ok(());
    }

    for category in categories.iter().map(|&it| &graph.categories[it]) {
        for product in category.products.iter().map(|&it| &graph.products[it]) {
            if !plan.categories_of(product.id).contains(&category.id) {
                continue;
            }
            check_kind(plan, product, category.name())?;
            written(plan.adopt(product.id, category.id))?;
            written(plan.list_above(product.id, &[category.id]))?;
        }
    }
    Ok(())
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

fn names_above<'a>(
    plan: &Plan<'a>,
    categories: &[&Category],
) -> Result<BTreeSet<&'a str>, Refusal> {
    let mut names = BTreeSet::new();
    for category in categories {
        let above = written(plan.upwards(&[category.id]))?.into_iter().skip(1);
        names.extend(above.map(|it| plan.name(it)));
    }
    Ok(names)
}

fn check_outside(plan: &Plan<'_>, moved: &str, parent: Id) -> Result<(), Refusal> {
    if written(plan.is_within(parent, moved))? {
        let reason = format!("{} cannot go under itself or one below it", quoted(moved));
        return Err(Refusal::new(reason));
    }
    Ok(())
}

/// Refuses to put any of `names` below one that excludes it.
fn check_compatible(plan: &Plan<'_>, names: &BTreeSet<&str>, parent: Id) -> Result<(), Refusal> {
    if plan
        .vocabulary
        .profile
        .is_some_and(|it| it.takes_any_name())
    {
        return Ok(());
    }

    for above in written(plan.upwards(&[parent]))? {
        let upper = plan.name(above);
        if let Some(lower) = names.iter().find(|it| contradict(it, upper)) {
            return Err(Refusal::new(format!(
                "{} would be below {}, and nothing can be both",
                quoted(lower),
                quoted(upper)
            )));
        }
    }
    Ok(())
}

/// Refuses to take a product out of any category but those that it had from the old place.
fn check_departures(plan: &Plan<'_>, inherited: &BTreeSet<&str>) -> Result<(), Refusal> {
    for (product, name) in plan.departures() {
        if !inherited.contains(name)
            && let Some(product) = plan.graph.product(product)
        {
            return Err(Refusal::new(format!(
                "{} would have to leave {}; classify it anew first, if that is what you want",
                product.mention(),
                quoted(name)
            )));
        }
    }
    Ok(())
}

/// Refuses to remove a category that anything refers to beside its relationships and assignments.
fn check_unused(plan: &Plan<'_>, category: &Category) -> Result<(), Refusal> {
    let db = &plan.snapshot.db;
    let mut own: BTreeSet<Id> = plan.graph.links_of(category).map(|it| it.id).collect();
    own.extend(&category.assignments);

    let ids = [category.id];
    let mut users = db.links_to(&ids).map(|link| link.user.id);
    let Some(user) = users.find(|it| !own.contains(it)) else {
        return Ok(());
    };
    Err(Refusal::new(format!(
        "{user} {} refers to {}; delete or change that first",
        entity_name(db, user).unwrap_or_default(),
        category.mention()
    )))
}
