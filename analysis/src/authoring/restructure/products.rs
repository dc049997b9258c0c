//! Putting products into a category, and taking them out.

use std::collections::BTreeSet;

use part21_syntax::Id;

use super::guards::{
    check_compatible, check_kind, check_new_name, instances, parent_instance, products,
};
use crate::authoring::plan::Plan;
use crate::base::wording::quoted;

/// Whether a product is free to leave a category.
enum Hold {
    Free,
    /// It is in this one too, which is below.
    By(Id),
}

pub(super) fn classify<'a>(
    plan: &mut Plan<'a>,
    ids: &[Id],
    name: &'a str,
    parent: Option<&'a str>,
    from: Option<&str>,
) -> Option<()> {
    let products = products(plan, ids)?;
    if plan.graph.named(name).is_empty() {
        create(plan, ids, name, parent)?;
    } else {
        instances(plan, name)?;
    }
    for product in &products {
        check_kind(plan, product, name)?;
    }

    let was_in = ids.iter().all(|&it| plan.own_instance(it, name).is_some());
    plan.classify_all(ids, name)?;

    // In AP203 edition 1, the `detail` under `gear` stands for gears.
    let vocabulary = plan.vocabulary;
    if let Some(parent) = parent
        && vocabulary.is_base(name)
        && !vocabulary.allows_related(parent)
    {
        plan.classify_all(ids, parent)?;
    }

    // A name that the schema requires is only left for a rival, as classifying has seen to.
    let Some(from) = from.filter(|&from| from != name && !vocabulary.is_base(from)) else {
        return Some(());
    };
    // Then leaving is all that is asked, and the user must hear if it cannot be done.
    if was_in && !plan.graph.named(from).is_empty() {
        return declassify(plan, ids, from);
    }
    for &product in ids {
        if let Hold::Free = hold(plan, product, from)? {
            leave(plan, product, from)?;
        }
    }
    Some(())
}

pub(super) fn declassify(plan: &mut Plan<'_>, ids: &[Id], name: &str) -> Option<()> {
    instances(plan, name)?;
    for product in products(plan, ids)? {
        if let Hold::By(holder) = hold(plan, product.id, name)? {
            return plan.refuse(format!(
                "{} is also in {}, which is below {}; take it out of that first",
                product.mention(),
                quoted(plan.name(holder)),
                quoted(name)
            ));
        }
        leave(plan, product.id, name)?;
    }
    Some(())
}

/// Plans a new category below `parent`. Without one, classifying finds its usual place.
fn create<'a>(
    plan: &mut Plan<'a>,
    products: &[Id],
    name: &'a str,
    parent: Option<&str>,
) -> Option<()> {
    check_new_name(plan, name)?;
    let category = plan.new_category(name)?;

    if let Some(parent) = parent {
        let own = products
            .first()
            .and_then(|&it| plan.own_instance(it, parent));
        let parent = own.unwrap_or(parent_instance(plan, parent)?);
        check_compatible(plan, &BTreeSet::from([name]), parent)?;
        plan.link(parent, category)?;
    }
    Some(())
}

fn hold(plan: &mut Plan<'_>, product: Id, name: &str) -> Option<Hold> {
    let is_own_name = !plan.vocabulary.allows_related(name);

    for (own, own_name) in plan.named_categories_of(product) {
        // In AP203 edition 1, a base right below such a name is how a product is in it.
        let is_direct = is_own_name && plan.vocabulary.is_base(own_name);

        for parent in plan.parents(own) {
            if own_name == name || (is_direct && plan.name(parent) == name) {
                continue;
            }
            if plan.is_within(parent, name)? {
                return Some(Hold::By(if is_direct { parent } else { own }));
            }
        }
    }
    Some(Hold::Free)
}

fn leave(plan: &mut Plan<'_>, product: Id, name: &str) -> Option<()> {
    for (own, own_name) in plan.named_categories_of(product) {
        if own_name == name {
            plan.remove(own, product);
        }
    }
    if !plan.vocabulary.allows_related(name) {
        plan.take_from_below(product, name)?;
    }
    Some(())
}
