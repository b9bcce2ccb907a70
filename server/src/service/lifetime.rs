//! How long a link or a token may last.

use crate::problem::{Problem, Result};

/// Ten years.
const MAX_SECONDS: u32 = 315_360_000;

pub fn check_lifetime(seconds: Option<u32>) -> Result<()> {
    match seconds {
        None | Some(1..=MAX_SECONDS) => Ok(()),
        _ => Err(Problem::invalid(
            "expires_in_seconds",
            format!("must be from 1 to {MAX_SECONDS}"),
        )),
    }
}
