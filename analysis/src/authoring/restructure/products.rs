//! Putting products into a category, and taking them out.

use part21_syntax::Id;

use super::{Parent, check_new_name, instances, parent_instance, written};
use crate::authoring::plan::Plan;
use crate::authoring::refusal::Refusal;
use crate::base::wording::{quoted, with_article};
use crate::model::categories::Product;
use crate::model::label::entity_name;

pub(super) fn classify<'a>(
    plan: &mut Plan<'a>,
    ids: &[Id],
    name: &'a str,
    parent: &'a Parent,
    from: Option<&str>,
) -> Result<(), Refusal> {
    let products = products(plan, ids)?;
    if plan.graph.named(name).is_empty() {
        create(plan, ids, name, parent)?;
    } else {
        instances(plan, name)?;
    }
    for product in &products {
        check_kind(plan, product, name)?;
    }

    written(plan.classify_all(ids, name))?;

    // In AP203 edition 1, the `detail` under `gear` stands for gears.
    let vocabulary = plan.vocabulary;
    if let Parent::Category(parent) = parent
        && vocabulary.is_base(name)
        && !vocabulary.allows_related(parent)
    {
        written(plan.classify_all(ids, parent))?;
    }

    // A name that the schema requires is only left for a rival, as classifying has seen to.
    if let Some(from) = from.filter(|&from| from != name && !vocabulary.is_base(from)) {
        for &product in ids {
            if written(holder_below(plan, product, from))?.is_none() {
                written(leave(plan, product, from))?;
            }
        }
    }
    Ok(())
}

pub(super) fn declassify(plan: &mut Plan<'_>, ids: &[Id], name: &str) -> Result<(), Refusal> {
    instances(plan, name)?;
    for product in products(plan, ids)? {
        if let Some(holder) = written(holder_below(plan, product.id, name))? {
            return Err(Refusal::new(format!(
                "{} is also in {}, which is below {}; take it out of that first",
                product.mention(),
                quoted(plan.name(holder)),
                quoted(name)
            )));
        }
        written(leave(plan, product.id, name))?;
    }
    Ok(())
}

fn products<'a>(plan: &Plan<'a>, ids: &[Id]) -> Result<Vec<&'a Product>, Refusal> {
    let mut products = Vec::new();
    for &id in ids {
        let Some(product) = plan.graph.product(id) else {
            return Err(Refusal::new(format!("{id} is not a product")));
        };
        if !product.is_sure {
            return Err(Refusal::new(format!(
                "{}, or a statement that classifies it, has a mistake; mend that first",
                product.mention()
            )));
        }
        products.push(product);
    }
    Ok(products)
}

/// Plans a new category below `parent`. Without one, classifying finds its usual place.
fn create<'a>(
    plan: &mut Plan<'a>,
    products: &[Id],
    name: &'a str,
    parent: &Parent,
) -> Result<(), Refusal> {
    check_new_name(name)?;
    let category = written(plan.new_category(name))?;

    if let Parent::Category(parent) = parent {
        let own = products
            .first()
            .and_then(|&it| plan.own_instance(it, parent));
        let parent = own.unwrap_or(parent_instance(plan, parent)?);
        written(plan.link(parent, category))?;
    }
    Ok(())
}

/// In PLCS, a category and those above it must be for the product's entity.
pub(super) fn check_kind(plan: &Plan<'_>, product: &Product, name: &str) -> Result<(), Refusal> {
    if !plan.vocabulary.is_plcs() {
        return Ok(());
    }

    let own: Vec<Id> = plan.instances(name).take(1).collect();
    let names = written(plan.upwards(&own))?
        .into_iter()
        .map(|it| plan.name(it));
    for kind in names {
        match product.is_of_kind(&plan.snapshot.db, kind) {
            Some(true) => break,
            None => {}
            Some(false) => {
                let entity = entity_name(&plan.snapshot.db, product.id).unwrap_or_default();
                return Err(Refusal::new(format!(
                    "{} is {}, and in PLCS {} is for another kind of product",
                    product.mention(),
                    with_article(&entity),
                    quoted(kind)
                )));
            }
        }
    }
    Ok(())
}

/// A category of the product that is below `name`, and so keeps the product in it.
fn holder_below(plan: &mut Plan<'_>, product: Id, name: &str) -> Option<Option<Id>> {
    let is_own_name = !plan.vocabulary.allows_related(name);

    for (own, own_name) in plan.named_categories_of(product) {
        for parent in plan.parents(own) {
            // In AP203 edition 1, a base right below such a name is how a product is in it.
            let is_direct = is_own_name && plan.vocabulary.is_base(own_name);
            let parent_name = plan.name(parent);
            if own_name == name || (is_direct && parent_name == name) {
                continue;
            }
            if plan.is_within(parent, name)? {
                return Some(Some(if is_direct { parent } else { own }));
            }
        }
    }
    Some(None)
}

fn leave(plan: &mut Plan<'_>, product: Id, name: &str) -> Option<()> {
    while let Some(own) = plan.own_instance(product, name) {
        plan.remove(own, product);
    }
    if !plan.vocabulary.allows_related(name) {
        plan.take_from_below(product, name)?;
    }
    Some(())
}
