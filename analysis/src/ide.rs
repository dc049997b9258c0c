//! The editor features that only read. Each is a function of a snapshot and an offset or span,
//! and each answer is bounded in size however large the document is.

mod categories;
mod category_name;
mod classes;
mod completion;
mod diagnostics;
mod folding;
mod hints;
mod hover;
mod label_hints;
mod links;
mod markup;
mod navigation;
mod objects;
mod search;
mod symbols;
mod tokens;
mod type_hierarchy;

pub use crate::model::named_files::NamedFile;
pub use crate::model::summary::Summary;
pub use categories::{NameChoice, category_choices, category_outline, new_category_choices};
pub use category_name::{CategoryName, standard_category_names};
pub use classes::{
    class_choices, identifier_class_choices, known_library, library_choices, owner_choices,
};
pub use completion::{Completion, CompletionKind, Completions, completions, completions_in};
pub use diagnostics::{diagnostics, folded_diagnostics};
pub use folding::{Fold, folds, selection_spans};
pub use hints::{
    InlayHint, Signature, SignatureMeanings, inlay_hints, signature, signature_meanings,
};
pub use hover::{Hover, hover};
pub use label_hints::{LabelHint, label_hints};
pub use links::{Link, anchored, links, named_file_at, named_files};
pub use markup::Markup;
pub use navigation::{
    Declaration, Definition, Occurrence, Use, definition, highlights, id_at, references, summary,
    used_by, uses,
};
pub use objects::object_symbols;
pub use search::{Found, search};
pub use symbols::{Symbol, SymbolKind, category_symbols, document_symbols, product_symbols};
pub use tokens::{SemanticKind, SemanticToken, semantic_tokens};
pub use type_hierarchy::{HierarchyEntity, hierarchy_entities_at, hierarchy_entity_named};
