//! A category's name: its meaning, its standing in the profile, its path and its products.
//! A product: its categories.

use part21_syntax::Id;
use rustc_hash::FxHashSet;

use crate::base::wording::{count, excerpt, quoted, series};
use crate::db::site::Site;
use crate::dialect::profile::{Profile, Requirement};
use crate::dialect::vocabulary::{Source, Term, Vocabulary};
use crate::ide::markup::Markup;
use crate::model::categories::Product;
use crate::model::categories::slips::slip_for;
use crate::snapshot::Snapshot;

/// Of a list of products or categories, only so many are shown.
const MAX_LISTED: usize = 10;

const MAX_PATHS: usize = 4;
const MAX_LABEL_LENGTH: usize = 60;

/// Enough for all of AP214's.
const MAX_BASE_NAMES: usize = 9;

/// Enough for all of AP203 edition 1's.
const MAX_ALLOWED_NAMES: usize = 14;

pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    if !site.is_in("PRODUCT_CATEGORY", "name") {
        return;
    }
    let Some(name) = site.token().and_then(|token| token.string()) else {
        return;
    };

    let graph = snapshot.category_graph();
    let index = site.statement.id().and_then(|id| graph.category_index(id));
    let is_related = index.is_some_and(|index| graph.categories[index].is_related);

    out.paragraph().strong("Product category");
    out.text(" ").code(&quoted(&name));

    let vocabulary = snapshot.vocabulary();
    match vocabulary.term(&name) {
        Some(term) => describe_term(vocabulary, term, is_related, out),
        None => {
            describe_unknown_name(vocabulary, &name, is_related, out);
            if let Some(term) = slip_for(graph, vocabulary, &name, index) {
                out.text(&format!(" Did you mean {}?", quoted(&term.name)));
            }
        }
    }

    if let Some(index) = index {
        place_in_tree(snapshot, index, out);
    }
}

/// What a known name means, and whether it is allowed here.
pub(in crate::ide) fn describe_term(
    vocabulary: &Vocabulary,
    term: &Term,
    is_related: bool,
    out: &mut Markup,
) {
    if !term.meaning.is_empty() {
        out.paragraph().text(&term.meaning);
    }

    out.paragraph();
    match vocabulary.profile {
        Some(profile) if is_related && !vocabulary.allows_related(&term.name) => {
            not_allowed(vocabulary, profile, out);
        }
        Some(profile) => {
            out.text(&standing(profile, term));
        }
        None if term.source == Source::Agreed => {
            out.text("Agreed with your partners in the settings.");
        }
        None => {
            out.text("This is its usual meaning; the file's schema has no known profile.");
        }
    }
}

/// On what terms a profile allows a name.
pub(in crate::ide) fn standing(profile: &Profile, term: &Term) -> String {
    let title = profile.title;
    let base_names = profile.base_names.iter().map(|name| quoted(name));
    let base_names = series(base_names, "or", MAX_BASE_NAMES);
    let under = match &term.parent {
        Some(parent) => format!(", under {}", quoted(parent)),
        None => String::new(),
    };

    match (term.source, profile.requirement) {
        (Source::Agreed, _) => {
            format!("Allowed: agreed with your partners in the settings{under}.")
        }
        _ if profile.takes_any_name() => {
            format!("Allowed in {title}, which takes any name and gives this one as an example.")
        }
        (Source::Pdm, _) if profile.is_closed => format!(
            "Allowed in {title} on a plain PRODUCT_CATEGORY only, \
             above the categories that list products."
        ),
        (_, Requirement::OneName) if term.is_base => {
            format!("Allowed in {title}, where each Part has exactly one of {base_names}.")
        }
        (_, Requirement::OneName) => format!("Allowed in {title}: it names a kind of Product."),
        _ if term.is_base => format!(
            "Allowed in {title}, where each product is in exactly one category named {base_names}."
        ),
        _ if profile.is_closed => format!(
            "Allowed in {title}: it tells how a part is made. \
             The product also needs one of {base_names}."
        ),
        (_, Requirement::OneInstance) => format!(
            "Allowed in {title}, but not enough by itself: \
             each product also needs exactly one of {base_names}."
        ),
        _ if profile.is_pdm() => format!(
            "Allowed, and recommended for {title} on level {} of the category tree{under}.",
            term.level.unwrap_or(1)
        ),
        _ => format!(
            "Allowed in {title}, which leave the names open; this one is in common use{under}."
        ),
    }
}

fn not_allowed(vocabulary: &Vocabulary, profile: &Profile, out: &mut Markup) {
    let allowed = vocabulary
        .terms
        .iter()
        .filter(|term| term.source == Source::Profile)
        .map(|term| quoted(&term.name));

    out.strong("Not allowed here.").text(&format!(
        " In {}, a category that lists products is one of {}.",
        profile.title,
        series(allowed, "or", MAX_ALLOWED_NAMES)
    ));
    out.text(" Any other name goes on a plain PRODUCT_CATEGORY above it.");
}

