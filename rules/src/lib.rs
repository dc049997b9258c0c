//! Incremental evaluator for the rules of EXPRESS (ISO 10303-11) schemas.
//!
//! A [`Program`] is the compiled rules of a schema. A [`Checker`] owns a [`Population`] of plain
//! values, remembers what each evaluation read, and after a change evaluates only the rules that
//! read it. This crate knows nothing of Part 21 text.
//!
//! - Logic has three values, and a rule is violated only when it is FALSE.
//! - A rule that reads a broken instance has no verdict: that instance has a finding of its own.
//! - A rule that exceeds its [`Budget`] or cannot be evaluated is reported as skipped.
//!
//! # Example
//!
//! ```
//! use std::sync::Arc;
//!
//! use part21_rules::{Checker, Parameter, Program};
//!
//! let text = "
//!     SCHEMA drawing;
//!       ENTITY circle;
//!         radius : REAL;
//!       WHERE
//!         positive : radius > 0;
//!       END_ENTITY;
//!     END_SCHEMA;";
//! let schema = part21_schema::compile(text).unwrap().remove(0);
//! let circle = schema.entity_id("circle").unwrap();
//! let program = Arc::new(Program::new(Arc::new(schema)).unwrap());
//!
//! let mut checker = Checker::new(Arc::clone(&program), |_rule| true);
//! checker.population().insert(1, &[circle], &[Parameter::Real(2.5)]);
//! checker.population().insert(2, &[circle], &[Parameter::Real(-1.0)]);
//!
//! let is_cancelled = || false;
//! let report = checker.run(&is_cancelled).unwrap();
//! let violation = report.violations[0];
//! assert_eq!(violation.instance, Some(2));
//! assert_eq!(&*program.rule(violation.rule).name, "circle.positive");
//! assert_eq!(checker.evaluations(), 2);
//!
//! let explanation = checker.explain(&[violation], &is_cancelled).remove(0).unwrap();
//! assert_eq!(explanation.reason, "radius = -1., needs more than 0");
//!
//! // After a repair, only the repaired instance is checked again.
//! checker.population().insert(2, &[circle], &[Parameter::Real(1.0)]);
//! assert!(checker.run(&is_cancelled).unwrap().violations.is_empty());
//! assert_eq!(checker.evaluations(), 3);
//! ```
//!
//! # Map
//!
//! | When | Module | Does |
//! |---|---|---|
//! | Once for a schema | `lower` | Turns the syntax tree into `ir`, with names resolved |
//! | | `optimize` | Rewrites the `ir` to cost less, and keeps every verdict |
//! | | `program` | Holds the result, with each `layout` and its `type_names` |
//! | On an edit | `population` | Stores instances packed, and indexes who refers to whom |
//! | On a run | `checker` | Picks the checks to evaluate, and gathers their verdicts |
//! | | `machine` | Evaluates the `ir`, with the operations in `value` |
//! | | `journal` | Notes what each evaluation read, and keeps results for reuse |
//! | | `meter` | Stops an evaluation that is cancelled or over its budget |
//! | | `threads` | Gives the recursion a large stack |
//! | On request | `explain` | Evaluates a violated rule again, and says what makes it FALSE |
//! | On hover | `derive` | Computes one instance's derived attributes |
//!
//! # Words
//!
//! | Word | Meaning |
//! |---|---|
//! | sound, broken | An instance without an error, and one with an error |
//! | node | The small number that stands for an instance's id |
//! | user | An instance that refers to another |
//! | extent | All instances of an entity, those of its subtypes included |
//! | layout | What the instances of one combination of entities have in common |
//! | check | One rule, as it applies to the instances of one layout or to the population |
//! | precedent | A verdict that stands for all instances with one layout and the same kinds of users |
//! | step, cell | The units in which a budget counts time and memory |
//! | `?` | EXPRESS for "no value" |

#![warn(missing_docs)]

mod bits;
mod checker;
mod derive;
mod explain;
mod ir;
mod journal;
mod layout;
mod lower;
mod machine;
mod meter;
mod optimize;
mod population;
mod program;
mod reads_users;
mod threads;
mod type_names;
mod value;

pub use checker::{Checker, Report, Skip, Violation};
pub use derive::{Computed, Source, derive};
pub use explain::{Explanation, real_notation};
pub use meter::{Budget, Cancelled};
pub use population::{Parameter, Population};
pub use program::{Limit, Problem, Program, Rule, RuleId, RuleKind};
