//! What the client can take.

use part21_syntax::Unit;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{InitializeParams, PositionEncodingKind};

use super::stray_crs::LineCounting;

/// What we need to know of the client's capabilities, and of its habits.
#[derive(Clone, Debug)]
pub(super) struct Abilities {
    /// What a column counts.
    pub unit: Unit,
    pub line_counting: LineCounting,
    /// Whether a failed formatting request is shown on some paths and lost on others, as in Neovim.
    pub may_show_failures: bool,

    pub markdown_hover: bool,
    pub markdown_completion: bool,
    pub snippets: bool,
    pub label_details: bool,
    pub label_offsets: bool,
    pub nested_symbols: bool,
    /// The most folding ranges that it wants.
    pub max_folds: usize,
    /// Whether a folding range may have the kind `comment`.
    pub comment_folds: bool,
    /// Whether it can ask for the semantic tokens of a range.
    pub tokens_by_range: bool,
    pub related_information: bool,
    /// Whether a diagnostic's code may carry a link.
    pub code_links: bool,

    pub versioned_edits: bool,
    pub prepare_rename: bool,
    /// Whether it takes code actions as such, and not only commands.
    pub action_literals: bool,
    /// Whether it asks for an action's edit later, and hands the action's `data` back for that.
    pub resolves_edits: bool,
    /// Whether it shows an action that cannot be taken, with the reason.
    pub disabled_actions: bool,
    /// Whether it takes `workspace/applyEdit`.
    pub applies_edits: bool,
    /// Whether it opens a file when asked to.
    pub shows_documents: bool,

    pub progress: bool,
    /// Whether it can be asked for its settings.
    pub configuration: bool,
    /// Whether it watches files for us.
    pub watchers: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    /// Whether it wants `part21/status` notifications.
    pub status: bool,
    /// Whether it has the command `part21.ask`, and so can put a command's questions to the user.
    pub asks_questions: bool,
    /// Whether it has the command `part21.extractToFile`.
    pub opens_extracts: bool,
}

/// Readies the parameters of `initialize` for tower-lsp, and for [`Abilities::of`] after it.
///
/// tower-lsp fails the request on any value that it does not know, such as a new folding kind. So
/// the capabilities are moved into the one field of theirs that it passes on unread.
pub(super) fn shield_from_tower_lsp(params: &mut Value) {
    let Some(fields) = params.as_object_mut() else {
        return;
    };

    if let Some(capabilities) = fields.get_mut("capabilities") {
        *capabilities = json!({ "experimental": capabilities.take() });
    }
    fields.remove("trace");
    // Some clients write -1 for "no process".
    fields.retain(|name, value| name != "processId" || value.is_u64());
}

impl Abilities {
    /// For parameters that went through [`shield_from_tower_lsp`].
    pub fn of(params: &InitializeParams) -> Abilities {
        let capabilities = params.capabilities.experimental.as_ref();
        let name = params.client_info.as_ref().map_or("", |info| &info.name);
        Abilities::new(capabilities.unwrap_or(&Value::Null), name)
    }

    /// A capability that is missing, or of the wrong type, is one that the client lacks.
    pub fn new(capabilities: &Value, client_name: &str) -> Abilities {
        let document = &capabilities["textDocument"];
        let workspace = &capabilities["workspace"];
        let completion = &document["completion"]["completionItem"];
        let signature = &document["signatureHelp"]["signatureInformation"];
        let diagnostics = &document["publishDiagnostics"];
        let actions = &document["codeAction"];
        let folding = &document["foldingRange"];
        let fold_kinds = &folding["foldingRangeKind"]["valueSet"];
        let range_tokens = &document["semanticTokens"]["requests"]["range"];
        let is_neovim = client_name == "Neovim";

        Abilities {
            unit: first_known_unit(&capabilities["general"]["positionEncodings"]),
            line_counting: LineCounting::of_client(client_name),
            may_show_failures: is_neovim,

            markdown_hover: document["hover"]["contentFormat"][0] == "markdown",
            markdown_completion: completion["documentationFormat"][0] == "markdown",
            snippets: completion["snippetSupport"] == true,
            label_details: completion["labelDetailsSupport"] == true,
            label_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            max_folds: folding["rangeLimit"]
                .as_u64()
                .map_or(usize::MAX, |it| it as usize),
            comment_folds: fold_kinds.is_null() || has(fold_kinds, "comment"),
            tokens_by_range: *range_tokens == true || range_tokens.is_object(),
            // Sent unless refused: a client that does not know the field ignores it.
            related_information: diagnostics["relatedInformation"] != false,
            // Neovim keeps the link for plugins, without saying so.
            code_links: diagnostics["codeDescriptionSupport"] == true || is_neovim,

            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepare_rename: document["rename"]["prepareSupport"] == true,
            action_literals: actions["codeActionLiteralSupport"].is_object(),
            resolves_edits: actions["dataSupport"] == true
                && has(&actions["resolveSupport"]["properties"], "edit"),
            disabled_actions: actions["disabledSupport"] == true,
            applies_edits: workspace["applyEdit"] == true,
            shows_documents: capabilities["window"]["showDocument"]["support"] == true,

            progress: capabilities["window"]["workDoneProgress"] == true,
            configuration: workspace["configuration"] == true,
            watchers: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            refreshes_tokens: workspace["semanticTokens"]["refreshSupport"] == true,
            status: capabilities["experimental"]["part21Status"] == true,
            asks_questions: capabilities["experimental"]["part21Questions"] == true,
            opens_extracts: capabilities["experimental"]["part21Extract"] == true,
        }
    }
}

fn has(list: &Value, wanted: &str) -> bool {
    list.as_array()
        .is_some_and(|items| items.iter().any(|item| item == wanted))
}

fn first_known_unit(encodings: &Value) -> Unit {
    for name in encodings.as_array().into_iter().flatten() {
        for unit in [Unit::Utf8, Unit::Utf16, Unit::Char] {
            if name == encoding(unit).as_str() {
                return unit;
            }
        }
    }
    Unit::Utf16
}

/// The protocol's name for a unit.
pub(super) fn encoding(unit: Unit) -> PositionEncodingKind {
    match unit {
        Unit::Utf8 => PositionEncodingKind::UTF8,
        Unit::Utf16 => PositionEncodingKind::UTF16,
        Unit::Char => PositionEncodingKind::UTF32,
    }
}
