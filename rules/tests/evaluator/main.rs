//! The evaluator on small schemas written here.

mod budgets;
mod declarations;
mod explanations;
mod expressions;
mod fixture;
mod incremental;
mod instances;
mod optimizer;
mod published;
mod statements;
mod store;
mod verdicts;
