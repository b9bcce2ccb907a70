//! Tokenplan: plans PROFIBUS networks. `docs/internals/architecture.md` maps the code.
//!
//! This is the program `tokenplan`, and offers nothing to other crates: they use
//! `tokenplan-analysis`. It is a library only because Cargo starts on a library while its
//! dependencies are still being optimised, and makes a binary wait for them.

mod cli;
mod embedded;
mod figures;
mod formats;
mod json;
mod problem;
mod report;
mod secret;
mod service;
mod store;
mod web;

#[doc(hidden)]
pub use cli::run;

const VERSION: &str = env!("CARGO_PKG_VERSION");
