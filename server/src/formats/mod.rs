//! Readers and writers of files. None of them knows the store or a request.

pub mod capture;
pub mod document;
pub mod export;
pub mod import;
mod lists;
pub mod parameters;
mod text;
pub mod typed;
