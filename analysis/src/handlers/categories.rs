//! Fixes for the category checks.

use std::collections::BTreeSet;

use part21_syntax::{Edit, Id};

use crate::authoring::action::{Action, Certainty};
use crate::authoring::plan::Plan;
use crate::base::finding::CategoryRepair;
use crate::base::wording::{quoted, series};
use crate::dialect::vocabulary::{Term, contradict};
use crate::model::categories::{Category, Relationship};
use crate::snapshot::Snapshot;

/// An action from a plan whose new instances go after `anchor`. The steps give its title.
fn planned<'a>(
    snapshot: &'a Snapshot,
    anchor: Id,
    steps: impl FnOnce(&mut Plan<'a>) -> Option<String>,
) -> Option<Action> {
    let mut plan = Plan::after(snapshot, anchor)?;
    let title = steps(&mut plan)?;
    Some(Action::new(title, Certainty::Likely, plan.finish()?))
}

pub(super) fn fix(snapshot: &Snapshot, repair: &CategoryRepair) -> Option<Vec<Action>> {
    let graph = snapshot.category_graph();
    let actions = match *repair {
        CategoryRepair::Rename { category, ref name } => {
            vec![planned(snapshot, category, |it| rename(it, category, name))]
        }
        CategoryRepair::NotAllowed {
            category,
            ref nearest,
        } => vec![
            planned(snapshot, category, |plan| {
                rename(plan, category, nearest.as_deref()?)
            }),
            planned(snapshot, category, |plan| make_plain(plan, category)),
        ],
        CategoryRepair::Classify { product } => classify(snapshot, product)?,
        CategoryRepair::LeaveOne {
            product,
            ref categories,
        } => categories
            .iter()
            .map(|&kept| planned(snapshot, product, |plan| keep(plan, product, kept)))
            .collect(),
        CategoryRepair::RemoveRelationship(id) => vec![planned(snapshot, id, |plan| {
            plan.delete(id);
            Some("Remove this relationship".into())
        })],
        CategoryRepair::RemoveCategory(id) => vec![planned(snapshot, id, |plan| {
            plan.delete_category(graph.category(id)?);
            Some("Remove this category".into())
        })],
        CategoryRepair::Merge {
            duplicate,
            original,
        } => {
            vec![planned(snapshot, original, |plan| {
                merge(plan, graph.category(duplicate)?, graph.category(original)?)
            })]
        }
        CategoryRepair::ListInAncestors { product } => vec![planned(snapshot, product, |plan| {
            let own: Vec<Id> = plan.categories_of(product).iter().copied().collect();
            plan.list_above(product, &own)?;
            Some("Add it to the categories above".into())
        })],
        CategoryRepair::AddPart { category } => {
            vec![planned(snapshot, category, |it| {
                put_under(it, category, &["part"])
            })]
        }
        CategoryRepair::Attach { category } => vec![attach(snapshot, category)],
        CategoryRepair::Swap { relationship } => vec![planned(snapshot, relationship, |plan| {
            swap(plan, relationship)
        })],
        CategoryRepair::MoveToAssembly { product } => vec![planned(snapshot, product, |plan| {
            plan.classify(product, "assembly")?;
            Some("Move it to 'assembly'".into())
        })],
    };
    let mut distinct: Vec<Action> = Vec::new();
    for action in actions.into_iter().flatten() {
        if distinct.iter().all(|earlier| earlier.edits != action.edits) {
            let certainty = if distinct.is_empty() {
                Certainty::Likely
            } else {
                Certainty::Possible
            };
            distinct.push(Action {
                certainty,
                ..action
            });
        }
    }
    Some(distinct)
}

fn products_of(plan: &Plan<'_>, category: &Category) -> Vec<Id> {
    category
        .products
        .iter()
        .map(|&index| plan.graph.products[index].id)
        .collect()
}

fn mentions(plan: &Plan<'_>, categories: impl IntoIterator<Item = Id>) -> String {
    series(
        categories
            .into_iter()
            .filter_map(|id| Some(plan.graph.category(id)?.mention())),
        "and",
        3,
    )
}

/// The right name may be one that the file has, or one that conflicts with another category of its products.
fn rename<'a>(plan: &mut Plan<'a>, id: Id, name: &'a str) -> Option<String> {
    let (category, vocabulary) = (plan.graph.category(id)?, plan.vocabulary);
    let (kept, title) = match plan.existing(name).filter(|_| vocabulary.follows_pdm) {
        Some(original) => (original.id, merge(plan, category, original)?),
        None => (id, format!("Change to {}", quoted(name))),
    };
    plan.rename(id, name);
    let mut rivals = BTreeSet::new();
    for product in products_of(plan, category) {
        let left = plan.evict(product, kept, |a, b| vocabulary.conflict(a, b));
        if !left.is_empty() {
            plan.meet_requirement(product)?;
        }
        rivals.extend(left);
    }
    Some(if rivals.is_empty() {
        title
    } else {
        format!(
            "{title}, and remove its products from {}",
            mentions(plan, rivals)
        )
    })
}

/// AP203 edition 1's way to a name of one's own.
fn make_plain(plan: &mut Plan<'_>, id: Id) -> Option<String> {
    let products = products_of(plan, plan.graph.category(id)?);
    products
        .iter()
        .for_each(|&product| plan.remove(id, product));
    plan.put_below(id, &products)?;
    Some("Make it a plain category above the product's default one".into())
}

