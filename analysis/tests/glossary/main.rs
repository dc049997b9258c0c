//! The glossary's data, against the built-in schemas, the published ones and the corpus.

mod coverage;
mod meanings;
mod spelling;
