//! Tests of the built binary, with a real database.

mod access;
mod api;
mod cli;
mod durability;
mod files;
mod firmware;
mod history;
mod layers;
mod operation;
mod pages;
mod support;
