//! The plan that a command works on: JSON or YAML, or anything that can be imported.

use super::files::{imported, open_project, uploads};
use crate::formats::document;
use crate::formats::import::{Answers, is_meant_as_plan};
use crate::problem::Result;
use std::path::PathBuf;
use tokenplan_analysis::Network;

#[derive(clap::Args)]
pub struct Source {
    /// A plan in JSON or YAML, or whatever `import` takes; - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    answers: Answers,
}

impl Source {
    pub fn load(&self) -> Result<Network> {
        load(&self.files, &self.answers)
    }
}

/// A plan on its own is not imported, so that its errors name paths and nothing is filled in.
pub fn load(paths: &[PathBuf], answers: &Answers) -> Result<Network> {
    let files = uploads(paths, open_project)?;
    match &files[..] {
        [only] if answers.baud.is_none() && !paths[0].is_dir() && is_meant_as_plan(only) => {
            document::network(&only.bytes)
        }
        _ => imported(&files, answers),
    }
}
