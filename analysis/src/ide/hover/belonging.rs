//! Where an instance belongs: the products that own it, and what uses it.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use crate::base::wording::{count, series};
use crate::ide::markup::Markup;
use crate::model::product_tree::ProductNode;
use crate::snapshot::Snapshot;

/// How many owners, users or components are named.
const LISTED: usize = 5;

/// How many ways down to a single owner are shown.
const MAX_PATHS: usize = 3;

/// Beyond this, the users of an instance are not counted.
const MAX_COUNTED: usize = 1000;

pub(super) fn hover(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let tree = snapshot.product_tree();
    let own: Vec<ProductNode<'_>> = tree.nodes_of(id).take(LISTED).collect();
    if own.is_empty() {
        owners(snapshot, id, out);
    }
    for node in own {
        place_in_assembly(node, out);
    }
    users(snapshot, id, out);
}

fn owners(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let tree = snapshot.product_tree();
    let owners = tree.owners(id);

    match owners.nodes.as_slice() {
        [] => {}
        [only] => {
            out.paragraph()
                .text("Belongs to ")
                .strong(&only.identity().title());
            if owners.may_be_more && tree.nodes().len() > 1 {
                out.text(", and perhaps to others");
            }
            paths(*only, out);
        }
        several => {
            let at_least = if owners.may_be_more { "at least " } else { "" };
            let noun = if tree.is_spatial() {
                "object"
            } else {
                "product"
            };
            let products = count(several.len(), noun);
            out.paragraph()
                .text(&format!("Shared by {at_least}{products}:"));
            for node in several.iter().take(LISTED) {
                out.item().code(&node.paths(1).concat());
            }
            if several.len() > LISTED {
                out.item()
                    .text(&format!("and {} more", several.len() - LISTED));
            }
        }
    }
}

/// The ways down to a node, unless it is at the top itself.
fn paths(node: ProductNode<'_>, out: &mut Markup) {
    if node.parents().len() == 0 {
        return;
    }
    let paths = node.paths(MAX_PATHS + 1);
    for path in paths.iter().take(MAX_PATHS) {
        out.item().code(path);
    }
    if paths.len() > MAX_PATHS {
        out.item().text("and elsewhere");
    }
}

fn place_in_assembly(node: ProductNode<'_>, out: &mut Markup) {
    if node.parents().len() > 0 {
        out.paragraph().text("Is part of:");
        paths(node, out);
    }

    let mut names: Vec<String> = Vec::new();
    for component in node.components().take(LISTED) {
        let quantity = component.quantity();
        let title = component.node().identity().title();
        names.push(if quantity.is_one() {
            title
        } else if quantity.unit.is_some() {
            format!("{quantity} of {title}")
        } else {
            format!("{quantity} × {title}")
        });
    }
    if node.components().len() > LISTED {
        names.push(format!("{} more", node.components().len() - LISTED));
    }
    if !names.is_empty() {
        out.paragraph()
            .text(&format!("Contains {}.", series(names, "and", LISTED + 1)));
    }
}

fn users(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let mut seen = FxHashSet::default();
    let users: Vec<Id> = snapshot
        .db
        .links_to(&[id])
        .map(|link| link.user.id)
        .filter(|&user| seen.insert(user))
        .take(MAX_COUNTED)
        .collect();
    if users.is_empty() {
        out.paragraph().text("Nothing refers to it.");
        return;
    }

    out.paragraph().text("Used by:");
    for &user in users.iter().take(LISTED) {
        out.item().code(&user.to_string());
        if let Some(label) = snapshot.label(user) {
            out.text(&format!(" {label}"));
        }
    }
    if users.len() > LISTED {
        let at_least = if users.len() == MAX_COUNTED {
            "at least "
        } else {
            ""
        };
        out.item()
            .text(&format!("and {at_least}{} more", users.len() - LISTED));
    }
}
