//! Tests of the built binary, with a real database.

mod api;
mod cli;
mod files;
mod firmware;
mod pages;
mod support;