fn describe_unknown_name(vocabulary: &Vocabulary, name: &str, is_related: bool, out: &mut Markup) {
    out.paragraph();
    match vocabulary.profile {
        Some(profile) if is_related && !vocabulary.allows_related(name) => {
            not_allowed(vocabulary, profile, out);
        }
        Some(profile) if profile.is_closed => {
            out.text(&format!(
                "Allowed in {}: a plain PRODUCT_CATEGORY may have any name.",
                profile.title
            ));
        }
        Some(profile) if profile.takes_any_name() => {
            out.text(&format!(
                "Allowed: {} takes any name, and leaves its meaning to those who use it.",
                profile.title
            ));
        }
        Some(profile) if profile.is_plcs() => {
            out.text(
                "Allowed, but it names no kind of Product. In PLCS a finer type belongs in a \
                 Classification_assignment to an External_class.",
            );
        }
        Some(profile) => {
            out.text(&format!(
                "Allowed in {}, but not a standard name: \
                 it means something only to partners who agree on it.",
                profile.title
            ));
        }
        None => {
            out.text("Not a standard name: it means something only to partners who agree on it.");
        }
    }
}

/// The categories of a product, or the meaning, path and products of a category.
pub(super) fn of_instance(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let graph = snapshot.category_graph();

    if let Some(index) = graph.category_index(id) {
        if let Some(term) = snapshot.vocabulary().term(graph.categories[index].name()) {
            out.paragraph().text(&term.meaning);
        }
        place_in_tree(snapshot, index, out);
    }

    if let Some(product) = graph.product(id) {
        list_categories(snapshot, product, out);
    }
}

/// What is above and below the category at `index` of the graph.
fn place_in_tree(snapshot: &Snapshot, index: usize, out: &mut Markup) {
    let graph = snapshot.category_graph();
    for path in graph.paths(index, MAX_PATHS) {
        out.paragraph().text("Path: ").code(&path);
    }

    let mut seen = FxHashSet::default();
    let names = graph
        .children(index)
        .map(|child| graph.categories[child].name());
    let names = names.filter(|&name| seen.insert(name)).map(quoted);
    let names = series(names, "and", MAX_LISTED);
    if !names.is_empty() {
        out.paragraph().text(&format!("Sub-categories: {names}"));
    }

    let category = &graph.categories[index];
    let schema = snapshot.db.dialect.schema();
    let has_products = schema.is_none_or(|schema| schema.entity_id("PRODUCT").is_some());
    if !has_products {
        return;
    }
    if !category.products.is_empty() {
        list_products(snapshot, &category.products, out);
    } else if category.is_related || snapshot.vocabulary().is_arm() {
        out.paragraph().text("It lists no products.");
    } else {
        out.paragraph().text(
            "It lists no products itself: \
             a plain PRODUCT_CATEGORY only groups the categories below it.",
        );
    }
}

fn list_products(snapshot: &Snapshot, indices: &[usize], out: &mut Markup) {
    let heading = format!("{}:", count(indices.len(), "product"));
    out.paragraph().text(&heading);

    for &index in indices.iter().take(MAX_LISTED) {
        let product = &snapshot.category_graph().products[index];
        let title = product.title();
        out.item().code(&product.id.to_string());
        out.text(&format!(" {title}"));

        // What starts with a slash is a marker, such as '/IGNORE'.
        let label = &*product.label;
        if !label.is_empty() && label != title && !label.starts_with('/') {
            out.text(&format!(" ({})", excerpt(label, MAX_LABEL_LENGTH)));
        }
    }
    count_the_unlisted(indices.len(), out);
}

fn list_categories(snapshot: &Snapshot, product: &Product, out: &mut Markup) {
    if product.categories.is_empty() {
        out.paragraph().text("This product is in no category.");
        return;
    }

    let graph = snapshot.category_graph();
    out.paragraph().strong("Categories");
    for &index in product.categories.iter().take(MAX_LISTED) {
        let category = &graph.categories[index];
        out.item().code(&graph.paths(index, 1).concat());
        out.text(&format!(" ({})", category.id));

        if let Some(term) = snapshot.vocabulary().term(category.name())
            && !term.meaning.is_empty()
        {
            out.text(": ").text(term.summary());
        }
    }
    count_the_unlisted(product.categories.len(), out);
}

fn count_the_unlisted(total: usize, out: &mut Markup) {
    if total > MAX_LISTED {
        out.item().text(&format!("and {} more", total - MAX_LISTED));
    }
}
