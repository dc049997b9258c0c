//! Product categories: the profiles, their names, and the graph that both encodings are read into.

pub use crate::dialect::profile::{Encoding, Profile, Requirement};
pub use crate::dialect::vocabulary::{Source, Term, Vocabulary};
pub use crate::model::categories::{Category, Graph, Product, Relationship};
pub use crate::model::category_outline::{Entry, EntryKind, Outline};
pub use crate::model::category_tree::{Node, NodeKind, Tree, TreeLimits};
pub use crate::model::reference_data::{ExternalClass, Identifier};
