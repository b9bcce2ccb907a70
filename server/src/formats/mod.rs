//! Readers and writers of files. None of them knows the store or a request.

pub mod capture;
pub mod document;
pub mod export;
pub mod features;
pub mod import;
mod lists;
mod rationed;
pub mod rows;
mod text;
