//! A category's name: its meaning, its standing in the profile, its path and its products. A product: its categories.

use part21_syntax::Id;

use crate::base::wording::{count, excerpt, quoted, series};
use crate::db::site::Site;
use crate::dialect::profile::{Encoding, Requirement};
use crate::dialect::vocabulary::{Source, Term, Vocabulary};
use crate::ide::markup::Markup;
use crate::snapshot::Snapshot;

const LISTED: usize = 10;

pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    let Some(name) = site
        .token()
        .and_then(|token| token.string())
        .filter(|_| site.is_in("PRODUCT_CATEGORY", "name"))
    else {
        return;
    };
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    let index = site.statement.id().and_then(|id| graph.category_index(id));
    let is_related = index.is_some_and(|index| graph.categories[index].is_related);
    out.paragraph()
        .strong("Product category")
        .text(" ")
        .code(&quoted(&name));
    match vocabulary.term(&name) {
        Some(term) => describe_term(vocabulary, term, is_related, out),
        None => unknown_name(vocabulary, &name, is_related, out),
    }
    if let Some(index) = index {
        place(snapshot, index, out);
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
    let Some(profile) = vocabulary.profile else {
        out.text(if term.source == Source::Agreed {
            "Agreed with your partners in the settings."
        } else {
            "This is its usual meaning; the file's schema has no known profile."
        });
        return;
    };
    if is_related && !vocabulary.allows_related(&term.name) {
        return not_allowed(vocabulary, out);
    }
    let title = profile.title;
    let under = term.parent.as_ref().map_or(String::new(), |parent| {
        format!(", under {}", quoted(parent))
    });
    let base = || series(profile.base_names.iter().map(|name| quoted(name)), "or", 9);
    out.text(&match (term.source, profile.requirement) {
        (Source::Agreed, _) => format!("Allowed: agreed with your partners in the settings{under}."),
        (Source::Pdm, _) if profile.is_closed => {
            format!("Allowed in {title} on a plain PRODUCT_CATEGORY only, above the categories that list products.")
        }
        (_, Requirement::OneName) if term.is_base => {
            format!("Allowed in {title}, where each Part has exactly one of {}.", base())
        }
        (_, Requirement::OneName) => format!("Allowed in {title}: it names a kind of Product."),
        _ if term.is_base => {
            format!("Allowed in {title}, where each product is in exactly one category named {}.", base())
        }
        _ if profile.is_closed => {
            format!("Allowed in {title}: it tells how a part is made. The product also needs one of {}.", base())
        }
        (_, Requirement::OneInstance) => {
            format!("Allowed in {title}, but not enough by itself: each product also needs exactly one of {}.", base())
        }
        _ if profile.is_pdm() => {
            format!(
                "Allowed, and recommended for {title} on level {} of the category tree{under}.",
                term.level.unwrap_or(1)
            )
        }
        _ => format!("Allowed in {title}, which leave the names open; this one is in common use{under}."),
    });
}

fn not_allowed(vocabulary: &Vocabulary, out: &mut Markup) {
    let allowed = vocabulary
        .terms
        .iter()
        .filter(|term| term.source == Source::Profile)
        .map(|term| quoted(&term.name));
    let title = vocabulary.profile.map_or("", |profile| profile.title);
    out.strong("Not allowed here.").text(&format!(
        " In {title}, a category that lists products is one of {}.",
        series(allowed, "or", 14)
    ));
    out.text(" Any other name goes on a plain PRODUCT_CATEGORY above it.");
}

fn unknown_name(vocabulary: &Vocabulary, name: &str, is_related: bool, out: &mut Markup) {
    out.paragraph();
    match vocabulary.profile {
        Some(_) if is_related && !vocabulary.allows_related(name) => not_allowed(vocabulary, out),
        Some(profile) if profile.is_closed => {
            out.text(&format!(
                "Allowed in {}: a plain PRODUCT_CATEGORY may have any name.",
                profile.title
            ));
        }
        Some(profile) if profile.encoding == Encoding::Arm => {
            out.text("Allowed, but it names no kind of Product. In PLCS a finer type belongs in a Classification_assignment to an External_class.");
        }
        Some(profile) => {
            out.text(&format!(
                "Allowed in {}, but not a standard name: it means something only to partners who agree on it.",
                profile.title
            ));
        }
        None => {
            out.text("Not a standard name: it means something only to partners who agree on it.");
        }
    }
    if let Some(term) = vocabulary.near_miss(name, |_| true) {
        out.text(&format!(" Did you mean {}?", quoted(&term.name)));
    }
}

fn place(snapshot: &Snapshot, index: usize, out: &mut Markup) {
    let graph = snapshot.category_graph();
    let category = &graph.categories[index];
    for path in graph.paths(index, 4) {
        out.paragraph().text("Path: ").code(&path);
    }
    if !category.down.is_empty() {
        let children = graph
            .children(index)
            .map(|child| quoted(graph.categories[child].name()));
        out.paragraph().text(&format!(
            "Sub-categories: {}",
            series(children, "and", LISTED)
        ));
    }
    if category.products.is_empty() {
        let is_arm = snapshot
            .db
            .dialect
            .profile()
            .is_some_and(|profile| profile.encoding == Encoding::Arm);
        out.paragraph().text(if category.is_related || is_arm {
            "It lists no products."
        } else {
            "It lists no products itself: a plain PRODUCT_CATEGORY only groups the categories below it."
        });
        return;
    }
    out.paragraph()
        .text(&format!("{}:", count(category.products.len(), "product")));
    for product in category
        .products
        .iter()
        .take(LISTED)
        .map(|&product| &graph.products[product])
    {
        out.item()
            .code(&product.id.to_string())
            .text(&format!(" {}", product.title()));
        if !product.label.is_empty()
            && *product.label != product.title()
            && !product.label.starts_with('/')
        {
            out.text(&format!(" ({})", excerpt(&product.label, 60)));
        }
    }
    if let Some(more @ 1..) = category.products.len().checked_sub(LISTED) {
        out.item().text(&format!("and {more} more"));
    }
}

/// The categories of a product, or the path and products of a category.
pub(super) fn of_instance(snapshot: &Snapshot, id: Id, out: &mut Markup) {
    let (graph, vocabulary) = (snapshot.category_graph(), snapshot.vocabulary());
    if let Some(index) = graph.category_index(id) {
        if let Some(term) = vocabulary.term(graph.categories[index].name()) {
            out.paragraph().text(&term.meaning);
        }
        place(snapshot, index, out);
    }
    let Some(product) = graph.product(id) else {
        return;
    };
    if product.categories.is_empty() {
        out.paragraph().text("This product is in no category.");
        return;
    }
    out.paragraph().strong("Categories");
    for &index in product.categories.iter().take(LISTED) {
        let category = &graph.categories[index];
        out.item()
            .code(&graph.paths(index, 1).concat())
            .text(&format!(" ({})", category.id));
        if let Some(term) = vocabulary
            .term(category.name())
            .filter(|term| !term.meaning.is_empty())
        {
            out.text(": ").text(term.summary());
        }
    }
    if let Some(more @ 1..) = product.categories.len().checked_sub(LISTED) {
        out.item().text(&format!("and {more} more"));
    }
}
