//! The model: labels, the product structure, owners and units.

mod editing;
mod labels;
mod owners;
mod samples;
mod structure;
