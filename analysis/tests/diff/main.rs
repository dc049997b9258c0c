//! The comparison of two files.

mod damaged;
mod products;
mod property;
mod report;
mod scramble;
mod shapes;
mod values;

#[path = "../rules_fixture/mod.rs"]
mod rules_fixture;
// The tests that this belongs to use more of it.
#[allow(dead_code)]
#[path = "../products/samples.rs"]
mod samples;
