//! A file that a user handed in.

use crate::common::problem::{Problem, Result};

pub const MAX_FILE_BYTES: usize = 32 << 20;

pub struct Upload {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Upload {
    /// Says which file a problem is in.
    pub(super) fn blame(&self, mut problem: Problem) -> Problem {
        if problem.further_errors().is_empty() {
            return Problem::at(
                problem.status(),
                "",
                format!("{}: {}", self.name, problem.detail),
            );
        }
        problem.detail = format!("{}: {}", self.name, problem.detail);
        problem
    }

    pub(super) fn stem(&self) -> &str {
        self.name
            .rsplit_once('.')
            .map_or(&self.name, |(stem, _)| stem)
    }
}

pub fn check_size(bytes: &[u8]) -> Result<()> {
    if bytes.len() > MAX_FILE_BYTES {
        Err(Problem::too_large("A file", MAX_FILE_BYTES))
    } else {
        Ok(())
    }
}
