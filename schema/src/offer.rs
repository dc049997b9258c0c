//! A schema that is compiled only if it is chosen.

use std::path::PathBuf;
use std::sync::Arc;

use crate::Schema;

/// A schema in a user's file, which need not be compiled yet.
pub struct Offer<'a> {
    path: PathBuf,
    entity_count: usize,
    is_kept: bool,
    compile: Box<dyn Fn() -> Option<Arc<Schema>> + 'a>,
}

impl<'a> Offer<'a> {
    /// `compile` gives the same schema each time, or `None` if that is faulty.
    pub fn new(
        path: PathBuf,
        entity_count: usize,
        compile: impl Fn() -> Option<Arc<Schema>> + 'a,
    ) -> Offer<'a> {
        Offer {
            path,
            entity_count,
            is_kept: false,
            compile: Box::new(compile),
        }
    }

    /// Marks one that is kept for every project, and so gives way to a project's own.
    pub fn kept(self, is_kept: bool) -> Offer<'a> {
        Offer { is_kept, ..self }
    }

    /// See [`Offer::kept`].
    pub fn is_kept(&self) -> bool {
        self.is_kept
    }

    /// How many entities it declares, which tells editions apart.
    pub fn entity_count(&self) -> usize {
        self.entity_count
    }

    /// The schema and its file, unless it is faulty.
    pub fn load(&self) -> Option<(Arc<Schema>, PathBuf)> {
        Some(((self.compile)()?, self.path.clone()))
    }

    /// Whether its file is called `stem.exp`, as a kept one is after its short name.
    pub fn is_called(&self, stem: &str) -> bool {
        self.path.file_stem().is_some_and(|own| own == stem)
    }
}
