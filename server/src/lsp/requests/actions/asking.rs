//! The actions that need an answer from the user, and so are commands and not edits.

use part21_analysis::edits::{self, Assignable};
use part21_analysis::wording::quoted;
use part21_syntax::Span;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Command};

use super::Request;
use crate::lsp::convert::View;
use crate::lsp::requests::changes::Change;

/// The client's own command, which sends one of ours and puts its questions to the user.
pub(super) const ASK: &str = "part21.ask";

pub(super) fn offer(request: &Request<'_>) -> Vec<CodeAction> {
    let view = request.view;
    if !view.abilities.asks_questions || !edits::can_restructure(&view.snapshot) {
        return Vec::new();
    }
    let span = view.span(request.range);

    let mut actions = on_products_or_category(view, span);
    actions.extend(assignments(view, span));
    actions
}

fn assignments(view: &View, span: Span) -> Vec<CodeAction> {
    let items = edits::selected_items(&view.snapshot, span);
    let suits = |what: Assignable| items.iter().all(|&item| what.suits(&view.snapshot, item));
    let names: Vec<String> = items.iter().map(ToString::to_string).collect();

    let mut actions = Vec::new();
    if !items.is_empty() && suits(Assignable::Class) {
        let title = Assignable::Class.title().to_owned();
        actions.push(action(
            view,
            title,
            Change::ClassifyByClass,
            json!({ "items": names }),
        ));
    }
    if items.len() == 1 && suits(Assignable::Identifier) {
        let title = Assignable::Identifier.title().to_owned();
        actions.push(action(
            view,
            title,
            Change::AddIdentifier,
            json!({ "item": names[0] }),
        ));
    }
    actions
}

fn on_products_or_category(view: &View, span: Span) -> Vec<CodeAction> {
    let products = edits::selected_products(&view.snapshot, span);
    if !products.is_empty() {
        let title = match products.len() {
            1 => "Classify into a category…".to_owned(),
            count => format!("Classify {count} products into a category…"),
        };
        let products: Vec<String> = products.iter().map(ToString::to_string).collect();
        return vec![action(
            view,
            title,
            Change::Classify,
            json!({ "products": products }),
        )];
    }

    let instance = edits::instance_at(&view.snapshot, span.start);
    match instance.and_then(|id| view.snapshot.category_graph().category(id)) {
        Some(category) => on_category(view, category.name()),
        None => Vec::new(),
    }
}

fn on_category(view: &View, name: &str) -> Vec<CodeAction> {
    let shown = quoted(name);
    let title = format!("Add a sub-category to {shown}…");
    let mut actions = vec![action(
        view,
        title,
        Change::AddCategory,
        json!({ "parent": name }),
    )];

    for (title, change) in [
        (format!("Move {shown} under…"), Change::MoveCategory),
        (format!("Merge {shown} into…"), Change::MergeCategories),
        (
            format!("Remove the category {shown}"),
            Change::RemoveCategory,
        ),
    ] {
        actions.push(action(view, title, change, json!({ "category": name })));
    }
    actions
}

fn action(view: &View, title: String, change: Change, mut argument: Value) -> CodeAction {
    argument["uri"] = json!(view.uri);
    let arguments = vec![change.name().into(), argument];

    CodeAction {
        command: Some(Command::new(title.clone(), ASK.to_owned(), Some(arguments))),
        title,
        kind: Some(CodeActionKind::REFACTOR_REWRITE),
        ..Default::default()
    }
}
