//! The category checks, and every feature that changes text.

mod additions;
mod category_checks;
mod category_fixes;
mod category_reading;
mod corpus;
mod fixes;
#[path = "../../src/handlers/testing/fixture.rs"]
mod fixture;
mod format;
mod places;
mod published;
mod reference_data;
mod rename;
mod restructuring;
#[path = "../rules_fixture/mod.rs"]
mod rules_fixture;
mod scaffolds;
mod session;
mod shapes;
mod writing;
