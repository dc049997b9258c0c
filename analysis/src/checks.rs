//! The checks on syntax, structure, references and declarations. Category checks are in `categories`.

pub(crate) mod comments;
mod complex;
mod fingerprint;
pub(crate) mod instance;
pub(crate) mod links;
pub(crate) mod names;
pub(crate) mod shape;
pub(crate) mod structure;
pub(crate) mod syntax;
mod vacancies;
mod values;
