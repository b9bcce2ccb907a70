//! What an account may be called.

use crate::problem::{Problem, Result};

pub const MAX_NAME: usize = 64;

/// ASCII only, so that two names cannot look the same in a history.
pub fn check_name(name: &str) -> Result<()> {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "._-@".contains(letter);
    if name.len() <= MAX_NAME
        && name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(is_allowed)
    {
        return Ok(());
    }
    Err(Problem::invalid(
        "name",
        format!(
            "must start with a letter or digit, and have up to {MAX_NAME} of A–Z, a–z, 0–9 and . _ - @"
        ),
    ))
}
