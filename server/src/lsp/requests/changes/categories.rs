//! For each command on categories, its questions and the change that it stands for.

use std::collections::HashSet;

use part21_analysis::Snapshot;
use part21_analysis::edits::{self, Parent, Restructuring};
use part21_analysis::ide::{self, NameChoice};
use part21_analysis::wording::{count, quoted};
use part21_syntax::Id;

use super::argument::{Argument, NameOrNone, ids};
use super::question::{Question, answer};
use super::{Drafted, Pause};

const TOP: &str = "(at the top)";

pub(super) fn classify(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let products = ids("products", &argument.products)?;
    let subject = mention(snapshot, &products);

    let category = answer(&argument.category, || {
        let prompt = format!("Classify {subject} as");
        let question = Question::new("category", prompt);
        question
            .offering(ide::category_choices(snapshot))
            .or_text(None)
    })?;

    let category = &typed_name(snapshot, category);

    // A name that is in the file has its place, and a known one its usual place.
    let is_new = snapshot.category_graph().named(category).is_empty();
    let choices = in_file(snapshot);
    if is_new && snapshot.vocabulary().term(category).is_none() && !choices.is_empty() {
        answer(&argument.parent, || {
            where_to(category).offering(choices).or_none(TOP)
        })?;
    }

    let change = Restructuring::Classify {
        products,
        category: category.clone(),
        parent: name_in(&argument.parent),
        from: name_in(&argument.from),
    };
    draft(
        snapshot,
        &change,
        format!("Classified {subject} as {}", quoted(category)),
    )
}

pub(super) fn declassify(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let products = ids("products", &argument.products)?;
    let subject = mention(snapshot, &products);

    let category = answer(&argument.category, || {
        let graph = snapshot.category_graph();
        let known = products.iter().filter_map(|&id| graph.product(id));
        let own: Vec<usize> = known.flat_map(|it| it.categories.clone()).collect();
        let names = names_of(snapshot, graph.upwards(&own));

        let mut choices = in_file(snapshot);
        choices.retain(|it| names.contains(it.name.as_str()));
        Question::new("category", format!("Take {subject} out of")).offering(choices)
    })?;

    let summary = format!("Took {subject} out of {}", quoted(category));
    let category = category.clone();
    draft(
        snapshot,
        &Restructuring::Declassify { products, category },
        summary,
    )
}

pub(super) fn add(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let name = answer(&argument.name, || {
        let parent = name_in(&argument.parent);
        let prompt = match &parent {
            Some(parent) => format!("Name of the new category under {}", quoted(parent)),
            None => "Name of the new category".to_owned(),
        };
        let choices = ide::new_category_choices(snapshot, parent.as_deref());
        Question::new("name", prompt)
            .offering(choices)
            .or_text(None)
    })?;
    let parent = answer(&argument.parent, || {
        where_to(name).offering(in_file(snapshot)).or_none(TOP)
    })?;

    let (name, parent) = (typed_name(snapshot, name), parent.parent());
    let summary = format!("Added {} {}", quoted(&name), place(&parent, "at"));
    draft(snapshot, &Restructuring::Add { name, parent }, summary)
}

pub(super) fn rename(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let category = chosen(snapshot, argument, "Rename")?;
    let name = answer(&argument.name, || {
        let prompt = format!("New name for {}", quoted(&category));
        Question::new("name", prompt).or_text(Some(&category))
    })?;

    let summary = format!("Renamed {} to {}", quoted(&category), quoted(name));
    let name = typed_name(snapshot, name);
    draft(snapshot, &Restructuring::Rename { category, name }, summary)
}

pub(super) fn relocate(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let category = chosen(snapshot, argument, "Move")?;
    let parent = answer(&argument.parent, || {
        let graph = snapshot.category_graph();
        let subtree = names_of(snapshot, graph.downwards(graph.named(&category)));

        let mut choices = in_file(snapshot);
        let present = name_in(&argument.from);
        choices
            .retain(|it| !subtree.contains(it.name.as_str()) && Some(&it.name) != present.as_ref());
        where_to(&category).offering(choices).or_none(TOP)
    })?;

    let parent = parent.parent();
    let summary = format!("Moved {} {}", quoted(&category), place(&parent, "to"));
    let change = Restructuring::Move {
        category,
        parent,
        from: argument.from.as_ref().map(|it| it.parent()),
    };
    draft(snapshot, &change, summary)
}

pub(super) fn merge(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let category = chosen(snapshot, argument, "Merge")?;
    let into = answer(&argument.into, || {
        let mut choices = in_file(snapshot);
        choices.retain(|it| it.name != category);
        Question::new("into", format!("Merge {} into", quoted(&category))).offering(choices)
    })?;

    let summary = format!("Merged {} into {}", quoted(&category), quoted(into));
    let into = into.clone();
    draft(snapshot, &Restructuring::Merge { category, into }, summary)
}

pub(super) fn remove(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let category = chosen(snapshot, argument, "Remove")?;
    let summary = format!("Removed {}", quoted(&category));
    draft(snapshot, &Restructuring::Remove { category }, summary)
}

fn draft(snapshot: &Snapshot, change: &Restructuring, summary: String) -> Result<Drafted, Pause> {
    let changed = edits::restructure(snapshot, change)?;
    Ok(Drafted {
        edits: changed.edits,
        summary: [vec![summary], changed.consequences].concat().join("; "),
    })
}

/// Blanks around a new name are a slip, but a name in the file is what it is.
fn typed_name(snapshot: &Snapshot, name: &str) -> String {
    let is_new = snapshot.category_graph().named(name).is_empty();
    if is_new { name.trim() } else { name }.to_owned()
}

fn name_in(field: &Option<NameOrNone>) -> Option<String> {
    Some(field.as_ref()?.name()?.to_owned())
}

/// The category that a command is about.
fn chosen(snapshot: &Snapshot, argument: &Argument, verb: &str) -> Result<String, Pause> {
    let prompt = format!("{verb} which category?");
    let question = || Question::new("category", prompt).offering(in_file(snapshot));
    answer(&argument.category, question).cloned()
}

fn where_to(category: &str) -> Question {
    Question::new("parent", format!("Put {} under", quoted(category)))
}

fn in_file(snapshot: &Snapshot) -> Vec<NameChoice> {
    let mut choices = ide::category_choices(snapshot);
    choices.retain(|it| it.is_in_file);
    choices
}

fn names_of(snapshot: &Snapshot, indices: impl Iterator<Item = usize>) -> HashSet<&str> {
    let categories = &snapshot.category_graph().categories;
    indices.map(|index| categories[index].name()).collect()
}

fn place(parent: &Parent, preposition: &str) -> String {
    match parent {
        Parent::Top => format!("{preposition} the top"),
        Parent::Category(name) => format!("under {}", quoted(name)),
    }
}

/// `'pin'`, or `3 products`.
pub(super) fn mention(snapshot: &Snapshot, products: &[Id]) -> String {
    match products {
        [only] => match snapshot.category_graph().product(*only) {
            Some(product) if product.title() != only.to_string() => quoted(&product.title()),
            _ => only.to_string(),
        },
        several => count(several.len(), "product"),
    }
}