/// The default name comes first, then those that the file has.
fn classify(snapshot: &Snapshot, product: Id) -> Option<Vec<Option<Action>>> {
    const OFFERED: usize = 4;
    let (vocabulary, mut current) = (snapshot.vocabulary(), Plan::after(snapshot, product)?);
    let own = current.named_categories_of(product);
    let counts =
        |term: &&Term| vocabulary.meets_requirement(&term.name) && (term.is_base || term.is_root());
    let mut names: Vec<&str> = vocabulary
        .terms
        .iter()
        .filter(counts)
        .map(|term| term.name.as_str())
        .collect();
    names.retain(|name| own.iter().all(|(_, own)| !contradict(name, own)));
    names.sort_by_cached_key(|&name| {
        (
            name != current.default_name(product),
            current.existing(name).is_none(),
        )
    });
    let action = |name| {
        // A `detail` that the product is in goes under the new `part`.
        let is_below =
            |own: &&str| !vocabulary.is_closed() && vocabulary.lineage(own).get(1) == Some(&name);
        let below = own
            .iter()
            .map(|&(_, own)| own)
            .find(is_below)
            .filter(|_| !vocabulary.is_arm());
        planned(snapshot, product, |plan| {
            plan.classify(product, below.unwrap_or(name))?;
            Some(match plan.existing(name) {
                Some(category) => format!("Add it to {}", category.mention()),
                None => format!("Add it to a new category {}", quoted(name)),
            })
        })
    };
    Some(names.into_iter().take(OFFERED).map(action).collect())
}

/// Ends every conflict among the product's categories, in favour of `kept`.
fn keep(plan: &mut Plan<'_>, product: Id, kept: Id) -> Option<String> {
    let vocabulary = plan.vocabulary;
    let (mut rivals, mut settled) = (Vec::new(), BTreeSet::new());
    for (id, name) in [(kept, plan.name(kept))]
        .into_iter()
        .chain(plan.named_categories_of(product))
    {
        if vocabulary.term(name).is_some()
            && plan.categories_of(product).contains(&id)
            && settled.insert(name)
        {
            rivals.extend(plan.evict(product, id, |a, b| vocabulary.conflict(a, b)));
        }
    }
    plan.meet_requirement(product)?;
    Some(format!("Remove it from {}", mentions(plan, rivals)))
}

/// A tree is attached at its top: to the names that the top usually goes under, or else to the kind of its products.
fn attach(snapshot: &Snapshot, category: Id) -> Option<Action> {
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    let top = graph
        .upwards(&[graph.category_index(category)?])
        .find(|&index| graph.categories[index].up.is_empty())?;
    let is_root = |name: &&str| vocabulary.term(name).is_some_and(Term::is_root);
    let mut above = vocabulary
        .lineage(graph.categories[top].name())
        .split_off(1);
    if !above.last().is_some_and(is_root) {
        let product = graph
            .downwards(&[top])
            .find_map(|index| graph.categories[index].products.first());
        let own = product
            .into_iter()
            .flat_map(|&product| &graph.products[product].categories);
        above = vec![
            own.map(|&index| graph.categories[index].name())
                .find(is_root)
                .unwrap_or("part"),
        ];
    }
    let top = graph.categories[top].id;
    planned(snapshot, top, |plan| put_under(plan, top, &above))
}

/// Relates a category to a chain of names, nearest first, which then list all the products below.
fn put_under<'a>(plan: &mut Plan<'a>, category: Id, names: &[&'a str]) -> Option<String> {
    let (graph, first) = (plan.graph, *names.first()?);
    let mut below = category;
    for name in names {
        let parent = plan.category(name)?;
        below = plan.link(parent, below)?.then_some(parent)?;
    }
    let members = graph
        .downwards(&[graph.category_index(category)?])
        .flat_map(|it| &graph.categories[it].products);
    for &product in members.collect::<BTreeSet<_>>() {
        plan.list_above(graph.products[product].id, &[category])?;
    }
    let parent = plan.existing(first).map_or_else(
        || format!("a new category {}", quoted(first)),
        Category::mention,
    );
    Some(format!(
        "Put {} under {parent}",
        quoted(plan.name(category))
    ))
}

fn merge(plan: &mut Plan<'_>, duplicate: &Category, original: &Category) -> Option<String> {
    let graph = plan.graph;
    if duplicate.is_related
        && !original.is_related
        && !plan.vocabulary.allows_related(original.name())
    {
        return None;
    }
    for product in products_of(plan, duplicate) {
        plan.remove(duplicate.id, product);
        plan.add(original.id, product);
    }
    let ends = |link: &Relationship| [link.parent, link.child].map(|it| graph.categories[it].id);
    let mut known: BTreeSet<[Id; 2]> = graph.links_of(original).map(ends).collect();
    for link in graph.links_of(duplicate) {
        let [parent, child] = ends(link).map(|end| {
            if end == duplicate.id {
                original.id
            } else {
                end
            }
        });
        // A relationship goes if it would repeat another, or close a cycle.
        if !known.insert([parent, child]) || plan.is_above(child, parent)? {
            plan.delete(link.id);
        }
    }
    plan.replace(duplicate.id, original.id);
    Some(format!("Merge into {}", original.mention()))
}

fn swap(plan: &mut Plan<'_>, relationship: Id) -> Option<String> {
    let statement = plan.snapshot.db.statement_of(relationship)?;
    let ends: Vec<_> = statement
        .tokens()
        .skip(1)
        .filter_map(|token| Some((token.id()?, token.span())))
        .collect();
    let &[(parent, first), (child, second)] = ends.as_slice() else {
        return None;
    };
    // With another way down from one to the other, the swap would close a cycle.
    let mut others: Vec<Id> = plan.parents(child).collect();
    others.remove(others.iter().position(|&other| other == parent)?);
    if plan.upwards(&others)?.contains(&parent) {
        return None;
    }
    plan.edits.extend([
        Edit::replace(first, child.to_string()),
        Edit::replace(second, parent.to_string()),
    ]);
    Some("Swap category and sub-category".into())
}
