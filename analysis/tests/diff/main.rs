//! The comparison of two files.

mod damaged;
mod products;
mod property;
mod report;
mod scramble;
mod shapes;
mod values;

// The tests that these belong to use more of them.
#[allow(dead_code)]
#[path = "../rules_fixture/mod.rs"]
mod rules_fixture;
#[allow(dead_code)]
#[path = "../products/samples.rs"]
mod samples;
