//! Commands that read or write engineering files.

use super::database::with_app;
use super::io::{print, print_json, read};
use crate::common::problem::Result;
use crate::formats::document::{self, MAX_PLAN_BYTES};
use crate::formats::export::plan;
use crate::formats::import::{self, Answers, MAX_FILE_BYTES, Upload, gsd};
use std::path::{Path, PathBuf};

fn uploads(paths: &[PathBuf]) -> Result<Vec<Upload>> {
    let upload = |path: &PathBuf| {
        let name = path
            .file_name()
            .filter(|&name| name != "-")
            .map_or("Imported".into(), |name| {
                name.to_string_lossy().into_owned()
            });
        Ok(Upload {
            name,
            bytes: read(path, MAX_FILE_BYTES)?,
        })
    };
    paths.iter().map(upload).collect()
}

pub fn import(paths: &[PathBuf], answers: &Answers) -> Result<()> {
    let (network, notes) = import::plan(&uploads(paths)?, answers).map_err(|mut problem| {
        if problem.further_errors().is_empty()
            && ["subnet:", "baud:", "master:"]
                .iter()
                .any(|flag| problem.detail.starts_with(flag))
        {
            (problem.detail, problem.errors) = (format!("--{}", problem.detail), Vec::new());
        }
        problem
    })?;
    notes.iter().for_each(|note| eprintln!("note: {note}"));
    print_json(network.plan())
}

/// One device as an object, several as a list.
pub fn gsd(paths: &[PathBuf], database: Option<&Path>) -> Result<()> {
    let files = uploads(paths)?;
    let is_single = matches!(&files[..], [only] if !only.bytes.starts_with(b"PK"));
    let devices = gsd::read_all(files)?;
    if let Some(database) = database {
        with_app(database, async |app| app.catalogue.add(&devices).await)?;
    }
    let devices: Vec<&gsd::Device> = devices.iter().map(|(_, device)| device).collect();
    if is_single {
        print_json(&devices[0])
    } else {
        print_json(&devices)
    }
}

pub fn export(path: Option<&Path>, format: plan::PlanFormat) -> Result<()> {
    let file = match path {
        Some(path) => plan::export(
            document::network(&read(path, MAX_PLAN_BYTES)?)?.plan(),
            format,
            "",
        )?,
        None => plan::template(format)?,
    };
    print(file.bytes)
}
