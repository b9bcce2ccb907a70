//! A file that a user handed in.

use super::{recording, step7_project};
use crate::formats::capture::Recording;
use crate::problem::{Problem, Result};
use std::io::{Read, Seek};
use std::path::Path;

pub const MAX_FILE_BYTES: usize = 32 << 20;

pub struct Upload {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Upload {
    /// Only what an import reads of a project's archive, which need not fit in memory.
    pub fn of_large_archive(name: String, zip: impl Read + Seek) -> Result<Self> {
        Self::condensed(name, step7_project::condense_archive(zip))
    }

    /// A project's folder, as if it had been archived.
    pub fn of_folder(name: String, folder: &Path) -> Result<Self> {
        Self::condensed(name, step7_project::condense_folder(folder))
    }

    /// Only what an import reads of a recording, which `open` gives at a baud rate or at its own.
    pub fn of_large_recording(
        name: String,
        open: impl Fn(Option<u32>) -> Result<Recording>,
    ) -> Result<Self> {
        Self::condensed(name, recording::condense(open))
    }

    fn condensed(name: String, bytes: Result<Vec<u8>>) -> Result<Self> {
        let mut file = Self {
            name,
            bytes: Vec::new(),
        };
        file.bytes = bytes.map_err(|problem| file.blame(problem))?;
        Ok(file)
    }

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
